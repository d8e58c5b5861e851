"""A layer of results as QGIS's fields and features, and its style saved with it."""

from __future__ import annotations

import sqlite3
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsEditorWidgetSetup,
    QgsFeature,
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
from qgis.PyQt.QtXml import QDomDocument

from ...hydrodesign_plugin.arrays import Array
from ...hydrodesign_plugin.disk.checks import check_rows, incomplete, write_bytes
from ...hydrodesign_plugin.inert import guard_for
from ...hydrodesign_plugin.report.fields.display import Display, display_of
from ...hydrodesign_plugin.workflows.core.outputs import Geometry
from ...hydrodesign_plugin.workflows.core.results import Layer, plain_column
from ..common.job import Job
from ..reading.crs import to_qgis
from .drivers import failure, gdal_failures
from .site_grids import crs_to_store

Style = Callable[[Any], None]  # gives a QGIS layer its symbols and labels

_STYLE_NAME = "HydroDesign"
_BATCH = 2000  # features between two looks at the cancel button
_FIELD_TYPES = {float: QVariant.Double, int: QVariant.Int, str: QVariant.String}
_WKB_TYPES = {
    Geometry.NONE: QgsWkbTypes.Type.NoGeometry,
    Geometry.POINT: QgsWkbTypes.Type.Point,
    Geometry.POINT_Z: QgsWkbTypes.Type.PointZ,
    Geometry.LINE: QgsWkbTypes.Type.LineString,
    Geometry.LINE_Z: QgsWkbTypes.Type.LineStringZ,
    Geometry.POLYGON: QgsWkbTypes.Type.MultiPolygon,
}


@dataclass(frozen=True)
class StyledLayer:
    """A study's layer, with what QGIS needs to write and draw it."""

    content: Layer
    type_of: Callable[[str], type]  # of a field
    geometry: Geometry
    style: Style | None
    displays: Mapping[str, Display] = field(default_factory=dict)  # else by the fields' names

    @property
    def look(self) -> Style:
        """Its aliases, its rounding and its style. It keeps none of the rows."""
        displays = {
            name: self.displays.get(name)
            or (None if name in self.content.added_types else display_of(name, self.type_of(name)))
            for name in self.content.columns
        }
        return partial(_dress, displays, self.style)

    @property
    def is_spatial(self) -> bool:
        return self.content.shapes is not None

    @property
    def wkb_type(self) -> Any:
        return _WKB_TYPES[self.geometry if self.is_spatial else Geometry.NONE]

    @property
    def crs(self) -> Any:
        return to_qgis(self.content.crs)

    @property
    def fields(self) -> Any:
        fields = QgsFields()
        for name in self.content.columns:
            kind = self.type_of(name)
            # An id needs 64 bits, and so may a whole number from the user's own layer.
            is_long = kind is int and (name.endswith("_id") or name in self.content.added_types)
            fields.append(QgsField(name, QVariant.LongLong if is_long else _FIELD_TYPES[kind]))
        return fields


def _dress(displays: Mapping[str, Display | None], style: Style | None, layer: Any) -> None:
    fields = layer.fields()
    is_shortened = layer.dataProvider().storageType() == "ESRI Shapefile"
    for place, (name, display) in enumerate(displays.items()):
        index = place if is_shortened and len(fields) == len(displays) else fields.indexOf(name)
        if display and index >= 0:
            layer.setFieldAlias(index, display.alias)
            if display.decimals is not None and fields.at(index).type() == QVariant.Double:
                setup = QgsEditorWidgetSetup("Range", dict(display.range_options))
                layer.setEditorWidgetSetup(index, setup)
    if style and layer.isSpatial():
        style(layer)


def features_of(job: Job, layer: StyledLayer, path: str = "") -> Iterator[Any]:
    """The features for the file at `path`. For speed, each is the same object filled anew."""
    columns, shapes = layer.content.columns, layer.content.shapes
    guard, feature = guard_for(path), QgsFeature(layer.fields)

    def safe_text(value: Any) -> str:
        return guard(str(value))

    converters = [safe_text if kind is str else kind for kind in map(layer.type_of, columns)]
    for first in range(0, layer.content.row_count, _BATCH):
        job.monitor.progress(0)
        parts = (values[first : first + _BATCH] for values in columns.values())
        for index, row in enumerate(zip(*map(plain_column, parts, converters)), start=first):
            feature.setAttributes(list(row))
            if shapes is not None:
                feature.setGeometry(_geometry(shapes[index]))
            yield feature


def batches_of(job: Job, layer: StyledLayer, path: str = "") -> Iterator[list[Any]]:
    """The same a few at a time, since a database commits each addition."""
    features = map(QgsFeature, features_of(job, layer, path))
    while batch := list(islice(features, _BATCH)):
        yield batch


def _geometry(shape: Array | bytes) -> Any:
    if isinstance(shape, bytes):
        geometry = QgsGeometry()
        geometry.fromWkb(shape)
        return geometry
    if shape.ndim == 1:
        return QgsGeometry(QgsPoint(*shape.tolist()))
    return QgsGeometry(QgsLineString(*shape.T.tolist()))


def save_to_geopackage(job: Job, layer: StyledLayer, path: str, table: str) -> None:
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.fileEncoding = "GPKG", table, "UTF-8"
    if Path(path).exists():
        options.actionOnExistingFile = (
            QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        )
    crs = crs_to_store(layer.content.crs, ".gpkg")
    writer = QgsVectorFileWriter.create(
        path, layer.fields, layer.wkb_type, crs, job.context.transformContext(), options
    )
    try:
        if not all(map(writer.addFeatures, batches_of(job, layer))):
            raise failure(writer.errorMessage())
    finally:
        with gdal_failures() as failures:
            del writer  # closes the file
    if failures:
        raise failure(failures[0])
    check_rows(Path(path), table, layer.content.row_count)
    save_style(QgsVectorLayer(f"{path}|layername={table}", "", "ogr"), layer.look, Path(path))


def save_style(layer: Any, style: Style, path: Path) -> None:
    """In the layer's GeoPackage, or else beside its file, which is at `path`."""
    if not layer.isValid():
        raise incomplete(path.name)
    style(layer)
    if layer.dataProvider().storageType() != "GPKG":
        write_qml(layer, path)
        return
    # Asked to save over an earlier run's style, QGIS 3.22 opens a dialog, and so hangs.
    for style_id in _own_styles(layer):
        layer.deleteStyleFromDatabase(style_id)
    if (
        _own_styles(layer)
        or layer.saveStyleToDatabase(_STYLE_NAME, "", True, "")
        or not _own_styles(layer)
    ):
        raise incomplete(path.name)


def _own_styles(layer: Any) -> list[str]:
    """Their ids, from the file itself. QGIS's own list may lack a style that was just saved."""
    path, _, table = layer.source().partition("|layername=")
    query = (
        "SELECT id FROM layer_styles WHERE styleName = ? AND lower(?) IN ('', lower(f_table_name))"
    )
    with closing(sqlite3.connect(path)) as store:
        if not store.execute("PRAGMA table_info(layer_styles)").fetchall():
            return []
        return [str(key) for (key,) in store.execute(query, [_STYLE_NAME, table])]


def write_qml(layer: Any, path: Path) -> None:
    """Beside the layer's file. QGIS's own saving would not report a full disk."""
    document = QDomDocument()
    layer.exportNamedStyle(document)
    write_bytes(path.with_suffix(".qml"), document.toString(2).encode())
