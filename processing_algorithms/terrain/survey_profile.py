"""hydrodesign:surveyprofile"""

from ...hydrodesign_plugin.workflows.terrain import survey_profile
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.cases import LINE_OPTIONS
from ..parameters.subjects import SURVEY, TABLES, about


class SurveyProfileAlgorithm(Algorithm):
    STUDY, GROUP = survey_profile.STUDY, "terrain"
    TAGS = "thalweg long section points perfil levantamiento cauce"
    MAIN = ("INPUT", "RIVER", "SPACING", "Z_UNIT")
    ADVANCED = {
        **about(SURVEY, "SURVEY_KIND OUTLET MAX_OFFSET"),
        **about(TABLES, "ELEVATION_COLUMN DECIMAL_MARK"),
        **LINE_OPTIONS,
    }
    STYLES = {"OUTPUT": styles.profile_points, "LINE": styles.river_line}
