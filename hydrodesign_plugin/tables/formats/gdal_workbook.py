"""Workbooks through GDAL, with the cells that openpyxl gives.

GDAL gives one type to a whole column, so it is asked for text. It does not say whether 1.234 was
typed as text, knows few formats of dates, and ignores hidden sheets and the calendar of 1904. So
it is given a copy in which each text has a mark, and all dates have one format.
"""

from __future__ import annotations

import datetime
import io
import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from html import unescape
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from ..parsing.table import Cell, number_cell

# From a file to each sheet's name and rows of text, the empty rows too. A door supplies it.
SheetReader = Callable[[Path], dict[str, list[list[str]]]]
GDAL_OPTIONS = {
    f"OGR_{driver}_{option}": value
    for driver in ("XLSX", "ODS", "XLS")
    for option, value in (("HEADERS", "DISABLE"), ("FIELD_TYPES", "STRING"))
}
XLSX, ODS, XLS = ".xlsx", ".ods", ".xls"

_TEXT, _BOOLEAN, _ISO_DATE = "\ue000", "\ue001", "\ue002"  # marks, from Unicode's private area
_MARK_OF_TYPE = {"str": _TEXT, "e": _TEXT, "b": _BOOLEAN, "d": _ISO_DATE}
_DATE_FORMATS = {*range(14, 23), 45, 46, 47}  # built in (ECMA-376, part 1, section 18.8.30)
_DATE_AND_TIME, _GENERAL = 22, 0
_DAY_ZERO, _LEAP_DAY_OF_1900 = datetime.datetime(1899, 12, 30), 60  # a day that never was
_DAYS_TO_1904 = 1462
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?")
_DATE = re.compile(r"(\d{4})[-/](\d\d)[-/](\d\d)(?:[ T](\d\d):(\d\d):(\d\d(?:\.\d+)?)Z?)?")
_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+(?:\.\d+)?)S")


class Sheet(NamedTuple):
    name: str
    is_visible: bool
    rows: Iterator[list[Cell]]  # from row 1, the empty ones too


def sheets_by_gdal(content: bytes, suffix: str, read: SheetReader) -> list[Sheet]:
    with tempfile.TemporaryDirectory(prefix="hydrodesign-") as folder:
        copy, contents = Path(folder, f"workbook{suffix}"), ""
        if suffix == XLS:
            copy.write_bytes(content)
        else:
            contents = _write_marked(content, copy)
        sheets = read(copy)
    hidden, is_from_1904 = _hidden_sheets(contents), re.search(r"date1904=.(1|true)", contents)
    calendar = _DAYS_TO_1904 * bool(is_from_1904) if suffix == XLSX else None
    return [
        Sheet(name, name not in hidden, ([_cell(text, calendar) for text in row] for row in rows))
        for name, rows in sheets.items()
    ]


def _write_marked(content: bytes, copy: Path) -> str:
    """Returns the part that lists the sheets."""
    contents = ""
    with zipfile.ZipFile(io.BytesIO(content)) as book, zipfile.ZipFile(copy, "w") as marked:
        for name in book.namelist():
            part = book.read(name)
            if part and re.fullmatch(r"(content|xl/(worksheets/)?[^/]+)\.xml", name):
                expat.ParserCreate().Parse(part, True)  # GDAL would read up to the damage
                xml = part.decode()
                contents = xml if name in ("xl/workbook.xml", "content.xml") else contents
                part = _marked(name, xml).encode()
            marked.writestr(name, part)
    return contents


def _elements(tag: str, xml: str) -> Iterator[dict[str, str]]:
    """The attributes of each element with this tag, without their prefixes."""
    for found in re.findall(rf"""<(?:\w+:)?{tag}(\s(?:[^>"']|"[^"]*"|'[^']*')*)>""", xml):
        pairs = re.findall(r"""([\w-]+)\s*=\s*(["'])(.*?)\2""", found)
        yield {name: unescape(value) for name, _, value in pairs}


def _hidden_sheets(xml: str) -> set[str]:
    styles = re.findall(r"(?s)<style:style\s.*?(?=<style:style\s|</office:automatic-styles)", xml)
    unseen = {next(_elements("style", one))["name"] for one in styles if 'table:display="f' in one}
    return {
        sheet["name"]
        for sheet in _elements("(?:sheet|table)", xml)
        if sheet.get("state", "visible") != "visible" or sheet.get("style-name") in unseen
    }


