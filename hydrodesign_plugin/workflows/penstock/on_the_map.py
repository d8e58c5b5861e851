"""Check a layout on a DEM along its lines on the map, and warn of what that finds."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...i18n import tr
from ...monitor import Monitor
from ...penstock.model.layout import Layout
from ...penstock.model.violations import NOTABLE_EXCESS
from ...penstock.routing.map_check import MapCheck, PipeLimits, check_on_map
from ...report.maps import Backdrop
from ...terrain.raster.grid import Dem, Grid
from ...terrain.rivers.profile import Profile
from ..core.crs import Crs
from ..rivers.runoff import Basin

_MARGIN = 16  # cells of the DEM that are read around a pipe

_FARTHEST_FROM_GROUND = 0.5  # m between a node and the DEM, before a warning
_MOST_NAMED = 8  # spans in one warning


def backdrop_of(profile: Profile, crs: Crs, basin: Basin | None) -> Backdrop:
    """For the map of a layout on this profile, whose CRS may differ from the DEM's."""
    if basin is None:
        return Backdrop(profile.metric, crs.name)
    return Backdrop(
        profile.metric,
        crs.name,
        basin.dem,
        lambda points: crs.transform(points, basin.crs, Monitor()),
    )


def grid_around(dem: Dem, places: Array) -> Grid:
    dem.frame.check_covers(places, tr("The route"))
    return dem.read(dem.frame.window_around(places, _MARGIN))


def check_layout_on(grid: Grid, places: Array, layout: Layout) -> MapCheck:
    """`places` are its nodes in the grid's CRS."""
    limits = PipeLimits(layout.brief.max_support, layout.brief.max_excavation)
    # The pressure jumps at a node, so the lower of its two sides counts. At the mouth it is 0.
    lower, upper = layout.pressure_heads()
    pressure = np.fmin(np.r_[lower, 0], np.r_[np.nan, upper])
    return check_on_map(grid, np.column_stack([places, layout.elevation]), limits, pressure)


def warn_of_ground(check: MapCheck, monitor: Monitor) -> None:
    kinds = {violation.kind for violation in check.violations}
    if "excavation" in kinds:
        monitor.warn(
            tr(
                "Straight from node to node, span(s) {spans} need a cut up to {depth:,.2f} m deep, "
                "and the limit is {limit:g} m. Add bends there, or run Route a penstock.",
                spans=_spans_over(check.excavation, check.limits.excavation),
                depth=np.nanmax(check.excavation),
                limit=check.limits.excavation,
            )
        )
    if "support" in kinds:
        monitor.warn(
            tr(
                "Straight from node to node, span(s) {spans} need supports up to {height:,.2f} m "
                "high, and the limit is {limit:g} m. Add bends there, or run Route a penstock.",
                spans=_spans_over(check.support, check.limits.support),
                height=np.nanmax(check.support),
                limit=check.limits.support,
            )
        )
    farthest = np.nan_to_num(np.abs(check.ground_at_nodes - check.levels)).max()
    if farthest > _FARTHEST_FROM_GROUND:
        monitor.warn(
            tr(
                "A node is {height:,.1f} m off this DEM's ground. The DEM may be too coarse, show "
                "trees or a road there, or be in another unit. Survey the node.",
                height=farthest,
            )
        )
    if check.unchecked_length:
        monitor.warn(
            tr(
                "The DEM has no data under {length:,.0f} m of the pipe, so that part was not "
                "checked. Fill the DEM, or survey the line.",
                length=check.unchecked_length,
            )
        )


def _spans_over(values: Array, limit: float) -> str:
    numbers = [str(index + 1) for index in np.flatnonzero(values > limit + NOTABLE_EXCESS)]
    return ", ".join(numbers[:_MOST_NAMED]) + ("…" if numbers[_MOST_NAMED:] else "")
