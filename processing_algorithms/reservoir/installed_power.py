"""hydrodesign:installedpower"""

from ...hydrodesign_plugin.workflows.reservoir import installed_power
from ..common.algorithm import Algorithm
from ..parameters.reservoir import OPERATION_OPTIONS, POWERHOUSE, WATER_AND_POOL
from ..parameters.subjects import OPERATION, about
from ..parameters.tables import RECORD_OPTIONS


class InstalledPowerAlgorithm(Algorithm):
    STUDY, GROUP = installed_power.STUDY, "reservoir"
    TAGS = "sweep capacity plant factor potencia instalada instalable factor planta"
    MAIN = (*WATER_AND_POOL, *POWERHOUSE, "POWER_FROM", "POWER_TO", "POWER_STEP", "POLICY")
    ADVANCED = about(OPERATION, "RELEASE DEMAND") | OPERATION_OPTIONS | RECORD_OPTIONS
