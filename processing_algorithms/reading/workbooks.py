"""The sheets of a workbook as rows of text, through QGIS's GDAL."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from osgeo import gdal

from ...hydrodesign_plugin.tables.formats.gdal_workbook import GDAL_OPTIONS


def read_sheets(path: Path) -> dict[str, list[list[str]]]:
    """GDAL goes on after an error, with rows left out. So any error is raised here."""
    errors = []

    def note(level: int, number: int, message: str) -> None:
        if level >= gdal.CE_Failure:
            errors.append(message)

    gdal.PushErrorHandler(note)
    for option, value in GDAL_OPTIONS.items():
        gdal.SetThreadLocalConfigOption(option, value)
    try:
        book = gdal.OpenEx(str(path), gdal.OF_VECTOR, ["XLSX", "ODS", "XLS"])
        if book is None:
            raise ValueError(errors[0] if errors else "GDAL")
        sheets = dict(_sheet(book.GetLayer(index)) for index in range(book.GetLayerCount()))
    finally:
        book = None  # Windows cannot delete an open file
        for option in GDAL_OPTIONS:
            gdal.SetThreadLocalConfigOption(option, None)
        gdal.PopErrorHandler()
    if errors:
        raise ValueError(errors[0])
    return sheets


def _sheet(layer: Any) -> tuple[str, list[list[str]]]:
    columns = range(layer.GetLayerDefn().GetFieldCount())
    return layer.GetName(), [[row.GetFieldAsString(column) for column in columns] for row in layer]
