"""Tables with the months across: a row for each year, or for each quantity."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..hydrology.timeline import Step
from ..i18n import tr
from .columns import cell_error
from .dates import month_number, whole_number, year_number
from .headings import words
from .layout import Body
from .numbers import is_bare_number, is_missing, read_number
from .table import Cell, Row, Table
from .times import Times, to_dates


@dataclass(frozen=True)
class MonthHeader:
    position: int  # among the table's rows
    months: dict[int, int]  # the month of each column, in order


def find_month_header(table: Table) -> MonthHeader | None:
    for position, row in enumerate(table.rows[:60]):
        months = {i: month for i, cell in enumerate(row.cells) if (month := _month(cell))}
        if not months and not is_bare_number(row.cell(0)):  # `year, 1, 2, … 12`
            months = {i: n for i, cell in enumerate(row.cells) if (n := whole_number(cell))}
        order = list(months.values())
        if len(order) == 12 and order == [(order[0] + i - 1) % 12 + 1 for i in range(12)]:
            return MonthHeader(position, months)
    return None


def turned(table: Table) -> Table:
    """A matrix with the years across and the months down, turned the usual way; else the same."""
    rows = [row for row in table.rows if month_number(row.cell(0))]
    if len(rows) != 12 or table.rows[0] is rows[0]:
        return table
    position = table.rows.index(rows[0]) - 1
    header = table.rows[position]
    if sum((year_number(cell) or 0) > 1700 for cell in header.cells[1:]) < 2:
        return table
    columns = [
        Row(header.number, tuple(row.cell(index) for row in (header, *rows)))
        for index in range(len(header.cells))
    ]
    return replace(table, rows=[*table.rows[:position], *columns])


def unfold(table: Table, header: MonthHeader) -> tuple[Body, Times]:
    """A year-by-month matrix as a row a month, with its value first."""
    top = table.rows[header.position]
    first, *_, last = header.months
    below = table.rows[header.position + 1 :]
    wide = Body(table, [str(cell) for cell in top.cells], below, list(header.months), [])
    year_column = _year_column(wide, first)
    rows, days = [], []
    skipped = [row.number for row in table.rows[: header.position]]
    for row in below:
        label = row.cell(year_column)
        if (year := year_number(label)) is None:
            has_values = sum(is_bare_number(row.cell(index)) for index in header.months) > 6
            # Means and totals are labelled with a word, or close the table unlabelled.
            if has_values and (str(label)[:1].isdigit() or (not label and row is not below[-1])):
                raise cell_error(wide, row, year_column, tr("is not a year. Correct it."))
            skipped.append(row.number)
            continue
        _check_row(wide, row, header)
        for index, month in header.months.items():
            rows.append(Row(row.number, (row.cell(index),)))
            days.append((year, month, 1))
    is_dated = min(days)[0] != 1 or any(day[0] == 0 for day in days)
    dates = to_dates(days if is_dated else [(2000 + year, month, 1) for year, month, _ in days])
    # In a water year, the months after December belong to the next calendar year.
    is_next_year = np.array([month < header.months[first] for _, month, _ in days])
    dates = (dates.astype("M8[M]") + 12 * is_next_year).astype("M8[D]")
    heading = f"{wide.headings[first]} … {wide.headings[last]}"
    return Body(table, [heading], rows, [0], skipped), Times(dates, (), Step.MONTH, is_dated)


def _month(cell: Cell) -> int | None:
    """Of `ENE`, `Enero (m³/s)` or `q_jan`; but `ene-52` is a date."""
    parts = words(cell) if isinstance(cell, str) and len(cell) < 40 else []
    months = [month for part in parts if (month := month_number(part))]
    return months[0] if len(months) == 1 and not any(p.isdecimal() for p in parts) else None


def _year_column(wide: Body, first_month: int) -> int:
    """The column left of the months with the most different years."""
    counts = [
        len({year_number(row.cell(index)) for row in wide.rows} - {None})
        for index in range(first_month)
    ]
    if not any(counts):
        raise InputError(
            tr(
                "{source} has a column for each month but none for the year. Put the year first "
                "in each row, headed 'year'.",
                source=wide.table.source,
            )
        )
    named = [i for i, count in enumerate(counts) if count and _holds_years(wide, i)]
    return named[0] if named else counts.index(max(counts))


def _holds_years(wide: Body, index: int) -> bool:
    years = [year for row in wide.rows if (year := year_number(row.cell(index))) is not None]
    return min(years) > 1700 and (len(set(years)) > 1 or len(years) == 1)


def _check_row(wide: Body, row: Row, header: MonthHeader) -> None:
    for index in header.months:
        if read_number(row.cell(index)) is None and not is_missing(row.cell(index)):
            raise cell_error(
                wide, row, index, tr("is not a number. Correct it, or empty the cell.")
            )
    separator, width = wide.table.separator, len(wide.headings)
    is_long = len(row.cells) > width and separator in (",", " ", "  ")
    is_short = len(row.cells) < width and separator in (" ", "  ") and row is not wide.rows[-1]
    if (is_long or is_short) and not _adds_up(row, header):
        raise InputError(
            tr(
                "{source}, row {row}: there are {found} values where {expected} were expected, so "
                "the months cannot be told apart. Save the file with semicolons or tabs between "
                "columns.",
                source=wide.table.source,
                row=row.number,
                found=len(row.cells),
                expected=width,
            )
        )


def _adds_up(row: Row, header: MonthHeader) -> bool:
    """Whether the cells after the months are their total, split at a space: `13 406`."""
    total = read_number("".join(map(str, row.cells[max(header.months) + 1 :])))
    months = [read_number(row.cell(index)) for index in header.months]
    added = sum(month.value(None) if month else np.nan for month in months)
    return total is not None and bool(abs(added - total.value(None)) <= 0.01 * added)
