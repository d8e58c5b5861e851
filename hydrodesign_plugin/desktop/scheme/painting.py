"""How the waterway and its handles look, and which one the mouse is on, in both views."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF
from qgis.PyQt.QtGui import QColor, QPolygonF

from ...arrays import Array
from ...report.canvas import INK
from ...report.scheme.map_styles import PART_COLOURS, ROLE_MARKS
from ...scheme.model.scheme import Role
from ...workflows.scheme.editing.views import Handle, PartLine
from ..plot import pen, polygon_of
from .editor import SchemeEditor

GRIP = 9  # pixels from a handle within which the mouse takes hold of it
LEAST_DRAG = 3  # pixels; a shorter move is a click
_BREACH = QColor(255, 215, 0, 200)
_BEND_RADIUS, _WORK_RADIUS = 3.0, 6.5  # pixels
_TRIANGLE = np.array([(0, -1.25), (1.15, 0.85), (-1.15, 0.85)])


def stretches_on_screen(editor: SchemeEditor) -> Sequence[PartLine]:
    """As they are built, once that is known."""
    if editor.reckoning and editor.outcome and editor.reckoning.draft is editor.draft:
        return editor.outcome.stretches
    return editor.draft.stretches if editor.draft else ()


def handles_on_screen(editor: SchemeEditor) -> Sequence[Handle]:
    """On those stretches."""
    handles = editor.draft.handles if editor.draft else ()
    if editor.reckoning and editor.outcome and editor.reckoning.draft is editor.draft:
        return [editor.outcome.as_built(handle) for handle in handles]
    return handles


def handle_at(handles: Sequence[Handle], pixels: Array, mouse: Any) -> Handle | None:
    """Among crowded bends, a structure is taken first."""
    distances = np.hypot(*(pixels - (mouse.x(), mouse.y())).T)
    is_bend = np.array([handle.role == Role.BEND for handle in handles])
    nearest = int(np.argmin(distances + _WORK_RADIUS * is_bend))
    return handles[nearest] if distances[nearest] <= GRIP else None


def paint_breach(painter: Any, pixels: Array) -> None:
    painter.setPen(pen(_BREACH, 13))
    painter.drawPolyline(polygon_of(pixels))
    painter.drawPoint(QPointF(*pixels[0].tolist()))  # for one that has no length


def paint_stretch(painter: Any, stretch: PartLine, line: QPolygonF) -> None:
    painter.setPen(pen(PART_COLOURS[stretch.part], 3))
    painter.drawPolyline(line)


def paint_handles(painter: Any, handles: Sequence[Handle], pixels: Array) -> None:
    painter.setPen(pen(INK, 1))
    painter.setBrush(QColor(ROLE_MARKS[Role.BEND].colour))
    placed = list(zip(handles, pixels.tolist()))
    for handle, (x, y) in placed:
        if handle.role == Role.BEND:
            painter.drawEllipse(QPointF(x, y), _BEND_RADIUS, _BEND_RADIUS)
    for handle, (x, y) in placed:
        if handle.role != Role.BEND:
            _paint_structure(painter, handle.role, x, y)


def _paint_structure(painter: Any, role: Role, x: float, y: float) -> None:
    mark, radius = ROLE_MARKS[role], _WORK_RADIUS
    painter.setBrush(QColor(mark.colour))
    if mark.shape == "triangle":
        painter.drawPolygon(polygon_of(radius * _TRIANGLE + (x, y)))
    elif mark.shape == "square":
        painter.drawRect(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))
    else:
        painter.drawEllipse(QPointF(x, y), radius, radius)
