"""What a reader leaves out of a table, though it looks like data."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..i18n import number_list, numeral, tr
from ..monitor import Monitor, interruptibly
from .parsing.body import Body, find_body
from .parsing.columns import Column
from .parsing.headings import Quantity, match_heading, words
from .parsing.row_kinds import is_unit_row
from .parsing.table import Row, Table, list_rows
from .values.numbers import is_bare_number, is_missing, read_number

# Numbers that people and instruments write for "no value", though they may also be true ones.
_POSSIBLE_CODES = (0, -1, -9, -99, -99.9, -99.99, 999, 999.9, 999.99, 8888, 9999, 9999.9, 9999.99)
_LONG_CODES = (32767, 65535, 99999, 99999.9, 999999)


def first_body(table: Table, quantities: Sequence[Quantity], monitor: Monitor) -> Body:
    """As `find_body`, but a second table below the first is left out, with a warning."""
    body = interruptibly(lambda: find_body(table, quantities), monitor)
    repeated, second = _later_headers(body, quantities)
    if repeated:
        monitor.warn(
            tr(
                "{source}: the headings come again in rows {rows}, and all is read as one table. "
                "If these are different tables, keep one.",
                source=table.source,
                rows=list_rows(repeated),
            )
        )
    if second is None:
        return body
    monitor.warn(
        tr(
            "{source}: a second table begins at row {row}, and is not used. To use its rows, put "
            "them under the first table's headings, in the same units.",
            source=table.source,
            row=second.number,
        )
    )
    above = replace(table, rows=[row for row in table.rows if row.number < second.number])
    return interruptibly(lambda: find_body(above, quantities), monitor)


def skipped_rows(body: Body) -> list[Row]:
    """The titles, notes and totals."""
    skipped = set(body.skipped)
    return [row for row in body.table.rows if row.number in skipped] if skipped else []


def warn_of_unused_rows(body: Body, columns: Sequence[Column], monitor: Monitor) -> None:
    """A row that was taken for a title or a total may have a number in every column."""
    rows = [
        row.number
        for row in skipped_rows(body)
        if all(read_number(row.cell(column.index)) for column in columns)
    ]
    if rows:
        monitor.warn(
            tr(
                "{source}: rows {rows} hold numbers, but look like titles or totals, and are not "
                "used. If they are data, delete their labels, and put them under the headings.",
                source=body.table.source,
                rows=list_rows(rows),
            )
        )


def warn_of_unused_columns(body: Body, used: Collection[int | None], monitor: Monitor) -> None:
    """Of the columns of numbers, other than one that only counts the rows."""
    unused = [index for index in body.numeric if index not in used]
    if names := [body.column_name(index) for index in unused if not _counts_rows(body, index)]:
        monitor.warn(
            tr(
                "{source}: these columns are not used: {columns}.",
                source=body.table.source,
                columns=", ".join(names),
            )
        )


def may_be_code(column: Column) -> Array:
    """Mask of the cells that hold a number such as 9999 or 0."""
    codes = np.array([*_POSSIBLE_CODES, *_LONG_CODES], float) * column.unit.to_si
    return np.isin(column.values, codes)


def stray_codes(column: Column, least_gap: float, spreads: float = 1.0) -> Array:
    """Mask of the possible codes that lie apart from all the other values.

    The gap must be over `least_gap`, in SI, and over so many `spreads` of those values.
    """
    is_code = may_be_code(column)
    others = column.values[~is_code & np.isfinite(column.values)]
    if len(others) < 2:
        return np.zeros(len(is_code), bool)
    gap = np.maximum(others.min() - column.values, column.values - others.max())
    return is_code & (gap > max(least_gap, spreads * np.ptp(others)))


def without_codes(body: Body, column: Column, is_code: Array, monitor: Monitor) -> Column:
    """The column with those cells missing, and a warning that names them."""
    if not is_code.any():
        return column
    codes = np.unique((column.values[is_code] / column.unit.to_si).round(6))
    monitor.warn(
        tr(
            "{source}, column {column}: {codes} lies far from the other values, so it is taken as "
            "a missing value in rows {rows}.",
            source=body.table.source,
            column=body.column_name(column.index),
            codes=number_list(numeral(code, "g") for code in codes),
            rows=list_rows([body.rows[index].number for index in np.flatnonzero(is_code)]),
        )
    )
    return replace(column, values=np.where(is_code, np.nan, column.values))


def _later_headers(body: Body, quantities: Sequence[Quantity]) -> tuple[list[int], Row | None]:
    """The rows that repeat the header, as on a new page; and the first row of other headings."""
    repeated: list[int] = []
    if not body.rows or body.table.has_field_names:
        return repeated, None
    first, last = body.rows[0].number, body.rows[-1].number
    own = [_wording(row) for row in body.table.rows[:first] if row.number < first]
    for row in skipped_rows(body):
        if first < row.number < last and _looks_like_header(row, body, quantities):
            if _wording(row) not in own:
                return repeated, row
            repeated.append(row.number)
    return repeated, None


def _looks_like_header(row: Row, body: Body, quantities: Sequence[Quantity]) -> bool:
    """Whether it has words over the columns of numbers. A point with no values has gaps there."""
    if any(map(is_bare_number, row.cells)):
        return False
    over_numbers = [str(cell) for cell in map(row.cell, body.numeric) if not is_missing(cell)]
    if len(set(over_numbers)) < 2:
        return False
    is_known = any(match_heading(text, one) for text in over_numbers for one in quantities)
    # Spaces cut any note into cells, so there an unknown header cannot be told from one.
    return is_known or is_unit_row(row, quantities) or body.table.separator != " "


def _wording(row: Row) -> list[str]:
    return words(" ".join(map(str, row.cells)))


def _counts_rows(body: Body, index: int) -> bool:
    rows = enumerate(body.rows, start=1)
    return all(str(row.cell(index)) in (f"{count}", f"{count}.0") for count, row in rows)
