"""The river's flow in each of its forms, and the energy and its cost by hand."""

import math

import numpy as np
import pytest

from support.flows import daily_file, monthly_file
from support.gis import refusal, run
from support.plant_by_hand import retscreen
from support.scheme import check, edited, figures, on_profile
from support.terrain import write_rows

HOURS = 8766
DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTHLY = np.array([90, 80, 60, 24, 3, 50, 200, 400, 300, 150, 120, 100.0])  # L/s
CURVE = [(0, 300), (20, 120), (50, 80), (80, 50), (100, 10)]
SERVICE = {"LOAD_FACTOR": 47, "AVAILABILITY": 91, "DISCOUNT_RATE": 6.5, "LIFE": 27, "UPKEEP": 4.2}


def with_flows(slope, **parameters):
    return run("designscheme", **on_profile(slope, **{"RIVER_FLOW": None, **parameters}))


def kilowatts(done, river, share=0.5):
    """Of a cross-flow set, at each flow of the river in L/s."""
    design, gross, net = done["FLOW"], done["GROSS_HEAD"], done["NET_HEAD"]
    load = np.minimum(share * np.asarray(river) / design, 1)
    curve = np.array([retscreen(5, net, 1, max(one, 0.01)) for one in (*load, 1)])
    head = gross - (gross - net) * load**2
    return (load >= 0.15) * done["POWER"] * load * head / net * curve[:-1] / curve[-1]


def used(power, load_factor):
    """The mean kW that a village of 5 kW draws."""
    base = 5 * (load_factor - 1 / 6) / (5 / 6)
    return np.minimum(power, 5) / 6 + np.minimum(power, base) * 5 / 6


def cost_of_a_kwh(done, rate=0.10, life=20, upkeep=0.03):
    repayment = rate / (1 - (1 + rate) ** -life) if rate else 1 / life
    return done["COST"] * (repayment + upkeep) / (1000 * done["ENERGY_USED"])


def test_a_dry_season_flow_alone_gives_full_power_all_year(designed):
    assert designed["ENERGY"] == pytest.approx(designed["POWER"] * HOURS * 0.96 / 1000)
    assert designed["ENERGY_USED"] == pytest.approx(5 * 0.34 * HOURS * 0.96 / 1000)
    assert designed["LEVELISED_COST"] == pytest.approx(cost_of_a_kwh(designed))
    assert (designed["DRY_FLOW"], designed["SHORT_MONTHS"]) == (70, None)
    assert designed.layer("MONTHS").featureCount() == 0


def test_a_low_load_factor_and_no_interest(designed, tmp_path):
    done = check(edited(designed, tmp_path, LOAD_FACTOR=9, DISCOUNT_RATE=0, UPKEEP=0, LIFE=1))
    assert done["ENERGY_USED"] == pytest.approx(5 * 0.09 * HOURS * 0.96 / 1000)
    assert done["LEVELISED_COST"] == pytest.approx(cost_of_a_kwh(done, 0, 1, 0))


def test_own_ratios_give_the_months_the_energy_and_its_cost(slope):
    ratios = "; ".join(f"{flow / 40:g}".replace(".", ",") for flow in MONTHLY)
    gauged = {"RIVER_FLOW": 80, "GAUGING_MONTH": 2, "MONTHLY_RATIOS": ratios, "DEPENDABILITY": 71}
    done = with_flows(slope, **gauged, **SERVICE, FLOW_SHARE=44, TURBINE=5)
    # Of twelve months, the ninth largest is exceeded for 9/13 of the time, and the tenth for 10/13.
    assert done["DRY_FLOW"] == pytest.approx(60 - 10 * (0.71 * 13 - 9), abs=0.5)
    power = kilowatts(done, MONTHLY, 0.44)
    assert done.column("river_flow_ls", "MONTHS") == pytest.approx(MONTHLY)
    assert done.column("power_kw", "MONTHS") == pytest.approx(power, rel=0.001)
    assert power[4] == 0 < power[3] < 4
    short = power < 4.99
    assert done.column("short_pct", "MONTHS") == pytest.approx(100 * short)
    assert done["SHORT_MONTHS"] == short.sum()
    assert f"for {DAYS @ short / 365:.0%} of the year, mostly in: Apr" in done.warnings
    running = HOURS * 0.91 / 1000 * DAYS / 365
    assert done["ENERGY"] == pytest.approx(power @ running, rel=0.001)
    assert done["ENERGY_USED"] == pytest.approx(used(power, 0.47) @ running, rel=0.001)
    assert done["LEVELISED_COST"] == pytest.approx(cost_of_a_kwh(done, 0.065, 27, 0.042))
    assert figures(check(done["SCHEME"])) == pytest.approx(figures(done), rel=1e-5)


