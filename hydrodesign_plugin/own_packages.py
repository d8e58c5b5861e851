"""Packages that are installed for the plugin alone, and can never take the place of QGIS's.

Each installation is a folder, `home/<this Python>/<name>`, which appears by one renaming. The
folders come last on Python's path, so a package that QGIS ships always wins.
"""

from __future__ import annotations

import importlib
import importlib.metadata
import importlib.util
import os
import re
import shutil
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from .errors import HydroDesignError
from .i18n import tr
from .installation import find_python, pip_names, python_version
from .monitor import Monitor
from .programs import Ending, run_program

_UNFINISHED = "unfinished"  # begins the name of a folder that is never used
_OLDEST = {"deap": "1.3", "laspy": "2", "openpyxl": "3"}  # pip must not go back further
_MAIN_MODULE = {"deap": "deap.tools", "scipy": "scipy.optimize", "shapely": "shapely.geometry"}
_VERSION = re.compile(r"(\d+!)?\d+(\.\d+)*((a|b|rc)\d+)?(\.post\d+)?(\.dev\d+)?(\+[a-z\d.]+)?")
_NO_NETWORK = re.compile(r"Retrying \(Retry|Could not fetch URL|ConnectionError|timed out")
# The first argument is the version that Python must have. The second is a folder or a wheel.
_PRELUDE = """
import importlib, runpy, sys
version, place, *sys.argv[1:] = sys.argv[1:]
if "%d.%d" % sys.version_info[:2] != version:
    sys.exit("%s is not Python %s" % (sys.executable, version))
sys.path.append(place)
"""
_RUN_PIP = _PRELUDE + "runpy.run_module('pip', run_name='__main__', alter_sys=True)"
_TRY_IMPORTS = _PRELUDE + "for name in sys.argv[1:]: importlib.import_module(name)"


class InstallationError(HydroDesignError):
    """Packages could not be installed, and nothing was changed."""


def package_homes(profile: str) -> list[Path]:
    """The plugin's own folder, and one in QGIS's profile for when that is read-only."""
    return [Path(__file__).resolve().parents[1] / "packages", Path(profile, "hydrodesign-packages")]


def use_packages(homes: Sequence[Path]) -> None:
    for home in homes:
        with suppress(OSError):  # there are none
            for folder in sorted((home / _this_python()).iterdir()):
                if not folder.name.startswith(_UNFINISHED) and str(folder) not in sys.path:
                    sys.path.append(str(folder))
    importlib.invalidate_caches()


def has_packages_of_another_python(homes: Sequence[Path]) -> bool:
    """They are kept, because two versions of QGIS can share one profile."""
    return any(one.parent.name != _this_python() for home in homes for one in home.glob("*/[0-9]*"))


def install_packages(
    packages: Sequence[str],
    homes: Sequence[Path],
    wheels: Path | None,
    monitor: Monitor,
    on_line: Callable[[str], None],
) -> Path:
    """Install all or none, from the network or from `wheels`. Returns the new folder."""
    python, names = find_python(), pip_names(packages)
    if python is None:
        raise InstallationError(
            tr("QGIS's Python was not found in {folder}. Install by hand.", folder=sys.prefix)
        )

    def run(script: str, place: str | Path, *arguments: str | Path) -> Ending:
        command = [python, "-Wignore", "-c", script, python_version(), place, *arguments]
        return run_program(command, monitor, on_line)

    pip, work = _pip(wheels), _new_folder(homes)
    try:
        with tempfile.TemporaryDirectory(prefix="hydrodesign-") as scratch:
            ending = run(_RUN_PIP, pip, *_pip_arguments(names, wheels, Path(scratch)))
            if not ending.succeeded:
                raise InstallationError(_why(ending, wheels))
            # Each system has its own layout below a prefix. A copy takes the home's permissions.
            for site in {found.parent for found in Path(scratch).rglob("*.dist-info")}:
                if site.name in ("site-packages", "dist-packages"):
                    shutil.copytree(site, work, dirs_exist_ok=True)
        ending = run(_TRY_IMPORTS, work, *(_MAIN_MODULE.get(name, name) for name in names))
        if not ending.succeeded:
            raise InstallationError(
                tr(
                    "A package does not load in this QGIS ({error}). If an older copy of it is "
                    "installed, remove that copy, and try again.",
                    error=ending.last_line,
                )
            )
        monitor.progress(1)
        return work.rename(work.with_name(work.name.removeprefix(_UNFINISHED)))
    except OSError as error:
        raise InstallationError(
            tr("The packages could not be saved ({error}). Free some disk space.", error=error)
        ) from error
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _this_python() -> str:
    """What compiled packages depend on."""
    return f"py{python_version()}-{sysconfig.get_platform()}-numpy{np.__version__.split('.')[0]}"


