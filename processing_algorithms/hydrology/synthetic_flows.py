"""hydrodesign:syntheticflows"""

from ...hydrodesign_plugin.workflows.hydrology import synthetic_flows
from ..common.algorithm import Algorithm
from ..parameters.subjects import METHOD, about
from ..parameters.tables import RECORD_OPTIONS


class SyntheticFlowsAlgorithm(Algorithm):
    STUDY, GROUP = synthetic_flows.STUDY, "hydrology"
    TAGS = "thomas fiering stochastic generate registros sintéticos series estocástico"
    MAIN = ("INFLOW", "FLOW_UNIT", "YEARS", "RECORDS", "SEED")
    ADVANCED = about(METHOD, "GENERATOR DISTRIBUTION") | RECORD_OPTIONS