@pytest.mark.parametrize(
    ("region", "month", "ratios"),
    [
        (5, 12, [2.42, 1.82, 1.36, 1, 0.91, 2.73, 11.21, 13.94, 10.00, 6.52, 4.55, 3.33]),
        (7, 5, [3.30, 2.20, 1.40, 1, 3.50, 6.00, 14.00, 35.00, 24.00, 12.00, 7.50, 5.00]),
    ],
)
def test_a_mip_region_scales_one_gauging(slope, region, month, ratios):
    done = with_flows(slope, RIVER_FLOW=222, MIP_REGION=region, GAUGING_MONTH=month)
    flows = 222 * np.array(ratios) / ratios[month - 1]
    assert done.column("river_flow_ls", "MONTHS") == pytest.approx(flows)
    assert done["DRY_FLOW"] == pytest.approx(flows.min()) and done["SHORT_MONTHS"] == 0
    assert ("November to April" in done.warnings) == (month == 5)


def test_a_month_of_gauging_alone_is_said_to_be_unused(slope):
    assert "is not used" in with_flows(slope, RIVER_FLOW=70, GAUGING_MONTH=3).warnings


def test_a_daily_record(slope, tmp_path):
    day = np.arange(730)
    flows = np.round(130 + 100 * np.cos(2 * np.pi * day / 365) + day % 7, 2)
    done = with_flows(
        slope,
        INFLOW=daily_file(tmp_path / "q.csv", flows, heading="flow (L/s)"),
        DEPENDABILITY=78,
        TURBINE=5,
    )
    weibull = np.interp(0.78, np.arange(1, 731) / 731, np.sort(flows)[::-1])
    assert done["DRY_FLOW"] == pytest.approx(weibull) and done["FLOW"] <= weibull / 2 + 1e-6
    power, month = kilowatts(done, flows), np.tile(np.repeat(np.arange(12), DAYS), 2)
    assert done["ENERGY"] == pytest.approx(power.mean() * HOURS * 0.96 / 1000, rel=0.001)
    short = np.bincount(month, power < 0.999 * 5) / (2 * DAYS)
    assert done.column("short_pct", "MONTHS") == pytest.approx(100 * short, abs=1e-6)
    assert done["SHORT_MONTHS"] == (short >= 0.05).sum() > 0


def test_a_part_year_at_the_end_of_a_record_does_not_bias_the_energy(slope, tmp_path):
    whole, longer = (
        with_flows(
            slope,
            INFLOW=monthly_file(tmp_path / "q.csv", np.resize(MONTHLY, count) / 1000),
            RIVER_FLOW=66,
        )
        for count in (24, 29)
    )
    assert whole["DRY_FLOW"] == longer["DRY_FLOW"] == pytest.approx(66)
    assert longer["ENERGY"] == pytest.approx(whole["ENERGY"]) and longer["SHORT_MONTHS"] >= 2


def test_the_column_unit_date_order_and_gaps_of_a_record(slope, tmp_path):
    """Read day first, these would be twelve days of January. June is missing in one year."""
    lines = [
        (f"{month + 1:02}/01/{year}", 1, "" if (year, month) == (2002, 5) else flow + 50)
        for year in (2001, 2002, 2003)
        for month, flow in enumerate(MONTHLY)
    ]
    record = write_rows(tmp_path / "q.csv", "date,flow,weir", *lines)
    options = {"INFLOW": record, "FLOW_COLUMN": "weir", "FLOW_UNIT": 3, "DATE_ORDER": 2}
    assert "2002" in refusal("designscheme", **on_profile(slope, **options))
    done = with_flows(slope, **options, GAPS=1)
    assert done.column("river_flow_ls", "MONTHS") == pytest.approx(MONTHLY + 50)


def test_rows_without_dates_take_the_step_that_is_given(slope, tmp_path):
    record = write_rows(tmp_path / "q.csv", "flow (L/s)", *map(str, np.tile(MONTHLY + 50, 2)))
    done = with_flows(slope, INFLOW=record, ROW_STEP=2)
    assert done.column("river_flow_ls", "MONTHS") == pytest.approx(MONTHLY + 50)


def test_twelve_monthly_means_come_with_a_warning(slope, tmp_path):
    means = write_rows(tmp_path / "q.csv", "month,flow (L/s)", *enumerate(MONTHLY + 50, start=1))
    done = with_flows(slope, INFLOW=means)
    assert done["DRY_FLOW"] == pytest.approx(53) and "Monthly means hide" in done.warnings


def test_a_duration_curve(slope, tmp_path):
    curve = write_rows(tmp_path / "curve.csv", "Exceedance (%),Flow (L/s)", *CURVE[::-1])
    done = with_flows(slope, INFLOW=curve, DEPENDABILITY=74, TURBINE=5)
    assert done["DRY_FLOW"] == pytest.approx(56) and done["SHORT_MONTHS"] is None
    power = kilowatts(done, np.interp(np.linspace(0, 100, 2001), *zip(*CURVE)))
    assert done["ENERGY"] == pytest.approx(power.mean() * HOURS * 0.96 / 1000, rel=0.001)
    shown = int(done.warnings.split("short of power for ")[1].split("%")[0])
    assert shown == pytest.approx(100 * np.mean(power < 4.995), abs=0.8)


