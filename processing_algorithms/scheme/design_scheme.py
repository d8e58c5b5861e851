"""hydrodesign:designscheme"""

from ...hydrodesign_plugin.workflows.scheme import design_scheme
from ..common.algorithm import Algorithm
from ..common.scheme_styles import SCHEME_STYLES
from ..parameters.cases import LINE_OPTIONS
from ..parameters.penstock import PROFILE_COLUMNS, RUNOFF_FOR_FLOW
from ..parameters.subjects import (
    DEMAND,
    EQUIPMENT,
    FINANCE,
    FLOW,
    RECORD,
    RULES,
    SEARCH,
    SITE,
    WORKS,
    about,
)
from ..parameters.tables import RECORD_OPTIONS
from ..parameters.terrain import DEM_OPTIONS, REACH


class DesignSchemeAlgorithm(Algorithm):
    STUDY, GROUP = design_scheme.STUDY, "scheme"
    TAGS = "micro hydro village canal forebay feasibility microcentral cámara de carga factibilidad"
    MAIN = (
        "DEM",
        *REACH,
        "MIN_POWER",
        "HOUSEHOLDS",
        "RIVER_FLOW",
        "INFLOW",
        "VILLAGE",
        "EXCLUDED",
        "NAME",
        "Z_UNIT",
    )
    ADVANCED = {
        **about(SITE, "PROFILE INTAKE INTAKE_AT_TOP POWERHOUSE LEVEL_ERROR"),
        **about(FLOW, "SPECIFIC_RUNOFF GAUGING_MONTH MIP_REGION MONTHLY_RATIOS DEPENDABILITY"),
        **about(DEMAND, "HOUSEHOLD_POWER LOAD_FACTOR"),
        **about(RULES, "FLOOD_HEIGHT FLOW_SHARE MAX_LOSS MAX_VELOCITY MAX_SUPPORT"),
        **about(RULES, "MAX_EXCAVATION MAX_HILLSIDE MAX_CROSSING MAX_VOLTAGE_DROP"),
        **about(WORKS, "WEIR_HEIGHT HEADRACE LINING PIPE_MATERIAL CATALOGUE"),
        **about(EQUIPMENT, "TURBINE EFFICIENCY CLOSURE_TIME AVAILABILITY FREQUENCY VOLTAGE"),
        **about(FINANCE, "PRICES DISCOUNT_RATE LIFE UPKEEP"),
        **about(SEARCH, "DENSITY"),
        **about(RECORD, "FLOW_UNIT"),
        **RECORD_OPTIONS,
        **PROFILE_COLUMNS,
        **DEM_OPTIONS,
        **LINE_OPTIONS,
    }
    NEEDED = ("DEM", *REACH, "MIN_POWER", "HOUSEHOLDS", "RIVER_FLOW", "INFLOW")
    IN_PLACE_OF = {"PROFILE": "DEM", **RUNOFF_FOR_FLOW}
    STYLES = SCHEME_STYLES
