"""hydrodesign:floodrouting"""

from ...hydrodesign_plugin.workflows.reservoir import flood_routing
from ..common.algorithm import Algorithm
from ..parameters.subjects import RECORD, TABLES, about
from ..parameters.tables import TABLE_OPTIONS


class FloodRoutingAlgorithm(Algorithm):
    STUDY, GROUP = flood_routing.STUDY, "reservoir"
    TAGS = (
        "spillway weir level pool puls surcharge tránsito laminación avenidas vertedor aliviadero"
    )
    MAIN = ("CURVE", "HYDROGRAPH", "CREST_LEVEL", "CREST_LENGTH", "COEFFICIENT")
    ADVANCED = {
        **about(RECORD, "FLOW_UNIT FLOW_COLUMN DATE_ORDER"),
        **about(TABLES, "CURVE_UNITS"),
        **TABLE_OPTIONS,
    }
