"""The sheets of a workbook as rows of text, through the GDAL that geopandas reads with."""

from __future__ import annotations

import importlib
from pathlib import Path

import geopandas

from ...errors import can_import
from ...tables.formats.gdal_workbook import GDAL_OPTIONS


def read_sheets(path: Path) -> dict[str, list[list[str]]]:
    if not can_import("pyogrio"):
        return _by_fiona(path)
    pyogrio = importlib.import_module("pyogrio")
    before = {option: pyogrio.get_gdal_config_option(option) for option in GDAL_OPTIONS}
    pyogrio.set_gdal_config_options(GDAL_OPTIONS)
    try:
        return {
            name: geopandas.read_file(path, layer=name, engine="pyogrio").fillna("").values.tolist()
            for name, _ in pyogrio.list_layers(path)
        }
    finally:
        pyogrio.set_gdal_config_options(before)


def _by_fiona(path: Path) -> dict[str, list[list[str]]]:
    fiona = importlib.import_module("fiona")
    sheets = {}
    with fiona.Env(**GDAL_OPTIONS):
        for name in fiona.listlayers(str(path)):
            with fiona.open(str(path), layer=name, allow_unsupported_drivers=True) as rows:
                sheets[name] = [[cell or "" for cell in row["properties"].values()] for row in rows]
    return sheets
