"""Inputs that are refused, the rule that binds, and cancelling."""

import re

import pytest
from qgis.core import QgsProcessingException

from support.gis import Log, click, layer_of, refusal, run, write_dem
from support.scheme import asked, box, design, ground, on_profile, river_line, spot
from support.scheme_audit import Rules, faults
from support.terrain import write_rows

RATIOS = "1 1 1 0 1 1 1 1 1 1 1 1"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"MIN_POWER": None}, "the power needed or the number of households"),
        ({"HOUSEHOLDS": 9}, "the power needed or the number of households"),
        ({"MIN_POWER": 0}, "must be more than 0"),
        ({"MIN_POWER": None, "HOUSEHOLDS": 26_000}, "over 5,000 kW"),
        ({"RIVER_FLOW": None}, "Give the river's dry-season flow"),
        ({"FLOW_SHARE": 0}, "must be more than 0"),
        ({"MIP_REGION": 2}, "'Month of the gauging (1 to 12)' is needed"),
        ({"MIP_REGION": 2, "MONTHLY_RATIOS": RATIOS}, "either a MIP region or your own"),
        ({"MIP_REGION": 2, "GAUGING_MONTH": 1, "RIVER_FLOW": None}, "go with the gauged river"),
        ({"MONTHLY_RATIOS": "1 2 3", "GAUGING_MONTH": 1}, "must be twelve numbers"),
        ({"MONTHLY_RATIOS": RATIOS, "GAUGING_MONTH": 4}, "more than 0 in the month"),
        ({"MONTHLY_RATIOS": RATIOS, "GAUGING_MONTH": 1}, "the river runs dry"),
        ({"DEM": None}, "either a DEM with its river, or a surveyed profile"),
        ({"END": None}, "either a start and an end point, or a river line"),
        ({"INTAKE": click(spot(420, 50))}, "'Intake' is 420 m from the river"),
        ({"POWERHOUSE": click(spot(-510, 50))}, "'Powerhouse' is 510 m from the river"),
    ],
)
def test_settings_that_do_not_go_together(dem, changes, words):
    assert words in refusal("designscheme", **asked(dem, **changes))


def test_inputs_that_do_not_go_together(dem, slope, tmp_path):
    def message(parameters):
        return refusal("designscheme", **parameters)

    assert "or a surveyed profile, and not both" in message(asked(dem, PROFILE=slope))
    assert "or a river line, and not both" in message(asked(dem, RIVER=river_line(10, 390)))
    assert "no map coordinates" in message(on_profile(slope, VILLAGE=click(spot(0, 0))))
    assert "or your own catalogue" in message(on_profile(slope, CATALOGUE=slope, PIPE_MATERIAL=1))
    gauged = {"MIP_REGION": 1, "GAUGING_MONTH": 1, "INFLOW": slope}
    assert "with no record" in message(on_profile(slope, **gauged))
    long = write_rows(tmp_path / "long.csv", "chainage,elevation", (0, 0), (15e3, 99), (31e3, 700))
    assert "31,000 m long" in message(on_profile(long))


def most_power(message):
    return float(re.search(r"can give is about ([\d.]+) kW", message)[1])


def test_the_most_power_of_a_reach_can_be_designed_and_little_more(dem, site):
    message = refusal("designscheme", **asked(dem, MIN_POWER=90))
    assert (
        "There is too little flow or head: 35 L/s" in message and "75.0 m of gross head" in message
    )
    most = most_power(message)
    assert 0.85 < most / (9.81 * 0.035 * 75 * 0.65) < 1.03
    assert faults(design(dem, MIN_POWER=most), site, Rules(most, 70)) == {}


def one_pipe(folder, bore, rating):
    heading = "material,inside diameter (mm),rating (m),price per m"
    return write_rows(folder / "pipes.csv", heading, ("HDPE", bore, rating, 9))


@pytest.mark.parametrize(
    ("pipe", "changes", "words"),
    [
        ((110, 300), {"MAX_LOSS": 3.5}, "The limit of 3.5% on losses is too strict"),
        ((160, 300), {"MAX_VELOCITY": 0.45}, "The limit of 0.45 m/s in a pipe is too strict"),
        ((160, 21), {}, "No pipe holds the head"),
        ((160, 300), {"TURBINE": 1}, "type of turbine suits no head"),
    ],
)
def test_the_rule_that_binds_is_named(slope, tmp_path, pipe, changes, words):
    parameters = on_profile(slope, CATALOGUE=one_pipe(tmp_path, *pipe), **changes)
    message = refusal("designscheme", **parameters)
    assert message.startswith("No scheme gives 5 kW.") and words in message
    if "TURBINE" in changes:
        assert "No scheme of any power" in message
    else:
        most = most_power(message)
        assert most < 5 and run("designscheme", **parameters | {"MIN_POWER": most})["PASSES"]


def test_a_headrace_binds_on_a_line_that_has_no_level_ground(slope):
    limits = {"HEADRACE": 2, "MAX_SUPPORT": 0.6, "WEIR_HEIGHT": 0.6}
    assert "kind of headrace does not fit" in refusal("designscheme", **on_profile(slope, **limits))


def test_rough_ground_binds(tmp_path):
    points = [(step * 4, 100 + 0.8 * step + 0.7 * (step % 2)) for step in range(60)]
    profile = write_rows(tmp_path / "rough.csv", "chainage,elevation", *points)
    limits = {"MAX_SUPPORT": 0.02, "MAX_EXCAVATION": 0.03}
    assert "ground is too rough" in refusal("designscheme", **on_profile(profile, **limits))


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """The top 150 m of the valley, 70 m wide, on which a search that fails is quick."""
    values = ground()[:31].copy()
    values[:, :13] = values[:, 28:] = -9999
    dem = write_dem(tmp_path_factory.mktemp("small") / "dem.tif", values, 5.0, nodata=-9999)
    return asked(dem, START=None, END=None, RIVER=river_line(5, 145), MIN_POWER=0.15, RIVER_FLOW=9)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"INTAKE": click(spot(0, 140))}, "The pinned intake or powerhouse prevents it"),
        ({"EXCLUDED": box(-99, -9, 99, 199)}, "The excluded areas are in the way"),
        ({"FLOOD_HEIGHT": 15.5}, "too little ground stands 15.5 m above the river"),
        (
            {"VILLAGE": click(spot(9e4, 0)), "MAX_VOLTAGE_DROP": 0.001},
            "The voltage would drop too much",
        ),
    ],
)
def test_the_place_that_binds_is_named(small, changes, words):
    if "EXCLUDED" in changes:
        changes = {"EXCLUDED": layer_of(changes["EXCLUDED"])}
    assert words in refusal("designscheme", **small | changes)


@pytest.mark.parametrize(("power", "after"), [(5, 20), (90, 86)], ids=["search", "diagnosis"])
def test_cancelling_leaves_an_earlier_file_whole(dem, tmp_path, power, after):
    log, seen, path = Log(), [], tmp_path / "scheme.gpkg"
    path.write_bytes(b"earlier")
    log.progressChanged.connect(lambda done: (seen.append(done), done > after and log.cancel()))
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("designscheme", log=log, **asked(dem, MIN_POWER=power, SCHEME=str(path)))
    assert seen == sorted(seen) and len([done for done in seen if done > after]) == 1
    assert path.read_bytes() == b"earlier" and list(tmp_path.iterdir()) == [path]
