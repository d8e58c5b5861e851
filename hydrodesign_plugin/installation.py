"""The Python that is running, and the commands with which a user gets packages for it."""

from __future__ import annotations

import platform
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .i18n import tr

_DEBIAN = {
    "pulp": "python3-pulp coinor-cbc",
    **{name: f"python3-{name}" for name in ("scipy", "shapely", "matplotlib", "deap", "openpyxl")},
}
_WITH_PIP = {"pulp": ("pulp", "highspy"), "laspy": ("laspy", "lazrs")}  # PuLP 4 has no solver


def pip_names(packages: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(name for one in packages for name in _WITH_PIP.get(one, (one,))))


def python_version() -> str:
    return "{}.{}".format(*sys.version_info)


def find_python() -> Path | None:
    """Inside QGIS, `sys.executable` may be QGIS itself, or any Python that is on the PATH."""
    prefix, running, exact = Path(sys.prefix), Path(sys.executable), f"python{python_version()}"
    places = (
        prefix / "python.exe",  # OSGeo4W and conda
        prefix / "Scripts" / "python.exe",
        prefix / "bin" / exact,
        prefix / "bin" / "python3",
        running.with_name("python"),  # the bundles for macOS
        running.with_name(exact),
        running.parent / "bin" / "python3",
    )
    return next((path for path in places if path.is_file()), None)


def install_command(packages: Sequence[str], system: str = sys.platform) -> str:
    install = f"-m pip install {_beside_this_numpy(packages)}"
    if system == "win32":
        return f"python {install}"
    python = find_python() or "python3"
    is_debian = Path("/etc/debian_version").exists()
    if system == "darwin" or sys.prefix != sys.base_prefix or not is_debian:
        return f'"{python}" {install}'
    if all(package in _DEBIAN for package in packages):
        return f"sudo apt install {' '.join(_DEBIAN[package] for package in packages)}"
    # Before version 23, pip refuses this as an option, but it ignores the variable.
    return f"sudo apt install python3-pip && PIP_BREAK_SYSTEM_PACKAGES=1 {python} {install} --user"


def download_command(packages: Sequence[str]) -> str:
    """Run on any other computer, it fills a folder with the wheels that this one needs."""
    platforms = " ".join(f"--platform {tag}" for tag in _wheel_platforms())
    return (
        f"python -m pip download --dest wheels --only-binary :all: {platforms} "
        f"--python-version {python_version()} pip {_beside_this_numpy(packages)}"
    )


def how_to_install(packages: Sequence[str], system: str = sys.platform) -> str:
    if "qgis.core" not in sys.modules:
        command = install_command(packages, system)
        return tr("To install, run this in a terminal: {command}", command=command)
    one_click = tr("To install with one click, choose Plugins > HydroDesign > Check installation.")
    return f"{one_click} {how_to_install_by_hand(packages, system)}"


def how_to_install_by_hand(packages: Sequence[str], system: str = sys.platform) -> str:
    place = tr("the OSGeo4W Shell (Start menu)") if system == "win32" else tr("a terminal")
    return tr(
        "To install by hand, run this in {place}, then restart QGIS: {command}",
        place=place,
        command=install_command(packages, system),
    )


def _beside_this_numpy(packages: Sequence[str]) -> str:
    """QGIS breaks if pip replaces its NumPy, so pip is asked for the version that is there."""
    return " ".join([*pip_names(packages), f"numpy=={np.__version__}"])


def _wheel_platforms() -> list[str]:
    """As wheels name them. pip takes a macOS to mean the older ones too, but not a Linux."""
    machine = platform.machine()
    if sys.platform == "darwin":
        major, minor, *_ = platform.mac_ver()[0].split(".")
        return [f"macosx_{major}_{minor if major == '10' else 0}_{machine}"]
    if sys.platform == "linux":
        return [f"manylinux2014_{machine}", f"manylinux_2_28_{machine}"]
    return [sysconfig.get_platform().replace("-", "_")]
