"""A survey file (a table, GPX, a field book or an instrument's file) as points in a known CRS."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor, interruptibly
from ...tables.decoding.encoding import decode
from ...tables.drawings.formats import format_of
from ...tables.formats.reader import first_that_fits, read_bytes, read_tables
from ...tables.parsing.columns import Overrides
from ...tables.parsing.table import Table
from ...tables.survey.books.page import find_page
from ...tables.survey.books.reader import reduce_book
from ...tables.survey.books.sheets import with_sheets_joined
from ...tables.survey.coordinate_order import CoordinateOrder, Placement, warn_if_misplaced
from ...tables.survey.gpx import is_gpx, survey_from_gpx
from ...tables.survey.instruments.formats import LEICA_700, instrument_format
from ...tables.survey.instruments.reader import reduce_instrument_file
from ...tables.survey.las import is_las
from ...tables.survey.points import EASTING, HEIGHT, NORTHING, survey_from_table
from ...tables.survey.reduced import Plan, Reduced
from ...terrain.metric import MAX_LATITUDE, Extent
from ...terrain.surfaces.survey import Survey, find_outliers, warn_of_doubtful_points
from ..core.crs import WGS84, Crs
from ..core.inputs import CrsInput, layer_in_path
from ..core.values import Choice, Text, options_of
from .drawings.choice import DrawingSettings
from .drawings.points import survey_from_drawing
from .survey_tie import TIE, TieSettings, place_reduced

_COLUMN_HELP = tr("Its heading, or its number from 1. Empty: recognised by name.")
_ORDER_OF_SUFFIX = {
    ".pnezd": CoordinateOrder.NORTHING_FIRST,
    ".penzd": CoordinateOrder.EASTING_FIRST,
}
_NOWHERE = 360.0  # degrees from a CRS's area, for a point that has no place on the Earth


class SurveyFileSettings(DrawingSettings):
    """How to read a survey file. The study declares the file itself."""

    crs = CrsInput(
        tr("CRS of the coordinates"),
        tr(
            "For data that declare none. Longitudes and latitudes are taken as WGS 84, and moved "
            "into it."
        ),
    )
    order = Choice(
        tr("Order of the coordinates"),
        tr("For a file with no header. Automatic takes the order that fits the CRS."),
        options_of(
            {
                CoordinateOrder.AUTO: tr("Automatic"),
                CoordinateOrder.NORTHING_FIRST: tr("Northing or latitude first (PNEZD)"),
                CoordinateOrder.EASTING_FIRST: tr("Easting or longitude first (PENZD, XYZ)"),
            }
        ),
    )
    x_column = Text(tr("Easting column"), _COLUMN_HELP)
    y_column = Text(tr("Northing column"), _COLUMN_HELP)
    elevation_column = Text(tr("Elevation column"), _COLUMN_HELP)


@dataclass(frozen=True)
class PlacedSurvey:
    survey: Survey
    crs: Crs
    is_outlier: Array  # for each point


def read_survey(path: Path, settings: SurveyFileSettings, monitor: Monitor) -> PlacedSurvey:
    if is_las(path):
        raise InputError(
            tr("{source} is a point cloud. Give it to Survey to DEM.", source=path.name)
        )
    crs = settings.crs
    survey: Survey | Reduced
    if format_of(path):
        survey, crs = survey_from_drawing(path, settings, crs, settings.elevation_column, monitor)
    else:
        survey = _read_file(path, settings, monitor)
    if isinstance(survey, Reduced):
        return _placed(survey, path.name, settings, monitor)
    if isinstance(settings, TieSettings) and settings.is_any_given(*TIE):
        raise next(one for one in TIE if settings.is_given(one)).error(
            tr(
                "is for field books, but {source} has coordinates. Leave it empty.",
                source=path.name,
            )
        )
    places, elevation = survey.points[:, :2], survey.points[:, 2]
    if survey.is_lonlat and not crs.is_geographic:
        monitor.info(
            tr("{source} is in longitude and latitude, taken as WGS 84.", source=path.name)
        )
        wgs84 = settings.door.parse_crs(WGS84)
        crs = crs if crs.is_known else wgs84
        places = wgs84.transform(places, crs, monitor)
        survey = replace(survey, points=np.column_stack([places, elevation]))
    is_past_a_pole = crs.is_geographic and np.abs(places[:, 1]).max() > MAX_LATITUDE
    if is_past_a_pole or not np.isfinite(places).all():
        raise SurveyFileSettings.crs.error(
            tr("cannot hold these coordinates. Choose the CRS that the survey was made in.")
        )
    in_metres = crs.local_metres(places, path.name, monitor)
    is_outlier = interruptibly(lambda: find_outliers(in_metres, elevation), monitor)
    warn_of_doubtful_points(survey, is_outlier, monitor)
    return PlacedSurvey(survey, crs, is_outlier)


def _placed(
    reduced: Reduced, source: str, settings: SurveyFileSettings, monitor: Monitor
) -> PlacedSurvey:
    if reduced.plan is Plan.NONE and not isinstance(settings, TieSettings):
        raise InputError(
            tr(
                "{source} has no bearings, so it has no true plan, and gives no surface. Run "
                "Import survey and Survey profile on it.",
                source=source,
            )
        )
    survey, crs = place_reduced(reduced, source, settings.crs, settings, monitor)
    is_outlier = np.zeros(len(survey.points), bool)  # in a book, a slip moves all that follows
    if not reduced.is_book:
        places, levels = survey.points[:, :2], survey.points[:, 2]
        warn_if_misplaced(places, placement_in(CoordinateOrder.AUTO, crs, monitor), source, monitor)
        in_metres = crs.local_metres(places, source, monitor) if crs.is_known else places
        is_outlier = interruptibly(lambda: find_outliers(in_metres, levels), monitor)
    warn_of_doubtful_points(survey, is_outlier, monitor)
    return PlacedSurvey(survey, crs, is_outlier)


def _read_file(path: Path, settings: SurveyFileSettings, monitor: Monitor) -> Survey | Reduced:
    content = read_bytes(path)
    if is_gpx(content):
        if layer_in_path(settings):
            raise InputError(
                tr(
                    "{source} is a GPX file, which is read whole. Remove |layername=, or save that "
                    "layer as a GeoPackage.",
                    source=path.name,
                )
            )
        return survey_from_gpx(content, path.name, monitor, settings.encoding)
    kind, order = instrument_format(content), _coordinate_order(path, settings)
    # Once its order is known, that Leica file is an ordinary table, and needs no package.
    if kind is None or (kind is LEICA_700 and order is not CoordinateOrder.AUTO):
        return _read_table(path, settings, monitor.part(0, 0.3))
    text = decode(content, path.name, monitor, settings.encoding)
    return reduce_instrument_file(
        text, path.name, kind, settings.z_unit, order, monitor.part(0, 0.3)
    )


def _read_table(path: Path, settings: SurveyFileSettings, monitor: Monitor) -> Survey | Reduced:
    overrides = Overrides(
        columns={
            EASTING.label: settings.x_column,
            NORTHING.label: settings.y_column,
            HEIGHT.label: settings.elevation_column,
        },
        units={HEIGHT.label: settings.z_unit} if settings.z_unit else {},
        decimal_mark=settings.decimal_mark,
    )
    placement = placement_in(_coordinate_order(path, settings), settings.crs, monitor)
    if settings.crs.is_in_feet and not settings.z_unit:
        monitor.warn(
            tr(
                "The CRS is in feet. If the elevations are too and their heading does not say so, "
                "choose their unit."
            )
        )

    def interpret(table: Table, monitor: Monitor) -> Survey | Reduced:
        if not settings.x_column and (
            page := find_page(table, settings.z_unit, settings.decimal_mark, monitor)
        ):
            return reduce_book(page)
        return survey_from_table(table, overrides, placement, monitor)

    sheet = settings.sheet or layer_in_path(settings)
    tables = read_tables(path, monitor, sheet, None, settings.encoding, settings.door.read_sheets)
    tables = with_sheets_joined(tables, path.name, monitor)
    return first_that_fits(tables, interpret, monitor)


def _coordinate_order(path: Path, settings: SurveyFileSettings) -> CoordinateOrder:
    if settings.x_column:  # a column that the user named is never swapped
        return CoordinateOrder.EASTING_FIRST
    if settings.order is CoordinateOrder.AUTO:
        return _ORDER_OF_SUFFIX.get(path.suffix.lower(), CoordinateOrder.AUTO)
    return settings.order


def placement_in(order: CoordinateOrder, crs: Crs, monitor: Monitor) -> Placement:
    if not crs.is_planar:
        return Placement(order)
    area = crs.area_of_use
    degrees_outside = partial(_degrees_outside, crs, area, monitor) if area else None
    lonlat_outside = partial(_lonlat_outside, area) if area else None
    return Placement(order, degrees_outside, crs.metres_per_unit, lonlat_outside)


def _degrees_outside(crs: Crs, area: Extent, monitor: Monitor, point: Array) -> float:
    lonlat = crs.to_lonlat(point[None], monitor)[0]
    if not np.isfinite(lonlat).all():
        return _NOWHERE
    return _lonlat_outside(area, lonlat)


def _lonlat_outside(area: Extent, lonlat: Array) -> float:
    west, south, east, north = area
    nearest = np.clip(lonlat, [west, south], [east, north])
    return float(np.hypot(*(lonlat - nearest)))
