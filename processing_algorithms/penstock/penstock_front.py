"""hydrodesign:penstockfront"""

from ...hydrodesign_plugin.workflows.penstock import penstock_front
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
from ..parameters.subjects import DEM, SEARCH, about


class PenstockFrontAlgorithm(Algorithm):
    STUDY, GROUP = penstock_front.STUDY, "penstock"
    TAGS = "pareto nsga marginal cost micro hydro frente costo potencia"
    MAIN = (
        "PROFILE",
        *POWER_AND_FLOW,
        *BRIEF,
        *PINS,
        "METHOD",
        "PICK_POINT",
        "PICK_POWER",
    )
    ADVANCED = {
        **RUNOFF_OPTIONS,
        **PIN_OPTIONS,
        **BRIEF_OPTIONS,
        **about(SEARCH, "LEVELS"),
        **SEARCH_OPTIONS,
        **GENETIC_OPTIONS,
        **PROFILE_OPTIONS,
        **about(DEM, "DEM"),
        **DEM_BESIDE_PROFILE,
        **FAILURE_OPTIONS,
    }
    NEEDED = ("RIVER_FLOW",)
    IN_PLACE_OF = RUNOFF_FOR_FLOW
    STYLES = {"NODES": styles.nodes, "PENSTOCK": styles.penstock}
