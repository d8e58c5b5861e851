"""The site of a new scheme: a river on a DEM, or a surveyed profile; and its places on the map."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ...arrays import Array
from ...errors import InputError, SettingError
from ...i18n import tr
from ...monitor import Monitor
from ...scheme.model.dem_site import DemSite, ground_around
from ...scheme.model.profile_site import ProfileSite
from ...scheme.model.site import Site
from ...scheme.search.ends import Pins
from ...terrain.raster.grid import Dem, extent_of
from ...terrain.rivers.profile import Profile
from ...terrain.rivers.river import river_along, river_of_course
from ...terrain.rivers.trace import trace_river
from ..core.cases import SeparateSettings
from ..core.crs import Crs
from ..core.features import MapPoint
from ..core.inputs import PointInput, optional_layer, optional_raster, optional_table
from ..core.origins import Origin
from ..core.outputs import Geometry
from ..core.tables import TableContent
from ..core.values import Switch
from ..penstock.places import ExclusionSettings, read_excluded
from ..penstock.profile_input import ProfileSettings, profile_in, tables_by_river
from ..rivers.lines import Line, rivers_on
from ..rivers.runoff import Basin
from ..terrain.dem import RasterSettings, open_dem

LONGEST_REACH = 30_000.0  # m
_FARTHEST_PIN = 300.0  # m from the river
_NOTABLE_CORRECTION = 0.5  # m
MEASURED_LEVELS = "raw_elevation_m"  # the field of our profiles that has them


class SiteInput(RasterSettings, ProfileSettings, ExclusionSettings, SeparateSettings):
    CASES = "RIVER"

    dem = optional_raster(
        tr("Elevation model (DEM)"),
        tr("Ground elevations, in any CRS. Lengths are measured on the ground."),
    )
    start = PointInput(
        tr("Start point on the river"), tr("One end of the reach. It is snapped to the channel.")
    )
    end = PointInput(tr("End point on the river"), tr("The other end, upstream or downstream."))
    river = optional_layer(
        tr("Or a river line"),
        tr("In place of the two points. Several rivers give a scheme each."),
        Geometry.LINE,
    )
    profile = optional_table(  # type: ignore[assignment]
        tr("Or a surveyed profile"),
        tr("In place of the DEM and the river: the line along which the waterway will be built."),
    )
    village = PointInput(tr("Village"), tr("Where the power line from the powerhouse ends."))
    intake = PointInput(tr("Intake"), tr("Pins this end to the nearest place on the river."))
    powerhouse = PointInput(
        tr("Powerhouse"),
        tr("Pins it here, or else to the nearest ground that stands above the floods."),
    )
    intake_at_top = Switch(
        tr("Pin the intake at the top"),
        tr(
            "For a line on a hillside, which has water only there. A point given as Intake "
            "overrides it."
        ),
    )


SiteReader = Callable[[Monitor], tuple[Site, Crs]]


def read_basin(settings: SiteInput, monitor: Monitor) -> Basin | None:
    """None for a surveyed profile."""
    has_reach = settings.is_any_given(SiteInput.river, SiteInput.start, SiteInput.end)
    if settings.is_given(SiteInput.profile) and not (settings.is_given(SiteInput.dem) or has_reach):
        return None
    if settings.dem and not settings.is_given(SiteInput.profile):
        return Basin(open_dem(settings.dem, settings, monitor), settings.dem.crs, monitor)
    raise InputError(tr("Give either a DEM with its river, or a surveyed profile, and not both."))


def site_readers(
    settings: SiteInput, basin: Basin | None, monitor: Monitor
) -> dict[Origin, SiteReader]:
    """One for each river."""
    if basin is None:
        tables = tables_by_river(settings, is_all_searched=False, monitor=monitor)
        return {origin: partial(_on_profile, one, settings) for origin, one in tables.items()}
    dem, crs = basin.dem, basin.crs

    def on_dem(river: Array, log: Monitor) -> tuple[Site, Crs]:
        _check_length(float(dem.frame.metric.chainage(river[:, :2])[-1]))
        grid = ground_around(dem, river)
        return DemSite(grid, river, read_excluded(settings, crs, grid.frame.extent, log)), crs

    def along(line: Line, log: Monitor) -> tuple[Site, Crs]:
        return on_dem(river_along(dem, line.pieces(log), None, None, log).line, log)

    start, end, lines = settings.start, settings.end, settings.river
    if lines and not (start or end):
        rivers = rivers_on(dem, crs, lines, settings, monitor)
        return {origin: partial(along, line) for origin, line in rivers.items()}
    if start and end and not lines:
        traced = traced_line(dem, start.in_crs(crs), end.in_crs(crs), monitor)
        return {Origin(): partial(on_dem, traced)}
    raise InputError(tr("Give either a start and an end point, or a river line, and not both."))


def _on_profile(content: TableContent, settings: SiteInput, monitor: Monitor) -> tuple[Site, Crs]:
    profile, crs = profile_in(content, settings, monitor)
    excluded = None
    if profile.plan is not None:
        excluded = read_excluded(settings, crs, extent_of(profile.plan), monitor)
    elif settings.is_any_given(
        SiteInput.excluded, SiteInput.village, SiteInput.intake, SiteInput.powerhouse
    ):
        raise SiteInput.profile.error(
            tr(
                "has no map coordinates, so no village, pin or excluded area can be placed on "
                "it. Clear them."
            )
        )
    _check_length(profile.length)
    if not settings.elevation_column:
        _warn_of_flattened_ground(profile, content, settings, monitor)
    return ProfileSite(profile, excluded), crs


def _warn_of_flattened_ground(
    profile: Profile, content: TableContent, settings: SiteInput, monitor: Monitor
) -> None:
    """Our own profiles correct the levels so that a river never rises. A hillside may."""
    try:
        as_measured = settings.with_values({"ELEVATION_COLUMN": MEASURED_LEVELS})
        measured, _ = profile_in(content, as_measured, Monitor(monitor.on_progress))
    except InputError:  # there is no such column
        return
    change = np.abs(measured.elevation - profile.ground(measured.chainage))
    if change.max() > _NOTABLE_CORRECTION:
        monitor.warn(
            tr(
                "This profile was corrected as a river's bed, by {change:,.1f} m at chainage "
                "{chainage:,.0f} m. If it is the line on which you will build, give {column} as "
                "the elevation column.",
                change=change.max(),
                chainage=measured.chainage[change.argmax()],
                column=MEASURED_LEVELS,
            )
        )


def _check_length(length: float) -> None:
    if length > LONGEST_REACH:
        raise InputError(
            tr(
                "The reach is {length:,.0f} m long, and the limit is {limit:,.0f} m. Give a part "
                "of it; 'Screen a basin for sites' finds the best parts.",
                length=length,
                limit=LONGEST_REACH,
            )
        )


def traced_line(dem: Dem, start: Array, end: Array, monitor: Monitor) -> Array:
    """Through the centres of the channel's cells, because a smoothed line cuts into the banks."""
    course = trace_river(dem, start, end, None, monitor)
    profile = river_of_course(dem.frame, course, None, None, monitor).profile
    return np.column_stack([np.asarray(profile.plan), profile.elevation])


def read_village(settings: SiteInput, crs: Crs) -> complex | None:
    return complex(*settings.village.in_crs(crs)) if settings.village else None


def read_pins(settings: SiteInput, site: Site, crs: Crs) -> Pins:
    def near_the_river(point: MapPoint | None, label: str) -> Array | None:
        if point is None:
            return None
        on_map = point.in_crs(crs)
        place = site.from_map(on_map[None])
        distance = site.distance_to(
            complex(*on_map), site.river_place(site.nearest_river(place)[0])
        )[0]
        if not distance <= _FARTHEST_PIN:
            raise SettingError(
                label,
                tr("is {distance:,.0f} m from the river. Pick a point near it.", distance=distance),
            )
        return place

    intake = near_the_river(settings.intake, SiteInput.intake.label)
    powerhouse = near_the_river(settings.powerhouse, SiteInput.powerhouse.label)
    top = site.river.length if settings.intake_at_top else None
    return Pins(
        intake=top if intake is None else float(site.nearest_river(intake)[0][0]),
        powerhouse=None if powerhouse is None else complex(np.squeeze(powerhouse)),
    )
