"""Workbooks: XLSX through openpyxl or else GDAL, and ODS and XLS through GDAL."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ...errors import HydroDesignError, InputError, can_import, require
from ...i18n import tr
from ...monitor import Monitor, interruptibly
from ..parsing.table import MAX_COLUMNS, Cell, Table, check_size, make_row, number_cell
from .gdal_workbook import ODS, XLS, XLSX, Sheet, SheetReader, sheets_by_gdal

_ZIP_SIGNATURE, _XLS_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP_SIGNATURE, _XLS_SIGNATURE))


def read_workbook(
    content: bytes, source: str, sheet: str | None, monitor: Monitor, gdal: SheetReader | None
) -> list[Table]:
    """A table for each visible sheet, or for the one named."""
    try:
        suffix = _suffix(content, source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            if gdal and (suffix != XLSX or not can_import("openpyxl")):
                sheets = interruptibly(lambda: sheets_by_gdal(content, suffix, gdal), monitor)
            else:
                sheets = _sheets_by_openpyxl(content)
            return [_table(one, source, monitor) for one in _chosen(sheets, source, sheet)]
    except HydroDesignError:
        raise
    except Exception as error:  # both pass on whatever their zip and XML readers raise
        raise InputError(
            tr(
                "{source} cannot be read as a workbook ({error}). Save it again as XLSX or CSV.",
                source=source,
                error=error,
            )
        ) from error


def _suffix(content: bytes, source: str) -> str:
    if content.startswith(_XLS_SIGNATURE):
        return XLS
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_size(source, size=sum(member.file_size for member in archive.infolist()))
        return ODS if "content.xml" in archive.namelist() else XLSX


def _sheets_by_openpyxl(content: bytes) -> list[Sheet]:
    openpyxl = require("openpyxl", tr("Reading a workbook"), tr("save the sheet as CSV"))
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)

    def rows(sheet: Any) -> Iterator[list[Cell]]:
        sheet.reset_dimensions()  # some programs declare the wrong size
        for values in sheet.iter_rows(values_only=True):
            yield [_cell(value) for value in values[:MAX_COLUMNS]]

    return [Sheet(one.title, one.sheet_state == "visible", rows(one)) for one in book.worksheets]


def _chosen(sheets: list[Sheet], source: str, name: str | None) -> list[Sheet]:
    if not name:
        return [sheet for sheet in sheets if sheet.is_visible]
    named = [sheet for sheet in sheets if sheet.name.casefold() == name.casefold()]
    if not named:
        raise InputError(
            tr(
                "{source} has no sheet '{name}'. Choose one of: {sheets}.",
                source=source,
                name=name,
                sheets=", ".join(sheet.name for sheet in sheets),
            )
        )
    return named


def _table(sheet: Sheet, source: str, monitor: Monitor) -> Table:
    rows = []
    for number, cells in enumerate(sheet.rows, start=1):
        if not number % 1000:
            monitor.progress(0)
        row = make_row(number, cells[:MAX_COLUMNS])
        if row.cells:
            rows.append(row)
            check_size(source, rows=len(rows))
    return Table(tr("{source}, sheet '{sheet}'", source=source, sheet=sheet.name), rows)


def _cell(value: object) -> Cell:
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        return number_cell(value)
    return "" if value is None else str(value)
