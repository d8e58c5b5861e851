"""A table as its user saved it: rows of cells, with nothing interpreted yet."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple, Union

from ...errors import InputError
from ...i18n import numeral, tr

Cell = Union[str, float]  # an empty cell is ""

# Separators in a text file. A wide space is two or more spaces, or a tab.
TAB, SEMICOLON, BAR, COMMA, WIDE_SPACE, SPACE = "\t", ";", "|", ",", "  ", " "

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 15_000_000
MAX_BYTES = 200_000_000
ROOM_FOR_NOTES = 100  # rows of titles and totals, allowed for when a limit is checked early
LARGEST_EXACT = 10**15 - 1  # the whole number up to which floats and spreadsheets lose no digit
_ROWS_LISTED = 8

RowLimit = Callable[[str, int], None]  # takes a source and its count of rows; refuses too many


class ColumnsNotFoundError(InputError):
    """The table does not hold what is wanted, though another sheet may."""


class Row(NamedTuple):
    number: int  # as the user's editor shows it
    cells: tuple[Cell, ...]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    def with_cell(self, index: int, cell: Cell) -> Row:
        before = map(self.cell, range(index))
        return Row(self.number, (*before, cell, *self.cells[index + 1 :]))


@dataclass(frozen=True)
class Table:
    source: str  # how messages name it
    rows: list[Row]  # none is blank
    separator: str | None = None  # of a text file
    has_field_names: bool = False  # the first row is known to be a header, as in a layer
    lines: Sequence[str] = field(default=(), compare=False)  # of a text file; row 1 is the first
    lined_up_columns: int = 0  # how many are padded with spaces, so that empty cells were found

    @property
    def is_split_at_spaces(self) -> bool:
        return self.separator in (SPACE, WIDE_SPACE)


def number_cell(number: Any) -> Cell:
    """A whole number too long for a float to hold, such as an id, is kept as text.

    >>> number_cell(7), number_cell(2**53 + 1)
    (7.0, '9007199254740993')
    """
    is_too_long = isinstance(number, Integral) and abs(int(number)) > LARGEST_EXACT
    return str(number) if is_too_long else float(number)


def make_row(number: int, cells: list[Cell]) -> Row:
    """A row with its text trimmed and no empty cells at the end."""
    cells = [cell.strip(" \t\r\n\0\xa0\ufeff") if isinstance(cell, str) else cell for cell in cells]
    while cells and cells[-1] == "":
        cells.pop()
    return Row(number, tuple(cells))


def check_size(source: str, rows: int = 0, size: int = 0) -> None:
    """Refuse a table with too many rows, or whose `size` in bytes is too large."""
    if rows > MAX_ROWS or size > MAX_BYTES:
        raise InputError(
            tr(
                "{source} is over the limit for a table, {rows:,} rows or {size:,} MB. "
                "Split it, or thin it out.",
                source=source,
                rows=MAX_ROWS,
                size=MAX_BYTES // 1_000_000,
            )
        )


def check_cells(source: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            tr(
                "{source} has more than {limit:,} values, the limit for a table. Delete the "
                "columns that are not needed, or split it.",
                source=source,
                limit=MAX_CELLS,
            )
        )


def list_rows(numbers: list[int]) -> str:
    """A few row numbers for a message."""
    shown = ", ".join(map(str, numbers[:_ROWS_LISTED]))
    return shown + (f", … ({numeral(len(numbers), ',')})" if len(numbers) > _ROWS_LISTED else "")
