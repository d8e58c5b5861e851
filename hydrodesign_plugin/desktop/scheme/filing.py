"""Where a scheme's files go, and what they are called."""

from __future__ import annotations

import re
from itertools import count
from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QStandardPaths

_LONGEST_NAME = 60  # letters
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')  # by Windows
_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")  # likewise


def folder_for_schemes(current: Path | None) -> Path:
    """Beside the project, or the scheme on screen. With neither, among the user's documents."""
    if home := QgsProject.instance().homePath():
        return Path(home)
    if current:
        return current.parent
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(documents or Path.home(), "HydroDesign")


def unused(folder: Path, name: str, suffix: str = "") -> tuple[str, Path]:
    """The name and its path; with a number, as in "La Peña 2", if that path is taken."""
    stem, first = name, 2
    if numbered := re.fullmatch(r"(.+) (\d{1,3})", name):
        stem, first = numbered[1], int(numbered[2]) + 1
    numbers, ending = count(first), ""
    while (path := folder / (file_name(stem if ending else name) + ending + suffix)).exists():
        ending = f" {next(numbers)}"
    return stem + ending if ending else name, path


def file_name(name: str) -> str:
    name = _FORBIDDEN.sub("_", name)[:_LONGEST_NAME].strip(" .")
    return f"_{name}" if not name or _DEVICES.fullmatch(name) else name
