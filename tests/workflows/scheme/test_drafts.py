"""A scheme that is dragged, as the panel does it."""

from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from hydrodesign.hydrodesign_plugin.errors import CancelledError, InputError
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.scheme.model.scheme import Role
from hydrodesign.hydrodesign_plugin.workflows.scheme.editing.draft import Draft
from support.gis import run
from support.scheme import DEMAND, REACH, check, on_profile, spot
from support.scheme_audit import Rules, faults


def opened(outputs):
    return Draft.open(Path(outputs["SCHEME"]), Monitor())


def handle(draft, role):
    return [one for one in draft.handles if one.role == role][-1]


def ground(point):
    """The valley's closed form."""
    across, up = point - spot(0, 0)
    return 300 + 0.2 * up + 0.4 * abs(across)


def saved_and_checked(draft, folder):
    outcome = draft.appraise(Monitor())
    outcome.save(folder / "draft.gpkg")
    done = check(folder / "draft.gpkg")
    assert done["COST"] == pytest.approx(outcome.scheme.cost, rel=1e-8)
    return done


@pytest.fixture(scope="module")
def draft(designed):
    return opened(designed)


def test_an_untouched_draft_costs_what_its_file_says(draft, designed, tmp_path):
    done = saved_and_checked(draft, tmp_path)
    assert done["COST"] == pytest.approx(designed["COST"], rel=1e-8)
    assert done.layer("WATERWAY").crs().authid() == "EPSG:32616"


def test_the_intake_stays_on_the_river_and_the_headrace_follows(draft, site, tmp_path):
    down = (spot(0, 0) - draft.handles[0].point)[1] + 17
    moved = draft.moved(draft.handles[0], spot(30, down))
    assert moved.handles[0].point == pytest.approx(spot(0, down), abs=0.01)
    assert moved.handles[0].level == pytest.approx(ground(spot(0, down)) + 1, abs=0.01)
    water = moved.handles[: handle(moved, Role.FOREBAY).number + 1]
    assert (np.diff([one.level for one in water]) < 0).all()
    assert all(abs(one.level - ground(one.point)) < 1 for one in water[1:])
    assert set(faults(saved_and_checked(moved, tmp_path), site, Rules.of(DEMAND))) <= {"power"}


def test_the_forebay_slides_along_the_contour(draft, site, tmp_path):
    old = handle(draft, Role.FOREBAY)
    moved = draft.moved_in_section(old, old.chainage + 40, 0)
    new = handle(moved, Role.FOREBAY)
    assert new.chainage == pytest.approx(old.chainage + 40)
    assert new.level < old.level and abs(new.level - ground(new.point)) < 1
    assert faults(saved_and_checked(moved, tmp_path), site, Rules.of(DEMAND)) == {}


def test_a_bend_keeps_its_depth_and_the_powerhouse_stays_on_the_ground(draft):
    forebay, house = handle(draft, Role.FOREBAY), draft.handles[-1]
    added = draft.with_bend_in_section((forebay.chainage + house.chainage) / 2, 250)
    (bend,) = (one for one in added.handles if one.level == 250)
    point = np.add(bend.point, [0, 3])
    new = added.moved(bend, point).handles[bend.number]
    assert new.level - ground(point) == pytest.approx(250 - ground(bend.point), abs=0.001)
    assert added.without_bend(bend).handles == draft.handles
    point = spot(20, 350)
    assert draft.moved(house, point).handles[-1].level == pytest.approx(ground(point), abs=0.001)


def test_a_new_demand_and_flow_are_saved(draft, tmp_path):
    done = saved_and_checked(draft.with_settings({"HOUSEHOLDS": 10, "RIVER_FLOW": 44}), tmp_path)
    assert (done["POWER"], done["DRY_FLOW"]) == pytest.approx((2, 44), rel=0.001)
    with pytest.raises(InputError, match="Power needed"):
        draft.with_settings({"MIN_POWER": -1})


def test_an_appraisal_is_cancelled_and_a_failed_save_is_explained(draft, tmp_path):
    def cancel(fraction):
        raise CancelledError

    with pytest.raises(CancelledError):
        draft.appraise(Monitor(cancel))
    with pytest.raises(InputError, match="could not be saved"):
        draft.appraise(Monitor()).save(tmp_path / "no folder" / "draft.gpkg")


@pytest.mark.parametrize("kind", ["metres", "EPSG:4326", "feet", "survey", "mapped survey"])
def test_any_drag_can_be_priced_and_saved_at_that_price(kind, designed, dem, slope, tmp_path):
    if kind.endswith("survey"):
        profile = slope if kind == "survey" else run("riverprofile", DEM=dem, **REACH)["OUTPUT"]
        designed = run("designscheme", **on_profile(profile))
    elif kind != "metres":
        crs = "+proj=utm +zone=16 +datum=WGS84 +units=ft" if kind == "feet" else kind
        warped = str(tmp_path / "warped.tif")
        gdal.Warp(warped, dem, dstSRS=crs, resampleAlg="bilinear", dstNodata=-9999)
        designed = check(designed["SCHEME"], DEM=warped, Z_UNIT=1)
    draft, rng = opened(designed), np.random.default_rng(1)
    assert draft.has_map == (kind != "survey")
    for step in range(12):
        held = draft.handles[[0, -1, rng.integers(len(draft.handles))][step % 3]]
        size = np.ptp(draft.river, axis=0).max() * rng.choice([0.02, 0.1, 2])
        if step % 2:
            draft = draft.moved(held, held.point + rng.normal(0, size, 2))
        else:
            draft = draft.moved_in_section(held, held.chainage + rng.normal(0, 30), held.level - 1)
        assert np.isfinite(draft.ground.levels).all()
        assert draft.stretches[-1].points[-1] == pytest.approx(draft.handles[-1].point)
    assert saved_and_checked(draft, tmp_path)["GROSS_HEAD"] == pytest.approx(
        draft.handles[0].level - draft.handles[-1].level
    )
