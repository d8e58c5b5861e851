"""The choice of candidate nodes, the refinement between them, and what is proven."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin.errors import (
    InputError,
    NoLayoutError,
)
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.penstock.model.evaluator import (
    check_solution,
    ground_excess,
)
from hydrodesign.hydrodesign_plugin.penstock.model.problem import Objective, Problem
from hydrodesign.hydrodesign_plugin.penstock.search import enumeration
from hydrodesign.hydrodesign_plugin.penstock.search.bounds import Incumbent
from hydrodesign.hydrodesign_plugin.penstock.search.exact import exact_search
from hydrodesign.hydrodesign_plugin.penstock.search.planner import Planner, check_candidates
from hydrodesign.hydrodesign_plugin.penstock.search.powerhouses import Powerhouses
from hydrodesign.hydrodesign_plugin.penstock.search.refine import QuickRefiner, default_spacing
from hydrodesign.hydrodesign_plugin.penstock.search.shifting import ShiftedLayouts
from hydrodesign.hydrodesign_plugin.penstock.search.spans import SpanGraph
from hydrodesign.hydrodesign_plugin.penstock.studies.solve import Method, SearchOptions, solve
from support.penstock import (
    CENTIMETRES,
    brute_force,
    ground_gap,
    random_profile,
    straight_ground,
    tapia_brief,
    tapia_profile,
)


@pytest.mark.parametrize("seed", range(8))
def test_shifting_finds_the_best_of_all_combinations_of_shifts(seed):
    profile = random_profile(seed, points=14, step=(10, 35), slope=0.4)
    profile = replace(profile, plan=np.column_stack([profile.chainage, np.zeros(14)]))
    brief = tapia_brief(
        min_power=3000, max_support=1.8, max_excavation=1.1, entrance_loss=0.5, line_price=0.5
    )
    problem = Problem(
        profile, brief, village=np.array([0.0, 30]), intake=(None, profile.chainage[-2])[seed % 2]
    )
    if seed % 4 == 2:
        problem = replace(problem, max_line_length=math.hypot(30, 1))
    graph = SpanGraph(problem, np.linspace(*problem.reach, 60), Monitor())
    nodes = exact_search(problem, graph, Monitor()).nodes
    shifts = np.array([-2.0, 0, 2])
    moves = np.array(list(itertools.product(shifts, repeat=len(nodes))))
    rows = np.clip(nodes + moves, *problem.reach)
    rows = rows[(np.diff(rows) > 0).all(axis=1) & ((moves[:, -1] == 0) | (problem.intake is None))]
    rows = rows[np.hypot(rows[:, 0], 30) <= problem.max_line_length]
    excess = ground_excess(problem, rows[:, :-1].ravel(), rows[:, 1:].ravel())
    truth, best = Incumbent(), Incumbent()
    truth.offer_best(problem, rows[~excess.reshape(len(rows), -1).any(axis=1)])
    ShiftedLayouts(problem, nodes, shifts, Monitor()).improve(brief, best)
    assert (best.score, check_solution(problem, best.nodes).cost) == pytest.approx(
        (truth.score,) * 2
    )


def test_the_quick_refiner_leaves_out_a_node_that_only_a_short_step_can_spare():
    # One span clears the hollow and the hump only from a powerhouse between 9.996 and 10.003 m.
    profile = straight_ground((0, 0), (14, 14), (60, 34), (110, 63), (210, 110))
    power = 8820 * 0.01 * 99.99  # a pipe this wide loses next to nothing
    limits = {"max_support": 1.001, "max_excavation": 3.001, "max_flow": 0.01}
    brief = tapia_brief(min_power=power, nozzle=None, diameters=(1.0,), **limits)
    problem = Problem(profile, brief, intake=210.0)
    nodes = QuickRefiner().refine(problem, np.array([9.9, 72.5, 210]), 0.5, Monitor())
    assert nodes == pytest.approx([10.002, 210], abs=1e-3)


@pytest.mark.parametrize(("length", "spacing"), [(100, 0.1), (1140, 0.5), (4000, 1), (4100, 2)])
def test_the_default_grid_is_round_and_has_at_most_four_thousand_steps(length, spacing):
    problem = Problem(straight_ground((0, 0), (length, 100)), tapia_brief())
    assert default_spacing(problem) == spacing


@pytest.mark.parametrize(("step", "asked", "named"), [(100, 5, "5"), (2, 5, "2"), (3, 5, "5")])
def test_the_proof_names_its_grid(step, asked, named):
    profile = straight_ground(*((s, s / 3) for s in range(0, 301, step)))
    options = SearchOptions(grid_spacing=asked)
    solution = solve(Problem(profile, tapia_brief()), Method.EXACT, options, Monitor())
    assert solution.is_proven and f"on a {named} m grid" in solution.proof


def test_too_many_candidates_are_refused():
    check_candidates(30_000)
    problem = Problem(straight_ground((0, 0), (300, 100)), tapia_brief())
    for spacing in (0.01, 1e-30):
        with pytest.raises(InputError, match="over 30,000 candidate nodes"):
            Planner.of(problem, True, spacing, Monitor())
    many = straight_ground(*((s, s) for s in range(1501)))
    with pytest.raises(InputError, match="over 1,500 candidate nodes"):
        solve(Problem(many, tapia_brief()), Method.MILP, SearchOptions(), Monitor())


@pytest.mark.parametrize("method", [Method.EXACT, Method.EXACT_ON_POINTS])
def test_of_the_layouts_at_the_flow_limit_the_cheapest_is_chosen(method):
    problem = Problem(
        random_profile(5), tapia_brief(objective=Objective.MOST_POWER, max_flow=0.011)
    )
    cap = 900 * 0.011**3 / (2 * (math.pi * 0.011**2) ** 2)
    layout = solve(
        problem, method, SearchOptions(is_curved=False, grid_spacing=2), Monitor()
    ).layout
    cheapest = brute_force(problem.with_requirements(objective=Objective.LEAST_COST, min_power=cap))
    assert layout.power == pytest.approx(cap, rel=1e-5)
    assert layout.cost <= cheapest[0] * 1.002


def test_a_search_that_spends_its_budget_is_not_proven(monkeypatch):
    problem = Problem(random_profile(0), tapia_brief(min_power=3000, bend_losses=True))
    assert solve(problem, Method.EXACT_ON_POINTS, SearchOptions(), Monitor()).is_proven
    monkeypatch.setattr(enumeration, "_WORK_BUDGET", 1)
    solution = solve(problem, Method.EXACT_ON_POINTS, SearchOptions(), Monitor())
    assert not solution.is_proven and solution.proof.startswith("Not proven")


def test_a_milp_without_time_says_so():
    problem = Problem(random_profile(1), tapia_brief(min_power=3000))
    with pytest.raises(NoLayoutError, match="within its time limit"):
        solve(problem, Method.MILP, SearchOptions(time_limit=1e-9), Monitor())


@pytest.mark.parametrize(("diameters", "cost"), [((0.2,), 17_958.3), (CENTIMETRES, 6_961.3)])
def test_the_honduras_optima_with_nodes_on_points_of_curved_ground(diameters, cost):
    problem = Problem(tapia_profile("honduras"), tapia_brief(diameters=diameters))
    solution = solve(problem, Method.EXACT_ON_POINTS, SearchOptions(is_curved=True), Monitor())
    assert solution.is_proven and solution.layout.cost == pytest.approx(cost, abs=0.05)
    assert max(ground_gap(problem.profile, solution.layout.chainage, curved=True)) <= 1.5


@pytest.mark.parametrize("seed", range(4))
def test_no_layout_from_a_group_of_powerhouses_beats_the_rough_outline(seed):
    profile = random_profile(seed, points=150, step=(2, 12))
    profile = replace(profile, plan=np.column_stack([profile.chainage, np.zeros(150)]))
    problem = Problem(profile, tapia_brief(line_price=2), village=np.array([300.0, 40]))
    graph = SpanGraph(problem, profile.chainage, Monitor())
    powerhouses = Powerhouses(problem, graph)
    groups, rough = powerhouses.rough_outline(Monitor())
    for source in range(seed, 149, 12):
        paths = powerhouses.paths(np.array([source]), powerhouses.targets, Monitor())
        head = profile.elevation[paths.end] - profile.elevation[source]
        is_as_good = (rough.head >= head[:, None] - 1e-9) & (rough.nodes <= paths.nodes[:, None])
        is_as_good &= rough.length <= paths.length[:, None] + 1e-9
        is_as_good &= rough.other_cost <= 2 * math.hypot(profile.chainage[source] - 300, 40) + 1e-9
        assert is_as_good[:, groups == source // 64].any(axis=1).all()


def test_a_short_scheme_on_a_long_reach_is_searched_again_on_a_finer_grid(monkeypatch):
    grids = []

    def recording(problem, chainage, monitor):
        grids.append(chainage)
        return SpanGraph(problem, chainage, monitor)

    monkeypatch.setattr(f"{Planner.__module__}.SpanGraph", recording)
    profile = straight_ground((0, 0), (1000, 0), (1100, 100), (3000, 100))
    problem = Problem(profile, tapia_brief(diameters=(0.2,)))
    solve(problem, Method.EXACT, SearchOptions(is_curved=False, grid_spacing=10), Monitor())
    # On the 10 m grid the pipe takes 70 m of the slope. The window adds 15% on each side.
    assert np.median(np.diff(grids[1])) == pytest.approx(1.3 * 70 / 1500)
