"""hydrodesign:riverprofile"""

from ...hydrodesign_plugin.workflows.terrain import river_profile
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.cases import LINE_OPTIONS
from ..parameters.subjects import DEM, SITE, about
from ..parameters.terrain import DEM_OPTIONS, REACH


class RiverProfileAlgorithm(Algorithm):
    STUDY, GROUP = river_profile.STUDY, "terrain"
    TAGS = "long section thalweg chainage trace perfil río cauce"
    MAIN = ("DEM", *REACH, "SPACING", "Z_UNIT")
    ADVANCED = about(SITE, "SNAP_DISTANCE") | about(DEM, "MAX_GAP") | DEM_OPTIONS | LINE_OPTIONS
    NEEDED = REACH
    STYLES = {"OUTPUT": styles.profile_points, "LINE": styles.river_line}
