"""MAX_LOSS and VELOCITY_LIMIT in every penstock study, checked by a calculation of our own."""

import math

import numpy as np
import pytest

from hydrodesign import hydrodesign_plugin as hd
from support import CASES
from support.doors import as_options, assert_same_results, command
from support.gis import at, layer_of, line_wkt, refusal, run, table, valley, write_dem
from support.penstock import head_loss
from support.penstock_sites import FIXED_PLANT, keep_plots, profile_file, tapia_plant

WATER = hd.Brief(0, 0)  # the default roughness and gravity, for `head_loss`
PLANT = {"MIN_POWER": 4, "RIVER_FLOW": 90}
LIMITS = {"MAX_LOSS": 7, "VELOCITY_LIMIT": 1.9}
STEEP = {
    "PROFILE": str(CASES / "penstock" / "slope_1_in_4.csv"),
    "MIN_POWER": 50,
    "RIVER_FLOW": 400,
}
QUICK = {"POPULATION": 24, "GENERATIONS": 8}
EACH_LIMIT = pytest.mark.parametrize("limit", LIMITS)


@pytest.fixture
def profile(tmp_path):
    return profile_file(tmp_path, [100, 106, 117, 125, 139, 144, 157], step=50)


@pytest.fixture
def dem(tmp_path):
    return write_dem(tmp_path / "dem.tif", valley(fall=2.0))


def line():
    """In `dem`, it falls 60 m in 300 m."""
    return layer_of(line_wkt(at(20, 50), at(20, 80)))


def measured(flow, diameter, length, head):
    """The loss in per cent and the velocity, by the name of their limits. The flow is in L/s."""
    return {
        "MAX_LOSS": 100 * head_loss(WATER, flow / 1000, diameter, length) / head,
        "VELOCITY_LIMIT": flow / 1000 / (math.pi * diameter**2 / 4),
    }


def of_figures(found):
    return measured(*(found[name] for name in ("FLOW", "PIPE_DIAMETER", "LENGTH", "GROSS_HEAD")))


def worst_of_rows(column):
    fields = ("flow_ls", "diameter_m", "length_m", "gross_head_m")
    rows = [measured(*row) for row in zip(*map(column, fields))]
    return {name: max(row[name] for row in rows) for name in LIMITS}


def test_a_third_of_the_head_lost_is_warned_of():
    found = run("penstocklayout", **STEEP)
    lost = of_figures(found)["MAX_LOSS"]
    assert lost > 33 and f"loses {lost:.1f}% of the gross head" in found.warnings


def test_a_pipe_at_the_advised_figures_is_not_warned_of():
    asked = {**STEEP, "METHOD": 1}
    at_loss, at_velocity = (
        run("penstocklayout", **asked, **limit)
        for limit in ({"MAX_LOSS": 10}, {"VELOCITY_LIMIT": 3})
    )
    assert of_figures(at_loss)["MAX_LOSS"] == pytest.approx(10)
    assert of_figures(at_velocity)["VELOCITY_LIMIT"] == pytest.approx(3)
    assert "head loss" not in at_loss.warnings and "velocity" not in at_velocity.warnings
    # The velocity to warn of still only warns.
    warned = run("penstocklayout", **asked, MAX_LOSS=10, MAX_VELOCITY=2)
    assert warned["COST"] == at_loss["COST"] and "Excessive velocity" in warned.warnings
    assert "loses 10.5%" in run("penstocklayout", **asked, MAX_LOSS=10.5).warnings


def test_a_fraction_for_the_loss_limit_is_doubted(profile):
    found = run("penstocklayout", PROFILE=profile, METHOD=1, MAX_LOSS=0.1, **PLANT)
    assert "For 10%, write 10." in found.warnings


@pytest.mark.parametrize("method", range(5))
@pytest.mark.parametrize(("nozzle", "limit"), [(None, "MAX_LOSS"), (24, "VELOCITY_LIMIT")])
def test_every_method_keeps_the_limit(profile, method, nozzle, limit):
    if method > 2:
        pytest.importorskip("deap")
    asked = {"PROFILE": profile, "METHOD": method, "NOZZLE": nozzle, "GRID_SPACING": 10}
    found = run("penstocklayout", **asked, **PLANT, **QUICK, **{limit: LIMITS[limit]})
    share_of_limit = of_figures(found)[limit] / LIMITS[limit]
    assert share_of_limit < 1 + 1e-6 and found["POWER"] > 3.9999
    # With a fixed nozzle, the best ends may need a pipe that is wider than the limit asks.
    assert nozzle or share_of_limit == pytest.approx(1)
    assert found["PROVEN"] == (method < 3)


