"""The features of a layer that a study wrote earlier, whatever format it was saved in."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..arrays import Array
from ..errors import SettingError
from ..i18n import tr
from ..monitor import Monitor
from ..tables.parsing.table import Cell
from ..tables.plant.field_names import short_name
from .core.features import FeatureSource
from .core.origins import SOURCE_ID

_CASE_FIELDS = (SOURCE_ID, "case")  # tell apart the layouts that share a layer


@dataclass(frozen=True)
class StoredRow:
    """One feature. A field may be missing, because an earlier release did not write it."""

    cells: dict[str, Cell]  # by field name
    parts: list[Array]

    def text(self, field: str) -> str:
        cell = self.cells.get(field, self.cells.get(short_name(field), ""))
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def number(self, field: str, otherwise: float = math.nan) -> float:
        try:
            # A spreadsheet may have saved the file again, with decimal commas.
            return float(self.text(field).replace(",", "."))
        except ValueError:
            return otherwise


def read_rows(source: FeatureSource, needed: tuple[str, ...], monitor: Monitor) -> list[StoredRow]:
    if not set(needed) <= set(source.field_names):
        raise SettingError(
            source.label,
            tr(
                "lacks the fields {fields}. Give the output of a penstock algorithm.",
                fields=", ".join(needed),
            ),
        )
    return [
        StoredRow(dict(zip(source.field_names, feature.cells)), feature.parts)
        for feature in source.features(monitor)
    ]


def layout_of(row: StoredRow) -> tuple[str, ...]:
    """What the rows of one layout have in common."""
    return tuple(map(row.text, _CASE_FIELDS))


def of_same_layout(rows: list[StoredRow], others: list[StoredRow]) -> list[StoredRow]:
    """The rows about the layouts that `others` are about; all of them if none is."""
    for field in _CASE_FIELDS:
        cases = {other.text(field) for other in others}
        rows = [row for row in rows if row.text(field) in cases] or rows
    return rows
