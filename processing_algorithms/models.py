"""The shipped Processing models, listed in the toolbox beside the algorithms."""

from __future__ import annotations

from functools import partial
from html import escape
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingModelAlgorithm,
    QgsProcessingOutputNumber,
    QgsProcessingParameterDefinition,
)

from ..hydrodesign_plugin.desktop.manual.opening import manual_url
from ..hydrodesign_plugin.i18n import tr
from ..hydrodesign_plugin.shipped import RESOURCES
from .common.algorithm import GROUPS, run_job
from .common.job import Job
from .parameters.definitions import make_advanced
from .parameters.subjects import SITE, SURVEY, about
from .reading.formulas import with_formulas
from .writing.model_outputs import run_as_one
from .writing.writer import reload_layers

_OPTIONAL = QgsProcessingParameterDefinition.Flag.FlagOptional

MODELS = {
    "demtoscheme": (
        tr("DEM to scheme and field pack"),
        tr("Designs the cheapest whole scheme on one reach of a DEM, and writes its field pack."),
    ),
    "surveytoscheme": (
        tr("Survey to scheme and field pack"),
        tr(
            "Makes a DEM from points, contours or a point cloud of the river and its banks. It "
            "then designs the cheapest whole scheme on one reach, and writes its field pack."
        ),
    ),
    "linetoscheme": (
        tr("Surveyed line to scheme and field pack"),
        tr(
            "Imports a survey of the line on which you will build, such as a field book. It then "
            "designs the cheapest whole scheme along that line, with its intake at the top, and "
            "writes its field pack."
        ),
    ),
    "surveytopenstock": (
        tr("Survey to penstock"),
        tr(
            "Imports a survey of a river's bed, makes its profile, and lays out the cheapest "
            "penstock for the power needed."
        ),
    ),
    "demtopenstock": (
        tr("DEM to penstock"),
        tr(
            "Takes a river's profile from a DEM, between two clicks or along each line of a layer, "
            "and lays out the cheapest penstock for the power needed."
        ),
    ),
    "damtoplant": (
        tr("Dam site to plant"),
        tr(
            "From a DEM, one dam line and an inflow record: the storage curve, the reservoir's "
            "operation for firm energy, and the best plant. The reservoir is then operated again "
            "with that plant, which gives one design head, one energy and one NPV."
        ),
    ),
}

_ADVANCED = {  # in these models, though not in their steps
    "surveytoscheme": about(SURVEY, "LAYERS CELL_SIZE MAX_EDGE GROUND_FILTER")
    | about(SITE, "EXCLUDED NAME")
}
_FIGURES = {  # of these steps, which are outputs of their model too
    "designscheme": ("COST", "POWER", "FLOW", "GROSS_HEAD"),
    "plantoptimization": ("BEST_HEAD", "BEST_FLOW"),
    "plantevaluation": ("CAPACITY", "ENERGY", "INVESTMENT", "NPV"),
}
_FINAL_STEPS = ("finaloperation", "plantevaluation")  # which repeat earlier outputs


