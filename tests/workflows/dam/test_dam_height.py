"""Dam height through QGIS, against closed forms and against the studies that it joins."""

import re

import numpy as np
import pytest
from scipy.optimize import brentq

from support.dam import ABUTMENT, BED, FALL, SIDE, dam_site, monthly_flows, seasons
from support.doors import assert_same_results
from support.gis import at, click, line_wkt, refusal, run, valley, write_dem
from support.outputs import estimate
from support.terrain import run_with_report, write_bands, write_features, write_rows

YEAR = 365.25 * 86400
ONE_LEVEL = {"LEVEL_FROM": 250, "LEVEL_TO": 250, "TURBINE": 1}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("dam")


@pytest.fixture(scope="module")
def site(folder):
    return {**dam_site(folder), "INFLOW": monthly_flows(folder / "river.csv", seasons(20))}


def row(result, index=0):
    feature = list(result.layer().getFeatures())[index]
    return dict(zip(feature.fields().names(), feature.attributes()))


@pytest.mark.parametrize(
    "levels",
    [
        {"LEVEL_FROM": 248, "LEVEL_TO": 251.5, "LEVEL_STEP": 0.7},
        pytest.param({}, marks=pytest.mark.slow),
    ],
)
def test_it_finds_the_closed_form_optimum_of_a_v_shaped_valley(site, folder, levels):
    """A steady river gives energy in proportion to the depth h. The dam's volume is a cubic in its
    height, and the flooded area a square. So the NPV's slope is a quadratic in h.
    """
    flow, efficiency, price, land, width, slopes, rise = 10.0, 0.9, 60.0, 2.0, 6.0, 4.0, 2.5
    flat = write_rows(folder / "flat.csv", "flow_ratio,efficiency", (0.1, 0.9), (1, 0.9))
    result = run(
        "damheight",
        **{**site, "INFLOW": monthly_flows(folder / "steady.csv", [flow] * 12), **levels},
        DAM_TYPE=1,
        UPSTREAM_SLOPE=2.2,
        DOWNSTREAM_SLOPE=1.8,
        CREST_WIDTH=width,
        FILL_PRICE=price,
        LAND_PRICE=land * 1e4,
        STRIPPING=0,
        OVERHEADS=0,
        DESIGN_FLOOD=20,
        SPILLWAY_LENGTH=10,
        TIME_TO_PEAK=500,
        FREEBOARD=1.5,
        SPILLWAY_PRICE=0,
        EQUIPMENT_PRICE_KW=0,
        CIVIL_COST_KW=0,
        UPKEEP=0,
        TURBINE=1,
        EFFICIENCIES=flat,
        GENERATOR=100,
        TRANSFORMER_LOSS=0,
        AVAILABILITY=100,
        HEAD_LOSS=0,
        SEDIMENT_YIELD=0,
        TAILWATER=BED,
    )
    annuity = (1 - 1.07**-30) / 0.07
    worth = 9810 * flow * efficiency * YEAR / 3.6e9 * 100 * annuity  # of each m of depth
    area = land / (SIDE * FALL)  # times the square of the flood's depth, which is h + 1 m
    a, b = price * slopes / SIDE, 2 * price * width / SIDE + 2 * area
    height = (-b + np.sqrt(b * b + 4 * a * (worth + 2 * area * (rise - 1)))) / (2 * a)
    depth = height - rise
    dam = 2 / SIDE * (width * height**2 / 2 + slopes * height**3 / 6)
    assert 20 < depth < 40
    assert result["BEST_LEVEL"] == pytest.approx(BED + depth, abs=0.4)
    assert result["DAM_HEIGHT"] == pytest.approx(height, abs=0.4)
    npv = worth * depth - price * dam - area * (depth + 1) ** 2
    assert result["NPV"] == pytest.approx(npv, rel=0.005)
    assert "is the highest" not in result.warnings and "is the lowest" not in result.warnings


@pytest.fixture(scope="module")
def by_default(site, folder):
    return run_with_report("damheight", folder, **site)


