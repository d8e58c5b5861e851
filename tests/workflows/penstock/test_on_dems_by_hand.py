"""Routes and screenings in a V-shaped valley that rises 1 in 10."""

import math

import numpy as np
import pytest

from support.gis import NORTH, at, click, layer_of, line_wkt, refusal, run, valley, write_dem
from support.outputs import estimate
from support.penstock_sites import FIXED_PLANT, Page, keep_plots, shown, tapia_plant

SCREENING = {"SPECIFIC_RUNOFF": 120, "MIN_CATCHMENT": 0.1, "OBJECTIVE": 2, "MAX_LENGTH": 250}


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    return write_dem(tmp_path_factory.mktemp("valley") / "dem.tif", valley())


def test_a_violation_follows_the_pipe_round_a_bend(tmp_path, monkeypatch):
    """The pipe climbs a ridge whose top, at a node, is 10 m above the intake."""
    keep_plots(monkeypatch)
    ground = valley(side=0)
    ground[20] += 20
    route = layer_of(line_wkt(*(at(20, row) for row in (90, 21, 20, 19, 10))))
    asked = {"DEM": write_dem(tmp_path / "dem.tif", ground), "ROUTE": route, **FIXED_PLANT}
    result = run("penstockcheck", **{**asked, "DIAMETER": 0.6}, REPORT=str(tmp_path / "r.html"))
    assert (result["VIOLATION_COUNT"], result["PASSES"]) == (1, False)
    expected = [(*at(20, 20 + 10 / 21), 290), (*at(20, 20), 300), (*at(20, 20 - 10 / 19), 290)]
    assert result.vertices("VIOLATIONS") == pytest.approx(np.array(expected), abs=0.5)
    assert result.layer("VIOLATIONS").crs().authid() == "EPSG:32616"
    assert "1 stretch(es) break a limit, by up to 10.0" in result.warnings
    assert "climbs 10.00 m above its intake" in result.warnings
    assert "If it curves" not in result.warnings
    assert "<h1>Check a penstock route<" in Page(tmp_path / "r.html").text
    assert result.layer("PENSTOCK").fields().names()[17] == "head_loss_m"


def test_a_route_between_pins_on_even_ground_is_straight(dem, tmp_path, monkeypatch):
    keep_plots(monkeypatch)
    result = run(
        "penstockroute",
        DEM=dem,
        RIVER=layer_of(line_wkt(at(20, 10), at(20, 90))),
        POWERHOUSE=click(at(20, 80)),
        INTAKE_CHAINAGE=400,
        CORRIDOR=8,
        MIN_POWER=1,
        REPORT=str(tmp_path / "r.html"),
        **FIXED_PLANT,
    )
    plant, page = tapia_plant(30, 300), Page(tmp_path / "r.html")
    assert (result["COST"], result["POWER"]) == pytest.approx((plant["cost"], plant["power_kw"]))
    assert (result["VIOLATION_COUNT"], result["PASSES"]) == (0, True)
    assert result.vertices("NODES") == pytest.approx(
        np.array([(*at(20, 80), 220), (*at(20, 50), 250)]), abs=0.01
    )
    assert "are 100.0 and 400.0 m up the river" in result.info
    assert result["OPTIMALITY"] == page.summary and page.summary in result.info
    assert f"cost about {plant['cost']:,.0f}" in page.summary and page.text.count(page.summary) == 1


