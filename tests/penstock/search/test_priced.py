import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from hydrodesign.hydrodesign_plugin.hydraulics.pipes import Catalogue, Pipe
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.penstock.model.evaluator import evaluate
from hydrodesign.hydrodesign_plugin.penstock.model.problem import Objective, Problem
from hydrodesign.hydrodesign_plugin.penstock.model.quantities import bill_of_quantities
from hydrodesign.hydrodesign_plugin.penstock.studies.solve import Method, SearchOptions, solve
from hydrodesign.hydrodesign_plugin.terrain.rivers.profile import Profile
from support.penstock import (
    all_paths,
    brute_force,
    ground_gap,
    head_loss,
    random_profile,
    tapia_brief,
)

PIPES = Catalogue(
    "test",
    tuple(
        Pipe(
            f"{size} class {rating}",
            str(size),
            size - rating / 15_000,
            2e-5,
            rating,
            500 * size**2 * rating / 40,
            400,
        )
        for size, rating in itertools.product((0.08, 0.11, 0.16), (40, 70, 130))
    ),
)
PRICED = {
    "catalogue": PIPES,
    "bend_losses": True,
    "entrance_loss": 0.5,
    "support_price": 9,
    "excavation_price": 4,
}


@pytest.mark.parametrize("seed", range(6))
def test_bend_losses_against_brute_force(seed):
    brief = tapia_brief(
        min_power=3000,
        bend_losses=True,
        entrance_loss=0.5,
        objective=Objective(seed % 3),
        max_cost=3000,
        max_support=4,
    )
    problem = Problem(random_profile(seed, points=7), brief)
    solution = solve(problem, Method.EXACT_ON_POINTS, SearchOptions(), Monitor())
    assert solution.is_proven
    assert solution.layout.score == pytest.approx(brute_force(problem)[0], rel=1e-6)


@pytest.mark.parametrize("seed", range(9))
def test_a_proven_priced_layout_is_the_best_of_all_paths(seed):
    brief = tapia_brief(
        **PRICED,
        min_power=4000,
        nozzle=(0.022, None)[seed % 2],
        friction=None,
        objective=Objective(seed % 3),
        max_support=4,
    )
    problem = Problem(replace(random_profile(seed), is_curved=False), brief)
    solution = solve(
        problem, (Method.EXACT_ON_POINTS, Method.MILP)[seed > 5], SearchOptions(), Monitor()
    )
    every = [evaluate(problem, nodes) for nodes, _ in all_paths(problem)]
    assert solution.is_proven
    assert solution.layout.score == pytest.approx(min(one.score for one in every if one), rel=1e-6)


@pytest.mark.parametrize("closure_time", [0, 5])
def test_each_span_has_the_cheapest_class_that_holds(closure_time):
    profile = random_profile(3, points=30, slope=0.15)
    brief = tapia_brief(**PRICED, friction=None, closure_time=closure_time)
    solution = solve(Problem(profile, brief), Method.EXACT, SearchOptions(), Monitor())
    layout = solution.layout

    def holds(pipe, bottom):
        velocity = layout.flow / (math.pi * pipe.bore**2 / 4)
        speed = min(400, 2 * layout.length / closure_time) if closure_time else 400
        return layout.elevation[-1] - bottom + speed * velocity / 9.8 <= pipe.rating

    for span, bottom in zip(layout.spans, layout.elevation):
        able = [pipe for pipe in PIPES.pipes if pipe.size == span.pipe.size and holds(pipe, bottom)]
        assert span.pipe == min(able, key=lambda pipe: pipe.price)
    assert len({span.pipe for span in layout.spans}) > 1
    assert max(ground_gap(profile, layout.chainage, curved=True)) <= 1.5 + 1e-5
    assert "Not proven" in solution.proof

    def spare_head(flow):
        jet = (flow / (math.pi * 0.011**2)) ** 2 / 19.6
        friction = sum(head_loss(brief, flow, s.bore, s.length, 2e-5) for s in layout.spans)
        return layout.gross_head - jet - friction - sum(s.fitting_loss for s in layout.spans)

    assert layout.flow == pytest.approx(brentq(spare_head, 1e-4, 1), rel=1e-6)
    assert sum(item.amount for item in bill_of_quantities(layout)) == pytest.approx(layout.cost)


def test_a_dear_power_line_draws_the_powerhouse_to_the_village_and_stays_proven():
    s = np.arange(0.0, 2001, 50)
    profile = Profile(s, s / 5, np.column_stack([s, 0 * s]))
    problem = Problem(profile, tapia_brief(line_price=3), village=np.array([1200.0, 400]))
    solution = solve(problem, Method.EXACT_ON_POINTS, SearchOptions(), Monitor())
    assert solution.is_proven
    assert (solution.layout.chainage[0], solution.layout.line_length) == (1200, 400)
    assert bill_of_quantities(solution.layout)[-1].amount == 1200