def test_three_inputs_give_a_best_level_and_say_what_was_assumed(by_default):
    result, report = by_default
    levels, npv = result.column("level_m"), result.column("npv")
    assert levels[0] == pytest.approx(BED + 2, abs=0.3) and (np.diff(levels) > 0).all()
    assert (result["BEST_LEVEL"], result["NPV"]) == (levels[npv.argmax()], npv.max())
    assert result.column("crest_m").max() <= ABUTMENT
    margins = result.column("surcharge_m") + result.column("freeboard_m")
    assert result.column("crest_m") == pytest.approx(levels + margins)
    parts = sum(result.column(f"{part}_cost") for part in ("dam", "spillway", "land", "plant"))
    assert result.column("investment") == pytest.approx(parts)
    for words in ("is guessed from the mean flow", "Francou", "round an end of the dam"):
        assert words in result.warnings
    assert report.line("NPV")[1] == pytest.approx(npv / 1e6)
    assert report.figures["Top level"] == f"{result['BEST_LEVEL']:.2f} m"
    assert len(report.plots) == 3 and "What the answer rests on" in report.text


def test_dearer_works_never_raise_the_best_level(by_default):
    result, report = by_default
    _, given, cheaper, dearer, poorer, richer, _ = report.tables[2]
    best = row(result, result.column("npv").argmax())
    assert float(given[1]) == pytest.approx(best["level_m"], abs=0.01)
    assert float(dearer[1]) < float(cheaper[1]) and float(poorer[1]) < float(richer[1])
    works = result.column("investment") - result.column("plant_cost")
    lost = 0.5 * works * (1 + 0.025 * (1 - 1.07**-30) / 0.07)
    assert dearer[2] == estimate(max(result.column("npv") - lost))


def test_the_best_pool_and_dam_are_drawn(by_default):
    result, _ = by_default
    best = row(result, result.column("npv").argmax())
    levels = [best["level_m"] + best["surcharge_m"], best["level_m"], result["MIN_LEVEL"]]
    assert result.column("elevation_m", "POOLS") == pytest.approx(levels)
    assert result.column("area_m2", "POOLS")[0] == pytest.approx(best["land_ha"] * 1e4, rel=0.02)
    footprint, crest = (one.geometry() for one in result.layer("STRUCTURE").getFeatures())
    height, length = best["dam_height_m"], best["crest_length_m"]
    width = min(height / 5 + 3, 12)
    assert result.column("part", "STRUCTURE") == ["footprint", "crest"]
    assert crest.area() == pytest.approx(length * width, rel=0.02)
    assert footprint.area() == pytest.approx(length * (width + 5.5 * height / 2), rel=0.02)


