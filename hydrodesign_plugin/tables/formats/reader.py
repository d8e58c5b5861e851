"""Open a user's file as tables, by what it holds and not by its extension."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ..parsing.table import ColumnsNotFoundError, RowLimit, Table, check_size
from .gdal_workbook import SheetReader
from .text import read_text
from .workbook import is_workbook, read_workbook

T = TypeVar("T")


def read_tables(
    path: str | Path,
    monitor: Monitor,
    sheet: str | None = None,
    limit: RowLimit | None = None,
    encoding: str = "",
    gdal: SheetReader | None = None,
) -> list[Table]:
    """The table in a text file, or one for each sheet of a workbook."""
    path = Path(path)
    content = read_bytes(path)
    if is_workbook(content):
        tables = read_workbook(content, path.name, sheet, monitor, gdal)
    else:
        tables = [read_text(content, path.name, monitor, limit, encoding)]
    tables = [table for table in tables if table.rows]
    if not tables:
        raise InputError(tr("{source} is empty. Export it again.", source=path.name))
    return tables


def read_bytes(path: Path) -> bytes:
    try:
        check_size(path.name, size=path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            tr(
                "Cannot open {path}: {reason}. Check the path, and close the file in other "
                "programs.",
                path=path,
                reason=error.strerror,
            )
        ) from error


def first_that_fits(
    tables: Sequence[Table], interpret: Callable[[Table, Monitor], T], monitor: Monitor
) -> T:
    """Interpret the first sheet that has the wanted columns; the others are often notes."""
    failures = []
    for table in tables:
        try:
            result = interpret(table, monitor)
        except ColumnsNotFoundError as error:
            failures.append((table, error))
            continue
        if len(tables) > 1:
            monitor.warn(
                tr(
                    "The workbook has {count} sheets with data, and {source} was used. "
                    "Name the sheet (advanced parameters) to use another.",
                    count=len(tables),
                    source=table.source,
                )
            )
        return result
    _, of_longest_sheet = max(failures, key=lambda failure: len(failure[0].rows))
    raise of_longest_sheet
