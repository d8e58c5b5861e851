"""hydrodesign:penstockcompare"""

from ...hydrodesign_plugin.workflows.penstock import penstock_compare
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.cases import FAILURE_OPTIONS
from ..parameters.penstock import (
    BRIEF,
    BRIEF_OPTIONS,
    DEM_BESIDE_PROFILE,
    PIN_OPTIONS,
    PINS,
    POWER_AND_FLOW,
    PROFILE_OPTIONS,
    RUNOFF_FOR_FLOW,
    RUNOFF_OPTIONS,
    SEARCH_OPTIONS,
)
from ..parameters.subjects import DEM, about


class PenstockCompareAlgorithm(Algorithm):
    STUDY, GROUP = penstock_compare.STUDY, "penstock"
    TAGS = "micro hydro reference improvement referencia mejora"
    MAIN = ("PROFILE", *PINS, *POWER_AND_FLOW, *BRIEF, "METHOD")
    ADVANCED = {
        **RUNOFF_OPTIONS,
        **PIN_OPTIONS,
        **BRIEF_OPTIONS,
        **SEARCH_OPTIONS,
        **PROFILE_OPTIONS,
        **about(DEM, "DEM"),
        **DEM_BESIDE_PROFILE,
        **FAILURE_OPTIONS,
    }
    NEEDED = (*PINS, *POWER_AND_FLOW)
    IN_PLACE_OF = {
        **RUNOFF_FOR_FLOW,
        "INTAKE_CHAINAGE": "INTAKE",
        "POWERHOUSE_CHAINAGE": "POWERHOUSE",
    }
    STYLES = {"NODES": styles.nodes, "PENSTOCK": styles.compared_penstocks}
