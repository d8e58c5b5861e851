"""Nodes that a person chose, against hand calculation."""

import math

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin.errors import NoLayoutError
from hydrodesign.hydrodesign_plugin.hydraulics.pipes import Catalogue, Pipe
from hydrodesign.hydrodesign_plugin.penstock.model.problem import Problem
from hydrodesign.hydrodesign_plugin.penstock.model.violations import find_violations
from support.penstock import straight_ground, tapia_brief

# From (0, 0) to (400, 100), with a hollow 3 m deep at 100 m and a hump 2 m high at 300 m.
ROUGH = straight_ground((0, 0), (100, 22), (200, 50), (300, 77), (400, 100))
SLOPE = straight_ground((0, 0), (240, 100))  # 260 m long
JET = 1 / (2 * 9.8 * (math.pi * 0.011**2) ** 2)


def checked(profile, nodes=None, **changes):
    nodes = profile.chainage[[0, -1]] if nodes is None else np.array(nodes, float)
    return find_violations(Problem(profile, tapia_brief(**{"diameters": (0.1,), **changes})), nodes)


def test_each_stretch_over_a_ground_limit_has_its_ends_and_excess():
    result = checked(ROUGH, max_support=1.2, max_excavation=0.5)
    support, cut = result.violations
    assert (support.kind, cut.kind) == ("support", "excavation")
    assert (support.excess, cut.excess) == pytest.approx((1.8, 1.5))
    assert 39.85 < support.start <= 40 and 160 <= support.end < 160.15
    assert 224.85 < cut.start <= 225 and 375 <= cut.end < 375.15
    assert not result.passes and not result.shortfalls


def test_an_excess_under_a_millimetre_is_ignored():
    assert checked(ROUGH, max_support=2.9991, max_excavation=2).passes
    assert len(checked(ROUGH, max_support=2.9989, max_excavation=2).violations) == 1


def test_a_pipe_above_its_grade_line():
    profile = straight_ground((0, 0), (100, 95), (600, 100))
    lower, upper = math.hypot(100, 95), math.hypot(500, 5)
    loss_per_metre = 200 * 100 / (JET + 200 * (lower + upper))  # k/D⁵ = 200
    excess = loss_per_metre * upper - 5
    (violation,) = checked(profile, profile.chainage).violations
    assert (violation.kind, violation.excess) == ("grade_line", pytest.approx(excess))
    at_powerhouse = 100 - loss_per_metre * (lower + upper)
    start = 100 * at_powerhouse / (at_powerhouse + excess)
    assert (violation.start, violation.end) == pytest.approx((start, 600), abs=0.2)


def test_each_broken_limit_is_told_with_its_figures():
    flow = math.sqrt(100 / (JET + 200 * 260))
    power = 8820 * JET * flow**3
    result = checked(SLOPE, min_power=20_000, max_flow=0.012, max_cost=2500, max_length=255)
    assert result.shortfalls == [
        f"It gives {power / 1000:.2f} kW, under the 20.00 kW needed. "
        f"It lacks {JET * (20_000 / 8820 / JET) ** (2 / 3) - JET * flow**2:.1f} m of net head.",
        f"It draws {flow * 1000:.1f} L/s, over the limit of 12.0 L/s.",
        "It costs 2,520, over the limit of 2,500.",
        "It is 260.0 m long, over the limit of 255.0 m.",
    ]
    assert not result.passes
    limits = {"min_power": power, "max_flow": flow, "max_cost": 2520, "max_length": 260}
    assert checked(SLOPE, **limits).passes
    for name, factor in zip(limits, (1.00001, 0.99999, 0.99999, 0.99999)):
        assert len(checked(SLOPE, **{**limits, name: limits[name] * factor}).shortfalls) == 1


def test_a_pipe_over_the_cost_limit_is_still_sized_for_the_demand():
    assert checked(SLOPE, diameters=(), max_cost=1).layout.power == pytest.approx(8000)


def test_a_sized_nozzle_keeps_to_the_flow_limit_when_the_demand_is_too_high():
    assert checked(SLOPE, nozzle=None, min_power=1e6, max_flow=0.01).layout.flow == 0.01


def by_head(head, **changes):
    """35 L/s give 8 kW under 25.9 m of net head."""
    free = {"diameters": (), "nozzle": None, "max_flow": 0.035, **changes}
    return checked(straight_ground((0, 0), (200, head)), **free)


LEAST_HEAD = 8000 / 8820 / 0.035


@pytest.mark.parametrize(("limits", "loss"), [({}, 0.1), ({"max_loss": 0.04}, 0.04)])
def test_too_little_head_keeps_a_pipe_with_a_usual_loss(limits, loss):
    result = by_head(20, **limits)
    diameter = (0.002 * math.hypot(200, 20) * 0.035**2 / (20 * loss)) ** 0.2
    assert result.layout.diameter == pytest.approx(diameter, rel=1e-4)
    assert result.layout.power == pytest.approx(8820 * 0.035 * 20 * (1 - loss), rel=1e-4)
    (text,) = result.shortfalls
    assert f"It lacks {LEAST_HEAD - 20 * (1 - loss):.1f} m of net head." in text


def test_too_little_head_keeps_the_velocity_limit_and_the_whole_flow():
    layout = by_head(20, velocity_limit=0.7).layout
    assert (layout.flow, layout.velocity) == pytest.approx((0.035, 0.7), rel=1e-4)


def test_too_little_head_with_a_list_a_catalogue_or_a_fixed_nozzle():
    bores = (0.1, 0.15, 0.2, 0.5, 1.0)  # 0.15 m loses 32% of the head, and 0.2 m loses 8%
    pipes = tuple(Pipe(f"{one}", f"{one}", one, 1e-5, rating=900, price=one) for one in bores)
    assert by_head(20, diameters=bores).layout.diameter == 0.2
    assert by_head(20, catalogue=Catalogue("five", pipes)).layout.diameter == 0.2
    with_no_loss = 8820 * 20 * math.sqrt(20 / JET)
    assert by_head(20, nozzle=0.022).layout.power == pytest.approx(0.9 * with_no_loss, rel=1e-3)


def test_the_cost_does_not_jump_where_the_demand_is_lost():
    least = LEAST_HEAD
    for _ in range(5):
        least = LEAST_HEAD + 0.002 * math.hypot(200, least) * 0.035**2 / 0.25**5
    met, unmet = (by_head(least + step, max_diameter=0.25) for step in (1e-5, -1e-5))
    assert met.passes and not unmet.passes
    assert unmet.layout.cost == pytest.approx(met.layout.cost, rel=1e-3)


def test_a_pipe_without_head_or_without_a_strong_class_is_refused():
    with pytest.raises(NoLayoutError, match="no higher than the powerhouse"):
        checked(straight_ground((0, 5), (100, 5)))
    weak = Catalogue("weak", (Pipe("weak", "100", 0.1, 1e-5, rating=99, price=1),))
    with pytest.raises(NoLayoutError, match="No pipe in the catalogue holds"):
        checked(SLOPE, catalogue=weak)
