"""Soundings from a file or a layer, in a known CRS, with their depths in metres."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....i18n import tr
from ....monitor import Monitor, interruptibly
from ....tables.drawings.geopackage import FEATURES, geopackage_contents
from ....tables.formats.reader import first_that_fits, read_tables
from ....tables.parsing.body import Body
from ....tables.parsing.columns import Overrides, find_column, read_column, required_columns
from ....tables.parsing.table import Table, check_size, make_row
from ....tables.survey.coordinate_order import CoordinateOrder
from ....tables.survey.depths import DEPTH, DEPTH_OR_Z
from ....tables.survey.points import EASTING, NORTHING, survey_from_table
from ....terrain.lakes.soundings import are_far, are_spikes, as_depths, without
from ....terrain.raster.voids import is_no_elevation
from ....units import METRE, Unit
from ...core.crs import WGS84, Crs
from ...core.features import FeatureSource
from ...core.inputs import layer_in_path, optional_file, optional_layer
from ...core.outputs import Geometry
from ...core.values import Choice, Option, Text
from ...table_settings import TableSettings
from ..dem import ELEVATION_UNITS
from ..survey_files import SurveyFileSettings, placement_in

_LAYER_SUFFIXES = (".shp", ".gpkg", ".geojson")
_DRAWING_SUFFIXES = (".kml", ".kmz", ".dxf", ".gpx")


class SoundingSettings(TableSettings):
    input = optional_layer(
        tr("Soundings"),
        tr("Points, or depth contours, with a field of depths."),
        Geometry.POINT,
        Geometry.LINE,
    )
    file = optional_file(tr("Or a file"), tr("A table of two coordinates and a depth."))
    crs = SurveyFileSettings.crs
    order = SurveyFileSettings.order
    x_column = SurveyFileSettings.x_column
    y_column = SurveyFileSettings.y_column
    depth_column = Text(tr("Depth column"), SurveyFileSettings.x_column.help)
    depth_unit: Choice[Unit | None] = Choice(
        tr("Unit of the depths"),
        tr("Depths may be positive or negative. The log states the unit used."),
        [Option("auto", tr("As declared by the data, else metres"), None), *ELEVATION_UNITS],
    )


@dataclass(frozen=True)
class Soundings:
    name: str
    points: Array  # x, y and depth in metres
    crs: Crs


def read_soundings(
    settings: SoundingSettings, level: float, crs_of_site: Crs, monitor: Monitor
) -> Soundings:
    """Without the false ones. Coordinates with no CRS are in the chosen one, else the site's."""
    layer, path = settings.input, settings.file
    if path and not layer and path.suffix.lower() in (*_LAYER_SUFFIXES, *_DRAWING_SUFFIXES):
        layer, path = _only_layer(path, settings), None
    overrides = Overrides(
        columns={
            EASTING.label: settings.x_column,
            NORTHING.label: settings.y_column,
            DEPTH.label: settings.depth_column,
        },
        units={DEPTH.label: settings.depth_unit} if settings.depth_unit else {},
        decimal_mark=settings.decimal_mark,
    )
    assumed = settings.crs if settings.crs.is_known else crs_of_site
    if layer and not path:
        crs = layer.crs if layer.crs.is_known else assumed
        name, points = layer.name, _from_layer(layer, overrides, monitor)
    elif path and not layer:
        name, (points, crs) = path.name, _from_table(path, settings, overrides, assumed, monitor)
    else:
        raise InputError(tr("Give either a layer or a file, and not both."))
    if crs.is_in_feet and not settings.depth_unit:
        monitor.warn(
            tr(
                "The CRS is in feet. If the depths are too and their heading does not say so, "
                "choose their unit."
            )
        )
    points[:, 2] = as_depths(points[:, 2], level, name, monitor)
    return Soundings(name, _true_ones(points, crs, name, monitor), crs)


