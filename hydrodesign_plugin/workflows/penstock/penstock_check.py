"""The power, cost and violations of a route that the user drew."""

from __future__ import annotations

from dataclasses import replace

from ...arrays import Array
from ...i18n import tr
from ...monitor import Monitor
from ...penstock.model.problem import Objective
from ...penstock.routing.route import check_route, from_the_powerhouse
from ...terrain.lines import join_pieces
from ...terrain.raster.grid import Dem
from ..core.cases import SeparateSettings, for_each_case, outputs_by_case
from ..core.inputs import layer, optional_layer
from ..core.origins import Origin
from ..core.outputs import Geometry
from ..core.results import Results
from ..core.study import Study
from ..rivers.edited_penstocks import with_spans_joined
from ..rivers.lines import Line, lines_in, rivers_on
from ..rivers.runoff import Basin
from ..terrain.dem import DemSettings, open_dem
from .brief import brief_reader, read_demand
from .brief_settings import ObjectiveSettings, RiverFlowSettings, power_needed
from .layout_outputs import ROUTE_OUTPUTS
from .layout_results import route_results
from .on_the_map import grid_around
from .places import VillageSettings, read_village
from .route_ends import ground_for_drawn_route, read_river

_WIDEST_JOINT = 1.0  # m between two spans of an edited route


class PenstockCheckSettings(
    DemSettings, ObjectiveSettings, RiverFlowSettings, VillageSettings, SeparateSettings
):
    CASES = "ROUTE"

    route = layer(
        tr("Route"),
        tr("One line, or a line for each span. Several routes are checked one by one."),
        Geometry.LINE,
    )
    river = optional_layer(
        tr("River line"),
        tr("Gives the intake the river's corrected level. Empty: the level of the DEM there."),
        Geometry.LINE,
    )
    min_power = power_needed(tr("The pipe is sized for it. Empty: the most that the route gives."))


def penstock_check(settings: PenstockCheckSettings, monitor: Monitor) -> Results:
    dem, crs = open_dem(settings.dem, settings, monitor), settings.dem.crs
    metric = dem.frame.metric
    read_brief = brief_reader(settings, _read_demand, Basin(dem, crs, monitor), monitor)

    def check(case: tuple[Line, Line | None], own: PenstockCheckSettings, log: Monitor) -> Results:
        drawn, river = case
        line, _ = join_pieces(drawn.pieces(log), metric, _WIDEST_JOINT)
        grid = as_read = grid_around(dem, line)
        nodes = from_the_powerhouse(grid, line)
        course = None
        if river:
            profile = read_river(dem, river.pieces(log), log).profile
            course = profile.plan
            grid, nodes = ground_for_drawn_route(grid, profile, nodes, log)
        else:
            log.info(tr("No river was given, so both ends have the level of the DEM."))
        brief, village = read_village(own, read_brief(own, nodes[-1:], crs, log), crs)
        route = check_route(grid, nodes, brief, village)
        return route_results(route, dem, as_read, crs, STUDY.title, "", log, course)

    return for_each_case(_routes_with_rivers(dem, settings, monitor), check, settings, monitor)


def _read_demand(settings: PenstockCheckSettings) -> tuple[Objective, float]:
    return (Objective.MOST_POWER, 0.0) if settings.min_power is None else read_demand(settings)


def _routes_with_rivers(
    dem: Dem, settings: PenstockCheckSettings, monitor: Monitor
) -> dict[Origin, tuple[Line, Line | None]]:
    """Each route has the nearest river, whose fields count where the route has none of its own."""
    crs, metric = settings.dem.crs, dem.frame.metric
    source = settings.route

    def measure(starts: Array, ends: Array) -> Array:
        first, last = (
            source.crs.transform(points.reshape(-1, 2), crs, monitor).reshape(points.shape)
            for points in (starts, ends)
        )
        return metric.distance(first, last)

    if not settings.separate:
        source = with_spans_joined(source, measure, _WIDEST_JOINT, monitor)
    routes = lines_in(source, crs, metric, _WIDEST_JOINT, None, settings, monitor)
    if not settings.river:
        return {origin: (route, None) for origin, route in routes.items()}
    as_usual = settings.with_values({"SEPARATE": False, "NAME_FIELD": None})  # they are for routes
    rivers = rivers_on(dem, crs, settings.river, as_usual, monitor)
    cases: dict[Origin, tuple[Line, Line | None]] = {}
    for origin, route in routes.items():
        nearest = next(iter(rivers))
        if len(rivers) > 1 and len(places := route.vertices):
            away = {one: rivers[one].distances(places, metric, monitor).mean() for one in rivers}
            nearest = min(away, key=away.__getitem__)
            monitor.about(origin.title).info(tr("Its river is feature {id}.", id=nearest.mention))
        cases[replace(origin, fields={**nearest.fields, **origin.fields})] = route, rivers[nearest]
    return cases


STUDY: Study = Study(
    id="penstockcheck",
    title=tr("Check a penstock route"),
    help=(
        tr(
            "Works out the power and cost of a route that you drew or edited, and maps where it "
            "breaks a limit."
        ),
        tr(
            "Each vertex is a node on the ground, and the lower end is the powerhouse. Stretches "
            "that need too high a support or too deep a cut, or that rise above the hydraulic "
            "grade line, are drawn as violations."
        ),
        tr("Give the river too. Otherwise an intake on a bank or a road has too much head."),
    ),
    settings=PenstockCheckSettings,
    outputs=outputs_by_case(*ROUTE_OUTPUTS),
    workflow=penstock_check,
)
