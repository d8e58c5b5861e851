"""The base of every algorithm: declare a study's parameters, run its workflow, and then write."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException
from qgis.PyQt.QtGui import QIcon

from ...hydrodesign_plugin.desktop.manual.opening import manual_url
from ...hydrodesign_plugin.errors import CancelledError, HydroDesignError
from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.monitor import Monitor, interruptibly
from ...hydrodesign_plugin.report.page import render
from ...hydrodesign_plugin.workflows.core.outputs import FigureOutput
from ...hydrodesign_plugin.workflows.core.results import Layer, Results
from ...hydrodesign_plugin.workflows.core.sheets import as_stored
from ...hydrodesign_plugin.workflows.core.study import Study, out_of_memory
from ..loading.run import FinishedRun
from ..parameters.definitions import destination_for, figure_for, make_advanced, parameter_for
from ..parameters.needed import show_as_needed
from ..reading.door import QgisDoor
from ..reading.formulas import with_formulas
from ..writing.destinations import check_destinations
from ..writing.features import Style, StyledLayer
from ..writing.model_outputs import hand_to_model, tell_model_why
from ..writing.site_grids import suffix_of
from ..writing.writer import reload_layers, write_outputs
from .batch import free_batch_afterwards
from .icons import icon_path
from .job import Job

_ORDER_OF_WORK = {
    "terrain": tr("Terrain"),
    "hydrology": tr("Flow records"),
    "scheme": tr("Whole scheme"),
    "penstock": tr("Penstock"),
    "reservoir": tr("Reservoir"),
    "plant": tr("Plant"),
    "models": tr("Models"),
}
# The toolbox sorts its groups by their names, so each begins with its number.
GROUPS = {key: f"{place}. {name}" for place, (key, name) in enumerate(_ORDER_OF_WORK.items(), 1)}


class Algorithm(QgsProcessingAlgorithm):
    STUDY: ClassVar[Study]
    GROUP: ClassVar[str]
    TAGS: ClassVar[str]  # words that the toolbox's search finds, in English and Spanish
    MAIN: ClassVar[tuple[str, ...]]  # the study's settings, in the dialog's order
    ADVANCED: ClassVar[Mapping[str, str]] = {}  # the others, in order, each with its subject
    # Of those that QGIS calls optional: what a user must fill in, with any "Or…" that follows it,
    NEEDED: ClassVar[tuple[str, ...]] = ()
    IN_PLACE_OF: ClassVar[Mapping[str, str]] = {}  # and what else may stand in for one of those
    STYLES: ClassVar[Mapping[str, Style]] = {}  # by output, from the top of the map down

    _project_title = ""

    def folders(self, job: Job, results: Results) -> Mapping[str, Callable[[Path], None]]:
        """For each folder output, a function that fills it."""
        return {}

    def name(self) -> str:
        return self.STUDY.id

    def displayName(self) -> str:
        return self.STUDY.title

    def groupId(self) -> str:
        return self.GROUP

    def group(self) -> str:
        return GROUPS[self.GROUP]

    def tags(self) -> list[str]:
        return self.TAGS.split()

    def shortDescription(self) -> str:
        return self.STUDY.help[0]

    def shortHelpString(self) -> str:
        return "".join(f"<p>{escape(paragraph, quote=False)}</p>" for paragraph in self.STUDY.help)

    def helpUrl(self) -> str:
        return manual_url(f"reference/{self.name()}")

    def svgIconPath(self) -> str:
        return icon_path(self.GROUP)

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def createInstance(self) -> Algorithm:
        return type(self)()

    def initAlgorithm(self, config: Any = None) -> None:
        settings = self.STUDY.settings.declared()
        for name in (*self.MAIN, *self.ADVANCED):
            parameter = parameter_for(settings[name], self.STUDY.settings.layer_that_may_give(name))
            if name in self.ADVANCED:
                make_advanced(parameter, self.ADVANCED[name])
            if name in self.NEEDED:
                show_as_needed(parameter)
            elif name in self.IN_PLACE_OF:
                show_as_needed(parameter, settings[self.IN_PLACE_OF[name]].label)
            self.addParameter(parameter)
        for output in self.STUDY.outputs:
            if isinstance(output, FigureOutput):
                self.addOutput(figure_for(output))
            else:
                self.addParameter(destination_for(output))

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        """QGIS says only that a value is incorrect. The study can say why."""
        is_valid, message = super().checkParameterValues(with_formulas(self, parameters), context)
        if not is_valid:
            try:
                with Job(self, parameters, context) as job:
                    self.STUDY.settings(QgisDoor(job)).check(Monitor())
            except HydroDesignError as error:
                message = str(error)
        return is_valid, message

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """On the main thread, where the project may be read."""
        self._project_title = context.project().title() if context.project() else ""
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        self._finished = run_job(Job(self, parameters, context, feedback), self._run)
        return self._finished.results

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        reload_layers(self, self._finished.results, context)
        self._finished.await_loading(context)
        return {}  # which leaves the results as they are

    def _run(self, job: Job) -> FinishedRun:
        check_destinations(job)
        settings = self.STUDY.settings(QgisDoor(job))
        results = self.STUDY.run(settings, job.monitor)
        files = {name: write for name, write in results.files.items() if job.is_set(name)}
        if results.report and job.is_set("REPORT"):
            report = interruptibly(results.report, job.monitor)
            inputs = settings.listed((*self.MAIN, *self.ADVANCED))
            page = render(report, inputs, job.monitor.notes, self._project_title)
            files["REPORT"] = partial(_write_page, page)
        made = {name: partial(self._styled, name, layer) for name, layer in results.layers.items()}
        hand_to_model(self.name(), made, results.name)
        layers = {name: made[name](suffix_of(job, name)) for name in made if job.is_set(name)}
        written = write_outputs(job, layers, results.rasters, files, self.folders(job, results))
        order = (*self.STYLES, *(output.name for output in self.STUDY.outputs))
        shown = {name: layers[name] for name in order if name in layers}
        return FinishedRun(job, {**results.figures, **written}, shown, results.name)

    @classmethod
    def _styled(cls, name: str, layer: Layer, suffix: str) -> StyledLayer:
        output = cls.STUDY.output(name)
        layer = as_stored(layer, output, suffix)
        type_of = partial(layer.type_of, output)
        return StyledLayer(layer, type_of, output.geometry, cls.STYLES.get(name), output.displays)


def run_job(job: Job, run: Callable[[Job], FinishedRun]) -> FinishedRun:
    """Its errors reach the user as plain messages."""
    try:
        with job:
            return run(job)
    except CancelledError:
        message = tr("Cancelled. Nothing was written.")
    except HydroDesignError as error:
        message = str(error)
    except MemoryError:
        message = str(out_of_memory())
    tell_model_why(message)
    free_batch_afterwards()
    # Raised out here because QGIS keeps the exception, and its cause would keep the run's data.
    raise QgsProcessingException(message)


def _write_page(page: str, path: Path) -> None:
    path.write_text(page, encoding="utf-8")
