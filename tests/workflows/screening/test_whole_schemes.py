"""Ranking by whole schemes, through QGIS, on a valley with two steep stretches."""

import math
from pathlib import Path

import pytest
from shapely.geometry import LineString, box

from support import real
from support.doors import assert_same_results, command, same_refusal
from support.gis import NORTH, at, layer_of, run, table
from support.outputs import estimate
from support.scheme_audit import Rules, Site, faults, rows
from support.screening import ASKED, LESS_STEEP, STEEP, estimated, inputs_of, write_valley

VILLAGES = at(30, 55), at(5, 95)
HOUSE = box(*at(21, 47), *at(24, 45))
OWN_RULES = {"FLOOD_HEIGHT": 2.5, "MAX_LOSS": 8}


def points(*places):
    return layer_of(*(f"Point({x} {y})" for x, y in places))


def middle_row(scheme):
    """Of the DEM, half-way between the ends."""
    return (NORTH - scheme["xyz"][[0, -1], 1].mean()) / 10


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    return write_valley(tmp_path_factory.mktemp("valley"))


@pytest.fixture(scope="module")
def ranked(dem):
    places = {"VILLAGES": points(*VILLAGES), "EXCLUDED": layer_of(HOUSE.wkt)}
    report = str(Path(dem).with_suffix(".html"))
    return run(
        "screensites", DEM=dem, **ASKED, **OWN_RULES, **places, FULL_DESIGNS=1, REPORT=report
    )


def test_the_steepest_stretch_is_designed_and_the_other_is_estimated(ranked):
    first, second, *_ = schemes = rows(ranked, "OUTPUT")
    assert STEEP[0] < middle_row(first) < STEEP[1] < LESS_STEEP[0] < middle_row(second)
    assert [one["basis"] for one in schemes] == ["design"] + ["estimate"] * (len(schemes) - 1)
    assert first["estimated_cost"] == pytest.approx(first["cost"], rel=0.15)
    assert second["estimated_cost"] == second["cost"] > first["cost"]
    assert (ranked["COUNT"], ranked["TOTAL_POWER"]) == pytest.approx(
        (len(schemes), 4 * len(schemes)), rel=1e-4
    )


def test_a_row_gives_design_a_scheme_the_same_scheme_which_passes_the_audit(dem, ranked):
    best = rows(ranked, "OUTPUT")[0]
    asked = {**inputs_of(best), **OWN_RULES, "MIN_POWER": 4}
    design = run("designscheme", DEM=dem, **asked, EXCLUDED=layer_of(HOUSE.wkt))
    assert [best[name] for name in ("cost", "gross_head_m", "flow_ls")] == pytest.approx(
        [design[name] for name in ("COST", "GROSS_HEAD", "FLOW")]
    )
    for name in ("WATERWAY", "STRUCTURES", "LINES"):
        assert ranked.vertices(name) == pytest.approx(design.vertices(name), abs=1e-3, nan_ok=True)
        assert set(ranked.column("rank", name)) == {1}
    site = Site(dem, START=asked["START"], END=asked["END"])
    assert faults(design, site, Rules.of(asked, keep_out=[HOUSE.bounds])) == {}


def test_each_row_adds_up_and_has_its_nearest_village(ranked):
    for one in rows(ranked, "OUTPUT"):
        powerhouse, intake = one["xyz"][[0, -1]]
        assert one["village_m"] == pytest.approx(
            min(math.dist(powerhouse[:2], v) for v in VILLAGES)
        )
        assert one["gross_head_m"] == pytest.approx(intake[2] - powerhouse[2])
        assert (
            one["flow_ls"] <= one["river_flow_ls"] / 2 == pytest.approx(200 * one["catchment_km2"])
        )
        assert 0.45 < one["power_kw"] / (9.81e-3 * one["flow_ls"] * one["gross_head_m"]) < 0.7
        assert one["headrace_m"] < one["length_m"] >= math.dist(intake, powerhouse)
        assert not HOUSE.intersects(LineString(one["xyz"]))


