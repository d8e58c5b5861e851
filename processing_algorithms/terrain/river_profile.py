"""hydrodesign:riverprofile"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...hydrodesign_plugin.errors import InputError
from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.terrain.river import river_along, river_of_course
from ...hydrodesign_plugin.terrain.trace import trace_river
from ..common import parameters, rasters
from ..common.algorithm import Algorithm
from ..common.job import Job
from ..common.vectors import read_lines
from ..common.writer import Results
from . import river_outputs


class RiverProfile(Algorithm):
    ID, GROUP, TITLE = "riverprofile", "terrain", tr("River profile")
    TAGS = "long section thalweg chainage trace perfil río cauce"
    HELP = (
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
    )

    def declare(self) -> Iterator[Any]:
        yield rasters.dem_parameter()
        yield parameters.point(
            "START",
            tr("Start point on the river"),
            tr("One end of the reach. It is snapped to the channel."),
        )
        yield parameters.point(
            "END", tr("End point on the river"), tr("The other end, upstream or downstream.")
        )
        yield parameters.features(
            "RIVER",
            tr("Or a river line"),
            tr("One river, in place of the two points. Select its features if the layer has more."),
            parameters.LINES,
            optional=True,
        )
        yield parameters.number(
            "SPACING", tr("Spacing of the points (m)"), tr("Empty: a point for each cell.")
        )
        yield rasters.z_unit_parameter()
        yield from parameters.advanced(
            parameters.number(
                "SNAP_DISTANCE",
                tr("Snapping distance (m)"),
                tr(
                    "How far from a click the channel may be. Empty: 100 m, but from 6 to 50 cells."
                ),
            ),
            parameters.number(
                "MAX_GAP",
                tr("Longest nodata gap (m)"),
                tr("Shorter gaps are interpolated and reported. Empty: 10 cells."),
            ),
        )
        yield from rasters.dem_options()
        yield from river_outputs.declare()

    def compute(self, job: Job) -> Results:
        dem, crs = rasters.read_dem(job)
        start, end = job.point("START", crs), job.point("END", crs)
        spacing, max_gap = job.optional_number("SPACING") or None, job.optional_number("MAX_GAP")
        monitor = job.monitor.part(0, 0.9)
        if job.is_set("RIVER") and start is None and end is None:
            river = river_along(dem, read_lines(job, "RIVER", crs), spacing, max_gap, monitor)
        elif not job.is_set("RIVER") and start is not None and end is not None:
            course = trace_river(dem, start, end, job.optional_number("SNAP_DISTANCE"), monitor)
            river = river_of_course(dem.frame, course, spacing, max_gap, monitor)
        else:
            raise InputError(
                tr("Give either a start and an end point, or a river line, and not both.")
            )
        return river_outputs.results(river, crs)
