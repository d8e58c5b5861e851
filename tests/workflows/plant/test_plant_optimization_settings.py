"""The settings, figures and warnings that only Plant optimisation has."""

import numpy as np
import pytest

from support.gis import refusal, run
from support.plant_by_hand import (
    CROSS_FLOW,
    FRANCIS,
    KAPLAN,
    PELTON,
    QUIET_KW,
    QUIET_MWH,
    accounts,
    quiet_kw,
    retscreen,
    saved,
    steps_file,
)

HEAD_OF_40 = {"HEAD_FROM": 40, "HEAD_TO": 40}
QUIET_DESIGN = {**HEAD_OF_40, "FLOW_FROM": 2, "FLOW_TO": 2}


def optimise(folder, rows=((2, 40, 365),), **changes):
    asked = {"TURBINE": CROSS_FLOW, "LOSS_PERCENT": 0, "CIVIL_COST": 400_000, **changes}
    return run("plantoptimization", SERIES=steps_file(folder, *rows), **asked)


def test_the_objective_and_the_gain(tmp_path):
    """Water for a second m³/s comes on 10% of the days, which does not pay for a larger plant."""
    rows = ((2, 40, 10), (1, 40, 90))
    asked = {**HEAD_OF_40, "EQUIPMENT_PRICE_KW": 2000}

    def mwh(design_flow):
        size = design_flow / 2
        kw = sum(size * quiet_kw(min(flow / size, 2)) * days / 100 for flow, _, days in rows)
        return kw * 8.766 * 0.97 * 0.96

    def npv(design_flow):
        equipment = 2000 * QUIET_KW * design_flow / 2
        total = 1.05 * equipment + 400_000
        return accounts(mwh(design_flow), equipment, total, 0.05 * equipment)["NPV"]

    for objective, (name, score) in enumerate((("ENERGY", mwh), ("NPV", npv))):
        found = optimise(tmp_path, rows, **asked, OBJECTIVE=objective)
        best = max(np.linspace(0.5, 3, 51), key=score)
        assert (found["BEST_HEAD"], found["BEST_FLOW"]) == pytest.approx((40, best), rel=0.02)
        assert found[name] == pytest.approx(score(found["BEST_FLOW"]))
        assert found[name] >= score(best) * (1 - 1e-4)
        assert found["GAIN"] == pytest.approx(100 * (found[name] / score(1.1) - 1))
        assert found.column("design", "CANDIDATES") == ["optimum", "customary"]
        assert found.column("design_flow_m3s", "CANDIDATES")[1] == pytest.approx(1.1)
        gain = found[name] - score(1.1)
        said = (
            f"NPV changes by {round(gain, -3):+,.0f}"
            if objective
            else f"changes by {gain:+,.1f} MWh"
        )
        assert said in found.info and not found.warnings
    assert best == pytest.approx(1)


@pytest.mark.parametrize(
    ("limits", "head", "flow", "edges"),
    [
        ({}, 40, 2, ""),
        ({"HEAD_FROM": 42, "FLOW_FROM": 2.3}, 42, 2.3, "flow"),
        ({"HEAD_TO": 38, "FLOW_FROM": 2, "FLOW_TO": 2}, 38, 2, "head"),
        ({**HEAD_OF_40, "FLOW_TO": 1.6}, 40, 1.6, "flow"),
        ({"HEAD_FROM": 39.9, "HEAD_TO": 47, "FLOW_FROM": 0.7, "FLOW_TO": 2.01}, 40, 2, ""),
    ],
)
def test_the_limits_of_the_search(tmp_path, limits, head, flow, edges):
    found = optimise(tmp_path, **limits)
    assert (found["BEST_HEAD"], found["BEST_FLOW"]) == pytest.approx((head, flow), rel=1e-3)
    for name in ("head", "flow"):
        assert (f"best design {name} lies on the edge" in found.warnings) == (name in edges)


def test_the_number_of_units(tmp_path):
    """With three units, each of the three flows fills a whole number of them."""
    rows = ((2, 40, 100), (4, 40, 100), (6, 40, 100))
    found = optimise(tmp_path, rows, **HEAD_OF_40, FLOW_FROM=6, FLOW_TO=6, UNITS=2, MAX_UNITS=4)
    assert (found["BEST_TURBINE"], found["BEST_UNITS"]) == (CROSS_FLOW, 3)
    assert found["ENERGY"] == pytest.approx(2 * QUIET_MWH)
    assert found.column("units", "CANDIDATES").tolist() == [3, 3, 4, 2]
    assert found.column("design", "CANDIDATES")[2:] == ["alternative"] * 2
    assert "favours" not in found.warnings  # prices do not matter to the most energy


def test_the_type_of_turbine_is_chosen_among_those_with_a_price_and_built_for_the_head(tmp_path):
    curves = saved(tmp_path, "name,turbine,per_kw|a,Kaplan Pelton Cross-flow,1000")
    asked = {"HEAD_FROM": 12, "HEAD_TO": 12, "FLOW_FROM": 2, "FLOW_TO": 2, "ANY_TURBINE": True}
    found = optimise(tmp_path, [(2, 12, 365)], **asked, COST_CURVES=curves)
    assert found.column("turbine", "CANDIDATES") == ["kaplan", "kaplan", "cross_flow"]
    assert found["BEST_TURBINE"] == KAPLAN
    assert found["CAPACITY"] == pytest.approx(9.81 * 24 * retscreen(KAPLAN, 12, 2, 2) * 0.91956)
    quoted = optimise(tmp_path, [(2, 12, 365)], **asked, EQUIPMENT_PRICE=1e5)
    assert len(set(quoted.column("turbine", "CANDIDATES"))) == 5  # no Pelton is built for 12 m
    assert quoted.column("suitable", "CANDIDATES").tolist() == [1, 1, 1, 1, 1, 0]


