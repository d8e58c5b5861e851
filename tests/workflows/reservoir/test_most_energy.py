"""The policy of most energy or revenue, as a user meets it."""

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import RegularGridInterpolator

from support import real
from support import reservoir_by_hand as hand
from support.doors import assert_same_results
from support.gis import refusal, run
from support.outputs import estimate
from support.reservoir import month_seconds, monthly, river, tank_site, write_table
from support.reservoir_reports import run_with_report

PRICES = np.array([20, 20, 20, 25, 30, 60, 90, 90, 60, 30, 20, 20])


@pytest.mark.parametrize(
    ("size", "plant", "least", "foresight"),
    [
        ("large", (160, 121.94, 90, 70, 60), 284, 304.5),
        pytest.param("small", (128, 100, 66, 62, 33.7), 174, 176.8, marks=pytest.mark.slow),
    ],
)
def test_the_two_cases_of_the_r_package_reservoir(size, plant, least, foresight):
    names = "MAX_LEVEL", "MIN_LEVEL", "TAILWATER", "DESIGN_HEAD", "INSTALLED_POWER"
    done = run(
        "reservoiroperation",
        **dict(zip(names, plant)),
        INFLOW=real("../cases/peers/resX_inflow.csv"),
        CURVE=real(f"../cases/peers/dp_{size}_curve.csv"),
        INITIAL_LEVEL=plant[0],
        EFFICIENCY=90,
        POLICY=4,
    )
    assert least <= done["TOTAL_ENERGY"] < done["FORESIGHT_ENERGY"] == approx(foresight, rel=0.005)


