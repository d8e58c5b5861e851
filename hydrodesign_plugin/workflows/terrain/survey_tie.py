"""Put a field book, or a total station's own grid, on the map by one GPS point."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ...tables.survey.books.visits import name_key
from ...tables.survey.reduced import NO_PLAN, PLAN_FIELD, Plan, Reduced
from ...terrain.metric import MAX_LATITUDE
from ...terrain.raster.grid import extent_of
from ...terrain.raster.voids import HIGHEST_GROUND
from ...terrain.surfaces.survey import Survey
from ..core.crs import NO_CRS, WGS84, Crs, utm_code
from ..core.features import MapPoint
from ..core.inputs import PointInput
from ..core.settings import Settings
from ..core.values import Text, optional_number

_LOWEST_GROUND = -500.0  # m
_INHABITED = (-180.0, -60.0, 180.0, 72.0)  # west, south, east and north, in degrees
_NEAR_AREA = 3.0  # degrees outside the area of a CRS
_SMALL_STEP = 1e-5  # degrees


class TieSettings(Settings):
    tie_point = PointInput(
        tr("GPS point"),
        tr(
            "Where one station of a field book or of a total station's file lies. "
            "Type the longitude first, as in -87.2,14.1 [EPSG:4326]."
        ),
    )
    tie_elevation = optional_number(
        tr("Elevation of the GPS point (m)"),
        tr("All levels are moved to agree with it. Empty: the file's own levels."),
        minimum=_LOWEST_GROUND,
        maximum=HIGHEST_GROUND,
    )
    tie_station = Text(
        tr("Station at the GPS point"), tr("Its name in the file. Empty: the first.")
    )
    declination = optional_number(
        tr("Magnetic declination (°)"),
        tr("East is positive. It is added to a book's bearings. Empty: they are from true north."),
        minimum=-180,
        maximum=180,
    )


TIE = (
    TieSettings.tie_point,
    TieSettings.tie_elevation,
    TieSettings.tie_station,
    TieSettings.declination,
)


@dataclass(frozen=True)
class Tie:
    point: MapPoint | None = None
    elevation: float | None = None
    station: str = ""
    declination: float | None = None  # degrees

    @classmethod
    def of(cls, settings: Settings) -> Tie:
        """An empty one for a study that has no such settings."""
        if not isinstance(settings, TieSettings):
            return cls()
        return cls(
            settings.tie_point, settings.tie_elevation, settings.tie_station, settings.declination
        )


def place_reduced(
    reduced: Reduced, source: str, crs: Crs, settings: Settings, monitor: Monitor
) -> tuple[Survey, Crs]:
    """`crs` is the user's choice, and may be unknown."""
    tie, survey = _with_written_point(reduced, source, settings, monitor), reduced.survey
    origin = survey.points[_tied_station(survey, tie, source)]
    levels = survey.points[:, 2]
    if tie.elevation is not None:
        levels = levels - origin[2] + tie.elevation
    elif not reduced.has_datum:
        monitor.warn(
            tr(
                "{source} gives no known level, so its levels count from 0 at the first station. "
                "For true levels, give Import survey the elevation of a GPS point.",
                source=source,
            )
        )
    metres = survey.points[:, :2] * (reduced.unit.to_si if reduced.unit else 1)
    if reduced.plan is Plan.COMPASS and tie.declination:
        metres = _turned(metres, np.radians(tie.declination))
    if reduced.plan is Plan.NONE:
        places, crs = metres, NO_CRS
        survey = _without_plan(survey, source, monitor)
    elif tie.point:
        at = metres[_tied_station(survey, tie, source)]
        if np.isnan(at).any():
            raise TieSettings.tie_station.error(tr("has no distance in the book. Choose another."))
        places, crs = _around(tie.point, metres - at, crs, settings, monitor)
        _warn_of_north(reduced.plan, tie, source, monitor)
    elif reduced.plan is Plan.GRID:
        is_in_map_units = reduced.unit is None or reduced.unit.is_about(crs.metres_per_unit)
        places = survey.points[:, :2] if is_in_map_units else metres / crs.metres_per_unit
        if crs.is_geographic:
            raise InputError(
                tr(
                    "{source} is on a grid, and not in degrees. Choose the CRS of that grid, or "
                    "none.",
                    source=source,
                )
            )
    else:
        places, crs = metres, NO_CRS
        monitor.warn(
            tr(
                "{source} gives no coordinates, so its first station is put at 0, 0, with no CRS. "
                "To put it on the map, give Import survey a GPS point.",
                source=source,
            )
        )
    survey = replace(survey, points=np.column_stack([places, levels]))
    return _with_places(survey, source, monitor), crs


def _with_written_point(reduced: Reduced, source: str, settings: Settings, monitor: Monitor) -> Tie:
    """The settings come before the GPS point over a book, and so do the book's known levels."""
    tie, written = Tie.of(settings), reduced.gps_point
    if written is None:
        return tie
    if tie.point:
        monitor.warn(
            tr(
                "{source} has a GPS point of its own, which is not used. To use it, leave the GPS "
                "point empty.",
                source=source,
            )
        )
        return tie
    monitor.info(tr("{source}: the GPS point is taken from the head of the book.", source=source))
    wgs84, place = settings.door.parse_crs(WGS84), np.array([[written.longitude, written.latitude]])
    point = MapPoint(wgs84, lambda crs: wgs84.transform(place, crs, monitor)[0], wgs84)
    elevation = (
        written.elevation if tie.elevation is None and not reduced.has_datum else tie.elevation
    )
    return Tie(point, elevation, tie.station or written.station, tie.declination)


