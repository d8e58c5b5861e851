"""hydrodesign:screensites"""

from ...hydrodesign_plugin.workflows.screening import screen_sites
from ..common import styles
from ..common.algorithm import Algorithm
from ..common.scheme_styles import SCHEME_STYLES, structures_close_up
from ..parameters.penstock import BRIEF_OPTIONS
from ..parameters.subjects import DEM, EQUIPMENT, PIPE, PRICES, RULES, SEARCH, WORKS, about
from ..parameters.tables import TABLE_OPTIONS
from ..parameters.terrain import DEM_OPTIONS


class ScreenSitesAlgorithm(Algorithm):
    STUDY, GROUP = screen_sites.STUDY, "scheme"
    TAGS = "rank potential basin micro hydro inventario sitios cuenca potencial"
    MAIN = (
        "DEM",
        "SPECIFIC_RUNOFF",
        "MIN_POWER",
        "RANKING",
        "FULL_DESIGNS",
        "MIN_CATCHMENT",
        "EXCLUDED",
        "VILLAGES",
        "MAX_DISTANCE",
        "Z_UNIT",
    )
    ADVANCED = {
        **about(RULES, "FLOW_SHARE MAX_LOSS VELOCITY_LIMIT MAX_SUPPORT MAX_EXCAVATION MAX_COST"),
        **about(RULES, "MAX_LENGTH FLOOD_HEIGHT MAX_HILLSIDE MAX_CROSSING MAX_VOLTAGE_DROP"),
        **about(WORKS, "WEIR_HEIGHT LINING"),
        **about(EQUIPMENT, "TURBINE EFFICIENCY NOZZLE FREQUENCY VOLTAGE"),
        **about(PIPE, "DIAMETER DIAMETERS PIPE_MATERIAL CATALOGUE"),
        **BRIEF_OPTIONS,
        **about(PRICES, "PRICES"),
        **about(SEARCH, "OBJECTIVE"),
        **TABLE_OPTIONS,
        **about(DEM, "MORE_DEMS"),
        **DEM_OPTIONS,
    }
    NEEDED = ("MIN_POWER",)
    STYLES = {
        "OUTPUT": styles.schemes,
        "LINES": SCHEME_STYLES["LINES"],
        "WATERWAY": SCHEME_STYLES["WATERWAY"],
        "STRUCTURES": structures_close_up,
    }
