"""A sample's QGIS project: its layers, from the top down, and its first view."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLineSymbol,
    QgsProject,
    QgsRasterContourRenderer,
    QgsRasterLayer,
    QgsRectangle,
    QgsReferencedRectangle,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ..report.canvas import EARTH
from ..report.scheme.map_styles import LAND_STYLE, PLACES_STYLE
from .qml import apply_qml
from .relief import shade
from .scheme.group import SchemeGroup
from .scheme.values import Values

_MAJOR_EVERY = 5  # contours


class SampleProject:
    def __init__(self, title: str, crs: str) -> None:
        self._project, self._view = QgsProject(), QgsRectangle()
        self._project.setTitle(title)
        self._project.setCrs(QgsCoordinateReferenceSystem(crs))
        self._project.setTopologicalEditing(True)  # so that a moved bend takes both its spans

    def add(self, source: str, name: str) -> Any:
        """With the style that is stored in its file."""
        return self._list(QgsVectorLayer(source, name))

    def add_scheme(self, path: Path, values: Values) -> None:
        """On top, as the scheme panel's group. `values` designed it."""
        SchemeGroup(self._project).show(path, values["NAME"], {path: values}, has_map=True)

    def add_places(self, source: str, name: str) -> None:
        """They are the ends of the reach and the village, so the first view holds them all."""
        layer = self.add(source, name)
        apply_qml(PLACES_STYLE, layer)
        extent = layer.extent()
        extent.grow(max(0.1 * extent.width(), 0.25 * extent.height()))  # clear of the message bar
        self._view = QgsReferencedRectangle(extent, layer.crs())

    def add_land(self, source: str, name: str) -> Any:
        layer = self.add(source, name)
        apply_qml(LAND_STYLE, layer)
        return layer

    def add_ground(self, dem: str, name: str, contours_name: str, interval: float) -> Any:
        """`interval` is the metres between contours. Gives the layer of the DEM itself."""
        contours, relief = QgsRasterLayer(dem, contours_name), QgsRasterLayer(dem, name)
        lines = QgsRasterContourRenderer(contours.dataProvider())
        lines.setInputBand(1)
        lines.setContourInterval(interval)
        lines.setContourIndexInterval(_MAJOR_EVERY * interval)
        lines.setContourSymbol(_contour(0.08))
        lines.setContourIndexSymbol(_contour(0.22))
        contours.setRenderer(lines)
        contours.setResamplingStage(contours.resamplingStage().Provider)
        provider = contours.dataProvider()
        provider.setZoomedInResamplingMethod(provider.ResamplingMethod.Bilinear)
        shade(relief)
        self._list(contours)
        return self._list(relief)

    def save(self, path: Path) -> None:
        self._project.viewSettings().setDefaultViewExtent(self._view)
        self._project.write(str(path))
        self._project.clear()
        # Left to the garbage collector, it could be destroyed in another thread and crash QGIS.
        sip.delete(self._project)

    def _list(self, layer: Any) -> Any:
        self._project.addMapLayer(layer, False)
        self._project.layerTreeRoot().addLayer(layer).setExpanded(False)
        return layer


def _contour(width: float) -> Any:
    symbol = QgsLineSymbol.createSimple({"color": EARTH, "width": str(width)})
    symbol.setOpacity(0.7)
    return symbol
