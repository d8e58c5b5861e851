"""hydrodesign:importsurvey"""

from ...hydrodesign_plugin.workflows.terrain import import_survey
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.subjects import SURVEY, about
from ..parameters.terrain import SURVEY_COLUMNS


class ImportSurveyAlgorithm(Algorithm):
    STUDY, GROUP = import_survey.STUDY, "terrain"
    TAGS = (
        "pnezd penzd xyz gpx rtk total station points levantamiento estación puntos field book "
        "abney clinometer level hose gsi sdr rw5 libreta nivelación manguera"
    )
    MAIN = ("INPUT", "CRS", "Z_UNIT", "ORDER", "TIE_POINT", "TIE_ELEVATION", "TIE_STATION")
    ADVANCED = about(SURVEY, "DECLINATION LAYERS") | SURVEY_COLUMNS
    STYLES = {"OUTPUT": styles.survey}
