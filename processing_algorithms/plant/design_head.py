"""hydrodesign:designhead"""

from ...hydrodesign_plugin.workflows.plant import design_head
from ..common.algorithm import Algorithm
from ..parameters.plant import HEAD_COLUMNS, HEAD_LIMITS
from ..parameters.subjects import METHOD, about
from ..parameters.tables import CALENDAR_OPTIONS
from ..parameters.terrain import DEM_OPTIONS, POOL_SITE
from .styles import operating_pools


class DesignHeadAlgorithm(Algorithm):
    STUDY, GROUP = design_head.STUDY, "plant"
    TAGS = "dam reservoir turbine net head histogram duration carga diseño salto neto presa"
    MAIN = ("HEADS", "TURBINE", *HEAD_LIMITS, *POOL_SITE, "TAILWATER")
    ADVANCED = {
        **about(METHOD, "OWN_HEAD CLASSES HEAD_LOSS"),
        **HEAD_COLUMNS,
        **CALENDAR_OPTIONS,
        **DEM_OPTIONS,
    }
    STYLES = {"POOLS": operating_pools}
