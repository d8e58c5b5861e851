"""Write results to their sinks, files and report: all of them, or none."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingUtils, QgsVectorLayer

from ...hydrodesign_plugin.disk.checks import writing
from ...hydrodesign_plugin.disk.commit import Commit
from ...hydrodesign_plugin.disk.moves import check_writable
from ...hydrodesign_plugin.disk.signals import signals_held
from ...hydrodesign_plugin.workflows.core.results import Raster
from ..common.job import Job
from ..reading.files import file_of
from .csv_sources import source_to_load
from .destinations import (
    Place,
    check_is_free,
    input_places,
    is_appended,
    is_scratch,
    split_provider,
    text_of,
)
from .drivers import disk_failures_raised
from .features import StyledLayer
from .layers import LayerWriter
from .rasters import save_raster
from .site_grids import check_format_holds

Writers = Mapping[str, Callable[[Path], object]]  # by output; each is given its path


def write_outputs(
    job: Job,
    layers: Mapping[str, StyledLayer],
    rasters: Mapping[str, Raster],
    files: Writers,
    folders: Writers,
) -> dict[str, Any]:
    """Where each output went. Nothing of the user's is touched until the last step."""
    algorithm, given = job.algorithm, job.parameters
    for name, layer in layers.items():
        if layer.is_spatial:
            check_format_holds(job, name, layer.content.crs, ".gpkg")
    for name, raster in rasters.items():
        check_format_holds(job, name, raster.crs, ".tif")
    with signals_held(is_last_act=_is_whole_process(job)), Commit(job.monitor) as commit:
        job.monitor, writer = commit.monitor, LayerWriter(job, commit)
        written = {name: writer.write(name, layer) for name, layer in layers.items()}
        for name, raster in rasters.items():
            written[name] = algorithm.parameterAsOutputLayer(given, name, job.context)
            with writing(written[name]):
                path = commit.beside(Path(written[name]))
                save_raster(str(path), raster, job.monitor.part(0.95, 0.99), is_styled=True)
        for name, write in files.items():
            written[name] = algorithm.parameterAsFileOutput(given, name, job.context)
            with writing(written[name]):
                write(commit.beside(Path(written[name])))
        for name, fill in folders.items():
            written[name] = algorithm.parameterAsFileOutput(given, name, job.context)
            with writing(written[name]), disk_failures_raised():
                _fill_folder(job, name, commit.within(Path(written[name])), fill)
        commit.apply()
    for name, layer in layers.items():
        written[name] = _hand_over(job, name, written[name], layer)
    return written


def reload_layers(algorithm: Any, results: Mapping[str, Any], context: Any) -> None:
    """Show the new contents of files that were already on the map. For the main thread only."""
    sources = (results.get(one.name()) for one in algorithm.destinationParameterDefinitions())
    places = {os.path.realpath(file_of(source)[0]) for source in sources if source}
    for layer in context.project().mapLayers().values() if context.project() else ():
        path = file_of(layer)[0]
        if path and not layer.isEditable() and os.path.realpath(path) in places:
            layer.reload()
            layer.triggerRepaint()


def _is_whole_process(job: Job) -> bool:
    is_command = QgsApplication.platform() == "qgis_process"
    return is_command and job.algorithm.id() in QgsApplication.arguments()


def _fill_folder(job: Job, name: str, scratch: Path, fill: Callable[[Path], object]) -> None:
    fill(scratch)
    for statistics in scratch.glob("*.aux.xml"):
        statistics.unlink()
    inputs = input_places(job)
    for path in scratch.iterdir():
        check_is_free(job, name, Place(str(scratch.parent / path.name), ""), inputs)
        check_writable(scratch.parent / path.name)


def _hand_over(job: Job, name: str, source: str, layer: StyledLayer) -> str:
    """A layer's result. QGIS does the same for the sinks that it makes, but ours were drafts."""
    if is_scratch(job, name):
        return source
    sink, (provider, address) = job.value(name), split_provider(text_of(job, name))
    if provider and is_appended(job, name):
        whole = QgsVectorLayer(source if provider == "ogr" else address, job.label(name), provider)
        source = job.context.temporaryLayerStore().addMapLayer(whole).id()
    if getattr(sink, "destinationProject", None):
        details = QgsProcessingContext.LayerDetails(
            sink.destinationName or job.label(name),
            sink.destinationProject,
            name,
            QgsProcessingUtils.LayerHint.Vector,
        )
        loaded = source if is_appended(job, name) else source_to_load(source, layer)
        job.context.addLayerToLoadOnCompletion(loaded, details)
    return source
