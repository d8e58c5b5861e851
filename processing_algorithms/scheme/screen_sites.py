"""hydrodesign:screensites"""

from ...hydrodesign_plugin.workflows.screening import screen_sites
from ...hydrodesign_plugin.workflows.screening.settings import SCHEME_TERMS
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.penstock import BRIEF, BRIEF_OPTIONS
from ..parameters.terrain import DEM_OPTIONS
from .styles import SCHEME_STYLES, structures_close_up

_OF_BOTH = """FLOW_SHARE MAX_LOSS VELOCITY_LIMIT MAX_SUPPORT MAX_EXCAVATION MAX_COST MAX_LENGTH
    PIPE_MATERIAL CATALOGUE CLOSURE_TIME""".split()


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
    # Those of both rankings, then those of whole schemes, and then those of the pipe's price.
    ADVANCED = (
        "MORE_DEMS",
        *_OF_BOTH,
        *SCHEME_TERMS,
        "ENCODING",
        "DECIMAL_MARK",
        "OBJECTIVE",
        *(name for name in (*BRIEF, *BRIEF_OPTIONS) if name not in _OF_BOTH),
        "LINE_PRICE",
        *DEM_OPTIONS,
    )
    STYLES = {
        "OUTPUT": styles.schemes,
        "LINES": SCHEME_STYLES["LINES"],
        "WATERWAY": SCHEME_STYLES["WATERWAY"],
        "STRUCTURES": structures_close_up,
    }
