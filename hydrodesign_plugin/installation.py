"""The command that installs a package for the Python that is running."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path

from .i18n import tr

_DEBIAN = {
    "pulp": "python3-pulp coinor-cbc",
    **{name: f"python3-{name}" for name in ("scipy", "shapely", "matplotlib", "deap", "openpyxl")},
}
_WITH_PIP = {"pulp": ("pulp", "highspy"), "laspy": ("laspy", "lazrs")}  # PuLP 4 has no solver


def install_command(packages: Sequence[str], platform: str = sys.platform) -> str:
    names = " ".join(dict.fromkeys(name for one in packages for name in _WITH_PIP.get(one, (one,))))
    if platform == "win32":
        return f"python -m pip install {names}"
    # Inside QGIS, sys.executable may be QGIS itself.
    beside = [Path(sys.prefix) / "bin" / "python3", Path(sys.executable).with_name("python")]
    python = next((path for path in beside if path.exists()), "python3")
    if (
        platform == "darwin"
        or sys.prefix != sys.base_prefix
        or not Path("/etc/debian_version").exists()
    ):
        return f'"{python}" -m pip install {names}'
    if all(package in _DEBIAN for package in packages):
        return f"sudo apt install {' '.join(_DEBIAN[package] for package in packages)}"
    pip = f"{python} -m pip install --user --break-system-packages {names}"
    return f"sudo apt install python3-pip && {pip}"


def how_to_install(packages: Sequence[str], platform: str = sys.platform) -> str:
    command = install_command(packages, platform)
    if platform == "win32":
        return tr(
            "To install, run this in the OSGeo4W Shell (Start menu), then restart QGIS: {command}",
            command=command,
        )
    return tr("To install, run this in a terminal, then restart QGIS: {command}", command=command)
