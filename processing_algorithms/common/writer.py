"""Results as plain values, and their writing to sinks, styles and the report."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsLineString,
    QgsPoint,
    QgsProcessingOutputLayerDefinition,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from ...hydrodesign_plugin.arrays import Array
from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.monitor import interruptibly
from ...hydrodesign_plugin.report.page import Report, render
from .destinations import destination_of, is_scratch, write_folder
from .inert import guard_for
from .job import Job
from .raster_writer import Raster, save_raster, style_raster
from .resources import version
from .staging import Staging, writing

POINT_Z, LINE, LINE_Z = (
    QgsWkbTypes.Type.PointZ,
    QgsWkbTypes.Type.LineString,
    QgsWkbTypes.Type.LineStringZ,
)
POLYGONS = QgsWkbTypes.Type.MultiPolygon
_STYLE_NAME = "HydroDesign"
_SHEETS = (".csv", ".xlsx", ".ods")
_BATCH = 2000  # features between two looks at the cancel button
_FIELD_TYPES = {float: QVariant.Double, int: QVariant.Int, str: QVariant.String}


@dataclass(frozen=True)
class Layer:
    """Columns by field name, each with its type, and for each row any point, line or WKB."""

    columns: Mapping[str, tuple[type, Any]]
    shapes: Sequence[Array | bytes] | Array | None = None
    kind: Any = None
    crs: Any = None
    style: Callable[[Any], None] | None = None


@dataclass(frozen=True)
class Results:
    layers: Mapping[str, Layer] = field(default_factory=dict)
    figures: Mapping[str, Any] = field(default_factory=dict)
    report: Callable[[], Report] | None = None  # called only if a report is wanted
    rasters: Mapping[str, Raster] = field(default_factory=dict)
    folders: Mapping[str, Callable[[Path], None]] = field(default_factory=dict)  # each fills one


def stacked(
    key_field: str, groups: Mapping[Any, Mapping[str, Layer]], key_type: type = str
) -> dict[str, Layer]:
    """The layers of several cases joined by name, with a field that tells the cases apart."""
    joined = {}
    for name, first in next(iter(groups.values())).items():
        layers = {key: group[name] for key, group in groups.items()}
        keys = [key for key, layer in layers.items() for _ in next(iter(layer.columns.values()))[1]]
        columns = {}
        for column, (kind, _) in first.columns.items():
            columns[column] = (
                kind,
                [value for layer in layers.values() for value in layer.columns[column][1]],
            )
        columns[key_field] = (key_type, keys)
        shapes = [
            shape for layer in layers.values() if layer.shapes is not None for shape in layer.shapes
        ]
        joined[name] = replace(
            first, columns=columns, shapes=None if first.shapes is None else shapes
        )
    return joined


def write_results(job: Job, results: Results) -> dict[str, Any]:
    """Until the last step nothing of the user's is touched, so a run may fail or be cancelled."""
    page = None
    if results.report and job.is_set("REPORT"):
        report = interruptibly(results.report, job.monitor)
        page = render(report, job.inputs(), job.monitor.notes, f"HydroDesign {version()}")
    wanted = {name: layer for name, layer in results.layers.items() if job.is_set(name)}
    outputs = {name: _plain(value) for name, value in results.figures.items()}
    algorithm, given = job.algorithm, job.parameters
    with Staging(job) as staging:
        staged, in_place = [], {}
        for name, layer in wanted.items():
            place, sink = destination_of(job, name), job.value(name)
            is_appended = (
                isinstance(sink, QgsProcessingOutputLayerDefinition) and sink.useRemapping()
            )
            if path := None if is_appended else staging.path_for(name):
                _write_layer(
                    job,
                    name,
                    layer,
                    _batches(job, layer, path),
                    _redirected(sink, path),
                    staging.close,
                )
                staged.append(name)
            elif is_scratch(job, name):
                outputs[name] = _write_layer(job, name, layer, _batches(job, layer), sink)
            else:  # a table among others, which cannot be put back once it is begun
                in_place[name] = list(_batches(job, layer, place.path if place else ""))
        for name, raster in results.rasters.items():
            path = staging.path_for(name)
            outputs[name] = algorithm.parameterAsOutputLayer(given, name, job.context)
            with writing(job, name):
                save_raster(path or outputs[name], raster, job.monitor.part(0.95, 0.99))
        if page is not None:
            path = staging.path_for("REPORT")
            outputs["REPORT"] = algorithm.parameterAsFileOutput(given, "REPORT", job.context)
            with writing(job, "REPORT"):
                Path(path or outputs["REPORT"]).write_text(page, encoding="utf-8")
        for name, fill in results.folders.items():
            outputs[name] = write_folder(job, name, fill)
        if not results.folders:  # else it is too late to cancel
            staging.finish()
        for name, batches in in_place.items():
            outputs[name] = _write_layer(job, name, wanted[name], batches, job.value(name))
        staging.commit()
    for name in staged:
        outputs[name] = algorithm.parameterAsOutputLayer(given, name, job.context)
    for name, layer in wanted.items():
        outputs[name] = _finish_layer(job, layer, outputs[name])
    for name, raster in results.rasters.items():
        style_raster(outputs[name], raster)
    return outputs


