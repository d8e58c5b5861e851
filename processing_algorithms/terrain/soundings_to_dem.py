"""hydrodesign:soundingstodem"""

from ...hydrodesign_plugin.workflows.terrain.soundings import soundings_to_dem
from ..common.algorithm import Algorithm
from ..parameters.subjects import DEM, TABLES, about
from ..parameters.tables import TABLE_OPTIONS
from ..parameters.terrain import DEM_OPTIONS


class SoundingsToDemAlgorithm(Algorithm):
    STUDY, GROUP = soundings_to_dem.STUDY, "terrain"
    TAGS = "bathymetry sonar echo depth lake reservoir bed batimetria profundidad ecosonda lago"
    MAIN = ("INPUT", "FILE", "CRS", "DEPTH_UNIT", "WATER_LEVEL", "DEM", "SHORELINE")
    ADVANCED = {
        **about(DEM, "CELL_SIZE Z_UNIT"),
        **DEM_OPTIONS,
        **about(TABLES, "ORDER X_COLUMN Y_COLUMN DEPTH_COLUMN"),
        **TABLE_OPTIONS,
    }
    NEEDED = ("INPUT", "FILE", "WATER_LEVEL")
