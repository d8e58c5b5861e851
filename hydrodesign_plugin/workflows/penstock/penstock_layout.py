"""The best intake, bends and powerhouse on a river profile."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ... import si
from ...i18n import tr
from ...monitor import Monitor, Note
from ...penstock.model.layout import Layout
from ...penstock.model.problem import Problem
from ...penstock.model.violations import find_violations
from ...penstock.model.warnings import add_layout_warnings, warn_of_coarse_dem
from ...penstock.routing.map_check import MapCheck
from ...penstock.routing.route import node_points
from ...penstock.studies.solve import Method, SearchOptions, Solution, on_ground, solve
from ...report.penstock.layout import checked_layout_report, layout_report
from ...terrain.rivers.profile import Profile
from ..core.cases import outputs_by_case
from ..core.crs import Crs
from ..core.inputs import optional_raster
from ..core.outputs import REPORT, FigureOutput
from ..core.results import Layer, Results
from ..core.study import Study
from ..core.values import Choice, NumberList, number, options_of
from ..rivers.profiles import ProblemSettings, for_each_problem, read_basin
from ..rivers.runoff import Basin
from ..terrain.dem import warn_of_repairs_on_route
from .brief import read_demand
from .brief_settings import ObjectiveSettings
from .layout_outputs import LAYOUT_FIGURES, LAYOUT_LAYERS, MAP_FIGURES, MAP_VIOLATIONS, OPTIMALITY
from .layout_results import (
    layout_figures,
    layout_layers,
    violation_layer,
    warn_of_broken_limits,
    with_later_fields_last,
)
from .on_the_map import backdrop_of, check_layout_on, grid_around, warn_of_ground
from .search_settings import (
    EXACT_ANYWHERE,
    EXACT_ON_POINTS,
    GeneticSettings,
    exact_options,
    genetic_options,
)

_ROUNDING = 1e-6  # m by which a typed node may pass the end of the profile


class PenstockLayoutSettings(ProblemSettings, ObjectiveSettings, GeneticSettings):
    method = Choice(
        tr("Method"),
        tr("The first is the one to use. The genetic algorithms need the package DEAP."),
        options_of(
            {
                Method.EXACT: EXACT_ANYWHERE,
                Method.EXACT_ON_POINTS: EXACT_ON_POINTS,
                Method.MILP: tr("MILP"),
                Method.DISCRETE_GA: tr("Genetic, nodes on profile points"),
                Method.CONTINUOUS_GA: tr("Genetic, nodes anywhere"),
            }
        ),
    )
    time_limit = number(
        tr("Time limit of the MILP (s)"),
        tr("Then the best layout so far is given, unproven."),
        SearchOptions.time_limit,
        minimum=1,
        maximum=si.DAY,
    )
    node_chainages = NumberList(
        tr("Your own nodes (m)"),
        tr("Chainages separated by commas. They are evaluated as given, with no search."),
    )
    dem = optional_raster(
        tr("Elevation model (DEM)"),
        tr(
            "Checks the layout along its straight lines on the map, and gives the catchment for a "
            "specific runoff."
        ),
    )


def penstock_layout(settings: PenstockLayoutSettings, monitor: Monitor) -> Results:
    method, basin = settings.method, read_basin(settings, monitor)
    has_own_nodes = settings.is_given(PenstockLayoutSettings.node_chainages)

    def on_river(problem: Problem, crs: Crs, own: PenstockLayoutSettings, log: Monitor) -> Results:
        options = _search_options(own)
        if has_own_nodes:
            problem = on_ground(problem, method.is_continuous, options)
            return _with_nodes(problem, settings.node_chainages, crs, basin, log)
        solution = solve(problem, method, options, log.part(0.02, 0.95))
        return _solution_results(solution, crs, basin, log)

    is_all_searched = not (has_own_nodes or settings.has_pins())
    results = for_each_problem(
        settings, read_demand, basin, method.is_continuous, is_all_searched, on_river, monitor
    )
    return replace(results, layers=with_later_fields_last(results.layers))


def find_layout(
    problem: Problem, method: Method, options: SearchOptions, monitor: Monitor
) -> Solution:
    """The best layout that the method finds, with its warnings given."""
    solution = solve(problem, method, options, monitor.part(0.02, 0.95))
    add_layout_warnings(solution.problem.profile, solution.layout, monitor)
    return solution


def _search_options(settings: PenstockLayoutSettings) -> SearchOptions:
    if settings.method.is_genetic:
        return genetic_options(settings)
    if settings.method == Method.MILP:
        return replace(exact_options(settings), time_limit=settings.time_limit)
    return exact_options(settings)


def _solution_results(
    solution: Solution, crs: Crs, on_dem: Basin | None, monitor: Monitor
) -> Results:
    profile, layout = solution.problem.profile, solution.layout
    check = _check_and_warn(profile, layout, crs, on_dem, monitor)
    # Only for the log: the report has it as its summary.
    monitor.on_note(Note(solution.proof, is_warning=False))
    return Results(
        layers=_layers(profile, layout, crs, check),
        figures={
            **layout_figures(profile, layout),
            "PROVEN": solution.is_proven,
            "OPTIMALITY": solution.proof,
            "GAP": None if solution.gap is None else solution.gap / si.PER_CENT,
            **_map_figures(check, shortfalls=()),
        },
        report=lambda: layout_report(solution, backdrop_of(profile, crs, on_dem), check),
        detail=solution,
    )


def _with_nodes(
    problem: Problem,
    chainages: Sequence[float],
    crs: Crs,
    on_dem: Basin | None,
    monitor: Monitor,
) -> Results:
    """The user's own nodes, worked out whether or not they meet the limits."""
    profile, nodes = problem.profile, np.unique(chainages)
    if len(nodes) < 2 or nodes[0] < 0 or nodes[-1] > profile.length + _ROUNDING:
        raise PenstockLayoutSettings.node_chainages.error(
            tr("must be two or more chainages from 0 to {length:,.2f} m.", length=profile.length)
        )
    checked = find_violations(problem, nodes)
    warn_of_broken_limits(checked, monitor)
    check = _check_and_warn(profile, checked.layout, crs, on_dem, monitor)
    return Results(
        layers=_layers(profile, checked.layout, crs, check),
        figures={
            **layout_figures(profile, checked.layout),
            "PROVEN": False,
            "OPTIMALITY": tr("The nodes were given."),
            "GAP": None,
            **_map_figures(check, checked.shortfalls),
        },
        report=lambda: checked_layout_report(
            STUDY.title,
            "",
            profile,
            checked,
            backdrop_of(profile, crs, on_dem),
            profile.plan,
            check,
        ),
        detail=checked,
    )


