"""hydrodesign:netevaporation"""

from ...hydrodesign_plugin.workflows.hydrology import net_evaporation
from ..common.algorithm import Algorithm
from ..parameters.subjects import METHOD, about
from ..parameters.tables import CALENDAR_OPTIONS


class NetEvaporationAlgorithm(Algorithm):
    STUDY, GROUP = net_evaporation.STUDY, "hydrology"
    TAGS = "pan dalton hiriart rain evaporación neta tanque evaporímetro lluvia"
    MAIN = ("CLIMATE", "METHOD", "PAN", "RAIN")
    ADVANCED = about(METHOD, "PAN_FACTOR RAIN_FACTOR WIND_HEIGHT") | CALENDAR_OPTIONS
