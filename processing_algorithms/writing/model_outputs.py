"""A model's outputs are written together, after its last step has succeeded.

Its steps write only scratch layers and temporary files, and hand their layers over to be kept.
"""

from __future__ import annotations

import shutil
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessing, QgsProcessingException, QgsProcessingUtils

from ...hydrodesign_plugin.errors import InputError
from ..common.job import Job
from ..loading.run import FinishedRun
from .destinations import check_destinations, is_scratch, text_of
from .features import StyledLayer
from .site_grids import suffix_of
from .writer import write_outputs

LayerFor = Callable[[str], StyledLayer]  # a layer as a file with this suffix holds it

_Made = dict[str, list[Mapping[str, LayerFor]]]  # by algorithm, run and output

_layers: ContextVar[_Made] = ContextVar("layers")
_names: ContextVar[list[str]] = ContextVar("names")
_failures: ContextVar[list[str]] = ContextVar("failures")


def hand_to_model(step: str, layers: Mapping[str, LayerFor], site: str) -> None:
    """Outside a shipped model, this does nothing."""
    _layers.get({}).setdefault(step, []).append(layers)
    _names.get([]).append(site)


def tell_model_why(failure: str) -> None:
    """QGIS would only log why a step failed. Outside a shipped model, this does nothing."""
    _failures.get([]).append(failure)


def run_as_one(job: Job, run_steps: Callable[[dict[str, Any]], dict[str, Any]]) -> FinishedRun:
    """Run the job's model. `run_steps` runs it with the parameters that it is given."""
    check_destinations(job)
    drafts = {
        one.name(): QgsProcessing.TEMPORARY_OUTPUT
        if one.type() == "sink"
        else _temporary(job, one.name())
        for one in job.algorithm.destinationParameterDefinitions()
        if job.is_set(one.name()) and not is_scratch(job, one.name())
    }
    made: _Made = {}
    failures: list[str] = []
    names: list[str] = []
    layers_token, failures_token = _layers.set(made), _failures.set(failures)
    names_token = _names.set(names)
    try:
        results = run_steps({**job.parameters, **drafts})
    except QgsProcessingException:
        if failures:
            raise InputError(failures[-1]) from None
        raise
    finally:
        _layers.reset(layers_token)
        _failures.reset(failures_token)
        _names.reset(names_token)
    job.monitor.progress(0)  # a model that is cancelled between two steps raises no error
    shown = {
        name: layer_for(suffix_of(job, name))
        for name in _wanted_outputs(job)
        if (layer_for := _made_for(job.algorithm, name, made))
    }
    layers, files, folders = {}, {}, {}
    for name, draft in drafts.items():
        if name in shown:
            layers[name] = shown[name]
        elif Path(draft).is_file():
            files[name] = partial(_copy_with_side_files, Path(draft))
        elif Path(draft).is_dir():
            folders[name] = partial(_copy_files, Path(draft))
    written = write_outputs(job, layers, {}, files, folders)
    for name in files:
        if job.definition(name).type() == "rasterDestination":  # asking for it has it loaded
            job.algorithm.parameterAsOutputLayer(job.parameters, name, job.context)
    site = next(filter(None, reversed(names)), "")
    return FinishedRun(job, {**results, **written}, shown, site)


def _wanted_outputs(job: Job) -> list[str]:
    """Those of the last step come first, to be drawn on top."""
    model = job.algorithm
    names = [one.name() for one in model.destinationParameterDefinitions()]
    return sorted(
        filter(job.is_set, names),
        key=lambda name: -len(model.dependsOnChildAlgorithms(name.rpartition(":")[0])),
    )


def _copy_with_side_files(draft: Path, path: Path) -> None:
    """A draft has a folder to itself, so what lies beside it is its style or its CRS."""
    for file in draft.parent.iterdir():
        shutil.copyfile(file, path if file == draft else path.with_name(file.name))


def _copy_files(draft: Path, folder: Path) -> None:
    for file in draft.iterdir():
        shutil.copyfile(file, folder / file.name)


def _temporary(job: Job, name: str) -> str:
    return QgsProcessingUtils.generateTempFilename(Path(text_of(job, name)).name)


def _made_for(model: Any, name: str, made: _Made) -> LayerFor | None:
    """The layer for an output of the model. Steps of one algorithm must depend on each other."""
    key, _, own = name.rpartition(":")
    step = model.childAlgorithm(key)
    earlier = [
        model.childAlgorithm(one).algorithmId() for one in model.dependsOnChildAlgorithms(key)
    ]
    runs = made[step.algorithm().name()]
    return runs[earlier.count(step.algorithmId())].get(step.modelOutput(own).childOutputName())
