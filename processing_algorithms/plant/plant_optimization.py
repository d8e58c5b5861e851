"""hydrodesign:plantoptimization"""

from ...hydrodesign_plugin.workflows.plant import plant_optimization
from ..common.algorithm import Algorithm
from ..parameters.plant import MAIN_PRICES, PLANT_OPTIONS, WATER_AND_TURBINES
from ..parameters.subjects import SEARCH, about
from .styles import plant_point


class PlantOptimizationAlgorithm(Algorithm):
    STUDY, GROUP = plant_optimization.STUDY, "plant"
    TAGS = (
        "turbine size design flow head energy npv optimize central turbina caudal carga diseño van"
    )
    MAIN = (*WATER_AND_TURBINES, "OBJECTIVE", "ANY_TURBINE", "MAX_UNITS", *MAIN_PRICES, "SITE")
    ADVANCED = about(SEARCH, "HEAD_FROM HEAD_TO FLOW_FROM FLOW_TO") | PLANT_OPTIONS
    STYLES = {"PLANT": plant_point}
