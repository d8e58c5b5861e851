"""Write the shipped models. Run it on QGIS 3.22: later versions rename a model's outputs."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

from headless import ROOT, import_plugin, start_qgis

os.environ["QT_HASH_SEED"] = "0"  # before Qt loads, or attributes are in a new order each time
import_plugin()

from hydrodesign.hydrodesign_plugin.dam.station import PONDED_LOAD  # noqa: E402
from hydrodesign.hydrodesign_plugin.hydraulics.turbines import TurbineType, usual_head_limits  # noqa: E402
from hydrodesign.hydrodesign_plugin.hydraulics.water import GRAVITY  # noqa: E402
from hydrodesign.hydrodesign_plugin.plant.objective import PlantObjective  # noqa: E402
from hydrodesign.processing_algorithms.parameters.needed import plain_widget  # noqa: E402


class Step(NamedTuple):
    algorithm: str
    asks: str  # parameters that the user is asked for
    # For each parameter: `step.OUTPUT` of an earlier step, a model parameter, `=` and an
    # expression, or a number.
    takes: dict[str, str | float]
    gives: str  # outputs of the model, as `OUTPUT` or `OUTPUT=NAME`
    repeat: str = ""  # the step's id, if an earlier step has the same algorithm

    @property
    def id(self) -> str:
        return self.repeat or self.algorithm


def shared(names: str) -> dict[str, str]:
    """Parameters for which an earlier step asks."""
    return {name: name for name in names.split()}


def penstock(profile: str, more: str = "", **takes: str) -> Step:
    asks = (
        f"MIN_POWER RIVER_FLOW {more} FLOW_SHARE EFFICIENCY MAX_LOSS VELOCITY_LIMIT MAX_SUPPORT "
        "MAX_EXCAVATION DIAMETER PIPE_MATERIAL"
    )
    return Step(
        "penstocklayout",
        asks,
        {"PROFILE": f"{profile}.OUTPUT", "STOP_ON_FAILURE": "STOP_ON_FAILURE", **takes},
        "NODES PENSTOCK QUANTITIES REPORT SUMMARY",
    )


def scheme_and_pack(site: str, **takes: str) -> list[Step]:
    asks = f"{site} MIN_POWER HOUSEHOLDS RIVER_FLOW INFLOW VILLAGE NAME FLOW_UNIT PRICES"
    gives = "SCHEME STRUCTURES WATERWAY LINES QUANTITIES REPORT"
    return [
        Step("designscheme", asks, {**takes}, gives + " SCHEME_FILES" * ("RIVER" in site)),
        Step("fieldpack", "", {"SCHEME": "designscheme.SCHEME"}, "FOLDER"),
    ]


LINES = "SEPARATE NAME_FIELD STOP_ON_FAILURE"  # asked by a step that takes a layer of rivers
WATER = "INFLOW FLOW_UNIT EVAPORATION"
PLANT = "UNITS TARIFF DISCOUNT_RATE COST_MODEL EQUIPMENT_PRICE CIVIL_COST"
# An expression knows an earlier step by its description.
CAPACITY, HEAD, FLOW, TURBINE = (
    f"@Plant_optimisation_{name}" for name in ("CAPACITY", "BEST_HEAD", "BEST_FLOW", "BEST_TURBINE")
)
TAILWATER = "@Reservoir_operation_HIGHEST_TAILWATER"
LOWEST_RATIO = f"array{tuple(usual_head_limits(one).low for one in TurbineType)}[{TURBINE}]"
# The operation takes no loss off its heads, so that the plant's two steps both take off their 3%.
GROSS_HEAD = f"({HEAD} / 0.97)"
LOWEST_LEVEL = f"{TAILWATER} + {LOWEST_RATIO} * {GROSS_HEAD}"
MODELS = {
    "demtoscheme": scheme_and_pack("DEM Z_UNIT START END RIVER EXCLUDED"),
    "surveytoscheme": [
        Step(
            "surveytodem",
            "INPUT FILE CRS Z_UNIT LAYERS CELL_SIZE MAX_EDGE GROUND_FILTER ORDER",
            {},
            "OUTPUT=DEM REPORT",
        ),
        *scheme_and_pack("START END RIVER EXCLUDED", DEM="surveytodem.OUTPUT"),
    ],
    "linetoscheme": [
        Step("importsurvey", "INPUT CRS Z_UNIT ORDER TIE_POINT TIE_ELEVATION", {}, "OUTPUT=SURVEY"),
        Step("surveyprofile", "", {"INPUT": "importsurvey.OUTPUT"}, "OUTPUT=PROFILE"),
        # The corrected levels are a river's, which never rise. A line on a hillside may, and it has
        # water only at its top.
        *scheme_and_pack(
            "",
            PROFILE="surveyprofile.OUTPUT",
            ELEVATION_COLUMN="='raw_elevation_m'",
            INTAKE_AT_TOP="=true",
        ),
    ],
    "surveytopenstock": [
        Step("importsurvey", "INPUT CRS Z_UNIT ORDER", {}, "OUTPUT=SURVEY"),
        Step(
            "surveyprofile",
            f"RIVER {LINES}",
            {"INPUT": "importsurvey.OUTPUT"},
            "OUTPUT=PROFILE SUMMARY",
        ),
        penstock("surveyprofile"),
    ],
    "demtopenstock": [
        Step(
            "riverprofile", f"DEM START END RIVER Z_UNIT {LINES}", {}, "OUTPUT=PROFILE LINE SUMMARY"
        ),
        penstock("riverprofile", "SPECIFIC_RUNOFF", DEM="DEM", DEM_Z_UNIT="Z_UNIT"),
    ],
    "damtoplant": [
        Step(
            "storagecurve",
            "DEM DAM Z_UNIT STOP_ON_FAILURE",
            {"MAX_LEVEL": "MAX_LEVEL", "DEAD_LEVEL": "MIN_LEVEL"},
            "OUTPUT=CURVE POOLS REPORT SUMMARY",
        ),
        Step(
            "reservoiroperation",
            f"{WATER} MAX_LEVEL MIN_LEVEL TAILWATER INSTALLED_POWER ECOLOGICAL_FLOW",
            {"CURVE": "storagecurve.OUTPUT"},
            "OUTPUT=OPERATION REPORT",
        ),
        Step(
            "designhead", "TURBINE", {"HEADS": "reservoiroperation.OUTPUT"}, "OUTPUT=HEADS REPORT"
        ),
        Step(
            "plantoptimization",
            f"{PLANT} OBJECTIVE",
            {"SERIES": "reservoiroperation.OUTPUT", "TURBINE": "TURBINE"},
            "CASH_FLOW REPORT",
        ),
        Step(
            "reservoiroperation",
            "",
            {
                **shared(f"{WATER} MAX_LEVEL TAILWATER ECOLOGICAL_FLOW"),
                "CURVE": "storagecurve.OUTPUT",
                "MIN_LEVEL": f"=min(max(@MIN_LEVEL, {LOWEST_LEVEL}), @MAX_LEVEL)",
                "DESIGN_HEAD": f"={GROSS_HEAD}",
                "INSTALLED_POWER": f"={CAPACITY} / 1000",
                "EFFICIENCY": f"=100 * {CAPACITY} / ({GRAVITY} * {GROSS_HEAD} * {FLOW})",
                "FLOW_LIMIT": 0,
            },
            "OUTPUT=FINAL_OPERATION REPORT",
            repeat="finaloperation",
        ),
        Step(
            "plantevaluation",
            "",
            {
                **shared(f"TURBINE {PLANT}"),
                "SERIES": "finaloperation.OUTPUT",
                "DESIGN_HEAD": "plantoptimization.BEST_HEAD",
                "DESIGN_FLOW": "plantoptimization.BEST_FLOW",
                "ADJUSTED_FLOW": f"={PONDED_LOAD} * {FLOW}",  # a pool can store a day's flow
                "MIN_HOURS": 1,
            },
            "CASH_FLOW=FINAL_CASH_FLOW REPORT",
        ),
    ],
}
# The middle and the width of each column of the designer's picture, for labels of one line.
INPUTS, STEPS, OUTPUTS = (200, 370), (590, 270), (900, 210)
ROW_HEIGHT = 55


def asked(definition: Any) -> Any:
    from qgis.core import QgsProcessingParameterFile

    if definition.name() not in ("INFLOW", "EVAPORATION", "PRICES"):
        copy = definition.clone()
        copy.setMetadata(plain_widget(definition))  # users' copies must not name our modules
        if definition.name() == "OBJECTIVE":  # the most energy would buy a plant for every flood
            copy.setGuiDefaultValueOverride(int(PlantObjective.NPV))
        return copy
    # As a file, a record that QGIS cannot open still reaches the plugin's own reader.
    file = QgsProcessingParameterFile(definition.name(), definition.description())
    file.setFlags(definition.flags())
    file.setHelp(definition.help())
    return file


def source_of(origin: str | float) -> Any:
    from qgis.core import QgsProcessingModelChildParameterSource as Source

    if not isinstance(origin, str):
        return Source.fromStaticValue(origin)
    if origin.startswith("="):
        return Source.fromExpression(origin[1:])
    if "." in origin:
        return Source.fromChildOutput(*origin.split("."))
    return Source.fromModelParameter(origin)


def place(box: Any, column: tuple[int, int], row: int) -> None:
    from qgis.PyQt.QtCore import QPointF, QSizeF

    middle, width = column
    box.setPosition(QPointF(middle, ROW_HEIGHT * row))
    box.setSize(QSizeF(width, box.size().height()))


def build(name: str, steps: list[Step], registry: Any) -> Any:
    from qgis.core import (
        QgsProcessingModelAlgorithm,
        QgsProcessingModelChildAlgorithm,
        QgsProcessingModelChildDependency,
        QgsProcessingModelOutput,
        QgsProcessingModelParameter,
    )
    from qgis.core import QgsProcessingModelChildParameterSource as Source

    model, order = QgsProcessingModelAlgorithm(name, "HydroDesign"), list[str]()
    top = 1
    for index, step in enumerate(steps):
        algorithm = registry.algorithmById(f"hydrodesign:{step.algorithm}")
        child = QgsProcessingModelChildAlgorithm(algorithm.id())
        child.setChildId(step.id)
        child.setDescription(algorithm.displayName() + (", again" if step.repeat else ""))
        place(child, STEPS, top)
        for row, parameter in enumerate(step.asks.split()):
            component = QgsProcessingModelParameter(parameter)
            place(component, INPUTS, top + row)
            model.addModelParameter(asked(algorithm.parameterDefinition(parameter)), component)
            order.append(parameter)
        for parameter, origin in {**shared(step.asks), **step.takes}.items():
            child.addParameterSources(parameter, [source_of(origin)])
        if step.repeat:  # its expressions need the step before it, which QGIS cannot see
            child.setDependencies([QgsProcessingModelChildDependency(steps[index - 1].id)])
        for definition in algorithm.parameterDefinitions():
            # Without these, the model designer shows the step in red.
            is_needed = not definition.flags() & type(definition).Flag.FlagOptional
            if (
                is_needed
                and not definition.isDestination()
                and definition.name() not in child.parameterSources()
            ):
                default = Source.fromStaticValue(definition.defaultValue())
                child.addParameterSources(definition.name(), [default])
        outputs = {}
        for row, given in enumerate(step.gives.split()):
            output, key = given.split("=")[0], given.split("=")[-1]
            label = (
                algorithm.displayName()
                if output == "REPORT"
                else algorithm.parameterDefinition(output).description()
            )
            made = outputs[key] = QgsProcessingModelOutput(key, label)
            # An output that the user skipped would be missing from the step that needs it.
            made.setMandatory(any(f"{step.id}.{output}" in one.takes.values() for one in steps))
            made.setChildId(step.id)
            made.setChildOutputName(output)
            place(made, OUTPUTS, top + row)
        child.setModelOutputs(outputs)
        model.addChildAlgorithm(child)
        top += max(len(step.asks.split()), len(outputs)) + 1
    model.setParameterOrder(order)
    return model


if __name__ == "__main__":
    application, _ = start_qgis()
    for name, steps in MODELS.items():
        build(name, steps, application.processingRegistry()).toFile(
            str(ROOT / "resources" / "models" / f"{name}.model3")
        )
