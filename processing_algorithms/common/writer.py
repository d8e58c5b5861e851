"""Results as plain values, and their writing to sinks, styles and the report."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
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
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from ...hydrodesign_plugin.arrays import Array
from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.report.page import Report, render
from .destinations import write_folder
from .job import Job
from .raster_writer import Raster, write_raster
from .resources import version

POINT_Z, LINE, LINE_Z = (
    QgsWkbTypes.Type.PointZ,
    QgsWkbTypes.Type.LineString,
    QgsWkbTypes.Type.LineStringZ,
)
POLYGONS = QgsWkbTypes.Type.MultiPolygon
_STYLE_NAME = "HydroDesign"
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
    """Prepare everything, which can be cancelled; then write, which cannot."""
    page = None
    if results.report and job.is_set("REPORT"):
        page = render(results.report(), job.inputs(), job.monitor.notes, f"HydroDesign {version()}")
    wanted = {name: layer for name, layer in results.layers.items() if job.is_set(name)}
    features = {name: _features(job, layer) for name, layer in wanted.items()}
    job.monitor.progress(1)
    outputs = {name: _plain(value) for name, value in results.figures.items()}
    for name, layer in wanted.items():
        outputs[name] = _write_layer(job, name, layer, features[name])
    for name, raster in results.rasters.items():
        outputs[name] = write_raster(job, name, raster)
    for name, fill in results.folders.items():
        outputs[name] = write_folder(job, name, fill)
    if page is not None:
        outputs["REPORT"] = job.algorithm.parameterAsFileOutput(
            job.parameters, "REPORT", job.context
        )
        try:
            Path(outputs["REPORT"]).write_text(page, encoding="utf-8")
        except OSError as error:
            raise job.error(
                "REPORT", tr("could not be written: {reason}", reason=error.strerror)
            ) from error
    return outputs


def _plain(value: Any) -> Any:
    """QGIS silently refuses NumPy's scalars."""
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _features(job: Job, layer: Layer) -> list[Any]:
    columns = [
        [None if (plain := _plain(value)) is None else kind(plain) for value in values]
        for kind, values in layer.columns.values()
    ]
    features = []
    for index, attributes in enumerate(zip(*columns)):
        if not index % 2000:
            job.monitor.progress(0)
        feature = QgsFeature()
        feature.setAttributes(list(attributes))
        if layer.shapes is not None:
            feature.setGeometry(_geometry(layer.shapes[index]))
        features.append(feature)
    return features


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
    if not writer.addFeatures(_features(job, layer)):
        raise OSError(0, writer.errorMessage())
    del writer  # closes the file
    if layer.style:
        _apply_style(job, f"{path}|layername={table}", layer.style)


def _write_layer(job: Job, name: str, layer: Layer, features: list[Any]) -> str:
    fields = _fields(layer)
    kind = QgsWkbTypes.Type.NoGeometry if layer.shapes is None else layer.kind
    crs = layer.crs or QgsCoordinateReferenceSystem()
    sink, target = job.algorithm.parameterAsSink(
        job.parameters, name, job.context, fields, kind, crs
    )
    is_sheet = target.lower().endswith(".csv")
    for feature in features:
        attributes = [inert(value) if is_sheet else value for value in feature.attributes()]
        feature.setFields(fields, False)
        feature.setAttributes(attributes)
    if not sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert) or not sink.flushBuffer():
        raise job.error(name, tr("could not be written: {reason}", reason=sink.lastError()))
    del sink  # closes the file
    if layer.shapes is None and target.lower().endswith(".shp"):
        return f"{target[:-4]}.dbf"  # all that a shapefile without shapes consists of
    if layer.style and layer.shapes is not None and not is_sheet:
        _apply_style(job, target, layer.style)
    return target


def inert(value: Any) -> Any:
    """A spreadsheet would run text that begins with = as a formula."""
    return (
        f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@")) else value
    )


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
