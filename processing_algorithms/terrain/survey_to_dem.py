"""hydrodesign:surveytodem"""

from ...hydrodesign_plugin.workflows.terrain import survey_to_dem
from ..common.algorithm import Algorithm
from ..parameters.subjects import GROUND_FILTER, TABLES, about
from ..parameters.terrain import DEM_OPTIONS, SURVEY_COLUMNS


class SurveyToDemAlgorithm(Algorithm):
    STUDY, GROUP = survey_to_dem.STUDY, "terrain"
    TAGS = (
        "tin contours breaklines dxf kml landxml las laz lidar drone ground filter dtm "
        "curvas nivel dron nube mde"
    )
    MAIN = ("INPUT", "FILE", "LAYERS", "CRS", "CELL_SIZE", "MAX_EDGE", "GROUND_FILTER", "Z_UNIT")
    ADVANCED = {
        **about(GROUND_FILTER, "OBJECT_SIZE GROUND_TOLERANCE"),
        **about(TABLES, "ORDER"),
        **SURVEY_COLUMNS,
        **DEM_OPTIONS,
    }
    NEEDED = ("INPUT", "FILE")
