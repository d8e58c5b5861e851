"""Features as coordinate arrays."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from qgis.core import QgsFeatureRequest, QgsGeometry, QgsProcessingFeatureSource, QgsWkbTypes

from ...hydrodesign_plugin.arrays import Array
from ...hydrodesign_plugin.errors import InputError
from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.libraries import Polygon, box, unary_union, wkb
from ...hydrodesign_plugin.terrain.lines import join_pieces
from ...hydrodesign_plugin.terrain.metric import Extent, GroundMetric
from .crs import transformed
from .job import Job


def open_source(job: Job, name: str) -> Any:
    source = job.algorithm.parameterAsSource(job.parameters, name, job.context)
    if source is None:
        raise job.error(name, tr("cannot be opened. Check the path and the format."))
    job.record(name, source.sourceName())
    return source


def each_feature(job: Job, source: Any) -> Iterator[Any]:
    # A self-crossing line is invalid to QGIS, but fine as a river.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for count, feature in enumerate(source.getFeatures(QgsFeatureRequest(), unchecked)):
        if not count % 1000:
            job.monitor.progress(0)
        yield feature


def parts_of(geometry: Any) -> list[Array]:
    """The x, y and z of each part's vertices, with arcs as short segments; z may be NaN."""
    if geometry.isEmpty():
        return []
    straight = geometry.constGet().segmentize()
    return [
        np.array([(v.x(), v.y(), v.z()) for v in part.vertices()]).reshape(-1, 3)
        for part in straight.parts()
    ]


def read_features(job: Job, name: str, crs: Any) -> dict[int, list[Array]]:
    """The parts of each feature, by its id, in `crs`; NaN where they cannot be placed in it."""
    source = open_source(job, name)
    _warn_of_no_crs(job, name, source.sourceCrs(), crs)
    return {
        feature.id(): [
            transformed(job, part[:, :2], source.sourceCrs(), crs)
            for part in parts_of(feature.geometry())
        ]
        for feature in each_feature(job, source)
    }


def read_lines(job: Job, name: str, crs: Any) -> list[Array]:
    """Every part of every feature."""
    return all_parts(job, name, read_features(job, name, crs))


def all_parts(job: Job, name: str, features: Mapping[Any, list[Array]]) -> list[Array]:
    if len(features) > 1 and (unreadable := sum(not parts for parts in features.values())):
        job.monitor.warn(
            tr(
                "'{label}': {count} feature(s) have no readable geometry, and were skipped.",
                label=job.label(name),
                count=unreadable,
            )
        )
    return [_placed(job, name, part) for parts in features.values() for part in parts]


def separate_lines(
    job: Job, features: dict[int, list[Array]], metric: GroundMetric, max_gap: float
) -> dict[Any, dict[int, list[Array]]]:
    """The features as one line under their lowest id, if they all join; else each on its own."""
    if len(features) > 1 and not job.switch("SEPARATE"):
        pieces = [part for parts in features.values() for part in parts]
        with contextlib.suppress(InputError):
            if all(np.isfinite(piece).all() for piece in pieces):
                join_pieces(pieces, metric, max_gap)
                return {min(key for key, parts in features.items() if parts): features}
    return {key: {key: parts} for key, parts in features.items()} or {None: {}}


def into_crs(job: Job, name: str, points: Array, source_crs: Any, crs: Any) -> Array:
    _warn_of_no_crs(job, name, source_crs, crs)
    return _placed(job, name, transformed(job, points, source_crs, crs))


def _warn_of_no_crs(job: Job, name: str, source_crs: Any, crs: Any) -> None:
    if crs.isValid() and not source_crs.isValid():
        job.monitor.warn(
            tr(
                "'{label}' has no CRS, so that of the other layers is assumed.",
                label=job.label(name),
            )
        )


def _placed(job: Job, name: str, moved: Array) -> Array:
    if not np.isfinite(moved).all():
        raise job.error(
            name,
            tr(
                "does not overlap the DEM: its coordinates are impossible in the DEM's CRS. Check "
                "the CRS of both."
            ),
        )
    return moved


def read_areas(job: Job, name: str, crs: Any, extent: Extent) -> Any:
    """The polygons that reach into `extent`, as one Shapely geometry in `crs`; None if none do."""
    if not job.is_set(name):
        return None
    source, areas = open_source(job, name), []
    for feature in each_feature(job, source):
        # A ring that crosses itself still marks land to keep out of.
        for part in feature.geometry().makeValid().asGeometryCollection():
            if part.type() == QgsWkbTypes.GeometryType.PolygonGeometry:
                shape = wkb.loads(bytes(QgsGeometry(part.constGet().segmentize()).asWkb()))
                for polygon in getattr(shape, "geoms", [shape]):
                    rings = (
                        np.array(ring.coords)[:, :2]
                        for ring in (polygon.exterior, *polygon.interiors)
                    )
                    shell, *holes = (
                        into_crs(job, name, ring, source.sourceCrs(), crs) for ring in rings
                    )
                    areas.append(Polygon(shell, holes).buffer(0))
    areas = [area for area in areas if area.intersects(box(*extent))]
    if not areas:
        job.monitor.warn(tr("No excluded area lies on this part of the DEM. Check their CRS."))
    return unary_union(areas) if areas else None
