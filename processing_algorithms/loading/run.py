"""One finished run, whose layers QGIS is about to load."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ...hydrodesign_plugin.workflows.core.outputs import REPORT
from ..common.job import Job
from ..reading.files import reference_of
from ..writing.csv_sources import source_to_load
from ..writing.destinations import is_appended, is_scratch
from ..writing.features import Style, StyledLayer
from .names import SITE_PROPERTY, RunName, first_free, given_name, site_of
from .tree import level_of, move_into, new_group, put_away_earlier
from .viewer import VIEWER

_CHECKED_INPUT = "ROUTE"  # a check draws it again, as it now is
_REPEATS = {"hydrodesign:checkscheme": "hydrodesign:designscheme"}  # from a file, with no layer


@dataclass(frozen=True)
class _Output:
    name: str
    label: str
    given_name: str
    style: Style | None  # Processing loads a file without its style; a scratch layer keeps its own


class FinishedRun:
    """It keeps nothing of the job, and uses the project only when QGIS loads its results."""

    def __init__(
        self,
        job: Job,
        results: Mapping[str, Any],
        layers: Mapping[str, StyledLayer],
        site: str = "",
    ) -> None:
        """Of `layers` with the same kind of shape, the first is drawn on top."""
        self.results = dict(results)
        self._id, self._title = job.algorithm.id(), job.algorithm.displayName()
        self._site = site or site_of(job)
        route = reference_of(job, _CHECKED_INPUT)[0]
        self._checked = [route.id()] if isinstance(route, QgsMapLayer) else []
        self._outputs: dict[str, _Output] = {}  # by source
        self._reports: dict[str, str] = {}  # the title of each, by its path
        self._name: RunName | None = None
        self._group: Any = None
        self._ranks: dict[str, tuple[int, int]] = {}  # of the layers in the group, by id
        kinds = {one.name(): one.type() for one in job.algorithm.outputDefinitions()}
        for name in dict.fromkeys([*layers, *kinds]):
            if not results.get(name) or not job.definition(name):
                continue
            source, label, style = results[name], job.label(name), None
            if kinds[name] == "outputHtml":
                self._reports[source] = self._title if label == REPORT.label else label
                continue
            if kinds[name] == "outputRaster":
                style = _load_stored_style
            elif name not in layers or is_appended(job, name):  # then it is the user's own layer
                continue
            elif not is_scratch(job, name):
                source = source_to_load(source, layers[name])
                style = partial(_restyle, layers[name].look, layers[name].crs)
            self._outputs[source] = _Output(name, label, given_name(job, name), style)

    def await_loading(self, context: Any) -> None:
        for path, title in self._reports.items():
            VIEWER.expect(path, partial(self._report_name, title))
        for source in self._outputs:
            if context.willLoadLayerOnCompletion(source):
                _Loader.attach(context.layerToLoadOnCompletionDetails(source), self, source)

    def show(self, source: str, layer: Any, is_batch: bool) -> None:
        """For a layer that QGIS has just added to a project."""
        output, project = self._outputs[source], layer.project()
        if project is None:
            return
        name, root = self._name_in(project), project.layerTreeRoot()
        if output.style and not _has_users_style(self._id, output.name):
            output.style(layer)
            layer.triggerRepaint()
        is_empty = isinstance(layer, QgsVectorLayer) and next(layer.getFeatures(), None) is None
        layer.setName(output.given_name or name.layer(output.label, is_empty))
        layer.setCustomProperty(SITE_PROPERTY, self._site)
        if (node := root.findLayer(layer.id())) is None:
            return
        if self._group is None:
            subject = self._site and f"{_REPEATS.get(self._id, self._id)} {self._site}"
            self._group = new_group(root, name.heading(self._title), subject, layer)
        self._ranks[layer.id()] = level_of(layer), list(self._outputs).index(source)
        move_into(self._group, node, self._ranks)
        if not is_batch:  # whose rows are there to be compared
            put_away_earlier(root, self._group, self._checked)

    def _report_name(self, title: str) -> str:
        return self._name_in(QgsProject.instance()).heading(title)

    def _name_in(self, project: Any) -> RunName:
        """One for the whole run. What the run has replaced does not keep its name from it."""
        if self._name is None:
            others = {
                key: layer.name()
                for key, layer in project.mapLayers().items()
                if key not in self._outputs and layer.source() not in self._outputs
            }
            taken = {name for name, path in VIEWER.entries() if path not in self._reports}
            for node in project.layerTreeRoot().findLayers():
                if node.layerId() in others:
                    taken |= {others[node.layerId()], node.parent().name()}
            self._name = first_free(self._site, lambda name: bool(self._names(name) & taken))
        return self._name

    def _names(self, name: RunName) -> set[str]:
        """All that the run would use."""
        labels = [output.label for output in self._outputs.values()]
        layers = {name.layer(label, is_empty) for label in labels for is_empty in (False, True)}
        return layers | {name.heading(title) for title in (self._title, *self._reports.values())}


def _load_stored_style(raster: Any) -> None:
    raster.loadDefaultStyle()


def _restyle(look: Style, crs: Any, layer: Any) -> None:
    if layer.dataProvider().storageType() == "CSV":
        layer.setCrs(crs)
    look(layer)


def _has_users_style(algorithm_id: str, output: str) -> bool:
    """From the toolbox's Edit Rendering Styles for Outputs."""
    from processing.gui.RenderingStyles import RenderingStyles

    return bool(RenderingStyles.getStyle(algorithm_id, output))


class _Loader(QgsProcessingLayerPostProcessorInterface):
    _alive: list[_Loader] = []  # QGIS owns each, but would let Python's half of it go

    def __init__(self, run: FinishedRun, source: str) -> None:
        super().__init__()
        self._run, self._source = run, source

    @classmethod
    def attach(cls, details: Any, run: FinishedRun, source: str) -> None:
        loader = cls(run, source)
        cls._alive = [one for one in cls._alive if not sip.isdeleted(one)] + [loader]
        details.setPostProcessor(loader)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        is_batch = feedback is not None and feedback.inherits("QgsProcessingMultiStepFeedback")
        self._run.show(self._source, layer, is_batch)