@pytest.fixture(scope="module", params=["M", pytest.param("D", marks=pytest.mark.slow)])
def with_everything(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("rule")
    site = hand.every_setting(folder) | {"BALANCE": 0, "INSTALLED_POWER": 2.6, "POLICY": 4}
    if request.param == "D":
        site["INFLOW"] = tank_site(folder, np.repeat(hand.FLOWS[:37], 10), "D")["INFLOW"]
    return run_with_report(
        "reservoiroperation",
        folder,
        **site,
        TAILWATER_CURVE=write_table(folder / "rating.csv", "flow_m3s,level_m", *hand.RATING),
        PRICES=monthly(folder / "prices.csv", "price", PRICES),
        MINIMUM_RELEASE=0.5,
    )


def test_the_run_is_what_an_operator_gets_from_the_table(with_everything):
    done = with_everything[0]
    column, seconds = done.column, 86_400 * done.column("days")
    axes = [np.unique(column(name, "RULE")) for name in ("month", "level_m", "usable_inflow_m3s")]
    table = RegularGridInterpolator(axes, column("release_m3s", "RULE").reshape([*map(len, axes)]))
    inflow = column("inflow_m3s") + column("transfer_m3s")
    usable = np.maximum(inflow - np.maximum(0.11 * column("inflow_m3s"), 0.5), 0)
    months = np.array([int(date[5:7]) for date in column("date")])
    levels = np.append(127, column("level_m"))
    ordered = table((months, np.maximum(levels[:-1], 115), np.minimum(usable, axes[2][-1])))
    limit = 2600 / (9.81 * 0.78 * np.maximum(column("net_head_m"), 33))
    turbined, wanted = column("turbine_flow_m3s"), np.minimum(ordered, limit)
    # Only the pool's limits make it do otherwise.
    is_low, is_high = levels[1:] <= 117 + 1e-6, levels[1:] >= 132 - 1e-6
    assert (turbined >= wanted - 1e-6)[~is_low].all() and (turbined <= wanted + 1e-6)[
        ~is_high
    ].all()
    assert (turbined[~is_low & ~is_high] > 0).sum() > 8
    assert column("spill_m3s")[~is_high] == approx(0, abs=1e-6)
    lost = column("outflow_m3s") + column("evaporation_m3s") + column("seepage_m3s")
    gain = (inflow + column("rain_m3s") - lost) * seconds
    assert np.diff(column("storage_m3"), prepend=21.8e6) == approx(gain, abs=0.1)
    assert column("revenue") == approx(1e3 * column("energy_gwh") * PRICES[months - 1])


def test_the_report_gives_the_rule_and_its_bounds(with_everything):
    done, report = with_everything
    assert (
        done["TOTAL_ENERGY"] < done["FORESIGHT_ENERGY"]
        and done["REVENUE"] < done["FORESIGHT_REVENUE"]
    )
    assert report.headlines["Revenue per year"] == estimate(done["REVENUE"])
    assert report.headlines["Bound with foresight"] == estimate(done["FORESIGHT_REVENUE"])
    assert f"gives more than {done['FORESIGHT_ENERGY']:.2f}"[:19] in report.text
    releases = done.column("release_m3s", "RULE")
    assert (releases == releases.round(3)).all() and (releases == 0).any()
    assert f"none earns more than {estimate(done['FORESIGHT_REVENUE'])}" in report.text
    july = report.plots["Release by month, level and inflow"][6]
    listed = done.column("release_m3s", "RULE")[done.column("month", "RULE") == 7]
    assert july.get_title() == "Jul" and np.ravel(
        july.collections[0].get_array()
    ).tolist() == approx(listed)
    assert "fitted to a short record" in done.warnings


def test_all_the_water_is_kept_for_the_month_that_pays(tmp_path):
    prices = monthly(tmp_path / "prices.csv", "price (USD/kWh)", [0] * 6 + [0.1] + [0] * 5)
    site = tank_site(tmp_path, [0.2] * 24, INITIAL_LEVEL=None, INSTALLED_POWER=9)
    done = run("reservoiroperation", **site, POLICY=4, PRICES=prices)
    # The pool is full on 1 July, and is drawn down by the inflow of the other eleven months.
    fall, volume = 0.2 * 334 * 0.0864, 0.2 * 365 * 86_400
    assert done["REVENUE"] == approx(0.1 * 9.81 * 0.8 * volume * (40 - fall / 2) / 3600, rel=0.03)
    assert "none of its energy is firm" in done.warnings and done["RELIABILITY"] is None


@pytest.mark.slow
def test_a_higher_firm_price_buys_firm_energy(tmp_path):
    site = tank_site(tmp_path, river(4, 48) / 3, MIN_LEVEL=105, INSTALLED_POWER=1.5)
    priced = site | {"PRICE": 40, "FIRM_PRICE": 80}
    firm, best, most = (
        run("reservoiroperation", **settings, POLICY=policy)
        for settings, policy in ((priced, 0), (priced, 4), (site, 4))
    )
    assert best["REVENUE"] == approx(80e3 * best["FIRM_ENERGY"] + 40e3 * best["SECONDARY_ENERGY"])
    assert best["REVENUE"] > max(
        firm["REVENUE"], 40e3 * (most["FIRM_ENERGY"] + most["TOTAL_ENERGY"])
    )
    assert best["FIRM_ENERGY"] > most["FIRM_ENERGY"] and most["TOTAL_ENERGY"] > best["TOTAL_ENERGY"]
    assert best["VOLUME_RELIABILITY"] >= 95 and most["VOLUME_RELIABILITY"] >= 95


@pytest.mark.slow
def test_the_three_doors_agree(tmp_path):
    site = tank_site(tmp_path, hand.FLOWS[:24], POLICY=4, PRICE=50, INSTALLED_POWER=3)
    assert assert_same_results("reservoiroperation", tmp_path, **site)["FORESIGHT_REVENUE"] > 0


def test_the_bound_follows_a_single_price_and_can_be_left_out(tmp_path):
    site = tank_site(tmp_path, hand.FLOWS[:24], POLICY=4, PRICE=50, INSTALLED_POWER=3)
    done = run("reservoiroperation", **site)
    assert done["FORESIGHT_REVENUE"] == approx(50e3 * done["FORESIGHT_ENERGY"])
    quick, report = run_with_report("reservoiroperation", tmp_path, **site, FORESIGHT=False)
    assert quick["FORESIGHT_ENERGY"] is None and quick["REVENUE"] == done["REVENUE"]
    assert "Release by month, level and inflow" in report.plots


def test_the_sweep_agrees_with_a_single_run(tmp_path):
    site = tank_site(tmp_path, hand.FLOWS[:24], POLICY=4, PRICE=50)
    one = run("reservoiroperation", **site, INSTALLED_POWER=3)
    swept = run("installedpower", **site, POWER_FROM=2, POWER_TO=3, POWER_STEP=1)
    for field, figure in (
        ("total_gwh", "TOTAL_ENERGY"),
        ("firm_gwh", "FIRM_ENERGY"),
        ("revenue", "REVENUE"),
    ):
        assert swept.column(field)[1] == approx(one[figure])


@pytest.mark.parametrize(
    ("heading", "columns", "others"),
    [
        ("firm,secondary", [2 * PRICES, PRICES], {}),
        ("Precio secundaria (MXN/kWh),Precio firme (MXN/kWh)", [PRICES / 1e3, PRICES / 500], {}),
        ("firm price (€/MWh),price (€/MWh)", [2 * PRICES, PRICES], {"PRICE": 7}),
    ],
)
def test_any_policy_is_paid_by_month_and_kind(tmp_path, heading, columns, others):
    site = tank_site(tmp_path, [5] * 12, POLICY=1, RELEASE=2, INSTALLED_POWER=3, **others)
    done = run("reservoiroperation", **site, PRICES=monthly(tmp_path / "p.csv", heading, *columns))
    megawatt_hours = 9.81e-3 * 0.8 * 40 * month_seconds(12) / 3600  # of 1 m³/s
    assert done["REVENUE"] == approx(megawatt_hours @ (2 * 2 * PRICES + 3 * PRICES))
    assert ("prices by month replace it" in done.warnings) == bool(others)
    assert "p.csv" not in done.warnings and done["FORESIGHT_ENERGY"] is None


def test_doubtful_settings(tmp_path):
    site = tank_site(tmp_path, [5] * 12, POLICY=4)
    warnings = run("reservoiroperation", **site, BALANCE=1, PRICE=0.1, FIRM_PRICE=0.05).warnings
    for text in ("takes advantage", "that of a kWh", "sells for less", "No installed power"):
        assert text in warnings
    for changes, message in (
        ({"FIRM_PRICE": 80}, "needed beside the firm price"),
        ({"PRICE": 0}, "0 in every month"),
        ({"PRICES": monthly(tmp_path / "a.csv", "price (c/kWh)", PRICES)}, "in cents"),
        ({"PRICES": monthly(tmp_path / "b.csv", "price", PRICES - 22)}, "negative"),
        (tank_site(tmp_path, [5] * 11), "at least 1 whole year"),
    ):
        assert message in refusal("reservoiroperation", **site | changes)
