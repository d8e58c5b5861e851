"""The pieces of a printable sheet, which is a QGIS layout."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from datetime import date
from itertools import accumulate, chain
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsLayoutExporter,
    QgsLayoutFrame,
    QgsLayoutItemLabel,
    QgsLayoutItemManualTable,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutSize,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsPrintLayout,
    QgsTableCell,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor

from ...hydrodesign_plugin.errors import HydroDesignError
from ...hydrodesign_plugin.i18n import numeral, tr
from ...hydrodesign_plugin.report.canvas import RED
from ...hydrodesign_plugin.report.page import Picture
from ...hydrodesign_plugin.shipped import version

# Places on the page are in mm: left, top, width and height.
_PAGE = (297, 210)  # A4, landscape
TITLE, _STAMP = QRectF(10, 8, 232, 9), QRectF(242, 8, 45, 8)
FACTS = QRectF(10, 16, 277, 8)
BODY = QRectF(10, 25, 277, 177)  # the warnings, and under them the map beside the rest
MAP_WIDTH, BETWEEN_COLUMNS = 112, 4
_NORTH_ARROW = QRectF(3, 3, 8, 12)  # from the map's upper left corner
_SCALE_BAR = QRectF(2, -12, 50, 9)  # from its lower left corner
LETTERS_IN_LINE, LINE_HEIGHT = 170, 3.7  # of the warnings; with room for a wide typeface
_MOST_WARNING_LINES = 12  # on the first page; any more go on a page of their own
HEADER_HEIGHT, ROW_HEIGHT, BETWEEN_TABLES = 6, 5, 3
_TITLE_POINTS, TEXT_POINTS, _TABLE_POINTS = 15, 8, 7.5  # sizes of the letters
_TITLE_LETTERS = 72  # that fit in one line; a longer title is set smaller


def new_sheet(project: Any, title: str) -> Any:
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(tr("Field sheet"))
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*_PAGE))
    size = min(_TITLE_POINTS, max(_TITLE_POINTS * _TITLE_LETTERS // len(title), TEXT_POINTS))
    add_label(layout, title, size, TITLE)
    stamp = add_label(layout, f"HydroDesign {version()}\n{date.today()}", TEXT_POINTS, _STAMP)
    stamp.setHAlign(Qt.AlignmentFlag.AlignRight)
    return layout


def finish_sheet(layout: Any, further_warnings: list[str], folder: Path) -> None:
    """Print it. The layout also stays in its project, to be edited and printed again."""
    if further_warnings:
        new_page = on_page(layout, layout.pageCollection().pageCount(), BODY)
        add_warnings(layout, further_warnings, new_page)
    layout.project().layoutManager().addLayout(layout)
    settings = QgsLayoutExporter.PdfExportSettings()
    outcome = QgsLayoutExporter(layout).exportToPdf(str(folder / "sheet.pdf"), settings)
    if outcome != QgsLayoutExporter.ExportResult.Success:
        raise HydroDesignError(
            tr("The PDF sheet could not be written. Check the free space on the disk.")
        )


def take(room: QRectF, height: float) -> QRectF:
    """Cut a box from the top of `room`."""
    box = QRectF(room.left(), room.top(), room.width(), min(height, room.height()))
    room.setTop(box.bottom())
    return box


def wrapped(text: str, room: QRectF, size: int = TEXT_POINTS) -> list[str]:
    letters = int(LETTERS_IN_LINE * room.width() / BODY.width() * TEXT_POINTS / size)
    return [line for part in text.splitlines() for line in textwrap.wrap(part, letters)]


def height_of(lines: list[str], size: int = TEXT_POINTS) -> float:
    return len(lines) * LINE_HEIGHT * size / TEXT_POINTS + 1


def add_text(layout: Any, text: str, room: QRectF, size: int = TEXT_POINTS) -> None:
    lines = wrapped(text, room, size)
    add_label(layout, "\n".join(lines), size, take(room, height_of(lines, size)))


def warning_lines(warnings: Sequence[str]) -> tuple[list[str], list[str]]:
    """The lines for the first page, and those for the last. No warning is split between them."""
    items = [
        textwrap.wrap(f"• {text}", LETTERS_IN_LINE, subsequent_indent="  ") for text in warnings
    ]
    lines, ends = list(chain(*items)), list(accumulate(map(len, items), initial=0))
    if len(lines) <= _MOST_WARNING_LINES:
        return lines, []
    end = max(end for end in ends if end < _MOST_WARNING_LINES)
    return [*lines[:end], tr("More warnings are on the last page.")], lines[end:]


def add_warnings(layout: Any, lines: list[str], room: QRectF) -> float:
    """Put a box of warnings at the top of `room`. Returns the height in mm that it took."""
    if not lines:
        return 0
    box = QRectF(room)
    box.setHeight(LINE_HEIGHT * (len(lines) + 1) + 2)
    label = add_label(layout, "\n".join([tr("Warnings"), *lines]), TEXT_POINTS, box)
    label.setMarginX(2)
    label.setVAlign(Qt.AlignmentFlag.AlignVCenter)
    label.setFrameStrokeColor(QColor(RED))
    label.setFrameEnabled(True)
    return box.height() + BETWEEN_TABLES


def on_page(layout: Any, index: int, box: QRectF) -> QRectF:
    """The same place on a later page, which is added if it is the next."""
    pages = layout.pageCollection()
    if index == pages.pageCount():
        page = QgsLayoutItemPage(layout)
        page.setPageSize(QgsLayoutSize(*_PAGE))
        pages.addPage(page)
    return box.translated(0, pages.page(index).pos().y())


def add_picture(layout: Any, profile: Picture, folder: Path, box: QRectF) -> None:
    path = folder / "profile.png"
    path.write_bytes(profile.png)
    picture = QgsLayoutItemPicture(layout)
    picture.setPicturePath(str(path))
    _place(layout, picture, box)


def shown(value: float, number_format: str) -> str:
    return "" if np.isnan(value) else numeral(value, number_format)


def _text_format(size: float, colour: str = "black") -> Any:
    text = QgsTextFormat()
    text.setSize(size)
    text.setColor(QColor(colour))
    return text


def _place(layout: Any, item: Any, box: QRectF) -> None:
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(box)


def add_label(layout: Any, text: str, size: int, box: QRectF, colour: str = "black") -> Any:
    label = QgsLayoutItemLabel(layout)
    label.setText(text.replace("[%", "[ %"))  # `[%` would begin an expression
    if hasattr(label, "setTextFormat"):  # from QGIS 3.24
        label.setTextFormat(_text_format(size, colour))
    else:
        font = label.font()
        font.setPointSize(size)
        label.setFont(font)
        label.setFontColor(QColor(colour))
    _place(layout, label, box)
    return label


def add_map(layout: Any, project: Any, box: QRectF) -> None:
    item = QgsLayoutItemMap(layout)
    _place(layout, item, box)
    item.setCrs(project.crs())
    item.setLayers(project.layerTreeRoot().layerOrder())
    item.zoomToExtent(project.viewSettings().defaultViewExtent())
    item.setFrameEnabled(True)
    bar = QgsLayoutItemScaleBar(layout)
    layout.addLayoutItem(bar)
    bar.setLinkedMap(item)
    bar.applyDefaultSize()
    numbers = _text_format(TEXT_POINTS)
    numbers.buffer().setEnabled(True)  # so that no contour runs through them
    bar.setTextFormat(numbers)
    bar.setHeight(1.5)
    bar.attemptSetSceneRect(_SCALE_BAR.translated(box.bottomLeft()))
    arrow = QgsLayoutItemPicture(layout)
    arrow.setPicturePath(f"{QgsApplication.pkgDataPath()}/svg/arrows/NorthArrow_02.svg")
    arrow.setSvgFillColor(QColor("black"))
    arrow.setLinkedMap(item)
    _place(layout, arrow, _NORTH_ARROW.translated(box.topLeft()))


def new_table(
    layout: Any, headings: Sequence[str], rows: list[list[str]], text_columns: Sequence[int]
) -> Any:
    """It shows only in its frames. The columns that are not of text are set to the right."""
    table = QgsLayoutItemManualTable.create(layout)
    layout.addMultiFrame(table)
    cells = [[QgsTableCell(text) for text in row] for row in rows]
    for row in cells:
        for column, cell in enumerate(row):
            if column not in text_columns:
                cell.setHorizontalAlignment(Qt.AlignmentFlag.AlignRight)
    table.setTableContents(cells)
    table.setHeaders([QgsLayoutTableColumn(heading) for heading in headings])
    table.setIncludeTableHeader(True)
    table.setHeaderTextFormat(_text_format(_TABLE_POINTS))
    table.setContentTextFormat(_text_format(_TABLE_POINTS))
    table.setGridStrokeWidth(0.1)
    table.setGridColor(QColor("gray"))
    table.setHeaderMode(QgsLayoutTable.HeaderMode.AllFrames)
    return table


def add_frame(table: Any, box: QRectF) -> None:
    frame = QgsLayoutFrame(table.layout(), table)
    frame.attemptSetSceneRect(box)
    table.addFrame(frame)