def test_the_report_tells_designs_from_estimates_and_lists_what_was_used(ranked):
    page, best = Path(ranked["REPORT"]).read_text("utf-8"), rows(ranked, "OUTPUT")[0]
    assert page.count(">Design</td>") == 1 and ">Estimate</td>" in page
    assert best["start_point"] in page and estimate(best["cost"]) in page
    assert "<td>Height of floods (m)</td><td>2.5</td>" in page
    assert "Pipe cost coefficient" not in page and "Grade: Pre-feasibility" in page


@pytest.fixture(scope="module")
def many(dem):
    return estimated(dem, MIN_POWER=1, MAX_LENGTH=200)


def test_no_two_schemes_take_water_from_the_same_stretch(many):
    ends = sorted(tuple(one["xyz"][[0, -1], 1]) for one in many)
    assert len(ends) > 2 and all(low[1] <= high[0] for low, high in zip(ends, ends[1:]))
    assert max(one["length_m"] for one in many) <= 200


def test_a_head_within_three_times_its_likely_error_is_flagged(dem, many):
    schemes = many + estimated(dem, MIN_POWER=1, MAX_LENGTH=100, Z_UNIT=2)
    flagged = ["error of the DEM" in (one["warnings"] or "") for one in schemes]
    assert flagged == [one["gross_head_m"] < 3 * math.hypot(3, 3) for one in schemes]
    assert any(flagged) and not all(flagged)


def test_villages_exclusions_and_the_cost_limit_choose_the_site(dem):
    first, second, *_ = estimated(dem)
    near = estimated(dem, VILLAGES=points(at(20, 95)), MAX_DISTANCE=100)
    assert all(one["village_m"] <= 100 for one in near) and near[0]["cost"] > second["cost"]
    reserve = box(*at(0, STEEP[1] + 2), *at(40, STEEP[0] - 2))
    assert estimated(dem, EXCLUDED=layer_of(reserve.wkt))[0]["cost"] == pytest.approx(
        second["cost"]
    )
    assert len(estimated(dem, MAX_COST=(first["cost"] + second["cost"]) / 2)) == 1


def test_the_short_command_ranks_alike(dem, many, tmp_path, caplog):
    options = "--specific-runoff=400 --min-catchment=0.12 --min-power=1 --max-length=200"
    options += " --nozzle=20 --ranking=whole-scheme --full-designs=0"
    assert command("screen", dem, *options.split(), "--output", tmp_path)[0] == 0
    assert "'Rank by': 'Nozzle diameter (mm)'." in caplog.text and "no power line" in caplog.text
    assert table(tmp_path / "schemes.gpkg")["cost"] == pytest.approx([one["cost"] for one in many])


def test_every_door_refuses_too_much_power(dem, tmp_path):
    too_much = {"DEM": dem, **ASKED, "MIN_POWER": 400}
    assert "No reach has a whole scheme" in same_refusal("screensites", tmp_path, **too_much)


@pytest.mark.slow
def test_the_doors_agree(dem, tmp_path):
    assert_same_results("screensites", tmp_path, DEM=dem, **ASKED, FULL_DESIGNS=1, MAX_LOSS=6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "power", "runoff", "area"),
    [("ecuador_rbsf_10m.tif", 5, 40, 0.2), ("bigtujunga_srtm30_utm11.tif", 40, 5, 10)],
)
def test_the_winners_on_real_ground_are_designed_again_and_pass_the_audit(
    name, power, runoff, area
):
    dem, asked = real(f"dem/{name}"), {"SPECIFIC_RUNOFF": runoff, "MIN_CATCHMENT": area}
    ranked = run("screensites", DEM=dem, **asked, MIN_POWER=power, RANKING=1, FULL_DESIGNS=2)
    designs = [one for one in rows(ranked, "OUTPUT") if one["basis"] == "design"]
    assert len(designs) == 2
    for one in designs:
        given = {**inputs_of(one), "MIN_POWER": power}
        design = run("designscheme", DEM=dem, **given)
        assert design["COST"] == pytest.approx(one["cost"])
        assert (
            faults(design, Site(dem, START=given["START"], END=given["END"]), Rules.of(given)) == {}
        )
