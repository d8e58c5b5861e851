"""The tool that picks points on the map, and what the penstock panel draws there."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsWkbTypes,
)
from qgis.gui import QgsMapTool, QgsRubberBand, QgsVertexMarker
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from ..arrays import Array
from ..report.canvas import BLUE, INK, RED
from ..terrain.rivers.profile import Profile

_NEAR = 30  # pixels from the river within which the mouse moves the plot's cursor


class PointPicker(QgsMapTool):
    """Takes some clicks, and gives the map back to the tool before it. A right click gives up."""

    marked = pyqtSignal(object)  # each point, in the canvas's CRS

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self._count = 0
        self._points: list[Any] = []
        self._on_picked: Callable[..., None] | None = None
        self._tool_before: Any = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    def pick(self, count: int, on_picked: Callable[..., None]) -> None:
        self._count, self._points, self._on_picked = count, [], on_picked
        if self.canvas().mapTool() is not self:
            self._tool_before = self.canvas().mapTool()
        self.canvas().setMapTool(self)

    def stop(self) -> None:
        if self.canvas().mapTool() is self:
            self.canvas().unsetMapTool(self)
            if self._tool_before is not None and not sip.isdeleted(self._tool_before):
                self.canvas().setMapTool(self._tool_before)
        self._on_picked = self._tool_before = None

    def canvasReleaseEvent(self, event: Any) -> None:
        """Not at the press: the tool before would get the release, and move the map."""
        on_picked = self._on_picked
        if event.button() != Qt.MouseButton.LeftButton or on_picked is None:
            self.stop()
            return
        self._points.append(event.mapPoint())
        self.marked.emit(self._points[-1])
        if len(self._points) == self._count:
            self.stop()
            on_picked(*self._points)


class Overlay(QObject):
    picked = pyqtSignal(object, object)  # two points in the canvas's CRS
    hovered = pyqtSignal(object)  # a chainage, or None

    def __init__(self, canvas: Any, parent: Any) -> None:
        super().__init__(parent)
        self.canvas = canvas
        self.profile: Profile | None = None
        self.crs: Any = None
        self.tool = PointPicker(canvas)
        self._river = self._band(QgsWkbTypes.GeometryType.LineGeometry, BLUE, 3)
        self._pipe = self._band(QgsWkbTypes.GeometryType.LineGeometry, RED, 3)
        self._nodes = self._band(QgsWkbTypes.GeometryType.PointGeometry, INK, 2)
        self.marker = QgsVertexMarker(canvas)
        self.marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
        self.marker.setIconSize(16)
        self.marker.setPenWidth(3)
        self.marker.hide()
        self.tool.marked.connect(self._mark)
        canvas.xyCoordinates.connect(self._on_move)

    def _band(self, kind: Any, colour: str, width: int) -> Any:
        band = QgsRubberBand(self.canvas, kind)
        band.setColor(QColor(colour))
        band.setFillColor(QColor("white"))
        band.setWidth(width)
        band.setIconSize(8)
        return band

    def start_picking(self) -> None:
        self.tool.pick(2, self.picked.emit)

    def show_river(self, profile: Profile | None, crs: Any) -> None:
        self.profile, self.crs = profile, crs
        self._draw(
            self._river, None if profile is None else profile.plan, QgsGeometry.fromPolylineXY
        )

    def show_nodes(self, chainage: Array) -> None:
        places = self.profile.position(chainage) if self.profile and len(chainage) else None
        self._draw(self._pipe, places if len(chainage) > 1 else None, QgsGeometry.fromPolylineXY)
        self._draw(self._nodes, places, QgsGeometry.fromMultiPointXY)

    def show_cursor(self, chainage: float | None) -> None:
        places, point = None, None
        if self.profile and chainage is not None:
            places = self.profile.position(np.array([chainage]))
        if places is not None:
            point = transformed(QgsPointXY(*places[0]), self.crs, self._canvas_crs())
        self.marker.setVisible(point is not None)
        if point is not None:
            self.marker.setCenter(point)

    def set_visible(self, is_visible: bool) -> None:
        for band in (self._river, self._pipe, self._nodes):
            band.setOpacity(float(is_visible))
        self.marker.setOpacity(float(is_visible))

    def dispose(self) -> None:
        self.canvas.xyCoordinates.disconnect(self._on_move)
        self.tool.stop()
        for item in (self._river, self._pipe, self._nodes, self.marker):
            self.canvas.scene().removeItem(item)

    def _draw(self, band: Any, places: Array | None, make_geometry: Any) -> None:
        if places is not None:
            band.setToGeometry(
                make_geometry([QgsPointXY(x, y) for x, y in places.tolist()]), self.crs
            )
        band.setVisible(places is not None)

    def _canvas_crs(self) -> Any:
        return self.canvas.mapSettings().destinationCrs()

    def _mark(self, point: Any) -> None:
        self.marker.setCenter(point)
        self.marker.show()

    def _on_move(self, point: Any) -> None:
        is_picking = self.canvas.mapTool() is self.tool
        if self.profile is None or is_picking:
            return
        place = transformed(point, self._canvas_crs(), self.crs)
        if place is None:
            return
        chainage: float | None = self.profile.locate(np.array([place.x(), place.y()]))[0]
        self.show_cursor(chainage)
        if self.marker.center().distance(point) > _NEAR * self.canvas.mapUnitsPerPixel():
            chainage = None
            self.marker.hide()
        self.hovered.emit(chainage)


def transformed(point: Any, source: Any, target: Any) -> Any:
    """None if the point has no place in the target CRS."""
    try:
        return QgsCoordinateTransform(source, target, QgsProject.instance()).transform(point)
    except QgsCsException:
        return None