def _only_layer(path: Path, settings: SoundingSettings) -> FeatureSource:
    """To take the first of several would lose soundings, or mix them with the land."""
    suffix = path.suffix.lower()
    contents = geopackage_contents(path) if suffix == ".gpkg" else {}
    names = [name for name, kind in contents.items() if kind == FEATURES]
    if named := layer_in_path(settings):
        names = [named]
    if len(names) > 1 or suffix in _DRAWING_SUFFIXES:
        raise InputError(
            tr(
                "{source} may hold more than soundings. Add its layer of soundings to the map, and "
                "give that layer in place of the file.",
                source=path.name,
            )
        )
    return settings.door.open_features(path, SoundingSettings.file.label, "".join(names))


def _true_ones(points: Array, crs: Crs, name: str, monitor: Monitor) -> Array:
    points = without(points, np.isnan(points[:, 2]), tr("they are above the water"), monitor)
    places = crs.local_metres(points[:, :2], name, monitor)
    is_far = are_far(places)
    near = without(points, is_far, tr("they are far from all the others"), monitor)
    is_spike = interruptibly(lambda: are_spikes(places[~is_far], near[:, 2]), monitor)
    return without(near, is_spike, tr("they are far above or below their neighbours"), monitor)


def _from_table(
    path: Path, settings: SoundingSettings, overrides: Overrides, crs: Crs, monitor: Monitor
) -> tuple[Array, Crs]:
    order = CoordinateOrder.EASTING_FIRST if settings.x_column else settings.order
    placement = placement_in(order, crs, monitor)
    sheet = settings.sheet or layer_in_path(settings)
    survey = first_that_fits(
        read_tables(path, monitor, sheet, None, settings.encoding, settings.door.read_sheets),
        lambda table, own: survey_from_table(table, overrides, placement, own, DEPTH_OR_Z),
        monitor,
    )
    if survey.is_lonlat and not settings.crs.is_geographic:
        monitor.info(
            tr("{source} is in longitude and latitude, taken as WGS 84.", source=path.name)
        )
        return survey.points, settings.door.parse_crs(WGS84)
    if crs.is_geographic and not survey.is_lonlat:
        raise SoundingSettings.crs.error(
            tr("cannot hold these coordinates. Choose the CRS that the survey was made in.")
        )
    return survey.points, crs


def _from_layer(layer: FeatureSource, overrides: Overrides, monitor: Monitor) -> Array:
    """Depths come from a field, or else from the geometry."""
    check_size(layer.name, rows=layer.count)
    features = [feature for feature in layer.features(monitor) if feature.parts]
    if not features:
        raise InputError(
            tr(
                "{source} has no points or lines. If it is a table, give it as a file.",
                source=layer.name,
            )
        )
    if any(not feature.is_line and len(feature.parts[0]) > 1 for feature in features):
        raise InputError(
            tr(
                "{source} holds polygons, and a polygon has no one depth. Give points or depth "
                "contours, and give the lake's outline as the shoreline.",
                source=layer.name,
            )
        )
    shapes = [np.concatenate(feature.parts) for feature in features]
    points = np.concatenate(shapes)
    rows = [make_row(number, feature.cells) for number, feature in enumerate(features, start=1)]
    fields = layer.field_names
    body = Body(Table(layer.name, rows), fields, rows, list(range(len(fields))), skipped=[])
    has_z = np.nan_to_num(points[:, 2]).any()
    if has_z and find_column(body, DEPTH_OR_Z, overrides) is None:
        origin, unit = "Z", overrides.units.get(DEPTH.label, METRE)
        points[:, 2] *= unit.to_si
    elif fields:
        (index,) = required_columns(body, [DEPTH_OR_Z], overrides)
        column = read_column(body, index, DEPTH_OR_Z, overrides, monitor.part(0, 0))
        origin, unit = body.column_name(index), column.unit
        points[:, 2] = np.repeat(column.values, [len(shape) for shape in shapes])
    else:
        origin, unit = "Z", METRE
        points[:, 2] = np.nan
    is_missing = ~np.isfinite(points).all(axis=1) | is_no_elevation(points[:, 2] / unit.to_si)
    if is_missing.all():
        raise InputError(
            tr("{source} has no depths. Put them in a field named 'depth'.", source=layer.name)
        )
    monitor.info(
        tr(
            "{source}: depths from {origin}, in {unit}.",
            source=layer.name,
            origin=origin,
            unit=unit.name,
        )
    )
    return without(points, is_missing, tr("they have no depth"), monitor)
