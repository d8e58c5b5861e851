"""Delimited text, with any of the usual separators."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator

from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ..decoding.encoding import declared_xml_text, decode
from ..parsing.table import (
    BAR,
    COMMA,
    ROOM_FOR_NOTES,
    SEMICOLON,
    SPACE,
    TAB,
    WIDE_SPACE,
    Row,
    RowLimit,
    Table,
    check_cells,
    check_size,
    make_row,
)
from ..values.dates import TIME_HEADING, is_whole_date
from ..values.numbers import LONGEST_VALUE, is_bare_number, read_number
from .fixed_width import lined_up

_RARE_IN_TEXT = (TAB, SEMICOLON, BAR)
_SEPARATORS = (*_RARE_IN_TEXT, COMMA, WIDE_SPACE, SPACE)  # the earlier one wins a tie
_LONGEST_NOTE = 131_072  # letters. It is csv's own limit, which any library may have raised
_LINES_SEARCHED, _LINES_SAMPLED = 3000, 100  # for the separator; the sample has no comments
_MOST = 0.9
_LONGEST_SAMPLE = 20_000  # characters of one line
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:')
_EXCEL_DECLARATION = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
# A word, with any bracketed unit after it: `Cota (m s.n.m.)` is one cell, and so is `9:00 AM`.
_WORD = re.compile(
    r'"([^"]*)"(?!\S)|([(\[][^)\]]*[)\]](?!\S)|\S*:\d\d [AaPp]\.?[Mm]\.?(?!\S)'
    r"|\S*[^\W\d]\S*(?: [(\[][^)\]]*[)\]])?|\S+)"
)
# What a wrong separator leaves in one cell: `5;1` or `12,`.
_FUSED_NUMBERS = re.compile(r"[\d\s.,;|+/:-]*\d[\s.,;|][\d\s.,;|+/:-]*")
_DATE_AND_TIME = re.compile(r" *\d[\d/.-]{7,9} \d[\d:]{3,7}  ")
_COLUMN_BREAK = re.compile(r"^[\d.,-]+(\s\s|\t)|\d\s\s+-?\d")


class _UnclosedQuoteError(Exception):
    """Its argument is the number of the row."""


def read_text(
    content: bytes, source: str, monitor: Monitor, limit: RowLimit | None = None, encoding: str = ""
) -> Table:
    """The size is checked before the cells are made, so that a huge file is refused quickly."""
    text = decode(content, source, monitor, encoding)
    check_size(source, rows=max(text.count("\n"), text.count("\r")))
    if _JSON.match(text):
        raise InputError(
            tr("{source} is JSON, and not a table. Download or save it as CSV.", source=source)
        )
    for mark in (COMMA, SEMICOLON):  # a tab after each is only padding
        if text.count(mark + TAB) > _MOST * text.count(TAB):
            text = text.replace(mark + TAB, mark + SPACE)
    lines = re.split(r"\r*\n|\r", text) if "\r" in text else text.split("\n")
    if limit:
        limit(source, len(lines) - lines.count("") - ROOM_FOR_NOTES)
    check_cells(source, _estimate_cells(text, lines))
    if declared := _EXCEL_DECLARATION.fullmatch(lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = _choose_separator(lines)
    rows = []
    try:
        for row in _split(lines, separator):
            if not row.number % 5000:
                monitor.progress(row.number / len(lines))
            if row.cells:
                rows.append(row)
    except _UnclosedQuoteError as error:
        raise InputError(
            tr(
                "{source}, row {row}: a quotation mark is opened and never closed. Remove it.",
                source=source,
                row=error.args[0],
            )
        ) from error
    if separator == WIDE_SPACE:
        rows = _with_tight_rows_split(rows)
    rows, columns = lined_up(rows, lines) if separator in (SPACE, WIDE_SPACE) else (rows, 0)
    return Table(source, rows, separator, lines=lines, lined_up_columns=columns)


def xml_as_utf8(content: bytes, source: str, monitor: Monitor, encoding: str = "") -> bytes:
    """An XML file, in whatever encoding it declares, as the UTF-8 that every parser reads."""
    text = declared_xml_text(content) or decode(content, source, monitor, encoding)
    body = re.sub(r"^\s*<\?xml[^>]*>", "", text)
    return f'<?xml version="1.0" encoding="UTF-8"?>{body}'.encode()


def _estimate_cells(text: str, lines: list[str]) -> int:
    """From the median width of about twenty lines, or from the commas if only they separate."""
    sample = lines[:: len(lines) // 20 + 1]
    widths = sorted(max(len(line.split()), *map(line.count, _RARE_IN_TEXT)) for line in sample)
    commas_may_be_decimal = widths[-1] > 1
    commas = 0 if commas_may_be_decimal else text.count(",")
    return max(widths[len(widths) // 2] * len(lines), commas)


def _choose_separator(lines: list[str]) -> str:
    """By lines from all parts of the file, so that a long preamble does not decide."""
    searched = lines[:: len(lines) // _LINES_SEARCHED + 1]
    with_data = [line for line in searched if not _is_blank_or_comment(line)]
    if proven := [one for one in (TAB, SEMICOLON) if _agrees_with_header(with_data, one)]:
        return proven[0]
    numbered = [line for line in with_data if line.lstrip(' \t"')[:1].isdigit()]
    has_long_preamble = len(numbered) > 1 and numbered[-2:] == with_data[-2:]
    if has_long_preamble or len(numbered) >= len(with_data) / 3:  # and titles prove little
        with_data = numbered
    sample = with_data[:: len(with_data) // _LINES_SAMPLED + 1]
    best = max(_SEPARATORS, key=lambda one: (_score(sample, one), _ends_most_lines(sample, one)))
    return SPACE if best == WIDE_SPACE and _heads_time_apart(lines[:_LINES_SAMPLED]) else best


def _heads_time_apart(lines: list[str]) -> bool:
    """Whether a date and its time have a heading each, though only one space parts them."""
    for header, first in zip(lines, lines[1:]):
        names, cells = _WORD.findall(header), first.split()
        if _DATE_AND_TIME.match(first) and not header.lstrip()[:1].isdigit():
            return len(names) == len(cells) and bool(TIME_HEADING.match(names[1][1]))
    return False


def _agrees_with_header(lines: list[str], separator: str) -> bool:
    """Whether a header and its rows have it equally often, so that spaces are within cells."""
    cut = [line.split(separator) for line in lines if separator in line.strip()]
    if len(cut) < max(len(lines) / 2, 2) or any(map(is_bare_number, cut[0])):
        return False
    header, *rows = cut[:_LINES_SAMPLED]
    is_header = all(header) and not header[0][:1].isdigit()
    return is_header and all(
        len(cells) == len(header) and not any(_is_fused(c) and not read_number(c) for c in cells)
        for cells in rows
    )


def _is_blank_or_comment(line: str) -> bool:
    return not line.strip() or line.lstrip().startswith(("#", "//", "```"))


def _score(lines: list[str], separator: str) -> int:
    """A point for each line that it cuts into cells with a number, and one if the width is usual.

    A line that is left with fused numbers loses a point. One that has a date apart gains two.
    """
    widths: Counter[int] = Counter()
    fused = dated = 0
    for line in lines:
        try:
            cells = next(_split([line[:_LONGEST_SAMPLE]], separator)).cells
        except _UnclosedQuoteError:
            continue
        texts = [str(cell) for cell in cells if read_number(cell) is None]
        dates = [text for text in texts if is_whole_date(text) and text.count(",") < 2]
        dated += 2 * bool(dates and len(cells) > 1)
        texts = [text for text in texts if text not in dates]
        if len(cells) > 1 and len(texts) + len(dates) < len(cells):
            widths[len(cells)] += 1
            fused += any(map(_is_fused, texts))
    cut = sum(widths.values())
    if separator in _RARE_IN_TEXT:  # it gets both points even in a short row, or with an odd value
        is_in_most = sum(separator in line.strip() for line in lines) > _MOST * len(lines)
        is_within_cells = not (cut or dated)  # as between the flags `G;C`
        is_sure = is_in_most and separator != TAB and not is_within_cells
        return dated + 2 * (len(lines) if is_sure else cut)
    return dated + cut + max(widths.values(), default=0) - fused


def _is_fused(cell: str) -> bool:
    is_only_numbers = len(cell) < LONGEST_VALUE and _FUSED_NUMBERS.fullmatch(cell)
    return bool(is_only_numbers or _COLUMN_BREAK.search(cell))


def _ends_most_lines(lines: list[str], separator: str) -> bool:
    """As a comma or a semicolon does when the last column is empty."""
    endings = sum(line.endswith(separator) for line in lines)
    return separator in (COMMA, SEMICOLON) and endings > len(lines) / 2


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    if separator in (SPACE, WIDE_SPACE):
        return _split_at_spaces(lines, separator)
    return _split_as_csv(lines, separator)


def _split_at_spaces(lines: list[str], separator: str) -> Iterator[Row]:
    for number, line in enumerate(lines, start=1):
        line = re.sub(r"^\s*# +", "#", line)  # a comment's mark is not a cell of its own
        if separator == SPACE:
            yield make_row(number, [quoted or bare for quoted, bare in _WORD.findall(line)])
        else:
            cells = re.split(r"\s{2,}|\t", line.strip())
            yield make_row(number, [cell.strip('"') for cell in cells])


def _with_tight_rows_split(rows: list[Row]) -> list[Row]:
    """A long value may leave only one space before the next, in a table that has two elsewhere."""
    [(usual, _)] = Counter(len(row.cells) for row in rows).most_common(1) or [(0, 0)]
    full = [row for row in rows if len(row.cells) == usual][-_LINES_SAMPLED:]
    if any(" " in str(cell) for row in full if _starts_with_digit(row) for cell in row.cells):
        return rows  # a space may belong to its cell, as in `2019-01-31 06:00`

    def split(row: Row) -> Row:
        cells = tuple(word for cell in row.cells for word in str(cell).split())
        has_thousands = any(" " in str(cell) and is_bare_number(cell) for cell in row.cells)
        return row if has_thousands or len(cells) != usual else Row(row.number, cells)

    return [split(r) if len(r.cells) < usual and _starts_with_digit(r) else r for r in rows]


def _starts_with_digit(row: Row) -> bool:
    return str(row.cells[0])[:1].isdigit()


def _split_as_csv(lines: list[str], separator: str) -> Iterator[Row]:
    # One cell may hold a whole line of the map, as WKT.
    csv.field_size_limit(max(csv.field_size_limit(), max(map(len, lines), default=0)))
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            last = reader.line_num
            if last > number and _swallows_data(cells, lines[number - 1 : last], separator):
                raise _UnclosedQuoteError(number)
            yield make_row(number, list(cells))
            number = last + 1
    except csv.Error as error:
        raise _UnclosedQuoteError(number) from error


def _swallows_data(cells: list[str], lines: list[str], separator: str) -> bool:
    """Whether a row of several `lines` comes from a stray quotation mark, and not a long note."""
    if any("\n" in cell and len(cell) > _LONGEST_NOTE for cell in cells):
        return True
    if not any("\n" in cell and separator in cell for cell in cells):
        return False
    first, *others = lines
    inside = others[:-1] or others  # the last line may have the rest of the row, after the note
    separators = first.count(separator)
    return separators > 0 and any(
        line.count(separator) >= separators and any(map(is_bare_number, line.split(separator)))
        for line in inside
    )