@pytest.mark.parametrize(("method", "limit"), enumerate([*LIMITS, *LIMITS]))
def test_every_point_of_a_front_keeps_the_limit(profile, method, limit):
    if method in (1, 2):
        pytest.importorskip("deap")
    asked = {"PROFILE": profile, "METHOD": method, "LEVELS": 4, "GRID_SPACING": 10}
    found = run("penstockfront", **asked, **PLANT, **QUICK, **{limit: LIMITS[limit]})
    assert worst_of_rows(found.column)[limit] == pytest.approx(LIMITS[limit])
    assert len(found.column("cost")) > 2


@EACH_LIMIT
def test_a_comparison_rates_its_pipes_within_the_limit(tmp_path, limit):
    profile = profile_file(tmp_path, [100, 110, 120, 135, 155], step=50)
    ends = {"POWERHOUSE_CHAINAGE": 0, "INTAKE_CHAINAGE": 150, "METHOD": 1}
    found = run("penstockcompare", PROFILE=profile, **ends, **PLANT, **{limit: LIMITS[limit]})
    assert worst_of_rows(found.column)[limit] == pytest.approx(LIMITS[limit])
    assert found["POWER_GAINED"] > 0


@EACH_LIMIT
def test_a_route_keeps_the_limit(dem, limit):
    pins = {"POWERHOUSE_CHAINAGE": 100, "INTAKE_CHAINAGE": 200, "CORRIDOR": 2}
    found = run("penstockroute", DEM=dem, RIVER=line(), **pins, **PLANT, **{limit: LIMITS[limit]})
    assert of_figures(found)[limit] == pytest.approx(LIMITS[limit]) and found["PASSES"]


def test_screening_keeps_the_limits_and_warns_without_them(dem, tmp_path):
    asked = {"SPECIFIC_RUNOFF": 200, "MIN_CATCHMENT": 0.2, "MIN_POWER": 4}
    free = run("screensites", DEM=dem, **asked)
    assert f"lose up to {worst_of_rows(free.column)['MAX_LOSS']:.1f}%" in free.warnings
    limited = run("screensites", DEM=dem, **asked, MAX_LOSS=7)
    assert worst_of_rows(limited.column)["MAX_LOSS"] == pytest.approx(7)
    assert "head loss" not in limited.warnings
    options = as_options({**asked, "VELOCITY_LIMIT": 1.9})
    assert command("screen", dem, *options, "--output", tmp_path / "out")[0] == 0
    schemes = table(tmp_path / "out" / "schemes.gpkg")
    assert worst_of_rows(schemes.get)["VELOCITY_LIMIT"] == pytest.approx(1.9)


def test_a_check_reports_each_broken_limit(dem):
    plant = tapia_plant(60, 300)
    velocity = plant["flow_ls"] / 1000 / (math.pi * 0.07**2)
    lost = 100 * 0.003 * plant["length_m"] * (plant["flow_ls"] / 1000) ** 2 / 0.14**5 / 60
    asked = {"DEM": dem, "ROUTE": line(), **FIXED_PLANT}
    within = {"MAX_LOSS": 1.01 * lost, "VELOCITY_LIMIT": 1.01 * velocity}
    assert run("penstockcheck", **asked, **within)["PASSES"]
    lossy = run("penstockcheck", **asked, MAX_LOSS=9)
    assert f"loses {lost:.1f}% of its gross head, over the limit of 9%" in lossy.warnings
    fast = run("penstockcheck", **asked, VELOCITY_LIMIT=1.2)
    assert f"runs at {velocity:.2f} m/s, over the limit of 1.2 m/s" in fast.warnings
    assert not (lossy["PASSES"] or fast["PASSES"])


def test_a_check_meets_the_demand_with_the_pipe_that_breaks_the_limits_least(dem):
    asked = {"DEM": dem, "ROUTE": line(), "DIAMETERS": "0.07, 0.075", "MAX_LOSS": 2}
    found = run("penstockcheck", **asked, MIN_POWER=3, RIVER_FLOW=90)
    assert (found["POWER"], found["PIPE_DIAMETER"]) == pytest.approx((3, 0.075))
    assert f"loses {of_figures(found)['MAX_LOSS']:.1f}% of its" in found.warnings
    # With no demand, a sized nozzle is turned down to the limit.
    found = run("penstockcheck", **asked, RIVER_FLOW=90)
    assert found["PASSES"] and of_figures(found)["MAX_LOSS"] == pytest.approx(2)


LOSS, VELOCITY = "the head loss limit (1%)", "the velocity limit (0.5 m/s)"


