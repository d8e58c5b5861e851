"""What a study found, as plain values that a door then writes or hands over."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array
from ...report.page import Report
from .crs import NO_CRS, Crs
from .outputs import LayerOutput


@dataclass(frozen=True)
class Layer:
    """The values of each field, and a shape for each row if it is on the map."""

    columns: Mapping[str, Any]
    shapes: Sequence[Array | bytes] | Array | None = None  # a point, a line's vertices, or WKB
    crs: Crs = NO_CRS
    added_types: Mapping[str, type] = field(default_factory=dict)  # of fields that vary by run

    @property
    def row_count(self) -> int:
        return len(next(iter(self.columns.values())))

    def with_columns(self, columns: Mapping[str, Any], types: Mapping[str, type]) -> Layer:
        """With more fields at its end, which its output does not declare."""
        return replace(
            self, columns={**self.columns, **columns}, added_types={**self.added_types, **types}
        )

    def type_of(self, output: LayerOutput, name: str) -> type:
        return self.added_types.get(name) or output.type_of(name)


@dataclass(frozen=True)
class Raster:
    elevation: Array  # m; NaN for nodata
    transform: tuple[float, ...]  # GDAL's six terms
    crs: Crs


@dataclass(frozen=True)
class Results:
    """Everything is keyed by the name of its output."""

    layers: Mapping[str, Layer] = field(default_factory=dict)
    figures: Mapping[str, Any] = field(default_factory=dict)
    report: Callable[[], Report] | None = None  # called only if a report is wanted
    rasters: Mapping[str, Raster] = field(default_factory=dict)
    files: Mapping[str, Callable[[Path], None]] = field(default_factory=dict)  # each writes one
    detail: Any = None  # the engine's own result, for a door that does more with it
    name: str = ""  # of the scheme, river or dam, if the study has only one and knows it


def plain_value(value: Any) -> Any:
    """A Python value in place of NumPy's, which QGIS silently refuses; None for NaN and ±∞."""
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def plain_column(values: Any, kind: Callable[[Any], Any]) -> list[Any]:
    """Each `plain_value` as its `kind`. Long records need their numbers done all at once."""
    if kind is float and isinstance(values, np.ndarray) and values.dtype.kind == "f":
        plain: list[Any] = values.tolist()
        for index in np.flatnonzero(~np.isfinite(values)).tolist():
            plain[index] = None
        return plain
    return [None if value is None else kind(value) for value in map(plain_value, values)]


def stack_layers(key_field: str, groups: Mapping[Any, Mapping[str, Layer]]) -> dict[str, Layer]:
    """The layers of several cases joined by name, with a field that tells the cases apart."""
    joined = {}
    for name, first in next(iter(groups.values())).items():
        layers = [group[name] for group in groups.values()]
        columns = {
            column: [value for layer in layers for value in layer.columns[column]]
            for column in first.columns
        }
        columns[key_field] = [
            key for key, layer in zip(groups, layers) for _ in range(layer.row_count)
        ]
        shapes = [shape for layer in layers if layer.shapes is not None for shape in layer.shapes]
        is_on_map = all(layer.shapes is not None for layer in layers)
        joined[name] = replace(first, columns=columns, shapes=shapes if is_on_map else None)
    return joined