def _check_is_not_swapped(lonlat: Array, chosen: Crs) -> None:
    """A receiver shows the latitude first, but a point is typed with its longitude first."""

    def fits(longitude: float, latitude: float) -> bool:
        west, south, east, north = (chosen.is_planar and chosen.area_of_use) or _INHABITED
        is_between = west - _NEAR_AREA <= longitude <= east + _NEAR_AREA
        return is_between and south - _NEAR_AREA <= latitude <= north + _NEAR_AREA

    longitude, latitude = lonlat
    is_polar = not _INHABITED[1] <= latitude <= _INHABITED[3]
    could_be_swapped = _INHABITED[1] <= longitude <= _INHABITED[3]
    if could_be_swapped and (is_polar or (fits(latitude, longitude) and not fits(*lonlat))):
        raise TieSettings.tie_point.error(
            tr(
                "lies at latitude {y:.4f}°, so its numbers seem to be swapped. Give the longitude "
                "first: {point} [EPSG:4326]. If the place is right, give it in UTM.",
                y=latitude,
                point=f"{latitude:.6f},{longitude:.6f}",
            )
        )


def _tied_station(survey: Survey, tie: Tie, source: str) -> int:
    keys = [name_key(name) for name in survey.names]
    if not tie.station:
        return 0
    if name_key(tie.station) not in keys:
        names = survey.list_points(np.ones(len(keys), bool))
        raise TieSettings.tie_station.error(
            tr("is not in {source}. Choose one of: {names}.", source=source, names=names)
        )
    return keys.index(name_key(tie.station))


def _turned(metres: Array, clockwise: float) -> Array:
    cos, sin = np.cos(clockwise), np.sin(clockwise)
    return metres @ np.array([[cos, -sin], [sin, cos]])


def _around(
    point: MapPoint, metres: Array, chosen: Crs, settings: Settings, monitor: Monitor
) -> tuple[Array, Crs]:
    """Ground metres east and north of a point, in the chosen CRS, or else in one that suits it.

    They are laid out on the Earth, as a grid's north and scale are not the ground's.
    """
    wgs84 = settings.door.parse_crs(WGS84)
    own = next((crs for crs in (point.crs, chosen, point.map_crs) if crs.is_known), NO_CRS)
    at = point.in_crs(own)
    if not own.is_known:
        raise TieSettings.tie_point.error(tr("has no CRS. Type it as x,y [EPSG:code]."))
    if not own.is_on_earth:
        return at + metres / own.metres_per_unit, own
    lonlat = own.to_lonlat(at[None], monitor)[0]
    if not (np.abs(lonlat) <= [360, MAX_LATITUDE - 1]).all():
        raise TieSettings.tie_point.error(
            tr("has no place on the Earth. Check its CRS, and give the longitude or easting first.")
        )
    if own.is_geographic:
        _check_is_not_swapped(lonlat, chosen)
    metric = wgs84.metric(extent_of(lonlat[None]), _SMALL_STEP, "", monitor)
    per_degree = metric.length(lonlat[0], lonlat[1], np.array([1, 0]), np.array([0, 1]))
    monitor.info(
        tr("The GPS point is at longitude {x:.5f}°, latitude {y:.5f}°.", x=lonlat[0], y=lonlat[1])
    )
    crs = chosen if chosen.is_on_earth else settings.door.parse_crs(utm_code(*lonlat))
    places = np.full(metres.shape, np.nan)
    has_place = np.isfinite(metres).all(axis=1)
    places[has_place] = wgs84.transform(lonlat + metres[has_place] / per_degree, crs, monitor)
    if np.isnan(places[has_place]).any():
        raise TieSettings.tie_point.error(tr("lies outside the chosen CRS. Check both."))
    return places, crs


def _warn_of_north(plan: Plan, tie: Tie, source: str, monitor: Monitor) -> None:
    if plan is not Plan.COMPASS:
        monitor.warn(
            tr(
                "{source}: one point does not fix north. The instrument's zero is taken as true "
                "north, so check the points against the map.",
                source=source,
            )
        )
    elif tie.declination is None:
        monitor.warn(
            tr(
                "{source}: the bearings are taken as from true north. If they are magnetic, give "
                "the declination.",
                source=source,
            )
        )


def _without_plan(survey: Survey, source: str, monitor: Monitor) -> Survey:
    monitor.warn(
        tr(
            "{source} has no bearings, so it has no true plan. Its stations are laid along a "
            "straight line, with no CRS, and neither a GPS point nor a CRS can place them. "
            "Lengths and levels are right: use them for a profile, but not for a map or a DEM.",
            source=source,
        )
    )
    marks = {PLAN_FIELD: [NO_PLAN] * len(survey.names)}
    return replace(survey, other_columns={**marks, **survey.other_columns})


def _with_places(survey: Survey, source: str, monitor: Monitor) -> Survey:
    has_place = np.isfinite(survey.points).all(axis=1)
    if has_place.all():
        return survey
    monitor.warn(
        tr(
            "{source}: these stations have no distance, or lie beside the line or on the way "
            "back, and are left out: {points}.",
            source=source,
            points=survey.list_points(~has_place),
        )
    )
    return replace(
        survey,
        points=survey.points[has_place],
        names=list(compress(survey.names, has_place)),
        codes=list(compress(survey.codes, has_place)),
        rows=list(compress(survey.rows, has_place)),
        other_columns={
            heading: list(compress(texts, has_place))
            for heading, texts in survey.other_columns.items()
        },
    )
