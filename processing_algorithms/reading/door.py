"""An algorithm's parameters as the plain values that a workflow reads."""

from __future__ import annotations

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProperty,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...hydrodesign_plugin.arrays import Array
from ...hydrodesign_plugin.workflows.core.crs import Crs
from ...hydrodesign_plugin.workflows.core.features import FeatureSource, MapPoint
from ...hydrodesign_plugin.workflows.core.origins import Formula
from ...hydrodesign_plugin.workflows.core.rasters import RasterSource
from ...hydrodesign_plugin.workflows.core.tables import TableFile
from ..common.job import Job
from .crs import from_qgis, split_3d_crs, to_qgis
from .files import reference_of, table_file
from .formulas import value_of, with_formulas
from .rasters import raster_source
from .vectors import feature_source, features_in_file, order_in
from .workbooks import read_sheets

# QGIS can deadlock when two background runs open one GeoPackage at the same moment.
_OPENING = threading.RLock()


class QgisDoor:
    """See `workflows.core.door.Door`."""

    def __init__(self, job: Job) -> None:
        self._job, self._given = job, with_formulas(job.algorithm, job.parameters)

    def _converted(self, convert: Callable[..., Any], name: str, *more: Any) -> Any:
        """A parameter through one of QGIS's `parameterAs…` methods."""
        job = self._job
        return convert(job.algorithm, job.parameters, name, job.context, *more)

    def value(self, name: str) -> Any:
        value, kind = self._job.value(name), self._job.definition(name).type()
        if isinstance(override := self._given.get(name), QgsProperty):
            worked_out = value_of(override, self._job.label(name), self._job.context)
            if kind == "number" or isinstance(worked_out, Formula):
                return worked_out
        if kind == "boolean":
            return self._converted(QgsProcessingAlgorithm.parameterAsBoolean, name)
        if kind == "crs" and not isinstance(value, str) and not self.crs(name).is_known:
            return None  # as a dialog gives a CRS that was left empty
        return value

    def wants(self, name: str) -> bool:
        return self._job.is_set(name)

    def path(self, name: str) -> Path:
        return Path(self._converted(QgsProcessingAlgorithm.parameterAsFile, name).split("|")[0])

    def path_options(self, name: str) -> list[str]:
        return self._converted(QgsProcessingAlgorithm.parameterAsString, name).split("|")[1:]

    def table(self, name: str, label: str) -> TableFile | FeatureSource:
        with _OPENING:
            return table_file(self._job, name) or self.features(name, label)

    def features(self, name: str, label: str) -> FeatureSource:
        with _OPENING:
            source = self._converted(QgsProcessingAlgorithm.parameterAsSource, name)
            return feature_source(source, label, self._job.context, self._order(name))

    def _order(self, name: str) -> Callable[[int], Any] | None:
        """A sort key for ids. QGIS gives a selection in no order, and unsaved rows before all."""
        job = self._job
        layer, is_subset = reference_of(job, name)
        if not isinstance(layer, QgsVectorLayer) or not (is_subset or layer.isModified()):
            return None
        whole = job.algorithm.parameterAsSource({name: layer}, name, job.context)
        return order_in(whole)

    def raster(self, name: str, label: str) -> RasterSource:
        layer = self._converted(QgsProcessingAlgorithm.parameterAsRasterLayer, name)
        return raster_source(layer, label, self._job.context)

    def rasters(self, name: str, label: str) -> list[RasterSource]:
        job, sources = self._job, []
        given = job.value(name)
        # One at a time, because QGIS leaves out what it cannot open.
        for one in given if isinstance(given, list) else [given]:
            layers = job.algorithm.parameterAsLayerList({name: one}, name, job.context)
            about = f"{label}: {one}" if isinstance(one, str) else label
            sources += [raster_source(layer, about, job.context) for layer in layers or [None]]
        return sources

    def point(self, name: str) -> MapPoint:
        job = self._job

        def in_crs(crs: Crs) -> Array:
            point = self._converted(QgsProcessingAlgorithm.parameterAsPoint, name, to_qgis(crs))
            return np.full(2, np.nan) if point.isEmpty() else np.array([point.x(), point.y()])

        # For a point with no CRS of its own, QGIS answers with that of the context's project.
        own_crs, map_crs = (
            from_qgis(job.algorithm.parameterAsPointCrs(job.parameters, name, context), job.context)
            for context in (QgsProcessingContext(), job.context)
        )
        return MapPoint(own_crs, in_crs, map_crs)

    def crs(self, name: str) -> Crs:
        native = self._converted(QgsProcessingAlgorithm.parameterAsCrs, name)
        return from_qgis(native, self._job.context)

    def open_raster(self, path: Path, label: str) -> RasterSource:
        return raster_source(QgsRasterLayer(str(path), path.name), label, self._job.context)

    def open_features(self, path: Path, label: str, layer: str = "") -> FeatureSource:
        with _OPENING:
            return features_in_file(path, label, self._job.context, layer)

    def read_sheets(self, path: Path) -> dict[str, list[list[str]]]:
        return read_sheets(path)

    def parse_crs(self, definition: str) -> Crs:
        return from_qgis(QgsCoordinateReferenceSystem(definition), self._job.context)

    def parse_3d_crs(self, definition: str) -> tuple[Crs, str]:
        return split_3d_crs(definition, self._job.context)
