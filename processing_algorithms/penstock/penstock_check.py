"""hydrodesign:penstockcheck"""

from ...hydrodesign_plugin.workflows.penstock import penstock_check
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.cases import LINE_OPTIONS
from ..parameters.penstock import (
    BRIEF,
    BRIEF_OPTIONS,
    POWER_AND_FLOW,
    RUNOFF_FOR_FLOW,
    RUNOFF_OPTIONS,
    VILLAGE_OPTIONS,
)
from ..parameters.subjects import TABLES, about
from ..parameters.terrain import DEM_OPTIONS


class PenstockCheckAlgorithm(Algorithm):
    STUDY, GROUP = penstock_check.STUDY, "penstock"
    TAGS = "route violations support excavation grade line revisar trazado tubería"
    MAIN = ("DEM", "ROUTE", "RIVER", "OBJECTIVE", *POWER_AND_FLOW, *BRIEF, "Z_UNIT")
    ADVANCED = {
        **RUNOFF_OPTIONS,
        **VILLAGE_OPTIONS,
        **BRIEF_OPTIONS,
        **about(TABLES, "DECIMAL_MARK"),
        **DEM_OPTIONS,
        **LINE_OPTIONS,
    }
    NEEDED = ("RIVER_FLOW",)
    IN_PLACE_OF = RUNOFF_FOR_FLOW
    STYLES = {"NODES": styles.nodes, "PENSTOCK": styles.penstock, "VIOLATIONS": styles.violations}
