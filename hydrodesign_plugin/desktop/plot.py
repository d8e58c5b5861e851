"""Plots of levels along a line, painted by Qt: Matplotlib is too slow to follow a drag."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from ..arrays import Array, round_step
from ..i18n import numeral, tr
from ..penstock.model.violations import CheckedLayout
from ..report.canvas import BLUE, EARTH, GREY, INK, RED
from ..report.penstock.plots import grade_line_vertices
from ..terrain.rivers.profile import Profile

_LEVEL_MARGIN = 0.12  # above and below the ground, as a share of its relief; and 1 m more
_LINES_PER_COLUMN, _LINES_PER_ROW = 6, 2.5  # the least size of a grid cell, in lines of text
_GRID_OPACITY, _GROUND_OPACITY = 0.12, 0.22  # so that they suit a light theme and a dark one
_LIGHT_INK = "#d5dade"
_WHEEL_NOTCH = 120  # Qt's units
_ZOOM_PER_NOTCH = 0.8
_NARROWEST_VIEW = 2.0  # m


def polygon_of(pixels: Array) -> QPolygonF:
    """Rows of x and y are copied in one step, because a loop over them would slow a drag."""
    polygon = QPolygonF()
    polygon.fill(QPointF(), len(pixels))
    if len(pixels):
        rows_of(polygon)[:] = pixels
    return polygon


def rows_of(polygon: QPolygonF) -> Array:
    """The polygon's own memory, so it must outlive them."""
    memory = polygon.data()
    memory.setsize(2 * len(polygon) * np.dtype(float).itemsize)
    return np.frombuffer(memory, float).reshape(-1, 2)


def faded(colour: Any, opacity: float) -> QColor:
    colour = QColor(colour)
    colour.setAlphaF(opacity)
    return colour


def pen(colour: Any, width: float, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    cap = Qt.PenCapStyle.FlatCap if dashed else Qt.PenCapStyle.RoundCap
    return QPen(QColor(colour), width, style, cap, Qt.PenJoinStyle.RoundJoin)


class ChainagePlot(QWidget):
    """The axes, the ground, the cursor and the wheel's zoom. A subclass paints the works."""

    def __init__(self, chainage_label: str) -> None:
        super().__init__()
        self.cursor_at: float | None = None
        self.view = (0.0, 1.0)  # the chainages at the left and right edges
        self._levels = (0.0, 1.0)
        self._chainage_label = chainage_label

    def show_range(self, start: float, end: float) -> None:
        raise NotImplementedError

    def fit_levels(self, levels: Array) -> None:
        if len(known := levels[np.isfinite(levels)]):
            margin = _LEVEL_MARGIN * np.ptp(known) + 1
            self._levels = known.min() - margin, known.max() + margin

    def set_cursor(self, chainage: float | None) -> None:
        self.cursor_at = chainage
        self.update()

    def area(self) -> QRectF:
        """The plot itself, without the room for the axes' labels."""
        line = self.fontMetrics().height()
        return QRectF(self.rect()).adjusted(4.2 * line, 0.6 * line, -line, -2.6 * line)

    def to_pixels(self, chainage: Any, elevation: Any) -> tuple[Any, Any]:
        area, (start, end), (low, high) = self.area(), self.view, self._levels
        x = area.left() + area.width() * (chainage - start) / (end - start)
        y = area.bottom() - area.height() * (elevation - low) / (high - low)
        return x, y

    def chainage_at(self, x: float) -> float:
        return float(np.interp(x, [self.area().left(), self.area().right()], self.view))

    def level_at(self, y: float) -> float:
        return float(np.interp(y, [self.area().top(), self.area().bottom()], self._levels[::-1]))

    def wheelEvent(self, event: Any) -> None:
        pivot = self.chainage_at(event.position().x())
        factor = _ZOOM_PER_NOTCH ** (event.angleDelta().y() / _WHEEL_NOTCH)
        if (self.view[1] - self.view[0]) * factor > _NARROWEST_VIEW:
            self.show_range(*(pivot + (edge - pivot) * factor for edge in self.view))

    @property
    def ink(self) -> QColor:
        """By the background, since QGIS's dark theme may leave the palette's text black."""
        return QColor(_LIGHT_INK if self.palette().base().color().lightnessF() < 0.5 else INK)

    def paint_hint(self, text: str) -> None:
        """In place of the plot."""
        painter = QPainter(self)
        painter.fillRect(self.rect(), self.palette().base())
        painter.setPen(self.ink)
        painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)

    def paint_ground(self, chainage: Array, ground: Array) -> QPainter:
        """With the axes. Gives the painter, which is clipped to the plot."""
        painter = QPainter(self)
        painter.fillRect(self.rect(), self.palette().base())
        self._paint_axes(painter)
        painter.setClipRect(self.area())
        is_known = np.isfinite(ground)
        chainage, ground = chainage[is_known], ground[is_known]
        if len(ground):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(faded(EARTH, _GROUND_OPACITY))
            floor = [self._levels[0]] * 2
            painter.drawPolygon(self.path(np.r_[chainage, chainage[[-1, 0]]], np.r_[ground, floor]))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.stroke(painter, chainage, ground, pen(EARTH, 1))
        return painter

    def paint_cursor(self, painter: Any, chainage: float, level: float, side: Any) -> None:
        """Its reading is at the foot of the plot, on the `side` where the ground is high."""
        self.stroke(painter, np.full(2, chainage), np.array(self._levels), pen(GREY, 1))
        painter.setPen(self.ink)
        reading = tr(
            "At {chainage:,.1f} m, the ground is at {level:,.2f} m", chainage=chainage, level=level
        )
        corner = side | Qt.AlignmentFlag.AlignBottom
        painter.drawText(self.area().adjusted(4, 0, -4, -2), corner, reading)

    def path(self, chainage: Array, elevation: Array) -> QPolygonF:
        return polygon_of(np.column_stack(self.to_pixels(chainage, elevation)))

    def stroke(self, painter: Any, chainage: Array, elevation: Array, line: QPen) -> None:
        painter.setPen(line)
        painter.drawPolyline(self.path(chainage, elevation))

    def _paint_axes(self, painter: Any) -> None:
        area, line, centred = self.area(), self.fontMetrics().height(), Qt.AlignmentFlag.AlignCenter
        ink, grid = self.ink, faded(self.ink, _GRID_OPACITY)

        def paint_tick(value: float, start: QPointF, end: QPointF, label_box: QRectF) -> None:
            painter.setPen(grid)
            painter.drawLine(start, end)
            painter.setPen(ink)
            # Adding 0 turns −0 into 0.
            painter.drawText(label_box, centred, numeral(value + 0, ".6g"))

        for chainage in _ticks(*self.view, most=area.width() / (_LINES_PER_COLUMN * line)):
            x, _ = self.to_pixels(chainage, 0)
            box = QRectF(x - 50, area.bottom() + 2, 100, line)
            paint_tick(chainage, QPointF(x, area.top()), QPointF(x, area.bottom()), box)
        for level in _ticks(*self._levels, most=max(area.height() / (_LINES_PER_ROW * line), 5)):
            _, y = self.to_pixels(0, level)
            box = QRectF(line, y - line / 2, 3.1 * line, line)
            paint_tick(level, QPointF(area.left(), y), QPointF(area.right(), y), box)
        painter.setPen(ink)
        below = QRectF(area.left(), area.bottom() + 1.3 * line, area.width(), line)
        painter.drawText(below, centred, self._chainage_label)
        painter.rotate(-90)
        beside = QRectF(-self.height(), 0, self.height(), 1.2 * line)
        painter.drawText(beside, centred, tr("Elevation (m)"))
        painter.resetTransform()