def _check_and_warn(
    profile: Profile, layout: Layout, crs: Crs, on_dem: Basin | None, monitor: Monitor
) -> MapCheck | None:
    """Give the layout's warnings, and check it on the DEM if there is one."""
    places = profile.position(layout.chainage)
    if on_dem is None or places is None:
        add_layout_warnings(profile, layout, monitor)
        return None
    # Without its plan, the profile gives no warning that the lines on the map are unchecked.
    add_layout_warnings(replace(profile, plan=None), layout, monitor)
    warn_of_coarse_dem(on_dem.dem.frame.cell_sides[1], layout, monitor)
    places = crs.transform(places, on_dem.crs, monitor)
    grid = grid_around(on_dem.dem, places)
    warn_of_repairs_on_route(grid, places, monitor)
    check = check_layout_on(grid, places, layout)
    warn_of_ground(check, monitor)
    return check


def _layers(profile: Profile, layout: Layout, crs: Crs, check: MapCheck | None) -> dict[str, Layer]:
    layers, nodes = layout_layers(profile, layout, crs, check), node_points(profile, layout)
    if check is None or nodes is None:
        return layers
    return {"VIOLATIONS": violation_layer(check.violations, nodes, check.chainage, crs), **layers}


def _map_figures(check: MapCheck | None, shortfalls: Sequence[str]) -> dict[str, Any]:
    if check is None:
        return dict.fromkeys(figure.name for figure in MAP_FIGURES)
    return {
        "VIOLATION_COUNT": len(check.violations),
        "PASSES": not (check.violations or shortfalls or check.unchecked_length),
        "MAP_SUPPORT": np.fmax.reduce(check.support),
        "MAP_CUT": np.fmax.reduce(check.excavation),
    }


STUDY: Study = Study(
    id="penstocklayout",
    title=tr("Penstock layout"),
    help=(
        tr("Places the intake, bends and powerhouse of a micro-hydro plant on a river profile."),
        tr(
            "Give the profile, the power needed and the river's flow. Nodes stand on the ground "
            "and straight pipes join them, within the support and excavation limits. The pipe and "
            "the nozzle are sized unless you fix them."
        ),
        tr(
            "The report says whether the layout is proven optimal. If none exists, the error says "
            "which limit binds and the most power that the reach can give."
        ),
        tr(
            "Where the river winds, a straight pipe crosses other ground. Give the DEM to check "
            "the layout there."
        ),
        tr("The model is that of Tapia Córdoba (2020)."),
    ),
    settings=PenstockLayoutSettings,
    outputs=outputs_by_case(
        *LAYOUT_LAYERS,
        MAP_VIOLATIONS,
        REPORT,
        *LAYOUT_FIGURES,
        FigureOutput("PROVEN", tr("Proven optimal"), bool),
        OPTIMALITY,
        FigureOutput("GAP", tr("Gap of a genetic algorithm to the exact search (%)")),
        *MAP_FIGURES,
    ),
    workflow=penstock_layout,
)