def test_the_three_studies_run_apart_give_the_same_answer(site, folder):
    losses = write_rows(
        folder / "lost.csv", "month,evaporation_mm", *((m, 200) for m in range(1, 13))
    )
    river = monthly_flows(folder / "brook.csv", seasons(0.2))
    water = {"INFLOW": river, "EVAPORATION": losses, "ECOLOGICAL_FLOW": 5, "MINIMUM_RELEASE": 0.02}
    water |= {"TAILWATER": 205, "HEAD_LOSS": 4}
    plant = {"TURBINE": 0, "UNITS": 3, "LIMITS": 1, "MAX_RATIO": 1.15, "MIN_RATIO": 0.8}
    plant |= {"LEAST_FLOW": 40, "EFFICIENCY_CHANGE": -2, "MAKER_COEFFICIENT": 4, "JETS": 3}
    plant |= {"GENERATOR": 91, "GEARBOX_LOSS": 1, "TRANSFORMER_LOSS": 2, "AVAILABILITY": 93}
    plant |= {"TARIFF": 300, "DISCOUNT_RATE": 9, "LIFE": 40, "STAFF": 900, "MAINTENANCE": 3}
    plant |= {"UPKEEP": 1, "OVERHAUL": 12, "OVERHAUL_YEARS": 13, "DEBT": 50, "INTEREST": 5}
    plant |= {"GRACE_YEARS": 2, "LOAN_YEARS": 14, "TAX": 20, "HOLIDAY_YEARS": 4, "FLOW_LIMIT": 0}
    plant |= {"DEPRECIATION_YEARS": 25, "INFLATION": 1.5, "ESCALATION": 2.5, "PRICE_FACTOR": 1.3}
    result = run(
        "damheight", **{**site, **ONE_LEVEL, **water, **plant}, OTHER_COSTS=7000, SEDIMENT_YIELD=9
    )
    best = row(result)
    curve = run("storagecurve", DEM=site["DEM"], DAM=site["DAM"], MAX_LEVEL=250, STEP=0.2)
    assert curve["TOP_VOLUME"] == pytest.approx(best["volume_m3"], rel=1e-3)
    operation = run(
        "reservoiroperation",
        **water,
        CURVE=curve["OUTPUT"],
        MAX_LEVEL=250,
        MIN_LEVEL=result["MIN_LEVEL"],
        POLICY=4,
        INSTALLED_POWER=result["CAPACITY"] / 1000,
        FLOW_LIMIT=0,
        DESIGN_HEAD=result["BEST_HEAD"],
        EFFICIENCY=100 * result["CAPACITY"] / (9.81 * result["BEST_HEAD"] * result["BEST_FLOW"]),
    )
    evaluation = run(
        "plantevaluation",
        **plant,
        SERIES=operation["OUTPUT"],
        COST_MODEL=2,
        ADJUSTED_FLOW=0.8 * result["BEST_FLOW"],
        MIN_HOURS=1,
        DESIGN_HEAD=result["BEST_HEAD"],
        DESIGN_FLOW=result["BEST_FLOW"],
        PRELIMINARY_COST=7000 + best["dam_cost"] + best["spillway_cost"] + best["land_cost"],
    )
    assert result["MIN_LEVEL"] == pytest.approx(205 + 0.8 * result["BEST_HEAD"] / 0.96)
    assert evaluation["CAPACITY"] == pytest.approx(result["CAPACITY"])
    assert evaluation["ENERGY"] == pytest.approx(result["ENERGY"], rel=0.005)
    assert evaluation["NPV"] == pytest.approx(result["NPV"], abs=0.001 * result["INVESTMENT"])


def test_sediment_spillway_and_a_gravity_dam_by_hand(site):
    result = run(
        "damheight",
        **site,
        **ONE_LEVEL,
        CATCHMENT=90,
        SEDIMENT_YIELD=2000,
        SEDIMENT_DENSITY=1.5,
        SEDIMENT_YEARS=70,
        DESIGN_FLOOD=144,
        TIME_TO_PEAK=900,
        SPILLWAY_COEFFICIENT=1.5,
        WIND_SPEED=200,
        DAM_TYPE=2,
        GRAVITY_SLOPE=0.7,
        CREST_WIDTH=0,
        STRIPPING=3,
        OVERHEADS=20,
        CONCRETE_PRICE=111,
        EXCAVATION_PRICE=13,
        SPILLWAY_PRICE=555,
    )
    got, inflow = row(result), seasons(20).mean() * YEAR
    pool = got["volume_m3"]
    assert pool == pytest.approx(30**3 / (3 * SIDE * FALL), rel=0.02)
    dead = brentq(lambda d: 1.02 * d - 0.012 * inflow * np.log(1 - d / pool) - 8.4e6, 0, pool - 1)
    assert got["dead_m3"] == pytest.approx(dead, rel=0.005)
    steps = (np.arange(1000) + 0.5) / 1000
    for share, words in ((0.5, "half of the best pool"), (0.8, "80% of it")):
        left = pool * (1 - share * steps) / inflow
        years = share * pool / 120e3 * np.mean((0.012 + 1.02 * left) / left)
        said = re.search(rf"{words} in ([\d.]+) years", result.warnings)
        assert float(said[1]) == pytest.approx(years, rel=0.01)
    assert "a desander, which are not priced" in result.warnings
    assert got["min_level_m"] == pytest.approx(BED + 30 * (dead / pool) ** (1 / 3), abs=0.1)
    assert (got["spillway_m"], got["surcharge_m"]) == pytest.approx((24, 4 ** (2 / 3)), rel=1e-3)
    km = got["fetch_m"] / 1000
    waves = 0.032 * np.sqrt(200 * km) + 0.763 - 0.271 * km**0.25
    assert got["freeboard_m"] == pytest.approx(1.5 * waves + 4e4 * km / 62e3 / 10.8, abs=0.01)
    height = got["crest_m"] - BED
    volume, above = (0.7 / (3 * SIDE) * cube for cube in ((height + 3) ** 3 - 27, height**3))
    assert got["dam_cost"] == pytest.approx(1.2 * (111 * volume + 13 * (volume - above)), rel=0.005)
    drop = 30 + got["surcharge_m"]
    jump = np.sqrt(2 * 6 * np.sqrt(2 * drop / 9.81))
    concrete = 0.6 * (24 + 2 * jump) * (drop * np.hypot(1, 0.7) + 4.3 * jump)
    assert got["spillway_cost"] == pytest.approx(1.2 * 555 * concrete, rel=0.01)


