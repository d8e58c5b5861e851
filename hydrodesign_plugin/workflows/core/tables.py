"""A table input: a layer, an earlier step's output, or a file as its user saved it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from ...arrays import Array
from ...errors import SettingError
from ...i18n import tr
from ...monitor import Monitor, interruptibly, interruptibly_with_notes
from ...tables.decoding.encoding import LOST
from ...tables.formats.gdal_workbook import SheetReader
from ...tables.formats.reader import first_that_fits, read_tables
from ...tables.parsing.table import Row, RowLimit, Table, check_size, make_row
from ...tables.plant.field_names import field_index
from .crs import NO_CRS, Crs
from .features import FeatureSource
from .origins import SOURCE_ID, Origin, identity_in, origin_of_rows
from .sheets import ShapeColumns

T = TypeVar("T")

_WORKBOOKS = (".xlsx", ".xlsm", ".ods", ".xls")
# GIS libraries guess these files' headers and decimals badly, so the doors leave them to us.
OWN_FORMATS = (".csv", ".tsv", ".txt", ".tab", ".dat", ".prn", ".day", ".xyz", *_WORKBOOKS)
_ROWS_SAMPLED = 1000


@dataclass(frozen=True)
class TableFile:
    path: Path
    sheet: str = ""  # if the layer names one
    encoding: str = ""  # of a text file that is not Unicode, if the user or the layer names one


@dataclass(frozen=True)
class TableContent:
    tables: list[Table]  # one, or one for each sheet of a workbook
    shapes: list[list[Array]] | None = None  # the x, y, z parts of rows 1, 2…, if it has them
    crs: Crs = NO_CRS


@dataclass(frozen=True)
class TableSource:
    label: str  # of its setting
    origin: TableFile | FeatureSource
    parse_crs: Callable[[str], Crs] = lambda definition: NO_CRS
    read_sheets: SheetReader | None = None

    @property
    def name(self) -> str:
        return self.origin.path.name if isinstance(self.origin, TableFile) else self.origin.name

    def read(
        self,
        interpret: Callable[[Table, Monitor], T],
        monitor: Monitor,
        sheet: str = "",
        limit: RowLimit | None = None,
    ) -> T:
        """Interpret the table; of a workbook, the first sheet that has the wanted columns."""
        tables = self.content(monitor, sheet, limit).tables
        return interruptibly_with_notes(
            lambda log: first_that_fits(tables, interpret, log), monitor
        )

    def content(
        self, monitor: Monitor, sheet: str = "", limit: RowLimit | None = None
    ) -> TableContent:
        first, *others = self._parts(monitor, sheet, limit)
        if others:
            raise SettingError(
                self.label,
                tr(
                    "holds the results of several rivers or dams. Select the rows of one source_id."
                ),
            )
        return first

    def content_by_origin(
        self, monitor: Monitor, sheet: str = "", limit: RowLimit | None = None
    ) -> dict[Origin, TableContent]:
        """The table in parts by `source_id`, if an earlier step handled many features at once."""
        return {_origin_of(part): part for part in self._parts(monitor, sheet, limit)}

    def _parts(self, monitor: Monitor, sheet: str, limit: RowLimit | None) -> list[TableContent]:
        origin = self.origin
        if isinstance(origin, TableFile):
            sheet = sheet or origin.sheet
            tables = read_tables(
                origin.path, monitor, sheet, limit, origin.encoding, self.read_sheets
            )
            whole = _from_sheets(tables, self.parse_crs, monitor)
        else:
            whole = _from_features(origin, monitor)
        return _split_by_source_id(whole)


def _from_sheets(
    tables: list[Table], parse_crs: Callable[[str], Crs], monitor: Monitor
) -> TableContent:
    """With its shapes, if it is a layer that was saved with its coordinates."""
    table = tables[0]
    placement = ShapeColumns.among(table.rows[0].cells) if len(table.rows) > 1 else None
    if placement is None:
        return TableContent(tables)
    shapes = interruptibly(lambda: [placement.parts(row.cells) for row in table.rows[1:]], monitor)
    rows = [make_row(number, placement.others(row.cells)) for number, row in enumerate(table.rows)]
    crs = placement.crs(table.rows[1].cells, parse_crs)
    return TableContent([replace(table, rows=rows, has_field_names=True)], shapes, crs)


def _from_features(source: FeatureSource, monitor: Monitor) -> TableContent:
    check_size(source.name, rows=source.count)
    names = source.field_names
    rows, shapes = [make_row(0, list(names))], []
    for number, feature in enumerate(source.features(monitor), start=1):
        rows.append(make_row(number, feature.cells))
        shapes.append(feature.parts)
    _warn_of_lost_letters(source.name, rows, monitor)
    # A file with no header loses its first row to the field names, or gets `field_1` and so on.
    if all(re.fullmatch(r"(?i)field_?\d+", name) for name in names):
        table = Table(source.name, [row for row in rows[1:] if row.cells])
    else:
        has_names = not all(re.fullmatch(r"[-\d.,_ ]+", name) for name in names)
        table = Table(source.name, [row for row in rows if row.cells], has_field_names=has_names)
    return TableContent([table], shapes if source.is_spatial else None, source.crs)


def _warn_of_lost_letters(source: str, rows: list[Row], monitor: Monitor) -> None:
    """A GIS library has decoded the layer already, so our own choice of encoding comes too late."""
    texts = (cell for row in rows[:_ROWS_SAMPLED] for cell in row.cells if isinstance(cell, str))
    if any(LOST in text for text in texts):
        monitor.warn(
            tr(
                "{source} has letters that could not be read. Choose its encoding in the layer's "
                "properties, or give its file in place of the layer.",
                source=source,
            )
        )


def _split_by_source_id(whole: TableContent) -> list[TableContent]:
    table = whole.tables[0]
    if not table.rows or field_index(table.rows[0].cells, SOURCE_ID) is None:
        return [whole]
    header, identity = table.rows[0], identity_in(table.rows[0])
    groups: dict[int | str, list[Row]] = {}
    for row in table.rows[1:]:
        key, name = identity(row)
        groups.setdefault(name if key is None else key, []).append(row)
    if len(groups) < 2:
        return [whole]
    parts = []
    for rows in groups.values():
        shapes = None
        if whole.shapes:  # a row finds its shape by its number
            shapes = [whole.shapes[row.number - 1] for row in rows]
            rows = [Row(number, row.cells) for number, row in enumerate(rows, start=1)]
        parts.append(TableContent([replace(table, rows=[header, *rows])], shapes, whole.crs))
    return parts


def _origin_of(content: TableContent) -> Origin:
    if not content.tables[0].rows:
        return Origin()
    line = [part for shape in content.shapes or () for part in shape]
    if line and all(len(part) == 1 for part in line):  # the points of a profile
        line = [np.concatenate(line)]
    return origin_of_rows(content.tables[0], line)
