"""The points, contours, cloud or surface model that a DEM is made from, on a plane in metres."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from ...arrays import Array, cumulative
from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ...tables.drawings.drawing import ShapeKind
from ...tables.drawings.formats import SpatialFormat, format_of, grid_file
from ...tables.survey.las import LasFile, is_las
from ...terrain.raster.grid import Window
from ...terrain.surfaces.cloud import CHUNK, Cloud
from ..core.crs import Crs, utm_code
from ..core.features import FeatureSource
from ..core.inputs import layer_in_path, optional_file, optional_layer
from ..core.outputs import Geometry
from .dem import RasterSettings, open_dem
from .drawings.contours import wrong_contours
from .drawings.ground import ground_of
from .drawings.opening import open_drawing
from .las_crs import cloud_reference
from .survey_files import SurveyFileSettings, read_survey
from .survey_layers import FieldReading, read_shapes

_SCALE_SAMPLE = 2000  # points at which the map's scale is measured


class SurfaceSourceSettings(SurveyFileSettings, RasterSettings):
    input = optional_layer(
        tr("Points or contours"),
        tr("With 3D geometry or an elevation field."),
        Geometry.POINT,
        Geometry.LINE,
    )
    file = optional_file(
        tr("Or a file"),
        tr(
            "LAS, LAZ, a surface model, DXF, KML, KMZ, GeoPackage, LandXML, or any file that "
            "Import survey reads."
        ),
    )


@dataclass(frozen=True)
class WorkingPlane:
    """The DEM's map coordinates, scaled so that they are metres on the ground."""

    data_crs: Crs
    dem_crs: Crs
    metres_per_unit: float  # on the ground at the site, in one unit of `dem_crs`

    def place(self, points: Array, monitor: Monitor) -> Array:
        """x, y and z of the data, with x and y moved onto the plane."""
        on_map = self.data_crs.transform(points[:, :2], self.dem_crs, monitor)
        return np.column_stack([on_map * self.metres_per_unit, points[:, 2]])

    def place_cloud(self, cloud: Cloud, monitor: Monitor) -> Cloud:
        # Unlike a generator, `map` keeps no chunk after handing it on.
        return replace(cloud, read=lambda: map(partial(self.place, monitor=monitor), cloud.read()))


@dataclass(frozen=True)
class SurfaceSource:
    plane: WorkingPlane
    cloud: Cloud  # on the plane
    # The same points as they were drawn, if any are in lines or in triangles.
    parts: Sequence[Array] = ()
    faces: Array = field(default_factory=lambda: np.zeros((0, 3, 3)))
    is_dense: bool = False  # a cloud or a surface model, which may hold trees and roofs
    is_classified: bool = False  # its ground is already told from its trees and roofs


def read_surface_source(settings: SurfaceSourceSettings, monitor: Monitor) -> SurfaceSource:
    layer, path = settings.input, settings.file
    if layer and not path:
        return _from_layer(layer, settings, monitor)
    if layer or not path:
        raise InputError(tr("Give either a layer or a file, and not both."))
    path = grid_file(path)
    if is_las(path):
        return _from_las(path, settings, monitor)
    found = format_of(path)
    if found is SpatialFormat.RASTER:
        return _from_surface_model(path, settings, monitor)
    if found is SpatialFormat.LAYER:
        layer = settings.door.open_features(
            path, SurfaceSourceSettings.file.label, layer_in_path(settings)
        )
        return _from_layer(layer, settings, monitor)
    if found:
        return _from_drawing(path, settings, monitor)
    return _from_survey_file(path, settings, monitor)