def test_the_cheaper_type_is_built(site):
    for price, kind in ((5, "embankment"), (90, "gravity")):
        assert row(run("damheight", **site, **ONE_LEVEL, FILL_PRICE=price))["dam_type"] == kind


def test_secondary_energy_is_sold_at_its_own_price(site):
    free = {"EQUIPMENT_PRICE_KW": 0, "CIVIL_COST_KW": 0, "UPKEEP": 0}

    def firm_share(**options):
        result = run("damheight", **site, **ONE_LEVEL, **free, SECONDARY_TARIFF=20, **options)
        price = (result["NPV"] + result["INVESTMENT"]) / (1 - 1.07**-30) * 0.07 / result["ENERGY"]
        return (price - 20) / 80

    flows = seasons(20)  # the pool is tiny, so the driest month sets the firm energy
    assert firm_share(DEFICIT=0) == pytest.approx(flows.min() / flows.mean(), abs=0.02)
    assert firm_share(DEFICIT=10) > 0.5


def test_no_energy_is_sold_until_a_large_pool_has_filled(site, folder):
    trickle = {**site, "INFLOW": monthly_flows(folder / "trickle.csv", [0.004] * 12)}
    result = run("damheight", **{**trickle, **ONE_LEVEL, "TURBINE": 3}, UPKEEP=0, OVERHAUL=0)
    years = row(result)["filling_years"]
    assert years == pytest.approx(30**3 / (3 * SIDE * FALL) / (0.004 * YEAR), rel=0.03)
    sold = np.clip(np.arange(1, 31) + 1 - years, 0, 1) @ 1.07 ** -np.arange(1.0, 31)
    assert result["NPV"] + result["INVESTMENT"] == pytest.approx(100 * result["ENERGY"] * sold)
    assert "years of the mean inflow" in result.warnings
    assert "No level pays" in result.warnings


def test_a_pool_that_loses_more_than_its_river_brings_fills_slowly_and_never_fully(site, folder):
    months = ((month, 150) for month in range(1, 13))
    flow, lost = 0.0015 * YEAR, 1.8 / (SIDE * FALL)  # the second times the square of the depth
    dry = {"EVAPORATION": write_rows(folder / "warm.csv", "month,evaporation_mm", *months)}
    dry["INFLOW"] = monthly_flows(folder / "seep.csv", [0.0015] * 12)
    result = run("damheight", **{**site, **ONE_LEVEL, **dry, "TURBINE": 3})
    assert lost * 30**2 > flow and "cannot stay full" in result.warnings
    depth = float(re.search(r"to reach ([\d.]+) m", result.warnings)[1]) - BED
    balanced = np.sqrt(flow / lost)
    years = (balanced * np.arctanh(depth / balanced) - depth) / 1.8
    assert row(result)["filling_years"] == pytest.approx(years, rel=0.1)
    assert result["BEST_HEAD"] < depth and "above every head" not in result.warnings


def test_water_that_a_short_record_takes_from_storage_earns_nothing(site, folder):
    brook = {**site, "INFLOW": monthly_flows(folder / "short.csv", [0.03] * 6 + [0.001] * 18)}
    result = run("damheight", **{**brook, **ONE_LEVEL, "TURBINE": 3}, SECONDARY_TARIFF=0)
    assert result["ENERGY"] < 9810 * 0.00825 * 30 * YEAR / 3.6e9 * 0.8


