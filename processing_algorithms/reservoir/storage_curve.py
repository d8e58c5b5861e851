"""hydrodesign:storagecurve"""

from ...hydrodesign_plugin.workflows.terrain import storage_curve
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.cases import LINE_OPTIONS
from ..parameters.subjects import POOLS, about
from ..parameters.terrain import DEM_OPTIONS, POOL_SITE


class StorageCurveAlgorithm(Algorithm):
    STUDY, GROUP = storage_curve.STUDY, "reservoir"
    TAGS = "reservoir storage volume dam pool stage embalse vaso capacidad presa cortina"
    MAIN = (*POOL_SITE, "MIN_LEVEL", "MAX_LEVEL", "STEP", "DEAD_LEVEL")
    ADVANCED = about(POOLS, "DEAD_VOLUME POOL_LEVELS ONE_POOL") | DEM_OPTIONS | LINE_OPTIONS
    NEEDED = ("DAM",)
    STYLES = {"POOLS": styles.pools, "SPILL": styles.spill, "WALLS": styles.walls}
