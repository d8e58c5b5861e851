"""Python's keyword arguments, or the command's options, as the values that a workflow reads."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas

from ...arrays import Array
from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ...workflows.core.crs import NO_CRS, Crs
from ...workflows.core.features import FeatureSource, MapPoint
from ...workflows.core.rasters import RasterSource
from ...workflows.core.results import Raster
from ...workflows.core.tables import OWN_FORMATS, TableFile
from .crs import from_pyproj, split_3d_crs
from .paths import with_wildcards_expanded
from .rasters import raster_in_file, raster_in_memory
from .vectors import features_in_file, features_in_frame
from .workbooks import read_sheets

_LAYER_NAME = "|layername="  # as QGIS names one layer of a file


class FileDoor:
    """See `workflows.core.door.Door`. `values` are by the settings' names in lower case."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values

    def value(self, name: str) -> Any:
        value = self._values.get(name.lower())
        if isinstance(value, pandas.Series):
            return value.to_frame()
        return None if isinstance(value, str) and not value.strip() else value

    def wants(self, name: str) -> bool:
        return True

    def path(self, name: str) -> Path:
        return _file(self.value(name))

    def path_options(self, name: str) -> list[str]:
        return os.fspath(self.value(name)).split("|")[1:]

    def table(self, name: str, label: str) -> TableFile | FeatureSource:
        if isinstance(self.value(name), pandas.DataFrame):
            return self.features(name, label)
        path, layer = file_and_layer(self.value(name))
        if path.suffix.lower() not in OWN_FORMATS:
            with contextlib.suppress(InputError):  # our own reader reads it, or explains it
                return self.features(name, label)
        return TableFile(path, layer)

    def features(self, name: str, label: str) -> FeatureSource:
        value = self.value(name)
        if isinstance(value, pandas.DataFrame):
            return features_in_frame(value, label, name.lower())
        return features_in_file(*file_and_layer(value), label)

    def raster(self, name: str, label: str) -> RasterSource:
        return _raster(self.value(name), label)

    def rasters(self, name: str, label: str) -> list[RasterSource]:
        values = self.value(name)
        if isinstance(values, (str, os.PathLike, Raster)):
            values = [values]
        return [_raster(value, label) for value in with_wildcards_expanded(values)]

    def point(self, name: str) -> MapPoint:
        place, own_crs = _parse_point(self.value(name))
        return MapPoint(
            own_crs, lambda crs: own_crs.transform(place[None], crs, Monitor())[0], own_crs
        )

    def crs(self, name: str) -> Crs:
        return from_pyproj(self.value(name))

    def open_raster(self, path: Path, label: str) -> RasterSource:
        return raster_in_file(path, label, path.name)

    def open_features(self, path: Path, label: str, layer: str = "") -> FeatureSource:
        return replace(features_in_file(path, layer, label), name=path.name)

    def read_sheets(self, path: Path) -> dict[str, list[list[str]]]:
        return read_sheets(path)

    def parse_crs(self, definition: str) -> Crs:
        return from_pyproj(definition)

    def parse_3d_crs(self, definition: str) -> tuple[Crs, str]:
        return split_3d_crs(definition)


def _file(value: Any) -> Path:
    return Path(str(file_and_layer(value)[0]).split("|")[0])


def _raster(value: Any, label: str) -> RasterSource:
    if isinstance(value, Raster):
        return raster_in_memory(value, label)
    return raster_in_file(_file(value), label, _file(value).stem)


def file_and_layer(value: Any) -> tuple[Path, str]:
    """Of `study.gpkg|layername=nodes`, or of a plain path."""
    if not isinstance(value, (str, os.PathLike)):
        raise InputError(
            tr(
                "A file's path is needed here, and not a Python {kind}. Tables and layers may also "
                "be data frames, such as one output of a study.",
                kind=type(value).__name__,
            )
        )
    path, _, layer = os.fspath(value).partition(_LAYER_NAME)
    return Path(path), layer


def _parse_point(value: Any) -> tuple[Array, Crs]:
    """From (x, y), (x, y, CRS), a Shapely point or `x,y [CRS]`; NaN if it is none of these."""
    nowhere = np.full(2, np.nan), NO_CRS
    if isinstance(value, str):
        typed = re.fullmatch(r"\s*([^,]+),([^,\[]+?)\s*(?:\[(.*)\])?\s*", value)
        value = typed.groups() if typed else ()
    elif getattr(value, "geom_type", "") == "Point":
        value = value.x, value.y
    try:
        x, y, *rest = value
        place = np.array([float(x), float(y)])
    except (TypeError, ValueError):
        return nowhere
    if not any(rest):
        return place, NO_CRS
    crs = from_pyproj(rest[0])
    return (place, crs) if crs.is_known else nowhere
