"""The profile plot, painted by Qt: Matplotlib is too slow to follow a drag."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from ..arrays import Array, round_step
from ..i18n import numeral, tr
from ..penstock.model.violations import CheckedLayout
from ..report.canvas import BLUE, EARTH, GREY, INK, RED, SAND
from ..report.penstock.plots import grade_line_vertices
from ..terrain.rivers.profile import Profile

_GRID_COLOUR = "#e3e8ec"
_LEVEL_MARGIN = 0.12  # above and below the ground, as a share of its relief; and 1 m more
_LINES_PER_COLUMN, _LINES_PER_ROW = 6, 2.5  # the least size of a grid cell, in lines of text


class ProfilePlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.profile: Profile | None = None
        self.nodes: Array = np.zeros(0)
        self.checked: CheckedLayout | None = None
        self.cursor_at: float | None = None
        self.view = (0.0, 1.0)  # the chainages at the left and right edges
        self._levels = (0.0, 1.0)
        self.setMinimumSize(360, 200)

    def show_range(self, start: float, end: float) -> None:
        if self.profile:
            self.view = max(start, 0.0), min(end, self.profile.length)
            ground = self.profile.ground(np.linspace(*self.view, 500))
            margin = _LEVEL_MARGIN * np.ptp(ground) + 1
            self._levels = ground.min() - margin, ground.max() + margin
        self.update()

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

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor("white"))
        painter.setPen(QColor(INK))
        if self.profile is None:
            painter.drawText(
                self.rect(),
                Qt.AlignmentFlag.AlignCenter,
                tr("Choose a DEM, then pick a river with two clicks on the map."),
            )
            return
        self._paint_axes(painter)
        painter.setClipRect(self.area())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_ground(painter, self.profile)
        self._paint_pipe(painter, self.profile.ground(self.nodes))
        if self.cursor_at is not None:
            self._paint_cursor(painter, self.cursor_at, float(self.profile.ground(self.cursor_at)))

    def _paint_ground(self, painter: Any, profile: Profile) -> None:
        chainage = np.linspace(*self.view, int(self.area().width() / 2))
        ground = profile.ground(chainage)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(SAND))
        painter.drawPolygon(
            self._path(np.r_[chainage, self.view[::-1]], np.r_[ground, [self._levels[0]] * 2])
        )
        self._stroke(painter, chainage, ground, EARTH, 1)

    def _paint_cursor(self, painter: Any, chainage: float, level: float) -> None:
        self._stroke(painter, np.full(2, chainage), np.array(self._levels), GREY, 1)
        painter.setPen(QColor(INK))
        corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
        reading = f"{numeral(chainage, ',.1f')} m;  {numeral(level, ',.2f')} m"
        painter.drawText(self.area().adjusted(0, 0, -4, -2), corner, reading)

    def _path(self, chainage: Array, elevation: Array) -> QPolygonF:
        pixels = np.column_stack(self.to_pixels(chainage, elevation))
        return QPolygonF([QPointF(x, y) for x, y in pixels.tolist()])

    def _stroke(
        self,
        painter: Any,
        chainage: Array,
        elevation: Array,
        colour: str,
        width: float,
        dashed: bool = False,
    ) -> None:
        painter.setPen(
            QPen(QColor(colour), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        )
        painter.drawPolyline(self._path(chainage, elevation))

    def _paint_pipe(self, painter: Any, levels: Array) -> None:
        if self.checked:
            self._stroke(painter, *grade_line_vertices(self.checked.layout), BLUE, 1, dashed=True)
            for violation in self.checked.violations:
                along = np.linspace(violation.start, violation.end, 12)
                self._stroke(painter, along, np.interp(along, self.nodes, levels), RED, 7)
        self._stroke(painter, self.nodes, levels, INK, 2)
        painter.setBrush(QColor("white"))
        for point in self._path(self.nodes, levels):
            painter.drawEllipse(point, 4.5, 4.5)

    def _paint_axes(self, painter: Any) -> None:
        area, line, centred = self.area(), self.fontMetrics().height(), Qt.AlignmentFlag.AlignCenter

        def paint_tick(value: float, start: QPointF, end: QPointF, label_box: QRectF) -> None:
            painter.setPen(QColor(_GRID_COLOUR))
            painter.drawLine(start, end)
            painter.setPen(QColor(INK))
            painter.drawText(
                label_box, centred, numeral(value + 0, ".6g")
            )  # adding 0 turns −0 into 0

        for chainage in _ticks(*self.view, most=area.width() / (_LINES_PER_COLUMN * line)):
            x, _ = self.to_pixels(chainage, 0)
            box = QRectF(x - 50, area.bottom() + 2, 100, line)
            paint_tick(chainage, QPointF(x, area.top()), QPointF(x, area.bottom()), box)
        for level in _ticks(*self._levels, most=area.height() / (_LINES_PER_ROW * line)):
            _, y = self.to_pixels(0, level)
            box = QRectF(line, y - line / 2, 3.1 * line, line)
            paint_tick(level, QPointF(area.left(), y), QPointF(area.right(), y), box)
        below = QRectF(area.left(), area.bottom() + 1.3 * line, area.width(), line)
        painter.drawText(below, centred, tr("Chainage, going upstream (m)"))
        painter.rotate(-90)
        beside = QRectF(-area.bottom(), 0, area.height(), 1.2 * line)
        painter.drawText(beside, centred, tr("Elevation (m)"))
        painter.resetTransform()


def _ticks(low: float, high: float, most: float) -> Array:
    """Round values from `low` to `high`; about `most` of them, or fewer."""
    step = round_step((high - low) / most)
    return np.arange(np.ceil(low / step), high / step) * step
