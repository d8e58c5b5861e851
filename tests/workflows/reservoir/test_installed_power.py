"""Each setting, field and figure of Installed power, against runs worked by hand."""

import numpy as np
import pytest
from pytest import approx

from support import reservoir_by_hand as hand
from support.gis import refusal, run
from support.reservoir import monthly, tank_site, write_table
from support.reservoir_by_hand import SECONDS, YEARS
from support.reservoir_reports import line, run_with_report, shaded

KW_PER_M3S = 9.81 * 0.8 * 40  # of the tank, when it is full


def steady_river(folder, **changes):
    """5 m³/s with no storage, so that any power above 1.57 MW makes the same energy."""
    return tank_site(folder, [5] * 12, MIN_LEVEL=130, DEFICIT=0, **changes)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    done, report = run_with_report(
        "installedpower",
        folder,
        **hand.every_setting(folder),
        LOAD_PATTERN=monthly(folder / "load.csv", "load", hand.PATTERN),
        PRICE=30,
        FIRM_PRICE=70,
        POWER_FROM=1.6,
        POWER_TO=4.3,
        POWER_STEP=0.8,
    )
    powers = np.array([1.6, 2.4, 3.2, 4.0])
    runs = [hand.firm_by_hand(1e6 * power) for power in powers]

    def per_year(name, scale=1):
        return np.array([(one[name] * scale).sum() / YEARS for one in runs])

    expected = {
        "installed_mw": powers,
        "design_flow_m3s": powers / (9.81e-3 * 0.78 * 33),
        "monthly_target_gwh": per_year("target_gwh") / 12,
        "firm_gwh": per_year("firm_gwh"),
        "secondary_gwh": per_year("secondary_gwh"),
        "total_gwh": per_year("energy_gwh"),
        "plant_factor": per_year("power_mw", SECONDS) * YEARS / SECONDS.sum() / powers,
        "spill_hm3": per_year("spill_m3s", SECONDS) / 1e6,
        "revenue": 70e3 * per_year("firm_gwh") + 30e3 * per_year("secondary_gwh"),
    }
    expected["in_band"] = 1 * (abs(expected["plant_factor"] - 0.5) <= 0.1)
    return done, report, expected


def test_every_field_of_the_sweep(swept):
    done, _, expected = swept
    assert done.layer().fields().names() == list(expected)
    for name, values in expected.items():
        assert done.column(name) == approx(values, rel=1e-4), name


def test_the_report_lists_and_draws_the_sweep(swept):
    _, report, expected = swept
    table, powers, total = (
        report.table("In the band"),
        expected["installed_mw"],
        expected["total_gwh"],
    )
    for heading, name in {
        "Installed (MW)": "installed_mw",
        "Design flow (m³/s)": "design_flow_m3s",
        "Firm (GWh)": "firm_gwh",
        "Secondary (GWh)": "secondary_gwh",
        "Total (GWh)": "total_gwh",
        "Plant factor": "plant_factor",
    }.items():
        assert table[heading] == approx(expected[name], abs=0.006), heading
    assert table["Revenue"] == approx(expected["revenue"], abs=500)  # to three figures
    hours = 1e3 * np.diff(total, prepend=0) / [1.6, 0.8, 0.8, 0.8]
    assert table["Hours per year that the added power runs"] == approx(hours, abs=1)
    in_band = ["yes" if 0.4 <= factor <= 0.6 else "" for factor in expected["plant_factor"]]
    assert table["In the band"] == in_band and set(in_band) == {"yes", ""}
    assert "at a deficit of 9%" in report.text
    assert report.headlines["Most firm energy per year"] == f"{expected['firm_gwh'].max():.2f} GWh"
    assert report.headlines["Most total energy per year"] == f"{total.max():.2f} GWh"
    energy, factor = report.plots["Energy and plant factor by installed power"]
    for label in ("Firm", "Secondary", "Total"):
        drawn = np.array(line(energy, label))
        assert drawn == approx(np.array([powers, expected[f"{label.lower()}_gwh"]]), rel=1e-4)
    assert factor.lines[0].get_ydata() == approx(expected["plant_factor"], rel=1e-4)
    assert (energy.get_ylabel(), factor.get_xlabel()) == (
        "Energy per year (GWh)",
        "Installed power (MW)",
    )


def flood_in_december(folder, flood, **changes):
    """The steady river with a flood. A turbine of q m³/s has a mean flow of 5 + (q − 5)·31/365."""
    return tank_site(folder, [5] * 11 + [flood], MIN_LEVEL=130, DEFICIT=0, **changes)


def power_at_factor(factor):
    return 5 * 334 / (365 * factor - 31) * KW_PER_M3S / 1e3


def test_no_size_is_approved_on_a_steady_river(tmp_path):
    done, report = run_with_report("installedpower", tmp_path, **steady_river(tmp_path))
    assert done.column("installed_mw") == approx(0.2 * np.arange(1, 32))  # up to 4 × 1.57 MW
    assert (done["BAND_FROM"], done["BAND_TO"]) == (None, None)
    assert done["USEFUL_POWER"] == approx(5 * KW_PER_M3S / 1e3) and not done.column("in_band").any()
    assert report.headlines["First reached at"] == "1.600 MW"
    assert "beyond 1.570 MW adds no energy. No power of this sweep both" in report.text
    assert not report.plots["Energy and plant factor by installed power"][0].patches


