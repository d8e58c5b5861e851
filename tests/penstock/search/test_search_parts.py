"""The bounds and guesses that steer a search. A wrong one seldom shows in its answer."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import csr_matrix

from hydrodesign.hydrodesign_plugin.errors import InputError
from hydrodesign.hydrodesign_plugin.hydraulics.pipes import Catalogue, Pipe
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.penstock.model.outline import Outline
from hydrodesign.hydrodesign_plugin.penstock.model.problem import Brief, Objective, Problem
from hydrodesign.hydrodesign_plugin.penstock.search import enumeration, milp, milp_solver, priced
from hydrodesign.hydrodesign_plugin.penstock.search.bounds import Incumbent, loose_bound, pair_bound
from hydrodesign.hydrodesign_plugin.penstock.search.pairs import AllPaths, EndPairs
from hydrodesign.hydrodesign_plugin.penstock.search.planner import Planner
from hydrodesign.hydrodesign_plugin.penstock.search.powerhouses import Powerhouses
from hydrodesign.hydrodesign_plugin.penstock.search.refine import default_spacing
from hydrodesign.hydrodesign_plugin.penstock.search.spans import SpanGraph
from hydrodesign.hydrodesign_plugin.penstock.studies.solve import SearchOptions, Solution, on_ground
from support.penstock import head_loss, straight_ground, tapia_brief

PIPES = (
    Pipe("light", "A", bore=0.10, roughness=3e-4, rating=60, price=6),
    Pipe("medium", "A", bore=0.095, roughness=2e-5, rating=90, price=8),
    Pipe("heavy", "A", bore=0.09, roughness=7e-4, rating=160, price=13),
    Pipe("wide", "B", bore=0.2, roughness=5e-5, rating=160, price=28),
    Pipe("widest", "C", bore=0.3, roughness=9e-5, rating=160, price=180),
)
CATALOGUE = Catalogue("test", PIPES)
OUTLINE = Outline(np.array([80.0]), np.array([210.0]), 3, other_cost=45)
POINTS = np.array([(0, 0), (40, 30), (100, 41), (120, 56)], float)  # spans of 50, 61 and 25 m
STEPS = straight_ground(*POINTS, plan=POINTS * [1, 0])
BRIEF = Brief(500, 0.01, diameters=(0.1,), friction=0.002, entrance_loss=0.4, line_price=3)
PROBLEM = Problem(STEPS, BRIEF, village=np.array([40.0, 30]))


def graph_of(problem):
    return SpanGraph(problem, problem.points, Monitor())


def test_a_size_is_bounded_by_its_widest_smoothest_and_cheapest_class():
    brief = Brief(2000, 0.02, catalogue=CATALOGUE)
    assert loose_bound(brief, OUTLINE) == approx([6 * 360 + 45])
    most = replace(brief, objective=Objective.MOST_POWER, max_cost=3000)
    power = 8829 * 0.02 * (80 - head_loss(brief, 0.02, 0.1, 210, 2e-5))
    assert pair_bound(most, OUTLINE, 300) == approx([-power])


def test_a_nozzle_that_draws_too_much_is_bounded_as_if_throttled():
    brief = tapia_brief(min_power=3000, max_flow=0.01, diameters=(0.2,))
    cap = 900 * 0.01**3 / (2 * (math.pi * 0.011**2) ** 2)
    assert pair_bound(brief, OUTLINE, 300)[0] == np.inf
    assert pair_bound(replace(brief, bend_losses=True), OUTLINE, 300) == approx([28 * 360 + 45])
    assert loose_bound(replace(brief, objective=Objective.MOST_POWER), OUTLINE) == approx([-cap])
    assert loose_bound(replace(brief, min_power=1.001 * cap), OUTLINE)[0] == np.inf


@pytest.mark.parametrize("score", [4000, -4000])
def test_the_cutoff_and_the_gap_hold_for_a_score_of_either_sign(score):
    assert score - Incumbent(np.zeros(2), score).cutoff == approx(4e-4)
    found, exact = SimpleNamespace(score=score + 100), SimpleNamespace(score=score)
    assert Solution(None, found, False, "", exact_layout=exact).gap == approx(0.025)


def test_the_idealised_pipe_has_the_middle_class_of_each_size():
    priced_items = {"bend_losses": True, "support_price": 9, "excavation_price": 4}
    ideal = priced.idealised(replace(BRIEF, catalogue=CATALOGUE, **priced_items))
    assert ideal.is_idealised and (ideal.line_price, ideal.entrance_loss) == (3, 0.4)
    assert (ideal.diameters, ideal.roughness) == ((0.095, 0.2, 0.3), 2e-5)
    assert ideal.pipe_cost == approx(8 / 0.095**2)  # the median of 886, 700 and 2,000


def test_the_price_of_pipe_is_guessed_until_there_is_a_layout():
    problem = PROBLEM.with_requirements(diameters=(0.2,), pipe_cost=600)
    assert priced._pipe_price(problem, Incumbent()) == approx(6)
    assert priced._pipe_price(problem, Incumbent(STEPS.chainage, 1)) == approx(24)


def test_thinned_candidates_keep_to_their_window_and_their_count():
    nodes, spacing = priced._thinned(np.arange(0, 3000, 2.0), (100, 1299))
    assert nodes.tolist() == list(range(100, 1299, 6)) and spacing == approx(6, rel=1e-3)
    problem = Problem(straight_ground(*((s, s / 3) for s in range(0, 101, 10))), BRIEF)
    assert Planner.thinned(problem, 4, Monitor()).graph.chainage.tolist() == [0, 30, 60, 90, 100]


def test_the_default_grid_is_for_the_reach_between_the_pins():
    problem = Problem(straight_ground((0, 0), (30_000, 900)), BRIEF, 9000.0, 12_000.0)
    assert default_spacing(problem) == 1


def test_the_outline_of_every_pair_of_ends():
    problem = replace(PROBLEM, intake=120.0)
    graph = graph_of(problem)
    pairs = EndPairs.of(problem, graph, graph.matrix(0, 3), Monitor())
    outline = pairs.outline
    assert (pairs.first.tolist(), pairs.last.tolist()) == ([0, 1, 2], [3, 3, 3])
    assert outline.head == approx([56, 26, 15]) and outline.nodes.tolist() == [4, 3, 2]
    assert outline.length == approx(np.hypot([120, 80, 20], [56, 26, 15]))
    assert outline.other_cost == approx([150, 90, 3 * math.hypot(60, 30)])
    assert outline.loss_factor == 0.4


def test_a_group_of_powerhouses_takes_the_best_figure_of_any_of_them():
    targets, outline = Powerhouses(PROBLEM, graph_of(PROBLEM)).straight_outline(np.array([0, 1]))
    assert targets.tolist() == [1, 2, 3] and outline.nodes.tolist() == [2, 2, 3]
    assert outline.head == approx([30, 41, 56])
    assert outline.length == approx([0, 61, math.hypot(80, 26)], abs=1e-5)
    assert (outline.other_cost, outline.loss_factor) == approx((90, 0.4))


def test_the_lightest_paths_between_all_pairs():
    weights = np.full((4, 4), np.inf)
    weights[[0, 0, 1, 1, 2], [1, 2, 2, 3, 3]] = [2, 9, 3, 11, 7]
    paths = AllPaths.of(weights, Monitor())
    assert paths.total[0].tolist() == [0, 2, 5, 12]
    assert paths.nodes(np.array([0, 1]), np.array([3, 2])).tolist() == [[0, 1, 2, 3], [1, 2, 2, 2]]


def test_the_bound_of_a_path_is_its_best_way_on_to_the_intake():
    # The straight pipe passes 2 m over the middle point: 80 m² of fill.
    profile = straight_ground(
        (0, 0), (40, 28), (80, 60), plan=np.array([(0.0, 0), (40, 0), (80, 0)])
    )
    brief = replace(BRIEF, max_support=3, support_price=9, support_spacing=2.5, excavation_price=4)
    problem = Problem(profile, brief)
    pair = enumeration._PathsOfPair(problem, graph_of(problem), enumeration.OpenPair(0, 0, 2))
    start = enumeration._PartialPaths(np.zeros((1, 1), int), np.zeros(1), np.full(1, 17.0), None)
    bent = math.hypot(40, 28) + math.hypot(40, 32)
    expected = [7 * (bent + 150) + 17, 7 * (100 + 100) + 32 * 9 + 17]
    assert pair._with_one_more_span(start).bound == approx(expected)


def test_a_window_of_lengths_ends_where_the_cost_reaches_the_cutoff():
    option = milp._Option(BRIEF, 0, 3, OUTLINE, 400.0)
    (narrowed,) = milp._narrowed([option], 7 * (263.7 + 150) + 45)
    assert narrowed.longest == approx(263.7)
    assert milp._narrowed([option], 7 * (209 + 150) + 45) == []


def test_too_many_spans_for_the_milp_are_refused(monkeypatch):
    monkeypatch.setattr(milp, "_MAX_SPANS", 2)
    with pytest.raises(InputError, match="over 2 possible spans"):
        milp.milp_search(PROBLEM, graph_of(PROBLEM), Monitor())


@pytest.mark.parametrize("by_scipy", [False, True])
def test_a_programme_with_each_kind_of_row(by_scipy):
    name = milp_solver.SCIPY if by_scipy else milp_solver.solver_name()
    matrix = csr_matrix([[1.0, 1, 1, 1], [1, 1, 0, 0], [0, 0, 0, 3]])
    lower, upper = np.array([2, -np.inf, 2]), np.array([2, 1, np.inf])
    programme = milp_solver.Programme(np.array([2.0, 1, 4, 8]), matrix, lower, upper)
    assert milp_solver._solve(name, programme, 10, Monitor()).chosen.tolist() == [
        False,
        True,
        False,
        True,
    ]
    impossible = milp_solver._solve(
        name, replace(programme, lower=np.array([2, -np.inf, 4])), 10, Monitor()
    )
    assert impossible.is_infeasible and impossible.chosen is None


@pytest.mark.parametrize("is_continuous", [False, True])
@pytest.mark.parametrize("asked", [None, False, True])
def test_the_ground_follows_the_method_unless_it_is_chosen(is_continuous, asked):
    found = on_ground(PROBLEM, is_continuous, SearchOptions(is_curved=asked)).profile.is_curved
    assert found == {None: is_continuous, False: False, True: True}[asked]
