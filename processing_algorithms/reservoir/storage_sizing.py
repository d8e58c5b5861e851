"""hydrodesign:storagesizing"""

from ...hydrodesign_plugin.workflows.reservoir import storage_sizing
from ..common.algorithm import Algorithm
from ..parameters.subjects import DEMAND, RESERVOIR, SYNTHETIC, about
from ..parameters.tables import RECORD_OPTIONS


class StorageSizingAlgorithm(Algorithm):
    STUDY, GROUP = storage_sizing.STUDY, "reservoir"
    TAGS = (
        "capacity yield sequent peak rippl gould alexander capacidad útil pico secuente curva masa"
    )
    MAIN = ("INFLOW", "FLOW_UNIT", "DEMAND", "DRAFT", "FAILURE", "CAPACITY")
    ADVANCED = {
        **about(DEMAND, "SECOND_DRAFT SECOND_FAILURE"),
        **about(RESERVOIR, "EVAPORATION CURVE CURVE_UNITS MIN_LEVEL"),
        **about(SYNTHETIC, "RECORDS YEARS SEED GENERATOR"),
        **RECORD_OPTIONS,
    }
    NEEDED = ("DEMAND",)
    IN_PLACE_OF = {"DRAFT": "DEMAND"}