def _working_plane(
    points: Array, declared: Crs, name: str, settings: SurfaceSourceSettings, monitor: Monitor
) -> WorkingPlane:
    """`points` show where the data lie. Data in degrees go to the chosen CRS, or else to UTM."""
    chosen = settings.crs
    data_crs = dem_crs = declared if declared.is_known else chosen
    if data_crs.is_geographic:
        utm = utm_code(*np.median(points[:, :2], axis=0))
        dem_crs = chosen if chosen.is_planar else settings.door.parse_crs(utm)
        monitor.info(
            tr(
                "{source} is in degrees, so the DEM is made in {crs}.",
                source=name,
                crs=dem_crs.name,
            )
        )
    elif chosen.is_known and chosen != data_crs:
        monitor.warn(tr("{source} declares its own CRS, which was kept.", source=name))
    sample = data_crs.transform(points[:: len(points) // _SCALE_SAMPLE + 1, :2], dem_crs, monitor)
    metric = dem_crs.metric_of_points(sample, name, monitor)
    scale = np.sqrt(metric.area_scale(*np.median(sample, axis=0)))
    return WorkingPlane(data_crs, dem_crs, float(scale))


def _from_survey_file(
    path: Path, settings: SurfaceSourceSettings, monitor: Monitor
) -> SurfaceSource:
    placed = read_survey(path, settings, monitor)
    points = placed.survey.points
    ground = points[~(placed.is_outlier | placed.survey.is_control)]
    plane = _working_plane(points, placed.crs, path.name, settings, monitor)
    return SurfaceSource(plane, plane.place_cloud(Cloud.of(ground), monitor))


def _from_layer(
    layer: FeatureSource, settings: SurfaceSourceSettings, monitor: Monitor
) -> SurfaceSource:
    reading = FieldReading(settings.elevation_column, settings.z_unit, settings.decimal_mark)
    parts = read_shapes(layer, reading, monitor)
    wrong = set(wrong_contours(parts, layer.name, monitor))
    parts = [part for index, part in enumerate(parts) if index not in wrong]
    return _from_parts(parts, [], layer.crs, layer.name, settings, monitor)


def _from_drawing(path: Path, settings: SurfaceSourceSettings, monitor: Monitor) -> SurfaceSource:
    selection = open_drawing(path, settings, settings.crs, settings.elevation_column, monitor)
    shapes = ground_of(selection, monitor)
    parts = [shape.vertices for shape in shapes if shape.kind is not ShapeKind.FACE]
    faces = [shape.vertices for shape in shapes if shape.kind is ShapeKind.FACE]
    return _from_parts(parts, faces, selection.crs, path.name, settings, monitor)


def _from_parts(
    parts: list[Array],
    faces: list[Array],
    crs: Crs,
    name: str,
    settings: SurfaceSourceSettings,
    monitor: Monitor,
) -> SurfaceSource:
    vertices = np.concatenate([*parts, *faces])
    plane = _working_plane(vertices, crs, name, settings, monitor)
    vertices = plane.place(vertices, monitor)
    if len(vertices) == len(parts):  # only points
        return SurfaceSource(plane, Cloud.of(vertices))
    *placed, corners = np.split(
        vertices, cumulative(np.array([len(one) for one in parts], int))[1:]
    )
    return SurfaceSource(plane, Cloud.of(vertices), placed, corners.reshape(-1, 3, 3))


def _from_las(path: Path, settings: SurfaceSourceSettings, monitor: Monitor) -> SurfaceSource:
    las = LasFile.open(path, monitor)
    crs, scale = cloud_reference(las, settings.crs, settings.z_unit, settings.door, monitor)
    is_classified = las.has_ground_class(monitor)
    if is_classified:
        monitor.info(tr("{source}: its ground and water classes are used.", source=path.name))

    def chunks() -> Iterator[Array]:
        return (chunk * scale for chunk in las.chunks(only_ground=is_classified))

    source = _dense_source(Cloud(chunks, las.header.count), crs, path.name, settings, monitor)
    return replace(source, is_classified=is_classified)


def _from_surface_model(
    path: Path, settings: SurfaceSourceSettings, monitor: Monitor
) -> SurfaceSource:
    raster = settings.door.open_raster(path, SurfaceSourceSettings.file.label)
    dem = open_dem(raster, settings, monitor, keeps_gaps=True)
    rows, columns = dem.frame.shape

    def cell_centres() -> Iterator[Array]:
        step = max(CHUNK // columns, 1)
        for top in range(0, rows, step):
            strip = dem.read(Window(top, 0, min(step, rows - top), columns))
            row, column = np.nonzero(np.isfinite(strip.elevation))
            places = strip.frame.to_map(row + 0.5, column + 0.5)
            yield np.column_stack([places, strip.elevation[row, column]])

    cloud = Cloud(cell_centres, rows * columns)
    return _dense_source(cloud, raster.crs, path.name, settings, monitor)


def _dense_source(
    cloud: Cloud, crs: Crs, name: str, settings: SurfaceSourceSettings, monitor: Monitor
) -> SurfaceSource:
    first_chunk = next((chunk for chunk in cloud.read() if len(chunk)), None)
    if first_chunk is None:
        raise InputError(tr("{source} has no points. Export it again.", source=name))
    plane = _working_plane(first_chunk, crs, name, settings, monitor)
    return SurfaceSource(plane, plane.place_cloud(cloud, monitor), is_dense=True)