@pytest.mark.parametrize(
    ("text", "warned", "quiet"),
    [
        ("No design pays", {"TARIFF": 25}, {"TARIFF": 40}),
        ("No design pays", {"TARIFF": 25}, {"TARIFF": 25, "OBJECTIVE": 0}),
        ("same for every size", {"EQUIPMENT_PRICE": 5e5}, {"EQUIPMENT_PRICE_KW": 900}),
        ("cheaper types", {"ANY_TURBINE": True, "CIVIL_COST": None}, {"ANY_TURBINE": True}),
        ("cheaper types", {"ANY_TURBINE": True, "CIVIL_COST": None}, {"CIVIL_COST": None}),
        ("favours many", {"MAX_UNITS": 2}, {"MAX_UNITS": 2, "EXTRA_UNIT_COST": 10}),
        ("favours many", {"MAX_UNITS": 2, "EQUIPMENT_PRICE_KW": 900}, {"MAX_UNITS": 1}),
    ],
)
def test_warnings_of_prices_that_mislead_the_search(tmp_path, text, warned, quiet):
    asked = {**QUIET_DESIGN, "OBJECTIVE": 1}
    assert text in optimise(tmp_path, **{**asked, **warned}).warnings
    assert text not in optimise(tmp_path, **{**asked, **quiet}).warnings


def test_there_is_no_relative_gain_over_a_loss(tmp_path):
    found = optimise(tmp_path, **QUIET_DESIGN, OBJECTIVE=1, TARIFF=10)
    assert found["GAIN"] is None and "the NPV changes by +0." in found.info


def test_refusals_of_the_search(tmp_path):
    asked = {"SERIES": steps_file(tmp_path, (2, 40, 365))}
    table = saved(tmp_path, "flow_ratio,efficiency|0.5,0.8|1,0.9")
    for changes, message in (
        ({"ANY_TURBINE": True, "EFFICIENCIES": table}, "is of one turbine"),
        ({"FLOW_FROM": 4.1}, "empty: from 4.1 to 4 m³/s"),
        ({"HEAD_TO": 19}, "empty: from 20 to 19 m."),
        ({"FLOW_TO": 0}, "'Search design flows to (m³/s)' must be more than 0"),
        ({"UNITS": 2, "MAX_UNITS": 1}, "'Try more units, up to' is less than 'Number of units'"),
    ):
        assert message in refusal("plantoptimization", **asked, **changes)


def test_a_suitable_turbine_ranks_above_a_better_one_that_is_not(tmp_path):
    """No Kaplan turbine is built for more than 70 m."""
    design = {"HEAD_FROM": 75, "HEAD_TO": 75, "FLOW_FROM": 2, "FLOW_TO": 2}
    found = optimise(tmp_path, [(2, 75, 365)], **design, ANY_TURBINE=True)
    assert retscreen(KAPLAN, 75, 2, 2) > retscreen(FRANCIS, 75, 2, 2)
    assert found["BEST_TURBINE"] == FRANCIS and found["SUITABLE"]


@pytest.mark.parametrize(
    ("head", "turbine", "is_tried"),
    [
        (18.1, "pelton", False),
        (18.3, "pelton", True),
        (57, "propeller", True),
        (57.3, "propeller", False),
    ],
)
def test_a_type_is_tried_if_it_is_built_for_nearly_this_head(tmp_path, head, turbine, is_tried):
    curves = saved(tmp_path, f"name,turbine,per_kw|a,Francis {turbine},1000")
    asked = {"FLOW_FROM": 2, "FLOW_TO": 2, "ANY_TURBINE": True, "COST_CURVES": curves}
    found = optimise(tmp_path, [(2, head, 365)], **asked)
    assert (turbine in found.column("turbine", "CANDIDATES")) == is_tried


def test_the_chosen_type_is_tried_at_any_head(tmp_path):
    found = optimise(tmp_path, [(2, 400, 365)])
    assert found["ENERGY"] == pytest.approx(10 * QUIET_MWH, rel=1e-3) and not found["SUITABLE"]


def test_an_optimum_on_the_least_flow_is_found_exactly(tmp_path):
    """Above 6 m³/s, the turbine's least flow of 15% would stop it at 0.9 m³/s."""
    found = optimise(tmp_path, [(6.1, 40, 100), (0.9, 40, 100)])
    assert found["BEST_FLOW"] == pytest.approx(6, rel=1e-12)


@pytest.mark.parametrize("turbine", [FRANCIS, PELTON])
def test_the_jets_and_the_makers_coefficient_shape_the_curve(tmp_path, turbine):
    found = optimise(tmp_path, **QUIET_DESIGN, TURBINE=turbine, JETS=5, MAKER_COEFFICIENT=3.3)
    expected = retscreen(turbine, 40, 2, 2, jets=5, rm=3.3)
    assert found.column("efficiency_pct") == pytest.approx([100 * expected])
