"""Files that ship with the plugin."""

from __future__ import annotations

import configparser
from pathlib import Path

PLUGIN_FOLDER = Path(__file__).resolve().parents[2]
RESOURCES = PLUGIN_FOLDER / "resources"


def icon_path(name: str) -> str:
    return str(RESOURCES / "icons" / f"{name}.svg")


def version() -> str:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(PLUGIN_FOLDER / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]
