"""The scheme on the map, and the tool that drags it there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMapCanvasItem, QgsMapTool
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter

from ...arrays import Array, cumulative, plan_steps
from ...report.canvas import INK
from ...terrain.lines import points_along, project
from ...terrain.metric import GroundMetric
from ...terrain.raster.grid import extent_of
from ...workflows.core.crs import is_placeholder
from ...workflows.scheme.editing.views import Handle
from ..overlay import transformed
from ..plot import pen, polygon_of, rows_of
from .editor import SchemeEditor
from .painting import (
    LEAST_DRAG,
    handle_at,
    paint_breach,
    paint_handles,
    paint_stretch,
    stretches_on_screen,
)

_NEAR = 20  # pixels from the waterway within which the mouse points at it
_SKETCH_STEP = 4  # pixels
_ZOOM_MARGIN = 1.5
_ANY_SCREEN = QRectF(-20_000, -20_000, 40_000, 40_000)


@lru_cache(maxsize=16)
def crs_of(wkt: str) -> Any:
    """A site grid has none: QGIS then draws it as it is, and seeks no transform."""
    crs = QgsCoordinateReferenceSystem.fromWkt(wkt)
    return QgsCoordinateReferenceSystem() if is_placeholder(crs.description()) else crs


@dataclass(frozen=True, eq=False)
class MapSketch:
    """A line that is drawn under the scheme. With one point, it is a dot."""

    points: Array
    crs: Any
    colour: str
    label: str = ""
    width: float = 3  # pixels


class PlanView(QgsMapCanvasItem):
    def __init__(self, canvas: Any, editor: SchemeEditor) -> None:
        super().__init__(canvas)
        self.canvas, self.editor = canvas, editor
        self.sketches: Sequence[MapSketch] = ()
        self.cursor_at: float | None = None
        self.setZValue(100)

    @property
    def crs(self) -> Any:
        """Of the scheme; None if there is no scheme with a place on the map."""
        draft = self.editor.draft
        return crs_of(draft.crs) if draft and draft.has_map else None

    def redraw(self) -> None:
        self.update()

    def show_sketches(self, sketches: Sequence[MapSketch]) -> None:
        self.sketches = sketches
        self.update()

    def set_cursor(self, chainage: float | None) -> None:
        if chainage != self.cursor_at:
            self.cursor_at = chainage
            self.update()

    def zoom_to_scheme(self) -> None:
        if self.crs is not None:
            points = self._on_canvas(self._waterway()[0], self.crs)
            if np.isfinite(points).all():
                extent = QgsRectangle(*map(float, extent_of(points)))
                extent.scale(_ZOOM_MARGIN)
                self.canvas.setExtent(extent)
                self.canvas.refresh()

    def to_pixels(self, points: Array, crs: Any) -> Array:
        view = self.canvas.mapSettings().mapToPixel()
        origin, right, down = (
            np.array(tuple(view.toMapCoordinates(x, y))) for x, y in ((0, 0), (1000, 0), (0, 1000))
        )
        axes = np.array([right - origin, down - origin]) / 1000
        return (self._on_canvas(points, crs) - origin) @ np.linalg.inv(axes)

    def handle_pixels(self) -> Array:
        handles = self.editor.draft.handles if self.editor.draft else ()
        return self.to_pixels(np.array([one.point for one in handles]), self.crs)

    def chainage_near(self, mouse: Any) -> float | None:
        if self.crs is None:
            return None
        points, chainages = self._waterway()
        pixels, place = self.to_pixels(points, self.crs), np.array([mouse.x(), mouse.y()], float)
        chainage, distance = project(pixels, chainages, place, GroundMetric.uniform())
        return chainage if distance <= _NEAR else None

    def boundingRect(self) -> QRectF:
        return _ANY_SCREEN

    def updatePosition(self) -> None:
        self.update()

    def paint(self, painter: Any, option: Any = None, widget: Any = None) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for sketch in self.sketches:
            self._paint_sketch(painter, sketch)
        editor, crs = self.editor, self.crs
        if crs is None or editor.draft is None:
            return
        outcome, stretches = editor.outcome, stretches_on_screen(editor)
        breaches = [outcome.on_map(one) for one in outcome.breaches] if outcome else []
        # All at once: each call to QGIS lets the worker's thread take the interpreter.
        shapes = [
            np.array([one.point for one in editor.draft.handles]),
            points_along(*self._waterway(), np.array([self.cursor_at or 0.0])),
            *(one.points for one in stretches),
            *breaches,
        ]
        ends = np.cumsum([len(shape) for shape in shapes])
        handles, cursor, *lines = np.split(self.to_pixels(np.vstack(shapes), crs), ends[:-1])
        for pixels in lines[len(stretches) :]:
            paint_breach(painter, pixels)
        for stretch, pixels in zip(stretches, lines):
            paint_stretch(painter, stretch, polygon_of(pixels))
        paint_handles(painter, editor.draft.handles, handles)
        if self.cursor_at is not None:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, width in (("white", 4), (INK, 2)):
                painter.setPen(pen(colour, width))
                painter.drawEllipse(QPointF(*cursor[0].tolist()), 9, 9)

    def _paint_sketch(self, painter: Any, sketch: MapSketch) -> None:
        pixels = self.to_pixels(sketch.points, sketch.crs)
        # A river has a vertex in each cell, and Qt is slow to stroke a wide line through them all.
        steps = cumulative(plan_steps(pixels)) // _SKETCH_STEP
        line = polygon_of(pixels[np.diff(steps, prepend=-1) > 0])
        for colour, width in (("white", 1.7 * sketch.width), (sketch.colour, sketch.width)):
            painter.setPen(pen(colour, width if len(line) > 1 else width + 8))
            (painter.drawPolyline if len(line) > 1 else painter.drawPoints)(line)
        if sketch.label and len(line):
            box = QRectF(painter.fontMetrics().boundingRect(sketch.label)).adjusted(-3, 0, 3, 0)
            box.moveBottomLeft(line[len(line) // 2] + QPointF(7, -5))
            painter.fillRect(box, QColor(255, 255, 255, 210))
            painter.setPen(QColor(INK))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, sketch.label)

    def _waterway(self) -> tuple[Array, Array]:
        """Its points and their chainages."""
        stretches = self.editor.draft.stretches if self.editor.draft else ()
        chainages, firsts = np.unique(
            np.concatenate([one.chainages for one in stretches]), return_index=True
        )
        return np.vstack([one.points for one in stretches])[firsts], chainages

    def _on_canvas(self, points: Array, crs: Any) -> Array:
        target = self.canvas.mapSettings().destinationCrs()
        if crs == target:
            return points
        polygon = polygon_of(points)
        try:
            QgsCoordinateTransform(crs, target, QgsProject.instance()).transformPolygon(polygon)
        except QgsCsException:
            return np.full(points.shape, np.nan)
        return rows_of(polygon).copy()


class DragTool(QgsMapTool):
    """A drag moves a handle, or else the map. A double click adds a bend, and a right click
    removes one."""

    def __init__(self, plan: PlanView) -> None:
        super().__init__(plan.canvas)
        self._plan, self._editor = plan, plan.editor
        self._pressed_at: Any = None
        self._has_moved = self._is_panning = False
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def canvasPressEvent(self, event: Any) -> None:
        handle = self._handle_at(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at, self._has_moved = event.pos(), False
            self._is_panning = handle is None
            if handle:
                self._editor.take_hold(handle)
        elif event.button() == Qt.MouseButton.RightButton and handle and not self._editor.held:
            self._editor.change(lambda draft: draft.without_bend(handle))

    def canvasDoubleClickEvent(self, event: Any) -> None:
        is_on_line = self._plan.chainage_near(event.pos()) is not None
        is_left = event.button() == Qt.MouseButton.LeftButton
        if is_left and is_on_line and not self._handle_at(event) and (point := self._point(event)):
            self._editor.change(lambda draft: draft.with_bend(point))

    def canvasMoveEvent(self, event: Any) -> None:
        if self._pressed_at is None:
            handle, shapes = self._handle_at(event), Qt.CursorShape
            self.setCursor(shapes.SizeAllCursor if handle else shapes.OpenHandCursor)
            self._editor.pointed.emit(self._plan.chainage_near(event.pos()))
        elif self._has_moved or (event.pos() - self._pressed_at).manhattanLength() >= LEAST_DRAG:
            self._has_moved = True
            self._editor.pointed.emit(None)
            if self._is_panning:
                self.canvas().panAction(event)
            elif self._editor.held and (point := self._point(event)):
                self._editor.drag(lambda draft, handle: draft.moved(handle, point))

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._pressed_at is not None:
            self._pressed_at = None
            if self._is_panning and self._has_moved:
                self.canvas().panActionEnd(event.pos())
            self._editor.let_go()

    def deactivate(self) -> None:
        self._pressed_at = None
        self._editor.give_up_drag()
        super().deactivate()

    def _handle_at(self, event: Any) -> Handle | None:
        if self._editor.draft is None or self._plan.crs is None:
            return None
        return handle_at(self._editor.draft.handles, self._plan.handle_pixels(), event.pos())

    def _point(self, event: Any) -> tuple[float, float] | None:
        on_canvas = self.canvas().mapSettings().destinationCrs()
        point = transformed(event.mapPoint(), on_canvas, self._plan.crs)
        return None if point is None else (point.x(), point.y())