def _marked(name: str, xml: str) -> str:
    if name == "content.xml":
        # GDAL fails on the long runs of empty rows and cells with which a sheet is filled up.
        xml = re.sub(r' table:number-columns-repeated="\d{4,}"(?=[^>]*/>)', "", xml)
        empty = r"[^>]*>(\s*<table:table-cell[^>]*/>)*\s*</table:table-row>"
        xml = re.sub(rf' table:number-rows-repeated="\d{{4,}}"(?={empty})', "", xml)
        return re.sub(r"<text:p(\s[^>]*)?(?<!/)>", rf"\g<0>{_TEXT}", xml)
    if name == "xl/styles.xml":
        return _with_one_date_format(xml)
    # GDAL would add the phonetic guides to the text, and fails on empty rows far below the last.
    xml = re.sub(r"(?s)<rPh\s.*?</rPh>|<c r=[^>]*(/>|></c>)", "", xml)
    xml = re.sub(r"<row r=[^>]*(/>|>\s*</row>)", "", xml)
    # It may read only the first part of a text that has several fonts.
    xml = re.sub(r"(?s)</t>\s*</r>\s*<r>\s*(<rPr>.*?</rPr>)?\s*<t(\s[^>]*)?(?<!/)>", "", xml)
    xml = re.sub(r"<(\w+:)?t(\s[^>]*)?(?<!/)>", rf"\g<0>{_TEXT}", xml)
    # A text that a formula gives would be read as a date, if its cell had a date's format.
    return re.sub(
        r"(<(?:\w+:)?c\s)([^>]*\bt=.(str|e|b|d)\W[^>]*(?<!/)>"
        r"(?:\s*<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>))?\s*<(?:\w+:)?v(?:\s[^>]*)?(?<!/)>)",
        lambda cell: cell[1] + re.sub(r"\bs=.\d+.", "", cell[2], count=1) + _MARK_OF_TYPE[cell[3]],
        xml,
    )


def _with_one_date_format(styles: str) -> str:
    is_date = dict.fromkeys(_DATE_FORMATS, True)
    for custom in _elements("numFmt", styles.partition("<dxfs")[0]):
        code = re.sub(r'"[^"]*"|[\\_].|\[(?![hms]+\])[^\]]*\]', "", custom["formatCode"])
        is_date[int(custom["numFmtId"])] = bool(re.search("(?i)[dmyhs]", code.split(";")[0]))
    return re.sub(
        r"(<(?:\w+:)?xf\s[^>]*?numFmtId=.)(\d+)",
        lambda style: f"{style[1]}{_DATE_AND_TIME if is_date.get(int(style[2])) else _GENERAL}",
        styles,
    )


def _cell(text: str, calendar: int | None) -> Cell:
    """`calendar` is the days to add to a date that was stored as a number."""
    if _TEXT in text or not text:
        return text.replace(_TEXT, "")
    if text.startswith(_BOOLEAN):
        return str(text[1:] in ("1", "true"))
    if number := _NUMBER.fullmatch(text):
        return number_cell(float(text) if number[2] or number[3] else int(text))
    if duration := _DURATION.fullmatch(text):
        hours, minutes, seconds = map(float, duration.groups())
        return _moment(datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds), 0)
    if date := _DATE.fullmatch(text.lstrip(_ISO_DATE)):
        year, month, day, hours, minutes, seconds = (float(part or 0) for part in date.groups())
        moment = datetime.datetime(int(year), int(month), int(day))
        moment += datetime.timedelta(hours=hours, minutes=minutes, seconds=round(seconds, 3))
        if calendar is None or text.startswith(_ISO_DATE):
            return str(moment)
        return _moment(moment - _DAY_ZERO, calendar)
    return text.lstrip(_ISO_DATE)


def _moment(since_zero: datetime.timedelta, calendar: int) -> str:
    if since_zero.days == 0:
        return str((_DAY_ZERO + since_zero).time())
    shift = calendar or int(0 < since_zero.days < _LEAP_DAY_OF_1900)
    return str(_DAY_ZERO + since_zero + datetime.timedelta(shift))
