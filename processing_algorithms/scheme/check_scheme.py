"""hydrodesign:checkscheme"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingOutputFile

from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.workflows.scheme import check_scheme
from ..common.algorithm import Algorithm
from ..common.scheme_styles import SCHEME_STYLES
from ..parameters.subjects import DEM, about
from ..parameters.tables import TABLE_OPTIONS
from ..parameters.terrain import DEM_OPTIONS


class CheckSchemeAlgorithm(Algorithm):
    STUDY, GROUP = check_scheme.STUDY, "scheme"
    TAGS = "micro hydro edit route survey rules verify microcentral revisar trazado"
    MAIN = ("SCHEME", "ROUTE", "DEM", "PRICES", "Z_UNIT")
    ADVANCED = about(DEM, "RIVER") | DEM_OPTIONS | TABLE_OPTIONS
    STYLES = SCHEME_STYLES

    # The input has the name SCHEME, so no destination can. A model still finds the file under it.
    def initAlgorithm(self, config: Any = None) -> None:
        super().initAlgorithm(config)
        self.addOutput(QgsProcessingOutputFile("SCHEME", tr("Scheme file")))

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        results = super().processAlgorithm(parameters, context, feedback)
        return {**results, "SCHEME": results.get("NEW_SCHEME")}
