"""What an algorithm found, as plain values that are yet to be written."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsWkbTypes,
)

from ...hydrodesign_plugin.arrays import Array
from ...hydrodesign_plugin.report.page import Report
from .raster_writer import Raster

POINT_Z, LINE, LINE_Z = (
    QgsWkbTypes.Type.PointZ,
    QgsWkbTypes.Type.LineString,
    QgsWkbTypes.Type.LineStringZ,
)
POLYGONS = QgsWkbTypes.Type.MultiPolygon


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
