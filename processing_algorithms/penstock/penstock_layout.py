"""hydrodesign:penstocklayout"""

from ...hydrodesign_plugin.workflows.penstock import penstock_layout
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.cases import FAILURE_OPTIONS
from ..parameters.penstock import (
    BRIEF,
    BRIEF_OPTIONS,
    DEM_BESIDE_PROFILE,
    GENETIC_OPTIONS,
    PIN_OPTIONS,
    PINS,
    POWER_AND_FLOW,
    PROFILE_OPTIONS,
    RUNOFF_FOR_FLOW,
    RUNOFF_OPTIONS,
    SEARCH_OPTIONS,
)
from ..parameters.subjects import SEARCH, about


class PenstockLayoutAlgorithm(Algorithm):
    STUDY, GROUP = penstock_layout.STUDY, "penstock"
    TAGS = "micro hydro intake powerhouse pipe optimise tubería forzada toma casa máquinas"
    MAIN = ("PROFILE", "OBJECTIVE", *POWER_AND_FLOW, *BRIEF, *PINS, "METHOD", "DEM")
    ADVANCED = {
        **RUNOFF_OPTIONS,
        **PIN_OPTIONS,
        **BRIEF_OPTIONS,
        **SEARCH_OPTIONS,
        **about(SEARCH, "TIME_LIMIT NODE_CHAINAGES"),
        **GENETIC_OPTIONS,
        **PROFILE_OPTIONS,
        **DEM_BESIDE_PROFILE,
        **FAILURE_OPTIONS,
    }
    NEEDED = POWER_AND_FLOW
    IN_PLACE_OF = RUNOFF_FOR_FLOW
    STYLES = {"NODES": styles.nodes, "PENSTOCK": styles.penstock, "VIOLATIONS": styles.violations}
