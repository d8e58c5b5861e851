import math
from dataclasses import replace

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.penstock.model.diameter import size_pipe
from hydrodesign.hydrodesign_plugin.penstock.model.evaluator import (
    ground_excess,
)
from hydrodesign.hydrodesign_plugin.penstock.model.outline import Outline
from hydrodesign.hydrodesign_plugin.penstock.model.problem import Objective, Problem
from hydrodesign.hydrodesign_plugin.penstock.search.spans import SpanGraph
from hydrodesign.hydrodesign_plugin.penstock.studies.solve import Method, SearchOptions, solve
from hydrodesign.hydrodesign_plugin.terrain.rivers.profile import Profile
from support.penstock import assert_all_agree, ground_gap, random_profile, score_by, tapia_brief


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize(
    "diameters", [(0.1,), (0.06, 0.08, 0.12), ()], ids=["fixed", "listed", "free"]
)
@pytest.mark.parametrize("nozzle", [0.022, None])
@pytest.mark.parametrize("friction", [0.002, None])
def test_exact_milp_and_brute_force_agree(objective, diameters, nozzle, friction):
    solvable = 0
    for trial in range(3):
        seed = (
            1000 * trial + 100 * objective + 10 * len(diameters) + 2 * bool(nozzle) + bool(friction)
        )
        profile = random_profile(seed, points=8 if diameters else 7)
        brief = tapia_brief(
            objective=objective,
            diameters=diameters,
            nozzle=nozzle,
            friction=friction,
            min_power=3000,
            max_flow=(0.035, 0.012, 0.02)[trial],
            max_cost=(2500, math.inf, math.inf)[trial],
            max_length=(math.inf, math.inf, 230)[trial],
            node_length=(50, 0, 20)[trial],
            entrance_loss=0.5 * (trial == 2),
            max_support=3.0,
            max_excavation=2.0,
        )
        pins = [{}, {"intake": profile.chainage[-2]}, {"powerhouse": profile.chainage[1]}][trial]
        solvable += math.isfinite(assert_all_agree(Problem(profile, brief, **pins))[0])
    assert solvable


@pytest.mark.parametrize("objective", Objective)
def test_a_longer_pipe_is_found_where_the_shortest_draws_too_much(objective):
    detours = 0
    for seed in range(8):
        profile = random_profile(seed, points=8, slope=0.5)
        straight, longest = (
            math.hypot(profile.length, profile.drop),
            np.hypot(*np.diff([profile.chainage, profile.elevation])).sum(),
        )
        jet = 1 / (2 * 9.8 * (math.pi * 0.011**2) ** 2)
        limit = math.sqrt(profile.drop / (jet + 0.002 * (straight + longest) / 2 / 0.07**5))
        brief = tapia_brief(
            objective=objective,
            diameters=(0.07, 0.09),
            max_flow=limit,
            max_support=30,
            max_excavation=30,
        )
        brief = replace(brief, min_power=0.98 * brief.power_cap)
        detours += assert_all_agree(Problem(profile, brief))[1]
    assert detours >= 4


@pytest.mark.parametrize("seed", range(6))
def test_branch_and_bound_matches_a_plain_search_from_every_powerhouse(seed):
    profile = replace(random_profile(seed, points=200, step=(2, 12), slope=0.15), is_curved=False)
    brief = tapia_brief(
        objective=Objective(seed % 3), nozzle=(0.022, None)[seed % 2], max_cost=6000
    )
    problem = Problem(profile, brief)
    first, last = np.triu_indices(200, 1)
    s, z = profile.chainage, profile.elevation
    spans = np.full((200, 200), np.inf)
    spans[first, last] = np.hypot(s[last] - s[first], z[last] - z[first])
    spans[first, last] += np.where(ground_excess(problem, s[first], s[last]) > 0, np.inf, 0)
    shortest, best = spans, math.inf
    for nodes in range(2, 16):
        joined = np.isfinite(shortest)
        best = min(
            best,
            size_pipe(
                brief, Outline((z - z[:, None])[joined], shortest[joined], nodes)
            ).score.min(),
        )
        shortest = (shortest[:, :, None] + spans).min(axis=1)
    assert score_by(Method.EXACT_ON_POINTS, problem) == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("limits", [(1.5, 1.5), (0, 2), (0.4, 0)])
@pytest.mark.parametrize("seed", range(3))
def test_the_graph_holds_exactly_the_spans_that_clear_the_curve(seed, limits):
    profile = random_profile(seed, points=400, step=(1, 25), slope=0.05)
    problem = Problem(profile, tapia_brief(max_support=limits[0], max_excavation=limits[1]))
    nodes = np.sort(np.random.default_rng(seed).uniform(0, profile.length, 300))
    first, last = np.triu_indices(300, 1)
    first, last = first[last - first < 100], last[last - first < 100]
    found = np.isfinite(SpanGraph(problem, nodes, Monitor()).matrix(0, 299))
    assert np.array_equal(
        found[first, last], ground_excess(problem, nodes[first], nodes[last]) == 0
    )
    assert found.any()


@pytest.mark.parametrize("seed", range(6))
def test_nodes_anywhere_beat_nodes_on_points_and_clear_the_whole_curve(seed):
    problem = Problem(
        random_profile(seed, points=25), tapia_brief(objective=Objective(seed % 3), max_cost=9000)
    )
    anywhere = solve(problem, Method.EXACT, SearchOptions(), Monitor()).layout
    on_points = solve(
        problem, Method.EXACT_ON_POINTS, SearchOptions(is_curved=True), Monitor()
    ).layout
    assert anywhere.score <= on_points.score
    assert max(ground_gap(problem.profile, anywhere.chainage, curved=True)) <= 1.5 + 1e-5


def test_a_uniform_slope_has_its_closed_form():
    profile = Profile(np.array([0.0, 1000]), np.array([0.0, 200]))
    layout = solve(
        Problem(profile, tapia_brief(diameters=(0.1,))), Method.EXACT, SearchOptions(), Monitor()
    ).layout
    jet = math.pi * 0.011**2
    flow = (2 * jet**2 * 8000 / 900) ** (1 / 3)
    head = (flow / jet) ** 2 / (2 * 9.8) / (1 - 0.002 * math.hypot(1, 5) * flow**2 / 0.1**5)
    assert len(layout.chainage) == 2
    assert (layout.gross_head, layout.nozzle) == pytest.approx((head, 0.022), rel=1e-5)
