"""A river's long profile from a DEM."""

from __future__ import annotations

from ...arrays import Array
from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ...terrain.raster.grid import Dem
from ...terrain.rivers.river import river_along, river_of_course
from ...terrain.rivers.trace import trace_river
from ..core.cases import SeparateSettings, as_only_case, for_each_case, outputs_by_case
from ..core.features import FeatureSource
from ..core.inputs import PointInput, optional_layer
from ..core.outputs import Geometry
from ..core.results import Results
from ..core.study import Study
from ..core.values import optional_number
from ..rivers.lines import Line, rivers_on
from .dem import DemSettings, open_dem
from .river_outputs import RIVER_OUTPUTS, river_results


class RiverProfileSettings(DemSettings, SeparateSettings):
    CASES, REFUSES_GAPS = "RIVER", False

    start = PointInput(
        tr("Start point on the river"), tr("One end of the reach. It is snapped to the channel.")
    )
    end = PointInput(tr("End point on the river"), tr("The other end, upstream or downstream."))
    river = optional_layer(
        tr("Or a river line"),
        tr("In place of the two points. Several rivers give a profile each."),
        Geometry.LINE,
    )
    spacing = optional_number(tr("Spacing of the points (m)"), tr("Empty: a point for each cell."))
    snap_distance = optional_number(
        tr("Snapping distance (m)"),
        tr("How far from a click the channel may be. Empty: 100 m, but from 6 to 50 cells."),
    )
    max_gap = optional_number(
        tr("Longest nodata gap (m)"),
        tr(
            "Shorter gaps are interpolated and reported. Empty: 10 cells. With less than that, "
            "repaired cells count as a gap too."
        ),
    )


def river_profile(settings: RiverProfileSettings, monitor: Monitor) -> Results:
    dem, crs = open_dem(settings.dem, settings, monitor), settings.dem.crs
    start, end, river = settings.start, settings.end, settings.river
    if river and not (start or end):
        return _along_lines(dem, river, settings, monitor)
    if start and end and not river:
        return _between_points(dem, start.in_crs(crs), end.in_crs(crs), settings, monitor)
    raise InputError(tr("Give either a start and an end point, or a river line, and not both."))


def _along_lines(
    dem: Dem, lines: FeatureSource, settings: RiverProfileSettings, monitor: Monitor
) -> Results:
    crs = settings.dem.crs

    def along(line: Line, own: RiverProfileSettings, log: Monitor) -> Results:
        pieces = line.pieces(log)
        river = river_along(dem, pieces, own.spacing or None, own.max_gap, log.part(0, 0.9))
        return river_results(river, crs, dem)

    rivers = rivers_on(dem, crs, lines, settings, monitor)
    return for_each_case(rivers, along, settings, monitor, carries_fields=True)


def _between_points(
    dem: Dem, start: Array, end: Array, settings: RiverProfileSettings, monitor: Monitor
) -> Results:
    tracing = monitor.part(0, 0.9)
    course = trace_river(dem, start, end, settings.snap_distance, tracing)
    river = river_of_course(dem.frame, course, settings.spacing or None, settings.max_gap, tracing)
    return as_only_case(river_results(river, settings.dem.crs, dem))


STUDY = Study(
    id="riverprofile",
    title=tr("River profile"),
    help=(
        tr("Takes a river's long profile from a DEM, between two clicks or along a line."),
        tr(
            "Either click two points on the river, in any order, and it is traced between them; "
            "or give a line, drawn either way, in one piece or several."
        ),
        tr(
            "Bridges, trees and noise make a river seem to rise. The corrected profile never rises "
            "downstream and stays as near the raw one as it can. Both are kept. Chainage grows "
            "upstream from 0."
        ),
    ),
    settings=RiverProfileSettings,
    outputs=outputs_by_case(*RIVER_OUTPUTS),
    workflow=river_profile,
)
