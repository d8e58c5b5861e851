"""Every figure, field and table of one layout, against a hand calculation.

Nodes stand at 0, 200 and 400 m. The first span crosses a hollow 2 m deep, and the second cuts 3 m
into a hump, where the river also swings 80 m to one side.
"""

import math
import re

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from support.gis import EAST, NORTH, click, layer_of, refusal, run
from support.penstock_sites import Page, keep_plots, lines_of, shown

GROUND = [100, 108, 120, 153, 180]
PLAN = np.array([(0, 0), (100, 0), (200, 0), (260, 80), (320, 0)]) + np.array([EAST, NORTH])
SETTINGS = {
    "NODE_CHAINAGES": "400, 0, 200",
    "GROUND": 2,
    "MIN_POWER": 5,
    "RIVER_FLOW": 95,
    "FLOW_SHARE": 40,
    "MAX_SUPPORT": 2.05,
    "MAX_EXCAVATION": 3.05,
    "DIAMETER": 0.15,
    "NOZZLE": 31,
    "EFFICIENCY": 77,
    "GRAVITY": 9.7,
    "ROUGHNESS": 0.23,
    "MINOR_LOSSES": 1,
    "ENTRANCE_LOSS": 0.8,
    "PIPE_COST": 610,
    "NODE_LENGTH": 37,
    "SUPPORT_PRICE": 13,
    "SUPPORT_SPACING": 4,
    "EXCAVATION_PRICE": 17,
    "TRENCH_WIDTH": 0.9,
    "LINE_PRICE": 6,
    "VILLAGE": click((EAST - 150, NORTH + 200)),
}

LENGTHS = np.hypot(200, [20, 60])
BEND = math.atan(0.3) - math.atan(0.1)
FACTORS = np.array([0.946 * math.sin(BEND / 2) ** 2 + 2.047 * math.sin(BEND / 2) ** 4, 0.8])


def friction_losses(velocity):
    """Darcy–Weisbach, with Colebrook's equation solved by repetition."""
    reynolds, root = velocity * 0.15 / 1.004e-6, 7.0
    for _ in range(30):
        root = -2 * math.log10(0.00023 / 0.15 / 3.7 + 2.51 * root / reynolds)
    return LENGTHS / 0.15 / root**2 * velocity**2 / (2 * 9.7)


def unspent_head(velocity):
    jet = velocity * (0.15 / 0.031) ** 2
    return 80 - friction_losses(velocity).sum() - (FACTORS.sum() * velocity**2 + jet**2) / (2 * 9.7)


VELOCITY = brentq(unspent_head, 0.1, 9)
VELOCITY_HEAD = VELOCITY**2 / (2 * 9.7)
LOSSES = friction_losses(VELOCITY) + FACTORS * VELOCITY_HEAD
FLOW = VELOCITY * math.pi * 0.075**2
NET_HEAD = 80 - LOSSES.sum()
POWER_KW = 0.77 * 9.7 * FLOW * NET_HEAD
GRADE_LINE = 180 - VELOCITY_HEAD - np.array([LOSSES.sum(), LOSSES[1], 0.8 * VELOCITY_HEAD])
PRICE = 610 * 0.15**2
BILL = {  # kind: quantity, unit, price
    "pipe": (LENGTHS.sum(), "m", PRICE),
    "bend": (1, "each", 37 * PRICE),
    "powerhouse": (1, "each", 37 * PRICE),
    "intake": (1, "each", 37 * PRICE),
    "support": (200 * 2 / 2 / 4, "m", 13),
    "excavation": (200 * 3 / 2 * 0.9, "m³", 17),
    "line": (250, "m", 6),
}
QUANTITIES, UNITS, PRICES = zip(*BILL.values())
AMOUNTS = np.multiply(QUANTITIES, PRICES)
COST = AMOUNTS.sum()


@pytest.fixture(scope="module")
def profile():
    rows = [(1000 + 100 * index, level) for index, level in enumerate(GROUND)]
    points = (f"Point({x} {y})" for x, y in PLAN)
    return layer_of(*points, fields="chainage:double,elevation:double", rows=rows)


@pytest.fixture
def lay_out(profile):
    return lambda **changes: run("penstocklayout", PROFILE=profile, **{**SETTINGS, **changes})