@pytest.mark.parametrize("last", [3, 3.5])
def test_a_sweep_that_begins_too_high_approves_nothing(tmp_path, last):
    done = run(
        "installedpower", **steady_river(tmp_path, POWER_FROM=3, POWER_STEP=0.5, POWER_TO=last)
    )
    assert 0.4 < done.column("plant_factor")[0] < 0.6 and not done.column("in_band").any()
    assert done["USEFUL_POWER"] == approx(5 * KW_PER_M3S / 1e3) and done["BAND_TO"] is None


@pytest.mark.parametrize(("flood", "last"), [(40, power_at_factor(0.4)), (11, 0.011 * KW_PER_M3S)])
def test_the_band_ends_at_a_factor_of_0_4_or_where_the_energy_stops_growing(tmp_path, flood, last):
    site = flood_in_december(tmp_path, flood, POWER_STEP=0.2, POWER_TO=5)
    done, report = run_with_report("installedpower", tmp_path, **site)
    band, powers = (power_at_factor(0.6), last), done.column("installed_mw")
    assert (done["BAND_FROM"], done["BAND_TO"]) == approx(band, rel=1e-3)
    assert done.column("in_band").tolist() == [band[0] < power < last for power in powers]
    first, last = (f"{done[name]:.3f} MW" for name in ("BAND_FROM", "BAND_TO"))
    assert (report.headlines["Band from"], report.headlines["Band to"]) == (first, last)
    assert f"is 0.4 to 0.6 from {first} to {last}" in report.text
    energy = report.plots["Energy and plant factor by installed power"][0]
    assert shaded(energy, "In the band") == approx(band, rel=1e-3)


def test_a_sweep_that_stops_inside_the_band_says_so(tmp_path):
    site = flood_in_december(tmp_path, 40, POWER_STEP=1, POWER_TO=3)
    done, report = run_with_report("installedpower", tmp_path, **site)
    assert done["BAND_FROM"] == approx(power_at_factor(0.6), rel=0.005)
    assert done["BAND_TO"] is None and done["USEFUL_POWER"] is None and "widen it" in report.text
    energy = report.plots["Energy and plant factor by installed power"][0]
    assert shaded(energy, "In the band") == approx((done["BAND_FROM"], 3))


def test_the_sweep_takes_both_curves_and_the_time_step(tmp_path):
    done = run(
        "installedpower",
        **tank_site(tmp_path, [2] * 181 + [8] * 184, "D", MIN_LEVEL=130, TIME_STEP=3),
        EFFICIENCY_CURVE=write_table(tmp_path / "e.csv", "flow (%),eta", [20, 100], [0.5, 0.9]),
        TAILWATER_CURVE=write_table(tmp_path / "t.csv", "flow_m3s,level_m", [0, 10], [80, 90]),
        POWER_FROM=4.4145,  # 10 m³/s at 50 m and 90%
        POWER_TO=4.4145,
    )
    flow = (2 * 181 + 8 * 184) / 365
    kilowatts = 9.81 * flow * (50 - flow) * (0.4 + 0.05 * flow)
    assert done.column("design_flow_m3s") == approx([10])
    assert done.column("total_gwh") == approx([kilowatts * 8760 / 1e6], rel=1e-5)
    assert "The record is summed to whole years, 2001." in done.info


def test_a_sweep_must_rise(tmp_path):
    site = steady_river(tmp_path)
    assert "must rise" in refusal("installedpower", **site, POWER_FROM=3, POWER_TO=2)
    assert "'Last power (MW)' must be more than 0" in refusal("installedpower", **site, POWER_TO=0)
    assert "'Power step (MW)' must be more" in refusal("installedpower", **site, POWER_STEP=0)


@pytest.mark.parametrize(("ecological", "last"), [(50, 3.1), (100, 0.001)])
def test_the_usual_sweep_counts_only_the_usable_water(tmp_path, ecological, last):
    done = run("installedpower", **steady_river(tmp_path, ECOLOGICAL_FLOW=ecological))
    assert done.column("installed_mw")[-1] == approx(last)


@pytest.mark.parametrize(("first", "enough"), [(1.565, "2.565 MW"), (1.569, "1.569 MW")])
def test_firm_energy_is_reached_within_a_thousandth_outside_the_band(tmp_path, first, enough):
    site = tank_site(tmp_path, [5] * 2, "D", MIN_LEVEL=130, DEFICIT=0)
    sweep = {"POWER_FROM": first, "POWER_STEP": 1, "POWER_TO": 2.6}
    done, report = run_with_report("installedpower", tmp_path, **site, **sweep)
    assert report.headlines["First reached at"] == enough and done["BAND_FROM"] is None
    assert not report.plots["Energy and plant factor by installed power"][0].patches