@pytest.mark.parametrize(
    ("limits", "binding"),
    [
        ({"MAX_LOSS": 1, "VELOCITY_LIMIT": 9}, LOSS),
        ({"MAX_LOSS": 50, "VELOCITY_LIMIT": 0.5}, VELOCITY),
        ({"MAX_LOSS": 1, "VELOCITY_LIMIT": 0.5}, f"{LOSS} together with {VELOCITY}"),
    ],
)
def test_a_refusal_names_the_limit_that_binds(profile, dem, limits, binding):
    narrow = {"MIN_POWER": 3, "DIAMETER": 0.08, **limits}
    message = refusal("penstocklayout", PROFILE=profile, METHOD=1, RIVER_FLOW=90, **narrow)
    assert f"What binds: {binding}, or the pipe diameter (at most 0.08 m). Relax" in message
    basin = {"DEM": dem, "SPECIFIC_RUNOFF": 200, "MIN_CATCHMENT": 0.2, "MAX_LENGTH": 300}
    assert f"What binds: {binding}. Relax" in refusal("screensites", **basin, **narrow)


def test_a_refused_route_names_the_limit_that_binds(dem):
    ends = {"POWERHOUSE_CHAINAGE": 0, "INTAKE_CHAINAGE": 290, "CORRIDOR": 2}
    narrow = {"MIN_POWER": 3, "RIVER_FLOW": 90, "DIAMETER": 0.08, "MAX_LOSS": 1}
    message = refusal("penstockroute", DEM=dem, RIVER=line(), **ends, **narrow)
    assert f"What binds: {LOSS}. Relax" in message


def test_the_screen_command_names_its_limits_when_it_finds_nothing(dem, tmp_path):
    options = as_options(
        {"SPECIFIC_RUNOFF": 9, "MIN_CATCHMENT": 0.2, "MIN_POWER": 900, "MAX_LOSS": 1}
    )
    status, errors = command("screen", dem, *options, "--output", tmp_path / "out")
    assert status and f"relax {LOSS}." in errors


def test_python_and_the_commands_take_the_limits(profile, tmp_path, monkeypatch):
    keep_plots(monkeypatch)
    asked = {"PROFILE": profile, **PLANT, **LIMITS}
    inside = assert_same_results("penstocklayout", tmp_path, **asked, METHOD=1)
    options = [*as_options(asked), "--method", "exact-on-points", "--output", tmp_path / "out"]
    assert command("layout", *options)[0] == 0
    spans = table(tmp_path / "out" / "layout.gpkg", "penstock")
    assert spans["diameter_m"][0] == pytest.approx(inside["PIPE_DIAMETER"])
    river, brief = (
        hd.read_profile(profile),
        hd.Brief(4000, 0.045, max_loss=0.07, velocity_limit=1.9),
    )
    layout = hd.design_penstock(river, brief, method=hd.Method.EXACT_ON_POINTS).layout
    found = (100 * layout.loss_share, layout.velocity, layout.cost)
    assert found == pytest.approx((*of_figures(inside).values(), inside["COST"]))
    with pytest.raises(hd.HydroDesignError, match="a share from 0 to 1"):
        hd.design_penstock(river, hd.Brief(4000, 0.045, max_loss=10))


@pytest.mark.parametrize(
    "name",
    [
        *(f"penstock{study}" for study in ("layout", "front", "compare", "route", "check")),
        *("screensites", "demtopenstock", "surveytopenstock"),
    ],
)
def test_dialogs_offer_realistic_values_and_scripts_keep_theirs(qgis, name):
    algorithm = qgis[0].processingRegistry().createAlgorithmById(f"hydrodesign:{name}")
    parameters = [algorithm.parameterDefinition(one) for one in ("EFFICIENCY", *LIMITS)]
    assert [one.defaultValueForGui() for one in parameters] == [60, 10, 3]
    assert [one.defaultValue() or None for one in parameters] == [90, None, None]
    is_advanced = name == "screensites"  # whose dialog begins with whole schemes
    assert {bool(one.flags() & type(one).Flag.FlagAdvanced) for one in parameters} == {is_advanced}


@pytest.mark.parametrize("given", [{}, {"EFFICIENCY": 71, **LIMITS}])
def test_a_model_gives_what_its_steps_give(dem, given):
    river = {"DEM": dem, "RIVER": layer_of(line_wkt(at(20, 50), at(20, 59)))}
    direct = run("penstocklayout", PROFILE=run("riverprofile", **river)["OUTPUT"], **PLANT, **given)
    spans = run("demtopenstock", **river, **PLANT, **given, **{"penstocklayout:REPORT": None})
    found = spans.column("diameter_m", "penstocklayout:PENSTOCK")
    assert np.unique(found) == pytest.approx([direct["PIPE_DIAMETER"]])