class ShippedModel(QgsProcessingModelAlgorithm):
    """A model's name is both its id and its title; ours keep the id and translate the title."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._id = name
        self.fromFile(str(RESOURCES / "models" / f"{name}.model3"))
        # Labels and help come from the steps, and so are in the user's language.
        registry = QgsApplication.processingRegistry()
        steps = {
            key: registry.algorithmById(child.algorithmId())
            for key, child in self.childAlgorithms().items()
        }
        for parameter in self.parameterDefinitions():
            key, _, own = parameter.name().rpartition(":")
            step = steps[key or self._asker(own)]
            own = self.childAlgorithm(key).modelOutput(own).childOutputName() if key else own
            original = step.parameterDefinition(own)
            labels = {
                "REPORT": step.displayName(),
                "SUMMARY": f"{original.description()}: {step.displayName()}",
            }
            label = labels.get(own, original.description())
            is_final = key in _FINAL_STEPS
            parameter.setDescription(
                tr("{output}, with the chosen plant", output=label) if is_final else label
            )
            parameter.setHelp(original.help())
            parameter.setMetadata(original.metadata())
            if subject := _ADVANCED.get(name, {}).get(parameter.name()):
                make_advanced(parameter, subject)
            if parameter.type() == "enum":
                parameter.setOptions(original.options())
            if original.isDynamic() and self.parameterDefinition("RIVER"):
                parameter.setIsDynamic(True)  # the profile carries the river's fields
                parameter.setDynamicLayerParameterName("RIVER")
                parameter.setDynamicPropertyDefinition(original.dynamicPropertyDefinition())
            if output := self.outputDefinition(parameter.name()):
                output.setDescription(parameter.description())
        # The file requires the outputs that a later step reads. Here they may be left out.
        outputs = [one for one in self.parameterDefinitions() if one.isDestination()]
        self._needed = [one.name() for one in outputs if not one.flags() & _OPTIONAL]
        for one in outputs:
            one.setFlags(one.flags() | _OPTIONAL)
        self.addOutput(QgsProcessingOutputNumber("FAILED", tr("Features that failed")))
        for key, step in steps.items():
            for figure in _FIGURES.get(key, ()):
                label = step.outputDefinition(figure).description()
                self.addOutput(QgsProcessingOutputNumber(figure, label))

    def _asker(self, name: str) -> str:
        """The last step that takes a parameter of the model under that same name."""
        askers = [
            (len(self.dependsOnChildAlgorithms(key)), key)
            for key, child in self.childAlgorithms().items()
            if any(
                source.parameterName() == name for source in child.parameterSources().get(name, [])
            )
        ]
        return max(askers)[1]

    def name(self) -> str:
        return self._id

    def displayName(self) -> str:
        return MODELS[self._id][0]

    def groupId(self) -> str:
        return "models"

    def group(self) -> str:
        return GROUPS[self.groupId()]

    def flags(self) -> Any:
        """The whole model stays on the main thread if one of its steps must."""
        flags = super().flags()
        for child in self.childAlgorithms().values():
            flags |= child.algorithm().flags() & QgsProcessingAlgorithm.Flag.FlagNoThreading
        return flags

    def shortDescription(self) -> str:
        return MODELS[self._id][1]

    def shortHelpString(self) -> str:
        editing = tr(
            "To change it, open a copy of {path} in the model designer.",
            path=f"resources/models/{self._id}.model3",
        )
        return f"<p>{escape(self.shortDescription())}</p><p>{escape(editing)}</p>"

    def helpUrl(self) -> str:
        return manual_url(f"reference/{self.name()}")

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        return super().checkParameterValues(with_formulas(self, parameters), context)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        run = partial(run_as_one, run_steps=lambda given: self._run_steps(given, context, feedback))
        self._finished = run_job(Job(self, parameters, context, feedback), run)
        return self._finished.results

    def _run_steps(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        """QGIS's own run, with the last figures and the count of the features that failed."""
        with Job(self, parameters, context) as job:
            unnamed = [name for name in self._needed if not job.is_set(name)]
        scratch = dict.fromkeys(unnamed, QgsProcessing.TEMPORARY_OUTPUT)
        results = super().processAlgorithm({**parameters, **scratch}, context, feedback)
        by_step = results.get("CHILD_RESULTS", {})
        failed = sum(step.get("FAILED", 0) for step in by_step.values())
        figures = {
            name: step.get(name) for key, step in by_step.items() for name in _FIGURES.get(key, ())
        }
        return {**results, **dict.fromkeys(unnamed), **figures, "FAILED": failed}

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        reload_layers(self, self._finished.results, context)
        self._finished.await_loading(context)
        return {}

    def createInstance(self) -> ShippedModel:
        return ShippedModel(self._id)