def test_a_daily_record_gives_the_flood_of_design_flood_even_in_monthly_steps(site, folder):
    days = np.arange("2001-01-01", "2011-01-01", dtype="M8[D]")
    flows = np.random.default_rng(1).lognormal(1, 0.8, len(days)).round(2)
    river = write_rows(folder / "daily.csv", "date,flow_m3s", *zip(days, flows))
    options = {"INFLOW": river, "RETURN_PERIOD": 700, "CATCHMENT": 300}
    result = run("damheight", **{**site, **ONE_LEVEL, **options}, TIME_STEP=2)
    peak = run("designflood", **options)["DESIGN_FLOOD"]
    assert row(result)["spillway_m"] == pytest.approx(2 * np.sqrt(peak))
    assert "summed to whole months" in result.info and "Francou" not in result.warnings


def test_a_type_that_needs_many_units_is_priced_with_them_all(site, folder):
    low = {**site, "LEVEL_FROM": 238.6, "LEVEL_TO": 238.6, "TARIFF": 165}
    low["INFLOW"] = monthly_flows(folder / "stream.csv", seasons(2, years=1))
    chosen, kaplan, turgo = (run("damheight", **low, TURBINE=one) for one in (None, 1, 4))
    assert row(turgo)["units"] > 2
    assert chosen["NPV"] == kaplan["NPV"] > turgo["NPV"]


def test_a_great_river_gets_enough_turbines_of_a_type_that_is_built(site, folder):
    great = {**site, "INFLOW": monthly_flows(folder / "great.csv", seasons(2000, years=1))}
    result = run("damheight", **great, LEVEL_FROM=250, LEVEL_TO=250, DESIGN_FLOOD=1000)
    assert row(result)["units"] > 2 and "unsuitable" not in result.warnings
    assert "The record already has a flood" in result.warnings


@pytest.mark.parametrize(
    ("levels", "words"),
    [
        ((225, 231, 6), "is the highest that is tried"),
        ((10, 224, 2), "elevations, and not heights"),
    ],
)
def test_the_ends_of_the_range_are_named(site, levels, words):
    asked = dict(zip(("LEVEL_FROM", "LEVEL_TO", "LEVEL_STEP"), levels))
    assert words in run("damheight", **site, **asked, TURBINE=1, DESIGN_FLOOD=50).warnings


def test_a_flat_curve_and_a_best_level_at_the_bottom_are_named(site):
    asked = {"LEVEL_FROM": 245, "LEVEL_TO": 265, "LEVEL_STEP": 20, "TURBINE": 1}
    result = run("damheight", **site, **asked, FILL_PRICE=900, DAM_TYPE=1, TARIFF=2500)
    assert result["BEST_LEVEL"] == 245 and "is the lowest that is tried" in result.warnings
    assert "The NPV is flat" not in result.warnings
    # Under so great a head, a higher dam adds about as much as it costs.
    asked |= {"TAILWATER": -1000, "TURBINE": 3, "DAM_TYPE": 1, "DESIGN_FLOOD": 50}
    result = run("damheight", **site, **asked, FILL_PRICE=20, OTHER_COSTS=1e9)
    assert "The NPV is flat: from 245.00 to 265.00 m" in result.warnings


def test_a_saddle_limits_the_crest_until_a_dike_closes_it(site, folder):
    ground = valley()
    ground[70, 30:] = 255
    ground[70, 37:] = 230
    low = dam_site(folder, ground, name="saddle")
    asked = {"INFLOW": site["INFLOW"], "LEVEL_FROM": 250, "LEVEL_STEP": 15, "TURBINE": 1}
    asked |= {"DESIGN_FLOOD": 50, "REPAIR_DEM": False, "POOL_POINT": click(at(20, 75))}
    result = run("damheight", **low, **asked)
    assert result.column("level_m").tolist() == [250] and "saddle" in result.warnings
    lines = [line_wkt(at(0, 80), at(40, 80)), line_wkt(at(35, 66), at(35, 74))]
    closed = run(
        "damheight", **asked, DEM=low["DEM"], DAM=write_features(folder / "two.gpkg", lines)
    )
    assert closed.column("level_m").max() > 255
    assert closed.column("crest_length_m")[1] > 2 * closed.column("dam_height_m")[1] / SIDE + 5


