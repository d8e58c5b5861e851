"""hydrodesign:damheight"""

from typing import Any

from qgis.core import QgsFillSymbol

from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.report.canvas import GREY, INK
from ...hydrodesign_plugin.workflows.dam import dam_height
from ..common import styles
from ..common.algorithm import Algorithm
from ..parameters.cases import LINE_OPTIONS
from ..parameters.plant import FINANCE_OPTIONS, PRICES_BY_SIZE, TURBINE_OPTIONS
from ..parameters.subjects import (
    DAM,
    EQUIPMENT,
    OPERATION,
    PRICES,
    SEARCH,
    SEDIMENT,
    SPILLWAY,
    about,
)
from ..parameters.tables import RECORD_OPTIONS
from ..parameters.terrain import DEM_OPTIONS


def structure(layer: Any) -> None:
    def fill(colour: str) -> Any:
        return QgsFillSymbol.createSimple({"color": colour, "outline_color": INK})

    entries = [("footprint", fill(GREY), tr("Footprint")), ("crest", fill(INK), tr("Crest"))]
    styles.categories(layer, "part", entries)
    # The third field is the height, whose name a shapefile shortens.
    height = layer.fields().at(layer.fields().indexOf("part") + 2).name()
    styles.label(layer, f"""if("part" = 'crest', format_number("{height}", 1) || ' m', '')""")


class DamHeightAlgorithm(Algorithm):
    STUDY, GROUP = dam_height.STUDY, "reservoir"
    TAGS = "dam height optimum spillway freeboard sediment presa cortina altura óptima azolve"
    MAIN = (
        "DEM",
        "DAM",
        "Z_UNIT",
        "INFLOW",
        "FLOW_UNIT",
        "EVAPORATION",
        "CATCHMENT",
        "DESIGN_FLOOD",
        "SEDIMENT_YIELD",
        "DAM_TYPE",
        "TARIFF",
        "DISCOUNT_RATE",
    )
    ADVANCED = {
        **about(SEARCH, "LEVEL_FROM LEVEL_TO LEVEL_STEP"),
        **about(DAM, "UPSTREAM_SLOPE DOWNSTREAM_SLOPE GRAVITY_SLOPE CREST_WIDTH STRIPPING"),
        **about(DAM, "WIND_SPEED FREEBOARD POOL_POINT"),
        **about(SPILLWAY, "TIME_TO_PEAK RETURN_PERIOD SPILLWAY_LENGTH SPILLWAY_COEFFICIENT"),
        **about(SEDIMENT, "SEDIMENT_DENSITY SEDIMENT_YEARS"),
        **about(OPERATION, "DEFICIT ECOLOGICAL_FLOW MINIMUM_RELEASE TIME_STEP"),
        **about(EQUIPMENT, "TURBINE UNITS TAILWATER HEAD_LOSS"),
        **TURBINE_OPTIONS,
        **about(PRICES, "FILL_PRICE CONCRETE_PRICE SPILLWAY_PRICE EXCAVATION_PRICE LAND_PRICE"),
        **about(PRICES, "OVERHEADS"),
        **PRICES_BY_SIZE,
        **about(PRICES, "OTHER_COSTS SECONDARY_TARIFF"),
        **FINANCE_OPTIONS,
        **RECORD_OPTIONS,
        **DEM_OPTIONS,
        **LINE_OPTIONS,
    }
    STYLES = {"STRUCTURE": structure, "POOLS": styles.pools}
