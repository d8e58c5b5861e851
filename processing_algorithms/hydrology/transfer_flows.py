"""hydrodesign:transferflows"""

from ...hydrodesign_plugin.workflows.hydrology import transfer_flows
from ..common.algorithm import Algorithm
from ..parameters.subjects import GAUGES, about
from ..parameters.tables import RECORD_OPTIONS


class TransferFlowsAlgorithm(Algorithm):
    STUDY, GROUP = transfer_flows.STUDY, "hydrology"
    TAGS = "ungauged catchment area ratio rainfall transposición traslado caudales cuenca propia"
    MAIN = ("INFLOW", "FLOW_UNIT", "GAUGE_AREA", "SITE_AREA", "GAUGE_RAIN", "SITE_RAIN")
    ADVANCED = {
        **about(GAUGES, "WEIGHT"),
        **about(GAUGES, "INFLOW_2 GAUGE_AREA_2 GAUGE_RAIN_2 WEIGHT_2"),
        **about(GAUGES, "INFLOW_3 GAUGE_AREA_3 GAUGE_RAIN_3 WEIGHT_3"),
        **RECORD_OPTIONS,
    }