def test_a_pool_that_leaves_the_dem_limits_the_levels(site, folder):
    ground = valley()
    ground[:50] = np.nan
    cut = dam_site(folder, ground, name="cut")
    result = run(
        "damheight", **cut, INFLOW=site["INFLOW"], LEVEL_FROM=235, LEVEL_STEP=14, TURBINE=1
    )
    assert result.column("crest_m").max() <= 250 and "edge of the DEM" in result.warnings


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"LEVEL_FROM": 279}, "No dam fits here"),
        ({"LEVEL_FROM": 900}, "No dam fits here"),
        ({"TAILWATER": 300}, "No dam fits here"),
        ({"LEVEL_TO": 30}, "Give rising"),
        ({"LEVEL_FROM": 260, "LEVEL_TO": 250}, "Give rising elevations"),
        ({"LEVEL_STEP": 0.01}, "Use a larger one"),
        ({"SECONDARY_TARIFF": 101}, "is more than"),
        ({"ECOLOGICAL_FLOW": 100}, "no water for the turbines"),
        ({"MINIMUM_RELEASE": 500}, "no water for the turbines"),
    ],
)
def test_what_cannot_be_built_is_refused(site, options, words):
    assert words in refusal("damheight", **site, **options)


def test_the_three_doors_agree_on_a_dem_in_feet(site, folder):
    feet = {**site, "DEM": write_dem(folder / "feet.tif", valley() / 0.3048), "Z_UNIT": 2}
    result = assert_same_results("damheight", folder, **feet, **ONE_LEVEL)
    assert result["DAM_HEIGHT"] == pytest.approx(row(result)["crest_m"] - BED, abs=0.3)
    assert result["FAILED"] == 0 and "Only one level" in result.warnings


def test_each_of_several_dams_has_its_own_name_and_rows(site, folder):
    lines = [line_wkt(at(0, down), at(40, down)) for down in (80, 70, 40)]
    dams = write_features(folder / "sites.gpkg", lines, place=["Low", "High", "Dry"])
    asked = {**site, **ONE_LEVEL, "DAM": dams, "SEPARATE": True, "NAME_FIELD": "place"}
    result = run("damheight", **asked, DESIGN_FLOOD=50)
    assert result.column("source_name") == ["Low", "High"] and result["FAILED"] == 1
    assert np.diff(result.column("dam_height_m")) == pytest.approx([-10], abs=0.3)
    assert "Dry" in refusal("damheight", **asked, DESIGN_FLOOD=50, STOP_ON_FAILURE=True)


def test_the_options_for_reading_the_dem_and_the_record_are_followed(site, folder):
    ground = valley() - 250  # so a contour of the valley's sides is at exactly 0
    bands = write_bands(folder / "bands.tif", ground + 500, ground)
    text = "año;mes;otro;río\n" + "".join(
        f"{2001 + month // 12};{month % 12 + 1};1;{'' if month == 14 else '2000,5'}\n"
        for month in range(24)
    )
    (folder / "odd.csv").write_bytes(text.encode("cp850"))
    result = run(
        "damheight",
        DEM=bands,
        DAM=site["DAM"],
        INFLOW=str(folder / "odd.csv"),
        TURBINE=1,
        BAND=2,
        ZERO_IS_GROUND=True,
        LEVEL_FROM=5,
        LEVEL_TO=5,
        DESIGN_FLOOD=50,
        ENCODING=13,
        DECIMAL_MARK=2,
        FLOW_COLUMN="río",
        FLOW_UNIT=3,
        GAPS=1,
        SHEET="",
        DATE_ORDER=1,
        ROW_STEP=2,
    )
    water = 9810 * 2.0005 * 0.97 * 35 * YEAR / 3.6e9
    assert 0.74 * water < result["ENERGY"] < 0.85 * water


def test_a_pool_that_evaporates_its_whole_river_is_refused(site, folder):
    months = ((month, 300) for month in range(1, 13))
    dry = {"EVAPORATION": write_rows(folder / "hot.csv", "month,evaporation_mm", *months)}
    dry["INFLOW"] = monthly_flows(folder / "drip.csv", [1e-5] * 12)
    assert "No level gives any energy" in refusal("damheight", **{**site, **ONE_LEVEL, **dry})