def test_the_fields_and_report_of_a_screening(dem, tmp_path, monkeypatch):
    plots = keep_plots(monkeypatch)
    village = at(5, 95)
    result = run(
        "screensites",
        DEM=dem,
        FLOW_SHARE=35,
        DIAMETER=0.2,
        FRICTION=0.003,
        VILLAGES=layer_of("Point({} {})".format(*village)),
        LINE_PRICE=6,
        REPORT=str(tmp_path / "r.html"),
        **SCREENING,
    )
    vertices = result.vertices()
    powerhouses, intakes = vertices[::2], vertices[1::2]
    count, head = len(intakes), intakes[:, 2] - powerhouses[:, 2]
    catchment = result.column("catchment_km2")
    # Each row of 41 cells above the intake drains to it. A reach grows by a fifth at most.
    above_intake = (NORTH - intakes[:, 1] + 5) * 410 / 1e6
    assert count > 1 and (catchment >= 0.1).all()
    assert (catchment <= above_intake).all() and (catchment > above_intake / 2).all()
    length = np.linalg.norm(intakes - powerhouses, axis=1)
    flow = 0.35 * 0.120 * catchment
    power = 0.9 * 9.81 * flow * (head - 0.003 * length * flow**2 / 0.2**5)
    distance = np.array([math.dist(village, one[:2]) for one in powerhouses])
    cost = 700 * 0.2**2 * (length + 100) + 6 * distance
    expected = {
        "rank": np.arange(count) + 1,
        "cost_per_kw": np.sort(cost / power),
        "cost": cost,
        "power_kw": power,
        "flow_ls": 1000 * flow,
        "gross_head_m": length * math.sin(math.atan(0.1)),
        "length_m": length,
        "diameter_m": [0.2] * count,
        "node_count": [2] * count,
        "catchment_km2": catchment,
        "river_flow_ls": 120 * catchment,
        "village_m": distance,
    }
    assert result.layer().fields().names() == list(expected)
    for name, values in expected.items():
        assert result.column(name) == pytest.approx(values, rel=1e-5), name
    assert (result["COUNT"], result["TOTAL_POWER"]) == pytest.approx((count, power.sum()))
    assert result.layer().crs().authid() == "EPSG:32616" and length.max() <= 250

    page = Page(tmp_path / "r.html")
    assert page.headline == {
        "Schemes": str(count),
        "Total power": f"{power.sum():.0f} kW",
        "Least cost per kW": estimate(cost[0] / power[0]),
    }
    assert page.table("Rank") == {
        "Rank": shown(expected["rank"], "d"),
        "Cost per kW": [estimate(one) for one in cost / power],
        "Power (kW)": shown(power, ".1f"),
        "Gross head (m)": shown(head, ".1f"),
        "Length (m)": shown(length, ".0f"),
        "River flow (L/s)": shown(120 * catchment, ".1f"),
        "Powerhouse": [f"{x:.0f}, {y:.0f}" for x, y, _ in powerhouses],
    }
    on_map = plots["Map of the schemes"][0]
    places, dots = powerhouses[:, :2] - at(20, 50), on_map.collections[0]
    assert np.asarray(dots.get_offsets())[::-1] == pytest.approx(places)
    assert np.asarray(dots.get_array())[::-1] == pytest.approx(cost / power)
    assert list(on_map.images[0].get_extent()) == pytest.approx([-205, 205, -505, 505])
    assert on_map.texts[0].get_text() == "1" and on_map.texts[0].xy == pytest.approx(places[0])
    west, east = np.asarray(on_map.images[0].get_array())[210, [40, 130]]
    assert west < east  # the valley's eastern side faces the light
    steps = plots["Cost per kW against total power"][0].patches[0].get_data()
    assert steps.values == pytest.approx(cost / power)
    assert steps.edges == pytest.approx([0, *np.cumsum(power)])


def test_a_screening_warns_of_cells_too_coarse_for_its_limits(dem):
    """Cells of 10 m need limits of 2.5 m."""
    coarse, fine = (
        run("screensites", DEM=dem, **SCREENING, MAX_SUPPORT=limit, MAX_EXCAVATION=limit)
        for limit in (2.4, 2.6)
    )
    assert "The DEM is too coarse" in coarse.warnings and "too coarse" not in fine.warnings
    assert np.isnan(fine.column("village_m")).all()


def test_a_screening_with_no_scheme_is_refused(dem):
    asked = {**SCREENING, "OBJECTIVE": 0, "MIN_POWER": 500}
    assert "No reach can give this power" in refusal("screensites", DEM=dem, **asked)
