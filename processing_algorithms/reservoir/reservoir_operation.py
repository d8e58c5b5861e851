"""hydrodesign:reservoiroperation"""

from ...hydrodesign_plugin.workflows.reservoir import reservoir_operation
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.reservoir import OPERATION_OPTIONS, POWERHOUSE, WATER_AND_POOL
from ..parameters.subjects import OPERATION, POOLS, SYNTHETIC, about
from ..parameters.tables import RECORD_OPTIONS
from ..parameters.terrain import DEM_OPTIONS


class ReservoirOperationAlgorithm(Algorithm):
    STUDY, GROUP = reservoir_operation.STUDY, "reservoir"
    TAGS = "water balance firm energy simulation cascade funcionamiento vaso embalse energía firme"
    MAIN = (*WATER_AND_POOL, *POWERHOUSE, "INSTALLED_POWER", "POLICY", "RELEASE", "DEMAND")
    ADVANCED = {
        **about(OPERATION, "FORESIGHT"),
        **OPERATION_OPTIONS,
        **about(SYNTHETIC, "RECORDS SEED"),
        **RECORD_OPTIONS,
        **about(POOLS, "DEM DAM POOL_POINT Z_UNIT"),
        **DEM_OPTIONS,
    }
    STYLES = {"POOLS": styles.pools}
