"""hydrodesign:designflood"""

from ...hydrodesign_plugin.workflows.hydrology import design_flood
from ..common.algorithm import Algorithm
from ..parameters.subjects import METHOD, RECORD, about
from ..parameters.tables import TABLE_OPTIONS


class DesignFloodAlgorithm(Algorithm):
    STUDY, GROUP = design_flood.STUDY, "hydrology"
    TAGS = "frequency return period gumbel gev pearson avenida crecida diseño periodo retorno"
    MAIN = (
        "INFLOW",
        "RECORD_KIND",
        "FLOW_UNIT",
        "RETURN_PERIOD",
        "DISTRIBUTION",
        "CATCHMENT",
        "TIME_TO_PEAK",
    )
    ADVANCED = {
        **about(METHOD, "PEAK_FACTOR CONFIDENCE SEED"),
        **about(RECORD, "WATER_YEAR_START FLOW_COLUMN DATE_ORDER"),
        **TABLE_OPTIONS,
    }