def _new_folder(homes: Sequence[Path]) -> Path:
    for home in homes:
        folder = home / _this_python() / f"{_UNFINISHED}{time.time_ns() // 1_000_000}"
        with suppress(OSError):
            folder.mkdir(parents=True)
            return folder
    raise InstallationError(
        tr(
            "Nothing can be saved in {folders}. Ask for permission to write there.",
            folders="; ".join(map(str, homes)),
        )
    )


def _pip(wheels: Path | None) -> str:
    """Where pip is, if Python does not have it. It runs from its wheel, with no installation."""
    if importlib.util.find_spec("pip"):
        return os.devnull
    bundled = Path(sysconfig.get_path("stdlib"), "ensurepip", "_bundled")
    for folder in filter(None, (wheels, bundled, sysconfig.get_config_var("WHEEL_PKG_DIR"))):
        for wheel in Path(folder).glob("pip-*.whl"):
            return str(wheel)
    raise InstallationError(
        tr(
            "QGIS's Python has no pip. Add the package python3-pip, with OSGeo4W Setup or your "
            "system's installer. Or install from a folder that also has pip's own wheel."
        )
    )


def _pip_arguments(names: list[str], wheels: Path | None, prefix: Path) -> list[str]:
    """With --prefix, pip uses the packages that are there. With --target, it would repeat them."""
    kept = prefix / "kept.txt"
    kept.write_text("".join(f"{name}=={version}\n" for name, version in _present().items()))
    source = ["--no-index", f"--find-links={wheels.absolute()}"] if wheels else []
    return [
        "install",
        *(f"{name}>={_OLDEST[name]}" if name in _OLDEST else name for name in names),
        *source,
        f"--prefix={prefix}",
        f"--constraint={kept}",
        "--only-binary=:all:",  # nothing is compiled, and no package's own code is run
        *"--no-user --no-input --no-compile --no-warn-script-location --progress-bar=off".split(),
        *"--disable-pip-version-check --retries=1 --timeout=20".split(),
    ]


def _present() -> dict[str, str]:
    """The version of each package that is there. pip must choose others that fit them."""
    versions: dict[str, str] = {}
    for found in importlib.metadata.distributions():
        details = found.metadata
        if details and (name := details["Name"]):  # of several copies, the first is the one in use
            versions.setdefault(re.sub(r"[-_.\s]+", "-", name).lower(), details["Version"] or "")
    versions.setdefault("numpy", np.__version__)
    return {
        name: version
        for name, version in versions.items()
        if name[0].isalnum() and _VERSION.fullmatch(version)
    }


def _why(ending: Ending, wheels: Path | None) -> str:
    if not wheels and _NO_NETWORK.search(ending.output):
        return tr("The internet could not be reached. Connect, or install from a folder.")
    if "ResolutionImpossible" in ending.output:
        return tr(
            "No version was found that fits the packages of this QGIS, such as NumPy {version}. "
            "The log names them. Leave that package out, or get an older version of it.",
            version=np.__version__,
        )
    lacking = re.search(r"No matching distribution found for ([\w.-]+)", ending.output)
    if lacking and wheels:
        return tr(
            "{folder} has no wheel of {package} for Python {version} on {platform}. Fill the "
            "folder with the command under 'Without internet'.",
            folder=wheels,
            package=lacking[1],
            version=python_version(),
            platform=sysconfig.get_platform(),
        )
    return tr("pip failed ({error}). Read the log, or install by hand.", error=ending.last_line)
