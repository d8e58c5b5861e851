"""The list of algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .common.resources import icon_path, version
from .penstock.compare import PenstockCompare
from .penstock.front import PenstockFront
from .penstock.layout import PenstockLayout
from .terrain.river_profile import RiverProfile
from .terrain.stream_network import StreamNetwork

ALGORITHMS = (StreamNetwork, RiverProfile, PenstockLayout, PenstockFront, PenstockCompare)


class Provider(QgsProcessingProvider):
    ID = "hydrodesign"

    def id(self) -> str:
        return self.ID

    def name(self) -> str:
        return "HydroDesign"

    def versionInfo(self) -> str:
        return version()

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path("hydrodesign")

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
