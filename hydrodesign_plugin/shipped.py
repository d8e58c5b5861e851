"""Files that ship with HydroDesign, and its version."""

from __future__ import annotations

import configparser
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# The plugin keeps these files beside the package. pip installs a copy inside it.
_ROOT = _PACKAGE if (_PACKAGE / "metadata.txt").exists() else _PACKAGE.parent

MANUAL = _ROOT / "docs"  # of the plugin; pip leaves it out
RESOURCES = _ROOT / "resources"
CATALOGUES = RESOURCES / "catalogues"
FORMS = RESOURCES / "forms"


def version() -> str:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(_ROOT / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]
