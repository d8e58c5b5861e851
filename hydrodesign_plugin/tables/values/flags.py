"""The remarks in a column of a record, and the flags of quality beside it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...i18n import numeral, tr
from ...monitor import Monitor
from ..parsing.body import Body
from ..parsing.columns import Column, typed_unit
from ..parsing.headings import Quantity, fold, match_heading
from ..parsing.labels import label_of
from ..parsing.table import Cell, Row, list_rows
from .numbers import is_missing, read_number
from .remarks import FLAG, Meaning, Remark, read_remark

_NO_PART_OF_A_NUMBER = re.compile(r"[^0-9.,\n-]")
_SAYS_MISSING = frozenset(["m", "missing", "faltante", "falha"])
_FLAGS_LISTED = 8

Remarks = dict[int, Remark]  # by the position of the row in the body


def cells_with_words(body: Body, index: int) -> list[str]:
    """The different cells of a column that have more than digits and marks."""
    texts = "\n".join(cell for cell in body.cells(index) if isinstance(cell, str))
    has_words = _NO_PART_OF_A_NUMBER.search(texts)
    return (
        list(filter(_NO_PART_OF_A_NUMBER.search, dict.fromkeys(texts.split("\n"))))
        if has_words
        else []
    )


def find_remarks(body: Body, index: int, quantity: Quantity, codes: Sequence[str]) -> Remarks:
    """The user's missing `codes` are left to be read as such, and so is a number with its unit."""
    missing = {code.casefold() for code in codes}
    by_cell: dict[Cell, Remark] = {
        cell: remark
        for cell in cells_with_words(body, index)
        if cell.casefold() not in missing
        and not typed_unit(read_number(cell), quantity)
        and (remark := read_remark(cell))
    }
    cells = body.cells(index) if by_cell else []
    return {position: by_cell[cell] for position, cell in enumerate(cells) if cell in by_cell}


def without_remarks(body: Body, index: int, remarks: Remarks) -> Body:
    """With only the number of each remark, or nothing, in its cell."""
    rows = list(body.rows)
    for position, remark in remarks.items():
        number, cells = rows[position].number, rows[position].cells
        rows[position] = Row(number, (*cells[:index], remark.number, *cells[index + 1 :]))
    return replace(body, rows=rows) if remarks else body


def with_remarks(
    body: Body, column: Column, remarks: Remarks, monitor: Monitor
) -> tuple[Column, list[str]]:
    """The column as its remarks and flags mean it, and each row's flag if any has one."""
    values, flags = column.values.copy(), _flags_beside(body, column.index)
    if says_missing := {flag for flag in set(flags) if fold(flag) in _SAYS_MISSING}:
        values[(values == 0) & np.isin(flags, list(says_missing))] = np.nan
    flags = flags or [""] * len(values) * bool(remarks)
    for position, remark in remarks.items():
        flags[position] = f"{remark.flag} {flags[position]}".strip()
        if remark.meaning is Meaning.UNDER:
            values[position] /= 2
    for meaning, taken_as in (
        (Meaning.ZERO, tr("read as 0")),
        (Meaning.UNDER, tr("read as half of the limit")),
        (Meaning.OVER, tr("read as the limit")),
    ):
        if positions := [at for at, remark in remarks.items() if remark.meaning is meaning]:
            monitor.warn(
                tr(
                    "{source}, rows {rows}: '{word}' is {taken_as}.",
                    source=body.table.source,
                    rows=list_rows(sorted({body.rows[at].number for at in positions})),
                    word=remarks[positions[0]].flag,
                    taken_as=taken_as,
                )
            )
    _log_flags(body, flags, monitor)
    return replace(column, values=values), flags


def _flags_beside(body: Body, index: int) -> list[str]:
    """From the nearest column of flags to the right, before any other column of values."""
    for other in range(index + 1, len(body.headings)):
        if match_heading(body.heading(other), FLAG) or body.heading(other).endswith("_cd"):
            cells = body.cells(other)
            labels = {cell: label_of(Row(0, (cell,)), 0) for cell in set(cells)}
            labels = {cell: "" if _is_no_flag(text) else text for cell, text in labels.items()}
            return [labels[cell] for cell in cells] if any(labels.values()) else []
        if other in body.numeric and any("." in str(cell) for cell in body.sample(other)):
            break
    return []


def _is_no_flag(text: str) -> bool:
    return text == "-999" or (
        is_missing(text) and text not in ("*", "?") and fold(text) != "missing"
    )


def _log_flags(body: Body, flags: list[str], monitor: Monitor) -> None:
    if counts := Counter(filter(None, flags)).most_common(_FLAGS_LISTED):
        monitor.info(
            tr(
                "{source}: rows with a flag: {flags}.",
                source=body.table.source,
                flags=", ".join(f"{flag} ({numeral(count, ',')})" for flag, count in counts),
            )
        )
