"""Dams in cascade and the minimum release, against pywr 1.31.1 and balances worked by hand."""

from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx

from support import real
from support import reservoir_by_hand as hand
from support.gis import refusal, run
from support.reservoir import inflow_file, monthly, tank_site, write_table

LEAVING = hand.by_hand(1.25e6, release=[4.5] * 12)


def pywr_dam(**changes):
    return {
        "INFLOW": real("../cases/peers/pywr_inflow.csv"),
        "CURVE": real("../cases/peers/pywr_curve.csv"),
        "MAX_LEVEL": 540,
        "MIN_LEVEL": 510,
        "INITIAL_LEVEL": 540,
        "TAILWATER": 490,
        "POLICY": 1,
        **changes,
    }


def test_two_dams_agree_with_pywr(tmp_path):
    upper = run("reservoiroperation", **pywr_dam(RELEASE=5))
    between = write_table(
        tmp_path / "between.csv",
        "date,flow_m3s",
        upper.column("date"),
        upper.column("inflow_m3s") / 5,
    )
    site = pywr_dam(INFLOW=between, UPSTREAM=upper["OUTPUT"], RELEASE=7, TAILWATER=470)
    lower = run("reservoiroperation", **site)
    assert (6 * upper["TOTAL_ENERGY"], 6 * lower["TOTAL_ENERGY"]) == approx(
        (87.972, 179.101), rel=1e-3
    )
    assert "counted twice" not in lower.warnings


def test_a_minimum_release_agrees_with_pywr():
    done = run("reservoiroperation", **pywr_dam(RELEASE=1.5, MINIMUM_RELEASE=3))
    assert done.column("ecological_m3s") == approx(3) and done["SHORT_STEPS"] == 0
    assert 6 * done["TOTAL_ENERGY"] == approx(29.11, rel=1e-3) and done["BALANCE_ERROR"] < 1


def test_the_minimum_release_comes_before_the_turbines_and_the_rule_curve(tmp_path):
    # In m³/s for a day, the tank holds 10 above the rule curve and 5 more above its minimum.
    site = tank_site(tmp_path, [30, 1, 1, 1, 1, 1, 5], "D", MIN_LEVEL=130 - 15 * 0.0864)
    done = run(
        "reservoiroperation",
        **site,
        RULE_CURVE=monthly(tmp_path / "rule.csv", "lower_m", [130 - 10 * 0.0864] * 12),
        POLICY=1,
        RELEASE=4,
        MINIMUM_RELEASE=4,
        ECOLOGICAL_FLOW=20,
    )
    assert done.column("ecological_m3s") == approx([6, 4, 4, 4, 3, 1, 4])
    assert done.column("turbine_flow_m3s") == approx([4, 4, 0, 0, 0, 0, 0], abs=1e-9)
    assert done.column("outflow_m3s") == approx([30, 8, 4, 4, 3, 1, 4])
    assert done["SHORT_STEPS"] == 2 and "not kept up in 2 days" in done.warnings


@pytest.fixture(scope="module")
def upper(tmp_path_factory):
    """The table of a dam with an ecological flow, a bypass and spills."""
    folder = tmp_path_factory.mktemp("upper")
    site = hand.every_setting(folder) | {"POLICY": 1, "RELEASE": 4.5, "INSTALLED_POWER": 1.25}
    return run("reservoiroperation", **site, OUTPUT=str(folder / "upper.gpkg"))["OUTPUT"]


@pytest.mark.parametrize("suffix", ["csv", "dbf"])
@pytest.mark.parametrize("last_field", ["head_loss_pct", "outflow_m3s"])
def test_a_stored_table_serves_with_or_without_its_outflow(tmp_path, upper, suffix, last_field):
    fields = ["date", *LEAVING]
    stored = str(tmp_path / f"stored.{suffix}")
    kept, table = fields[: fields.index(last_field) + 1], Path(upper).stem
    gdal.VectorTranslate(stored, upper, layers=[table], selectFields=kept)
    site = tank_site(tmp_path, [0.5] * 24, POLICY=1, RELEASE=1, ECOLOGICAL_FLOW=10)
    done = run("reservoiroperation", **site, UPSTREAM=stored)
    assert done.column("inflow_m3s") == approx(0.5 + LEAVING["outflow_m3s"][:24])
    assert done.column("ecological_m3s") == approx(0.1 * done.column("inflow_m3s"))
    assert "stored" not in done.warnings and "0.5 m³/s that joins the river" in done.info