def _redirected(sink: Any, path: str) -> Any:
    """The same options, such as the encoding, for another file that is not to be loaded."""
    redirected = QgsProcessingOutputLayerDefinition(path)
    redirected.createOptions = getattr(sink, "createOptions", {})
    return redirected


def _plain(value: Any) -> Any:
    """QGIS silently refuses NumPy's scalars."""
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _batches(job: Job, layer: Layer, path: str = "") -> Iterator[list[Any]]:
    """The features for the file at `path`, a few at a time."""
    fields, guard = _fields(layer), guard_for(path)
    kinds = [kind for kind, _ in layer.columns.values()]
    rows = enumerate(zip(*(values for _, values in layer.columns.values())))
    while batch := list(islice(rows, _BATCH)):
        job.monitor.progress(0)
        features = []
        for index, row in batch:
            feature = QgsFeature(fields)
            feature.setAttributes(
                [
                    None if value is None else guard(str(value)) if kind is str else kind(value)
                    for kind, value in zip(kinds, map(_plain, row))
                ]
            )
            if layer.shapes is not None:
                feature.setGeometry(_geometry(layer.shapes[index]))
            features.append(feature)
        yield features


def _geometry(shape: Array | bytes) -> Any:
    if isinstance(shape, bytes):
        geometry = QgsGeometry()
        geometry.fromWkb(shape)
        return geometry
    if shape.ndim == 1:
        return QgsGeometry(QgsPoint(*shape.tolist()))
    return QgsGeometry(QgsLineString(*shape.T.tolist()))


def _fields(layer: Layer) -> Any:
    fields = QgsFields()
    for name, (kind, _) in layer.columns.items():
        fields.append(QgsField(name, _FIELD_TYPES[kind]))
    return fields


def save_to_geopackage(job: Job, layer: Layer, path: str, table: str) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.fileEncoding = "GPKG", table, "UTF-8"
    if Path(path).exists():
        options.actionOnExistingFile = (
            QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        )
    writer = QgsVectorFileWriter.create(
        path, _fields(layer), layer.kind, layer.crs, job.context.transformContext(), options
    )
    if not all(map(writer.addFeatures, _batches(job, layer))):
        raise OSError(0, writer.errorMessage())
    del writer  # closes the file
    if layer.style:
        _apply_style(job, f"{path}|layername={table}", layer.style)


def _write_layer(
    job: Job,
    name: str,
    layer: Layer,
    batches: Iterable[list[Any]],
    destination: Any,
    close: Callable[[list[Any]], None] = list.clear,
) -> str:
    kind = QgsWkbTypes.Type.NoGeometry if layer.shapes is None else layer.kind
    crs = layer.crs or QgsCoordinateReferenceSystem()
    sink, target = job.algorithm.parameterAsSink(
        {name: destination}, name, job.context, _fields(layer), kind, crs
    )
    try:
        fast = QgsFeatureSink.Flag.FastInsert
        for batch in batches:
            if not sink.addFeatures(batch, fast) or not sink.flushBuffer():
                raise job.error(name, tr("could not be written: {reason}", reason=sink.lastError()))
    finally:
        held = [sink]
        del sink
        close(held)  # a file closes with its last reference
    return target


def _finish_layer(job: Job, layer: Layer, target: str) -> str:
    if layer.shapes is None and target.lower().endswith(".shp"):
        return f"{target[:-4]}.dbf"  # all that a shapefile without shapes consists of
    scratch = job.context.temporaryLayerStore().mapLayer(target)
    if scratch is not None and not (layer.crs and layer.crs.isValid()):
        scratch.setCrs(QgsCoordinateReferenceSystem())  # QGIS would call a site grid WGS 84
    if layer.style and layer.shapes is not None and not target.lower().endswith(_SHEETS):
        _apply_style(job, target, layer.style)
    return target


def _apply_style(job: Job, target: str, style: Callable[[Any], None]) -> None:
    """Style a scratch layer in place, and save a file's style with it."""
    scratch = job.context.temporaryLayerStore().mapLayer(target)
    if scratch is not None:
        style(scratch)
        return
    layer = QgsVectorLayer(target, "", "ogr")
    if not layer.isValid():
        return
    style(layer)
    if layer.dataProvider().storageType() != "GPKG":
        layer.saveNamedStyle(layer.styleURI())
        return
    # Asked to save over an earlier run's style, QGIS 3.22 opens a dialog, and so hangs.
    count, ids, names, *_ = layer.listStylesInDatabase()
    for style_id, name in list(zip(ids, names))[: max(count, 0)]:
        if name == _STYLE_NAME:
            layer.deleteStyleFromDatabase(style_id)
    layer.saveStyleToDatabase(_STYLE_NAME, "", True, "")