@pytest.mark.parametrize(
    ("heading", "of_time", "of_flow", "options"),
    [
        ("Excedencia (%),Caudal (m3/s)", 1, 0.001, {}),
        ("Duration (days),Flow (cfs)", 3.65, 1 / 28.316846592, {}),
        ("Exceedance probability,Flow (L/s)", 0.01, 1, {}),
        ("Exceedance,Flow (L/s)", 1, 1, {}),
        ("% of time,Q (L/s)", 1, 1, {}),
        ("Exceedance (%),Flow", 1, 1, {"FLOW_UNIT": 3}),
        ("Exceedance (%),Intake (L/s)", 1, 1, {"FLOW_COLUMN": "2"}),
    ],
)
def test_the_headings_of_a_duration_curve(slope, tmp_path, heading, of_time, of_flow, options):
    points = [(time * of_time, flow * of_flow) for time, flow in CURVE]
    curve = write_rows(tmp_path / "curve.csv", heading, *points)
    done = with_flows(slope, INFLOW=curve, DEPENDABILITY=65, **options)
    assert done["DRY_FLOW"] == pytest.approx(65)


def test_the_duration_curve_of_analyse_flows_can_be_given(slope, tmp_path):
    flows = np.linspace(0.05, 0.25, 730)
    curve = run("analyseflows", INFLOW=daily_file(tmp_path / "q.csv", flows))["OUTPUT"]
    assert with_flows(slope, INFLOW=curve)["DRY_FLOW"] == pytest.approx(60, rel=0.01)


def test_a_short_curve_serves_for_the_energy_when_the_dry_flow_is_given(slope, tmp_path):
    curve = write_rows(tmp_path / "curve.csv", "Exceedance (%),Flow (L/s)", *CURVE[:-1])
    assert with_flows(slope, INFLOW=curve, RIVER_FLOW=48)["DRY_FLOW"] == pytest.approx(48)
    assert "ends at 80%" in refusal(
        "designscheme", **on_profile(slope, INFLOW=curve, RIVER_FLOW=None)
    )


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["Exceedance (%),Flow (L/s)", "0,10", "100,90"], "is no duration curve"),
        (["Exceedance (%),Flow (L/s)", "0,90", "0,80", "100,9"], "is no duration curve"),
        (["Exceedance (%),Flow (L/s)", "0,90", "140,9"], "is no duration curve"),
        (["Exceedance (%),Flow (L/s)", "0,90", "100,-9"], "is no duration curve"),
        (["Exceedance (%),Flow (L/s)", "0,90", "90,0", "100,0"], "the river runs dry"),
        (["year,flow (L/s)", "2001,90", "2002,80", "2003,70"], "every month of the year"),
        (["date,flow (L/s)", *(f"2001-01-{d:02},90" for d in range(1, 31))], "every month"),
    ],
)
def test_tables_that_give_no_dry_flow_are_refused(slope, tmp_path, lines, words):
    table = write_rows(tmp_path / "q.csv", *lines)
    assert words in refusal("designscheme", **on_profile(slope, INFLOW=table, RIVER_FLOW=None))


def test_the_error_of_a_level_and_the_name_reach_the_report(slope, tmp_path):
    path = tmp_path / "report.html"
    done = with_flows(slope, RIVER_FLOW=70, LEVEL_ERROR=3.7, NAME="Río <Frío>", REPORT=str(path))
    page, error = path.read_text(encoding="utf-8"), 3.7 * math.sqrt(2)
    assert done["HEAD_ERROR"] == pytest.approx(error)
    assert "Scheme report: Río &lt;Frío&gt;" in page and "It keeps every rule" in page
    assert f"{done['GROSS_HEAD']:.1f} ± {error:.1f} m" in page
    assert f"5.0 ± {5 * error / done['NET_HEAD']:.1f} kW" in page


def test_the_days_that_exist_give_the_flows_of_a_year(slope, tmp_path):
    year = [40] * 31 + [200] * 334
    holes = [40, *["NA"] * 22, *year[23:], 40, "NA"]  # the dry month is under 3% of the rows
    whole, gappy = (
        with_flows(slope, INFLOW=daily_file(tmp_path / "q.csv", rows, heading="Q (L/s)"), GAPS=3)
        for rows in (year, holes)
    )
    assert gappy["DRY_FLOW"] == pytest.approx(40)
    assert gappy["ENERGY"] == pytest.approx(whole["ENERGY"])
    no_february = daily_file(tmp_path / "q.csv", [1] * 31 + ["NA"] * 28 + [1] * 306)
    assert "every month" in refusal("designscheme", **on_profile(slope, INFLOW=no_february, GAPS=3))