def test_steps_that_differ(tmp_path, upper):
    def inflow(flows, step):
        site = tank_site(tmp_path, flows, step, POLICY=1, RELEASE=1)
        done = run("reservoiroperation", **site, UPSTREAM=upper)
        return done.column("inflow_m3s"), "spread evenly" in done.warnings

    flows = LEAVING["outflow_m3s"]
    assert inflow([0] * 33, "D") == (approx([flows[0]] * 31 + [flows[1]] * 2), True)
    years = np.average(flows[:24].reshape(2, 12), weights=hand.SECONDS[:24].reshape(2, 12), axis=1)
    assert inflow([0, 0], "Y") == (approx(years), False)


def test_dates_are_matched_and_not_rows(tmp_path, upper):
    site = tank_site(tmp_path, [1] * 61, POLICY=1, RELEASE=1, UPSTREAM=upper)
    assert "covers 2001-01 to 2005-12, and must cover" in refusal("reservoiroperation", **site)
    later = write_table(tmp_path / "later.csv", "date,flow_m3s", ["2002-03", "2002-04"], [1, 1])
    done = run("reservoiroperation", **site | {"INFLOW": later})
    assert done.column("inflow_m3s") == approx(1 + LEAVING["outflow_m3s"][14:16])


def test_a_record_of_the_whole_river_is_pointed_out(tmp_path, upper):
    site = tank_site(tmp_path, hand.FLOWS, POLICY=1, RELEASE=1, UPSTREAM=upper, RECORDS=2)
    warnings = run("reservoiroperation", **site).warnings
    assert "counted twice" in warnings and "regulated river" in warnings


def test_a_gauge_below_the_dam_serves_but_its_inflow_does_not(tmp_path):
    site, months = tank_site(tmp_path, [1, 1], POWER_TO=1, POWER_STEP=1), ["2001-01", "2001-02"]
    heading = "date,inflow (L/s),release (L/s)"
    gauge = write_table(tmp_path / "gauge.csv", heading, months, [9000, 9000], [3000, 4000])
    assert run("reservoiroperation", **site, UPSTREAM=gauge).column("inflow_m3s") == approx([4, 5])
    plain = inflow_file(tmp_path / "plain.csv", [3, 4])
    assert run("installedpower", **site, UPSTREAM=plain).column("total_gwh") == approx([8.496])
    wrong = write_table(tmp_path / "wrong.csv", "date,inflow_m3s", months, [3, 4])
    assert "outflow" in refusal("reservoiroperation", **site, UPSTREAM=wrong)
    part = write_table(tmp_path / "part.csv", "date,turbine_flow_m3s", months, [3, 4])
    assert "bypass" in refusal("reservoiroperation", **site, UPSTREAM=part)


def test_the_parts_of_an_outflow_are_known_under_retyped_headings(tmp_path):
    heading = "Date,Turbine Flow (m³/s),Bypass (m³/s),Spill (L/s),Ecological (m³/s)"
    columns = ["2001-01", "2001-02"], [3, 4], [0.5, 0], [0, 250], [1, 1]
    site = tank_site(tmp_path, [1, 1], UPSTREAM=write_table(tmp_path / "a.csv", heading, *columns))
    assert run("reservoiroperation", **site).column("inflow_m3s") == approx([5.5, 6.25])
    write_table(tmp_path / "a.csv", heading, *columns[:4], [1, -0.3])
    assert "negative" in refusal("reservoiroperation", **site)
