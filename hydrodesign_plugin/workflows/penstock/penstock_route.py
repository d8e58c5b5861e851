"""A penstock whose ends are on a river, and whose bends are anywhere in a corridor along it."""

from __future__ import annotations

from dataclasses import replace

from ... import si
from ...i18n import tr
from ...monitor import Monitor, Note
from ...penstock.model.problem import Problem
from ...penstock.routing.corridor import Corridor
from ...penstock.routing.route_choice import plan_route
from ...terrain.exclusions import Exclusions
from ...terrain.raster.grid import Dem
from ...terrain.rivers.river import River
from ..core.cases import SeparateSettings, for_each_case, outputs_by_case
from ..core.inputs import layer
from ..core.outputs import Geometry
from ..core.results import Results
from ..core.study import Study
from ..core.values import number, optional_number
from ..rivers.lines import Line, rivers_on
from ..rivers.runoff import Basin
from ..terrain.dem import DemSettings, open_dem
from .brief import brief_reader, read_demand
from .brief_settings import ObjectiveSettings, RiverFlowSettings
from .layout_outputs import OPTIMALITY, ROUTE_OUTPUTS
from .layout_results import route_results
from .places import ExclusionSettings, PinSettings, read_excluded, read_problem
from .route_ends import ground_for_pins, read_river

_SPARE_CELLS = 2  # read beyond the corridor, to interpolate at its edge


class PenstockRouteSettings(
    DemSettings,
    ObjectiveSettings,
    RiverFlowSettings,
    PinSettings,
    ExclusionSettings,
    SeparateSettings,
):
    CASES = "RIVER"

    river = layer(
        tr("River line"),
        tr("Such as the line from River profile. Several rivers give a route each."),
        Geometry.LINE,
    )
    corridor = number(
        tr("Width of the corridor (m)"),
        tr("Bends stand within half of this from the river."),
        200,
        minimum=1,
        maximum=5000,
    )
    max_bend = optional_number(
        tr("Sharpest bend (°)"),
        tr("The true angle between two spans. Empty: any."),
        unit=si.DEGREE,
        maximum=180,
        positive=True,
    )


def penstock_route(settings: PenstockRouteSettings, monitor: Monitor) -> Results:
    dem, crs = open_dem(settings.dem, settings, monitor), settings.dem.crs
    read_brief = brief_reader(settings, read_demand, Basin(dem, crs, monitor), monitor)

    def along(line: Line, own: PenstockRouteSettings, log: Monitor) -> Results:
        river = read_river(dem, line.pieces(log), log)
        brief = read_brief(own, river.profile.plan, crs, log)
        problem = read_problem(own, river.profile, crs, brief, is_continuous=True, monitor=log)
        return _one_route(dem, river, problem, own, log)

    rivers = rivers_on(dem, crs, settings.river, settings, monitor)
    return for_each_case(rivers, along, settings, monitor)


def _one_route(
    dem: Dem, river: River, problem: Problem, settings: PenstockRouteSettings, monitor: Monitor
) -> Results:
    corridor = _read_corridor(settings, dem, river, monitor)
    pinned = replace(corridor, grid=ground_for_pins(corridor.grid, problem, monitor))
    plan = plan_route(problem, pinned, settings.max_bend, monitor.part(0.02, 0.95))
    # Only for the log: the report has it as its summary.
    monitor.on_note(Note(plan.proof, is_warning=False))
    powerhouse, intake = plan.ends
    monitor.info(
        tr(
            "The powerhouse and intake are {low:,.1f} and {high:,.1f} m up the river. "
            "Chainages are along the pipe.",
            low=powerhouse,
            high=intake,
        )
    )
    results = route_results(
        plan.route,
        dem,
        corridor.grid,
        settings.dem.crs,
        tr("Penstock route"),
        plan.proof,
        monitor,
        river.line,
    )
    return replace(results, figures={**results.figures, "OPTIMALITY": plan.proof})


def _read_corridor(
    settings: PenstockRouteSettings, dem: Dem, river: River, monitor: Monitor
) -> Corridor:
    width, shortest_side = settings.corridor, dem.frame.cell_sides[0]
    margin = int(width / 2 / shortest_side) + _SPARE_CELLS
    grid = dem.read(dem.frame.window_around(river.line[:, :2], margin))
    excluded = read_excluded(settings, settings.dem.crs, grid.frame.extent, monitor)
    return Corridor(grid, river.profile, width, Exclusions(excluded))


STUDY = Study(
    id="penstockroute",
    title=tr("Route a penstock over the terrain"),
    help=(
        tr(
            "Places the intake and powerhouse on a river, and the bends anywhere in a corridor "
            "along it."
        ),
        tr(
            "Real pipes cut across the river's bends and go round houses. The route keeps out of "
            "the excluded areas, and always passes Check a penstock route. The search is a "
            "heuristic: the report says what is proven."
        ),
        tr(
            "Both ends have the river's corrected level, so a road, a bridge or a tree in the DEM "
            "adds no head."
        ),
    ),
    settings=PenstockRouteSettings,
    outputs=outputs_by_case(*ROUTE_OUTPUTS, OPTIMALITY),
    workflow=penstock_route,
)
