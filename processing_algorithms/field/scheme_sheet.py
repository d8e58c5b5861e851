"""The printable sheet of a whole scheme: its map and long section, and then its tables."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor

from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.report.scheme.section import section_plot
from ...hydrodesign_plugin.workflows.field import scheme_texts as texts
from ...hydrodesign_plugin.workflows.field.scheme_contents import SchemePack
from . import sheet
from .contours import contour_interval

_WHOLE_PAGE = QRectF(10, 10, 277, 192)  # mm
_ALARM, _HEADING_POINTS, _HEADING_HEIGHT = "#B00020", 10, 6
_LEAST_SECTION = 90  # mm high; a smaller one cannot be read
_LEAST_ROWS = 5  # of a table that begins at the foot of a page


def write_scheme_sheet(pack: SchemePack, project: Any, folder: Path) -> None:
    layout, room = sheet.new_sheet(project, pack.title), sheet.FACTS.united(sheet.BODY)
    sheet.add_text(layout, texts.headline(pack.appraisal), room, _HEADING_POINTS)
    facts = texts.facts(pack)
    if pack.relief:
        facts.append(tr("Contours every {interval:g} m.", interval=contour_interval(pack.relief)))
    sheet.add_text(layout, " ".join(facts), room)
    if alarm := texts.alarm(pack.appraisal):
        _add_alarm(layout, alarm, room)
    warnings, further_warnings = sheet.warning_lines(pack.warnings)
    sheet.take(room, sheet.add_warnings(layout, warnings, room))
    if pack.has_map:
        sheet.add_map(layout, project, _take_map(room, project.viewSettings().defaultViewExtent()))
    survey, later = texts.points_to_survey(pack), _new_page(layout)
    _add_passage(layout, tr("Points to survey next"), survey, _take_survey(room, survey) or later)
    sheet.add_picture(layout, section_plot(pack.appraisal), folder, room)
    for table in texts.tables(pack):
        later = _add_table(layout, table, later)
    sheet.finish_sheet(layout, further_warnings, folder)


def _new_page(layout: Any) -> QRectF:
    return sheet.on_page(layout, layout.pageCollection().pageCount(), _WHOLE_PAGE)


def _take_map(room: QRectF, view: Any) -> QRectF:
    """Cut it from the top or from the left, whichever shows `view` at the larger scale."""

    def scale(width: float, height: float) -> float:
        return min(width / view.width(), height / view.height())

    height = room.height() - _LEAST_SECTION - sheet.BETWEEN_TABLES
    if scale(room.width(), height) > scale(sheet.MAP_WIDTH, room.height()):
        box = sheet.take(room, height)
        sheet.take(room, sheet.BETWEEN_TABLES)
    else:
        box = QRectF(room.left(), room.top(), sheet.MAP_WIDTH, room.height())
        room.setLeft(box.right() + sheet.BETWEEN_COLUMNS)
    return box


def _take_survey(room: QRectF, text: str) -> QRectF | None:
    """Cut it from the right or from the foot; None if the long section needs all the room."""
    box = QRectF(room)
    if room.width() > sheet.BODY.width() - sheet.MAP_WIDTH:
        box.setLeft(room.right() - sheet.MAP_WIDTH)
        room.setRight(box.left() - sheet.BETWEEN_COLUMNS)
        return box
    box.setTop(room.bottom() - _HEADING_HEIGHT - sheet.height_of(sheet.wrapped(text, room)))
    if box.top() - room.top() < _LEAST_SECTION:
        return None
    room.setBottom(box.top() - sheet.BETWEEN_TABLES)
    return box


def _add_passage(layout: Any, heading: str, text: str, room: QRectF) -> None:
    sheet.add_label(layout, heading, _HEADING_POINTS, sheet.take(room, _HEADING_HEIGHT))
    sheet.add_text(layout, text, room)


def _add_alarm(layout: Any, text: str, room: QRectF) -> None:
    """White on a dark band, which stands out on a grey photocopy too."""
    lines = sheet.wrapped(text, room, _HEADING_POINTS)
    box = sheet.take(room, sheet.height_of(lines, _HEADING_POINTS) + 2)
    label = sheet.add_label(layout, "\n".join(lines), _HEADING_POINTS, box, "white")
    label.setMarginX(2)
    label.setVAlign(Qt.AlignmentFlag.AlignVCenter)
    label.setBackgroundColor(QColor(_ALARM))
    label.setBackgroundEnabled(True)
    sheet.take(room, 1)


def _add_table(layout: Any, content: texts.SheetTable, room: QRectF) -> QRectF:
    """It goes on over further pages if it must. Returns the room that is left under it."""
    note_height = _HEADING_HEIGHT + sheet.height_of(sheet.wrapped(content.note, room))
    if room.height() < note_height + sheet.HEADER_HEIGHT + sheet.ROW_HEIGHT * _LEAST_ROWS:
        room = _new_page(layout)
    _add_passage(layout, content.title, content.note, room)
    table = sheet.new_table(layout, content.headings, content.rows, content.text_columns)
    framed, rows_left = 0.0, len(content.rows)
    # QGIS drops the rows that have no frame, and their height depends on the typeface.
    while not framed or table.totalSize().height() > framed + 1e-6:
        if room.height() < sheet.HEADER_HEIGHT + 2 * sheet.ROW_HEIGHT:
            room = _new_page(layout)
        box = sheet.take(room, sheet.HEADER_HEIGHT + sheet.ROW_HEIGHT * max(rows_left, 2))
        sheet.add_frame(table, box)
        table.recalculateTableSize()
        framed += box.height()
        rows_left -= int((box.height() - sheet.HEADER_HEIGHT) / sheet.ROW_HEIGHT)
    sheet.take(room, sheet.BETWEEN_TABLES)
    return room