class ProfilePlot(ChainagePlot):
    """A river, and the nodes of a penstock on it."""

    def __init__(self) -> None:
        super().__init__(tr("Chainage, going upstream (m)"))
        self.profile: Profile | None = None
        self.nodes: Array = np.zeros(0)
        self.checked: CheckedLayout | None = None
        self.setMinimumSize(360, 200)

    def show_range(self, start: float, end: float) -> None:
        if self.profile:
            self.view = max(start, 0.0), min(end, self.profile.length)
            self.fit_levels(self.profile.ground(np.linspace(*self.view, 500)))
        self.update()

    def paintEvent(self, event: Any) -> None:
        if self.profile is None:
            self.paint_hint(tr("Choose a DEM, then pick a river with two clicks on the map."))
            return
        chainage = np.linspace(*self.view, int(self.area().width() / 2))
        painter = self.paint_ground(chainage, self.profile.ground(chainage))
        self._paint_pipe(painter, self.profile.ground(self.nodes))
        if (at := self.cursor_at) is not None:
            self.paint_cursor(
                painter, at, float(self.profile.ground(at)), Qt.AlignmentFlag.AlignRight
            )

    def _paint_pipe(self, painter: Any, levels: Array) -> None:
        if self.checked:
            grade_line = grade_line_vertices(self.checked.layout)
            self.stroke(painter, *grade_line, pen(BLUE, 1, dashed=True))
            for violation in self.checked.violations:
                along = np.linspace(violation.start, violation.end, 12)
                self.stroke(painter, along, np.interp(along, self.nodes, levels), pen(RED, 7))
        self.stroke(painter, self.nodes, levels, pen(self.ink, 2))
        painter.setBrush(self.palette().base())
        for point in self.path(self.nodes, levels):
            painter.drawEllipse(point, 4.5, 4.5)


def _ticks(low: float, high: float, most: float) -> Array:
    """Round values from `low` to `high`; about `most` of them, or fewer."""
    step = round_step((high - low) / most)
    return np.arange(np.ceil(low / step), high / step) * step
