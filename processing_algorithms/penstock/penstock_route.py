"""hydrodesign:penstockroute"""

from ...hydrodesign_plugin.workflows.penstock import penstock_route
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.cases import LINE_OPTIONS
from ..parameters.penstock import (
    BRIEF,
    BRIEF_OPTIONS,
    PIN_OPTIONS,
    PINS,
    POWER_AND_FLOW,
    RUNOFF_FOR_FLOW,
    RUNOFF_OPTIONS,
)
from ..parameters.subjects import TABLES, about
from ..parameters.terrain import DEM_OPTIONS


class PenstockRouteAlgorithm(Algorithm):
    STUDY, GROUP = penstock_route.STUDY, "penstock"
    TAGS = "3d corridor short cut exclusion micro hydro trazado tubería forzada"
    MAIN = (
        "DEM",
        "RIVER",
        "EXCLUDED",
        "CORRIDOR",
        "MAX_BEND",
        "OBJECTIVE",
        *POWER_AND_FLOW,
        *BRIEF,
        *PINS,
        "Z_UNIT",
    )
    ADVANCED = {
        **RUNOFF_OPTIONS,
        **PIN_OPTIONS,
        **BRIEF_OPTIONS,
        **about(TABLES, "DECIMAL_MARK"),
        **DEM_OPTIONS,
        **LINE_OPTIONS,
    }
    NEEDED = POWER_AND_FLOW
    IN_PLACE_OF = RUNOFF_FOR_FLOW
    STYLES = {"NODES": styles.nodes, "PENSTOCK": styles.penstock, "VIOLATIONS": styles.violations}