def assert_fields(result, layer, expected):
    assert result.layer(layer).fields().names() == list(expected)
    for name, values in expected.items():
        found = result.column(name, layer)
        assert list(found) == pytest.approx(list(values), rel=1e-5, abs=1e-9, nan_ok=True), name


def test_the_figures(lay_out):
    result = lay_out()
    expected = {
        "COST": COST,
        "POWER": POWER_KW,
        "FLOW": 1000 * FLOW,
        "GROSS_HEAD": 80,
        "NET_HEAD": NET_HEAD,
        "LENGTH": LENGTHS.sum(),
        "PIPE_DIAMETER": 0.15,
        "NOZZLE_DIAMETER": 31,
        "NODE_COUNT": 3,
        "STRAIGHT_LENGTH": LENGTHS[0] + math.hypot(120, 60),
        "FAILED": 0,
    }
    assert {name: result[name] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert result["PROVEN"] is False and result["GAP"] is None
    assert result["OPTIMALITY"] == "The nodes were given."
    for name, value in expected.items():
        if name != "FAILED":
            assert result.column(name.lower(), "SUMMARY") == pytest.approx([value], rel=1e-5)


def test_the_nodes(lay_out):
    result = lay_out()
    expected = {
        "node": [1, 2, 3],
        "role": ["powerhouse", "bend", "intake"],
        "label": ["Powerhouse", "B1", "Intake"],
        "chainage_m": [0, 200, 400],
        "elevation_m": [100, 120, 180],
        "bend_deg": [math.nan, math.degrees(BEND), math.nan],
        "grade_line_m": GRADE_LINE,
        "input_chainage_m": [1000, 1200, 1400],
        "source_id": [math.nan] * 3,
        "true_bend_deg": [math.nan, math.degrees(math.atan(60 / 120) - math.atan(0.1)), math.nan],
        "ground_m": [math.nan] * 3,
        "source_name": [math.nan] * 3,
    }
    assert_fields(result, "NODES", expected)
    nodes = np.column_stack([PLAN, GROUND])[::2]
    assert result.vertices("NODES") == pytest.approx(nodes, abs=1e-6)
    assert result.vertices("PENSTOCK") == pytest.approx(nodes[[0, 1, 1, 2]], abs=1e-6)
    assert result.layer("NODES").crs().authid() == "EPSG:32616"
    assert result.layer("PENSTOCK").crs().authid() == "EPSG:32616"


def test_the_spans(lay_out):
    expected = {
        "span": [1, 2],
        "from_m": [0, 200],
        "to_m": [200, 400],
        "length_m": LENGTHS,
        "straight_m": [LENGTHS[0], math.hypot(120, 60)],
        "slope_pct": [10, 30],
        "support_m": [2, 0],
        "excavation_m": [0, 3],
        "pipe": ["150.0 mm bore"] * 2,
        "diameter_m": [0.15] * 2,
        "velocity_ms": [VELOCITY] * 2,
        "static_head_m": [80, 60],
        "surge_m": [math.nan] * 2,
        "rating_m": [math.nan] * 2,
        "source_id": [math.nan] * 2,
        "roughness_mm": [0.23] * 2,
        "friction_k": [math.nan] * 2,
        "loss_factor": FACTORS,
        "head_loss_m": LOSSES,
        "map_support_m": [math.nan] * 2,
        "map_cut_m": [math.nan] * 2,
        "support_limit_m": [2.05] * 2,
        "cut_limit_m": [3.05] * 2,
        "trench_m": [0.9] * 2,
        "power_kw": [POWER_KW] * 2,
        "flow_ls": [1000 * FLOW] * 2,
        "source_name": [math.nan] * 2,
    }
    assert_fields(lay_out(), "PENSTOCK", expected)


def test_the_spans_with_a_constant_friction_coefficient(lay_out):
    result = lay_out(FRICTION=0.004, MINOR_LOSSES=3)
    losses = 0.004 * LENGTHS / 0.15**5 * (result["FLOW"] / 1000) ** 2
    assert result.column("head_loss_m", "PENSTOCK") == pytest.approx(losses)
    assert result.column("friction_k", "PENSTOCK") == pytest.approx([0.004] * 2)
    assert np.isnan(result.column("roughness_mm", "PENSTOCK")).all()
    assert not result.column("loss_factor", "PENSTOCK").any()


def test_the_spans_with_a_catalogue(lay_out, tmp_path, monkeypatch):
    keep_plots(monkeypatch)
    (tmp_path / "pipes.csv").write_text(
        "name,size,diameter_mm,rating_m,price,roughness_mm,wave speed (m/s)\n"
        "The light pipe,6,150,90,9,0.23,400\nThe heavy pipe,6,150,160,14,0.23,400"
    )
    catalogue = {"CATALOGUE": str(tmp_path / "pipes.csv"), "DIAMETER": None, "ROUGHNESS": 0.5}
    result = lay_out(**catalogue, CLOSURE_TIME=8, REPORT=str(tmp_path / "r.html"))
    michaud = 2 * LENGTHS.sum() * VELOCITY / (9.7 * 8)
    assert result.column("pipe", "PENSTOCK") == ["The heavy pipe", "The light pipe"]
    assert result.column("surge_m", "PENSTOCK") == pytest.approx([michaud] * 2, rel=1e-5)
    assert result.column("rating_m", "PENSTOCK") == pytest.approx([160, 90])
    assert result.column("roughness_mm", "PENSTOCK") == pytest.approx([0.23] * 2)
    spans = Page(tmp_path / "r.html").table("Span")
    assert (spans["Surge (m)"], spans["Rating (m)"]) == ([f"{michaud:.1f}"] * 2, ["160", "90"])


def test_the_bill_of_quantities(lay_out):
    result = lay_out()
    expected = {
        "kind": list(BILL),
        "item": [
            "Pipe, 150.0 mm bore",
            "Bend and anchor, 150.0 mm bore",
            "Connection at the powerhouse",
            "Connection at the intake",
            "Support posts every 4 m, total height",
            "Excavation of a trench 0.9 m wide",
            "Power line to the village, straight",
        ],
        "quantity": QUANTITIES,
        "unit": UNITS,
        "price": PRICES,
        "amount": AMOUNTS,
        "source_id": [math.nan] * 7,
        "source_name": [math.nan] * 7,
    }
    assert_fields(result, "QUANTITIES", expected)


def test_the_report(lay_out, tmp_path, monkeypatch):
    keep_plots(monkeypatch)
    lay_out(REPORT=str(tmp_path / "r.html"))
    page = Page(tmp_path / "r.html")
    assert page.summary == "Within every limit."
    assert page.headline == {
        "Power": f"{POWER_KW:.2f} kW",
        "Cost": f"{COST:,.0f}",
        "Gross head": "80.00 m",
        "Flow": f"{1000 * FLOW:.2f} L/s",
        "Pipe length": "409.8 m",
        "Bore": "150.0 mm",
        "Nodes": "3",
    }
    assert (
        f"Net head {NET_HEAD:.2f} m, after losing {LOSSES.sum():.2f} m ({LOSSES.sum() / 80:.1%} of "
        f"the gross head). Nozzle 31.0 mm. The flow is {FLOW / 0.038:.0%} of the most"
    ) in page.text
    assert page.table("Node") == {
        "Node": ["Powerhouse", "B1", "Intake"],
        "Chainage (m)": ["0.00", "200.00", "400.00"],
        "Elevation (m)": ["100.00", "120.00", "180.00"],
        "Vertical bend (°)": ["–", "11.0", "–"],
        "True bend (°)": ["–", "20.9", "–"],
    }
    assert page.table("Span") == {
        "Span": ["1", "2"],
        "Pipe": ["150.0 mm bore"] * 2,
        "Length (m)": ["201.00", "208.81"],
        "Slope": ["10.0%", "30.0%"],
        "Greatest support (m)": ["2.00", "0.00"],
        "Greatest cut (m)": ["0.00", "3.00"],
        "Velocity (m/s)": [f"{VELOCITY:.2f}"] * 2,
        "Static head (m)": ["80.0", "60.0"],
    }
    bill = page.table("Item")
    assert bill["Quantity"] == [*shown(QUANTITIES, ".1f"), ""] and bill["Unit"] == [*UNITS, ""]
    assert bill["Price"][4:] == ["13.00", "17.00", "6.00", ""]
    assert bill["Amount"][4:] == shown([650, 4590, 1500, COST], ",.0f")
    inputs = dict(zip(*page.table("Parameter").values()))
    assert inputs["Nozzle diameter (mm)"] == "31" and "Widest pipe (m)" not in inputs


def test_the_plot_of_the_profile(lay_out, tmp_path, monkeypatch):
    plots = keep_plots(monkeypatch)
    lay_out(REPORT=str(tmp_path / "r.html"))
    ((upper, lower),) = plots.values()
    lines = lines_of(upper)
    assert lines["Pipe and nodes"].tolist() == [[0, 100], [200, 120], [400, 180]]
    assert lines["Static level"].tolist() == [[0, 180], [400, 180]]
    assert np.interp(range(0, 401, 100), *lines["Ground"].T) == pytest.approx(GROUND)
    below_the_bend = GRADE_LINE[1] - FACTORS[0] * VELOCITY_HEAD
    assert (
        pytest.approx(np.array([[0, 200, 200, 400], np.insert(GRADE_LINE, 1, below_the_bend)]))
        == lines["Hydraulic grade line"].T
    )
    assert [line.get_ydata()[0] for line in lower.lines[:2]] == [2.05, -3.05]
    support, cut = (area.get_paths()[0].vertices[:, 1] for area in lower.collections)
    assert (support.max(), cut.min()) == pytest.approx((2, -3))
    labels = {text.get_text(): tuple(text.xy) for text in upper.texts}
    assert labels == {"Powerhouse": (0, 100), "B1": (200, 120), "Intake": (400, 180)}


@pytest.mark.parametrize(
    ("name", "broken", "kept", "warning"),
    [
        ("MAX_SUPPORT", 1.75, 2.01, "1 stretch(es) break a limit, by up to 0.25 m"),
        ("MAX_EXCAVATION", 2.5, 3.01, "1 stretch(es) break a limit, by up to 0.50 m"),
        ("MIN_POWER", POWER_KW + 0.01, POWER_KW - 0.01, f"It gives {POWER_KW:.2f} kW, under"),
        ("RIVER_FLOW", 2499 * FLOW, 2501 * FLOW, f"It draws {1000 * FLOW:.1f} L/s, over"),
        ("MAX_COST", COST - 1, COST + 1, f"It costs {COST:,.0f}, over"),
        ("MAX_LENGTH", 409.7, 409.9, "It is 409.8 m long, over"),
        ("MAX_VELOCITY", VELOCITY - 0.01, VELOCITY + 0.01, f"velocity: {VELOCITY:.2f} m/s"),
    ],
)
def test_each_limit_is_warned_of_only_when_it_is_broken(lay_out, name, broken, kept, warning):
    within = lay_out(**{name: float(kept)}).warnings
    assert warning in lay_out(**{name: float(broken)}).warnings
    assert not re.search("break a limit|It (gives|draws|costs|is) |velocity", within)


def test_the_report_lists_the_violations(lay_out, tmp_path, monkeypatch):
    keep_plots(monkeypatch)
    result = lay_out(MAX_SUPPORT=1.5, MAX_EXCAVATION=1.2, REPORT=str(tmp_path / "r.html"))
    assert "2 stretch(es) break a limit, by up to 1.80 m" in result.warnings
    assert "The river winds along span(s) 2" in result.warnings
    page = Page(tmp_path / "r.html")
    table = page.table("Violation")
    assert page.summary == "It does not meet the limits."
    assert table["Violation"] == ["Support too high", "Cut too deep"]
    assert table["Over the limit by (m)"] == ["0.50", "1.80"]
    assert list(map(float, table["From (m)"] + table["To (m)"])) == pytest.approx(
        [75, 240, 125, 360], abs=0.2
    )


def test_own_nodes_are_checked_on_the_ground_that_the_method_implies(lay_out):
    on_points, anywhere = (lay_out(GROUND=0, METHOD=method) for method in (1, 0))
    assert on_points.column("excavation_m", "PENSTOCK")[1] == pytest.approx(3)
    along = np.linspace(200, 400, 20_001)
    depth = PchipInterpolator(range(0, 401, 100), GROUND)(along) - (120 + 0.3 * (along - 200))
    assert anywhere.column("excavation_m", "PENSTOCK")[1] == pytest.approx(depth.max())
    assert depth.max() > 3.001


@pytest.mark.parametrize("nodes", ["200", "200, 200", "-1, 200", "0, 400.01"])
def test_own_nodes_must_be_on_the_profile(profile, nodes):
    message = refusal("penstocklayout", PROFILE=profile, **{**SETTINGS, "NODE_CHAINAGES": nodes})
    assert "two or more chainages from 0 to 400.00 m" in message
