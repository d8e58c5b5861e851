"""Each setting, output, warning and refusal of the storage curve, on a site of boxes."""

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.terrain.pools import flooding, storage
from hydrodesign.hydrodesign_plugin.terrain.pools import levels as curve_levels
from hydrodesign.hydrodesign_plugin.workflows.terrain.pools import PoolSiteSettings, pools_at
from support.gis import (
    EAST,
    NORTH,
    UTM,
    at,
    click,
    layer_of,
    line_wkt,
    refusal,
    run,
    valley,
    write_dem,
)
from support.terrain import run_with_report, wkt, write_bands, write_features


def canyon():
    """Five cells wide, in a plateau at 130 m. Its floor steps down southwards, out of the DEM."""
    z = np.full((30, 15), 130.0)
    z[3:10, 5:10], z[10:22, 5:10], z[22:, 5:10] = 110, 101, 95
    return z


def dam(cell=10.0, west=2, east=12):
    """Through the middle of row 20, so that 10.5 rows of the lower step lie behind it."""
    return layer_of(line_wkt(at(west, 20, cell), at(east, 20, cell)))


def area(level):
    return 5250.0 * (np.array(level) > 101) + 3500 * (np.array(level) > 110)


def volume(level):
    return 5250 * np.maximum(np.subtract(level, 101), 0) + 3500 * np.maximum(level - 110, 0)


@pytest.fixture
def site(tmp_path):
    return {"DEM": write_dem(tmp_path / "dem.tif", canyon()), "DAM": dam()}


def test_every_output_and_the_report(tmp_path, site, monkeypatch):
    monkeypatch.setattr(storage, "_STRIP", 60)
    result, report = run_with_report(
        "storagecurve", tmp_path, **site, MIN_LEVEL=103, MAX_LEVEL=128, STEP=4, DEAD_LEVEL=108
    )
    levels = np.array([103, 107, 111, 115, 119, 123, 127, 128])
    assert result.column("elevation_m") == pytest.approx(levels) and not result.warnings
    assert result.column("area_m2") == pytest.approx(area(levels))
    assert result.column("volume_m3") == pytest.approx(volume(levels))
    assert result.column("live_m3") == pytest.approx(np.maximum(volume(levels) - 36_750, 0))
    assert result.column("dam_height_m") == pytest.approx(levels - 101)
    # Between the centres of the floor's last cell and the plateau's first, the ground is a ramp.
    crest = 40 + 20 * (levels - 101) / 29
    assert result.column("crest_length_m") == pytest.approx(crest, abs=0.5)
    figures = {
        "TOP_LEVEL": 128,
        "TOP_VOLUME": 204_750,
        "TOP_AREA": 8750,
        "LIVE_VOLUME": 168_000,
        "BOTTOM_LEVEL": 108,
        "SPILL_LEVEL": 130,
    }
    assert {name: result[name] for name in figures} == pytest.approx(figures)
    summary = {name: result.column(name.lower(), "SUMMARY")[0] for name in figures}
    assert summary == pytest.approx(figures)
    pools = list(result.layer("POOLS").getFeatures())
    assert pools[0].attributes()[:5] == pytest.approx(["Top level", 128, 8750, 204_750, 1])
    assert pools[1].attributes()[:5] == pytest.approx(["Dead storage", 108, 5250, 36_750, 1])
    box = pools[1].geometry().boundingBox()
    corners = (box.xMinimum() - EAST, box.xMaximum() - EAST, NORTH - box.yMaximum(), box.height())
    assert corners == pytest.approx((50, 100, 100, 105))
    assert result.layer("POOLS").crs().authid() == result.layer("SPILL").crs().authid() == UTM
    assert result.column("elevation_m", "SPILL") == result.vertices("SPILL")[:, 2] == [130]
    assert "At 130.00 m the pool would spill round an end" in result.column("note", "SPILL")[0]

    assert report.figures == {
        "Top level": "128.00 m",
        "Volume": "204,800 m³",
        "Area": "0.875 ha",
        "Live storage": "168,000 m³",
        "Dam height": "27.0 m",
        "Crest length": "59 m",
    }
    fits, table, _ = report.tables
    assert table[0][:3] == ["Elevation (m)", "Area (ha)", "Volume (m³)"]
    assert table[0][3:] == ["Crest length (m)", "Dam height (m)"]
    assert table[3] == ["111.00", "0.8750", "56,000", "46.9", "10.00"]
    for row, values in zip(fits[1:], (area(levels) / 1e6, levels)):
        terms = np.polyfit(volume(levels) / 1e6, values, 4)
        error = np.abs(np.polyval(terms, volume(levels) / 1e6) - values).max()
        assert [float(cell) for cell in row[1:]] == pytest.approx([*terms[::-1], error], rel=5e-3)
    assert report.line("Volume") == pytest.approx(np.array([volume(levels), levels]))
    assert report.line("Area") == pytest.approx(np.array([area(levels) / 1e4, levels]))
    assert report.line("Dead storage")[1][0] == 108 and report.line("Spills elsewhere")[1][0] == 130
    distance, ground = report.line("Ground under the dam")
    assert (distance[-1], ground.min(), ground.max()) == pytest.approx((100, 101, 130))
    assert "Only ground connected" in report.text
    (water,) = report.plots[0].axes[1].collections[1].get_paths()
    assert water.get_extents().bounds == pytest.approx((21, 101, 58, 27), abs=1.3)
    assert result.layer("POOLS").renderer().classAttribute() == "label"
    assert "Spills at" in result.layer("SPILL").labeling().settings().fieldName


def test_a_large_pool_is_reported_in_large_units(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", canyon(), cell=200)
    _, report = run_with_report(
        "storagecurve", tmp_path, DEM=dem, DAM=dam(200), MAX_LEVEL=128, DEAD_LEVEL=108
    )
    shown = [report.figures[label] for label in ("Volume", "Area", "Live storage")]
    assert shown == ["81.90 hm³", "3.5 km²", "67.20 hm³"]
    assert report.tables[1][0][1:3] == ["Area (km²)", "Volume (hm³)"]
    assert report.tables[1][-1][:3] == ["128.00", "3.500", "81.90"]


def test_with_no_dam_every_cell_counts(tmp_path, site):
    result, report = run_with_report("storagecurve", tmp_path, DEM=site["DEM"], STEP=20)
    assert result.column("elevation_m").tolist() == [95, 100, 120, 130]
    assert result.column("area_m2").tolist() == [0, 4000, 13_500, 13_500]
    assert result["LIVE_VOLUME"] == result["TOP_VOLUME"] == 4000 * 35 + 6000 * 29 + 3500 * 20
    assert np.isnan([result.column("crest_length_m"), result.column("dam_height_m")]).all()
    assert result["SPILL_LEVEL"] is None and not result.layer("SPILL").featureCount()
    assert "connected or not" in report.text and list(report.figures)[-1] == "Area"
    assert run("storagecurve", DEM=site["DEM"], MAX_LEVEL=140)["TOP_AREA"] == 45_000


@pytest.mark.parametrize(("top", "step"), [(126, 0.5), (126.5, 1)])
def test_the_default_step_is_round_and_gives_up_to_fifty(site, top, step):
    result = run("storagecurve", **site, MAX_LEVEL=top)
    assert result.column("elevation_m")[:3].tolist() == [101, 101 + step, 101 + 2 * step]
    assert result["BOTTOM_LEVEL"] == 101 and result.column("label", "POOLS") == ["Top level"]


def test_a_dead_volume_and_chosen_pools(site):
    asked = {**site, "MAX_LEVEL": 120, "DEAD_VOLUME": 64_750}
    result = run("storagecurve", **asked, POOL_LEVELS="104,5; 120; 99")
    assert result["BOTTOM_LEVEL"] == pytest.approx(112)
    assert result["LIVE_VOLUME"] == pytest.approx(8 * 8750)
    assert result.column("label", "POOLS") == ["120 m", "104.5 m"] and not result.warnings
    assert result.column("volume_m3", "POOLS") == pytest.approx([134_750, 18_375])
    too_high = run("storagecurve", **asked, POOL_LEVELS="120.1, 105")
    assert too_high.column("label", "POOLS") == ["105 m"]
    assert too_high.warnings == "Pools above the top level, 120.00 m, are not drawn."


def test_dead_storage_must_leave_some_live(site):
    asked = {**site, "MAX_LEVEL": 120}
    assert run("storagecurve", **asked, DEAD_VOLUME=134_700)["LIVE_VOLUME"] == pytest.approx(50)
    assert "volume (m³)' leaves no live" in refusal("storagecurve", **asked, DEAD_VOLUME=134_751)
    assert "level (m)' leaves no live" in refusal("storagecurve", **asked, DEAD_LEVEL=120)


def test_the_band_the_unit_and_zeros(tmp_path):
    z = canyon()
    z[12:15, 7] = 0
    dem = write_bands(tmp_path / "dem.tif", np.ones(z.shape), z / 0.3048)
    asked = {"DEM": dem, "DAM": dam(), "BAND": 2, "Z_UNIT": 2, "MAX_LEVEL": 105}
    result = run("storagecurve", **asked, ZERO_IS_GROUND=True)
    assert result["TOP_VOLUME"] == pytest.approx(5250 * 4 + 300 * 101, rel=1e-5)
    assert run("storagecurve", **asked)["TOP_VOLUME"] == pytest.approx(5250 * 4, rel=1e-5)
    unrepaired = refusal("storagecurve", **asked, REPAIR_DEM=False)
    assert "No water can stand" in unrepaired  # it drains into the void


def test_the_spill_is_warned_of_only_if_it_ends_the_curve(site):
    assert not run("storagecurve", **site, MAX_LEVEL=130).warnings
    assert run("storagecurve", **site, MAX_LEVEL=130.01).warnings.startswith("The curve stops")
    assert run("storagecurve", **site).warnings.startswith("At 130.00 m")


def test_a_saddle_and_an_edge_are_described_with_their_places(tmp_path):
    z = canyon()
    z[7, 10:] = [112, 118, 117, 116, 115]
    saddle = run("storagecurve", DEM=write_dem(tmp_path / "a.tif", z), DAM=dam())
    assert "At 118.00 m the pool would spill over a saddle, at 500115, 1599925." in saddle.warnings
    z[7, 10:] = [112, 113, 114, 115, 116]
    edge = run("storagecurve", DEM=write_dem(tmp_path / "b.tif", z), DAM=dam())
    assert "At 116.00 m the pool reaches the edge" in edge.warnings
    assert "at 500145, 1599925." in edge.warnings


def test_ground_at_the_spill_level_beside_the_dam_is_not_the_spill(tmp_path):
    """In a DEM of whole metres, the shore meets the dam on a cell at exactly that level."""
    dem = write_dem(tmp_path / "dem.tif", valley(rows=20))
    result = run("storagecurve", DEM=dem, DAM=layer_of(line_wkt(at(5, 10), at(35, 10))))
    assert result.column("kind", "SPILL") == ["edge"]
    assert result.vertices("SPILL").tolist() == [[*at(20, 0), 300]]


def test_a_dam_in_a_closed_hollow_needs_a_pool_point(tmp_path):
    z = canyon()
    z[27:] = 130
    z[21:27, 5:10] = 95
    asked = {"DEM": write_dem(tmp_path / "dem.tif", z), "DAM": dam(), "MAX_LEVEL": 105}
    guessed = run("storagecurve", **asked)
    assert guessed["TOP_AREA"] == pytest.approx(5250) and "either side" in guessed.warnings
    south = run("storagecurve", **asked, POOL_POINT=click(at(7, 24)))
    assert south["TOP_AREA"] == pytest.approx(3250) and not south.warnings
    z[21:27, 5:10] = 71  # over twice as deep as the other side
    deep = run("storagecurve", **asked | {"DEM": write_dem(tmp_path / "deep.tif", z)})
    assert deep["TOP_AREA"] == pytest.approx(3250) and not deep.warnings


def test_pieces_of_a_dam_are_joined_across_two_cells(site):
    def pieces(gap):
        return layer_of(line_wkt(at(2, 20), at(6, 20)), line_wkt(at(6 + gap / 10, 20), at(12, 20)))

    assert run("storagecurve", **site | {"DAM": pieces(19)})["TOP_AREA"] == pytest.approx(8750)
    assert "None of the 2" in refusal("storagecurve", **site | {"DAM": pieces(21)})
    assert "None of the 2" in refusal("storagecurve", **site | {"DAM": pieces(0)}, SEPARATE=True)


def test_sites_and_levels_that_are_refused(tmp_path, site):
    assert "more than 0" in refusal("storagecurve", **site, STEP=0)
    assert "from 125.00 to 120.00 m, and the bed is at 101.00" in refusal(
        "storagecurve", **site, MIN_LEVEL=125, MAX_LEVEL=120
    )
    assert "to 101.00 m" in refusal("storagecurve", **site, MAX_LEVEL=101)
    assert "must be numbers" in refusal("storagecurve", **site, POOL_LEVELS="full")
    assert "The pool point does not overlap" in refusal(
        "storagecurve", DEM=site["DEM"], POOL_POINT=click(at(7, 40))
    )
    z = canyon()
    z[18:23] = np.nan
    voided = write_dem(tmp_path / "void.tif", z)
    assert "no data along the dam" in refusal("storagecurve", DEM=voided, DAM=dam())
    assert "no data at the pool" in refusal("storagecurve", DEM=voided, POOL_POINT=click(at(7, 20)))


@pytest.mark.parametrize("turns", range(4))
def test_the_window_grows_on_any_side_until_memory_is_full(tmp_path, monkeypatch, turns):
    monkeypatch.setattr(flooding, "_SMALL_DEM", 0)
    monkeypatch.setattr(flooding, "_FIRST_MARGIN", 6)
    z = np.rot90(valley(rows=61, columns=61), turns)
    marks = np.zeros((61, 61), bool)
    marks[50, [20, 40]] = True
    ends = [at(column, row) for row, column in np.argwhere(np.rot90(marks, turns))]
    asked = {"DEM": write_dem(tmp_path / "dem.tif", z), "DAM": layer_of(line_wkt(*ends))}
    assert run("storagecurve", **asked)["TOP_LEVEL"] == pytest.approx(280)
    monkeypatch.setattr(flooding, "MAX_CELLS", 1000)
    cramped = run("storagecurve", **asked)
    assert cramped["TOP_LEVEL"] == 260 and "outgrows" in cramped.warnings
    assert not run("storagecurve", **asked, MAX_LEVEL=259).warnings


def test_pools_for_another_study_stay_between_the_bed_and_the_spill(tmp_path, site):
    pytest.importorskip("geopandas")
    pytest.importorskip("rasterio")
    from hydrodesign.hydrodesign_plugin.files.reading.door import FileDoor

    line = write_features(tmp_path / "dam.gpkg", [wkt("LineString", at(2, 20), at(12, 20))])

    def pools(**levels):
        settings, monitor = PoolSiteSettings(FileDoor({"dem": site["DEM"], "dam": line})), Monitor()
        layer = pools_at(settings, levels, monitor)
        return layer.columns, " ".join(note.text for note in monitor.notes if note.is_warning)

    columns, warnings = pools(low=105, dry=100, full=130)
    assert columns["label"] == ["full", "low"] and not warnings
    assert columns["volume_m3"] == pytest.approx([222_250, 21_000])
    columns, warnings = pools(low=105, over=131)
    assert columns["elevation_m"].tolist() == [130, 105] and "DEM can hold. At 130.00 m" in warnings
    assert "all below the DEM's bed" in pools(dry=100)[1]


def test_a_hollow_beyond_a_saddle_is_looked_for_outside_the_window(tmp_path, monkeypatch):
    monkeypatch.setattr(flooding, "_SMALL_DEM", 0)
    monkeypatch.setattr(flooding, "_FIRST_MARGIN", 18)
    z = np.pad(canyon(), ((0, 0), (0, 40)), constant_values=130)
    z[7, 10:40] = [118, *[112] * 29]
    asked = {"DEM": write_dem(tmp_path / "dem.tif", z), "DAM": dam()}
    assert run("storagecurve", **asked)["TOP_AREA"] == pytest.approx(8750 + 3000)
    monkeypatch.setattr(flooding, "_BEYOND_A_SADDLE", 100)
    cramped = run("storagecurve", **asked)
    assert cramped["TOP_LEVEL"] == 118 and "outgrows" not in cramped.warnings


def test_a_level_a_thousandth_of_a_step_from_an_end_is_dropped(tmp_path, site):
    def levels(**asked):
        return run("storagecurve", **asked).column("elevation_m").tolist()

    assert levels(**site, MIN_LEVEL=103, MAX_LEVEL=107.003, STEP=4) == [103, 107.003]
    assert levels(**site, MIN_LEVEL=103, MAX_LEVEL=107.005, STEP=4) == [103, 107, 107.005]
    dem = write_dem(tmp_path / "box.tif", np.array([[99.997, 108]]))
    assert levels(DEM=dem, STEP=4) == [99.997, 104, 108]


@pytest.mark.parametrize("lowest", [None, 101])
def test_the_limit_on_the_number_of_levels(site, monkeypatch, lowest):
    monkeypatch.setattr(curve_levels, "MAX_LEVELS", 20)
    asked = {**site, "MIN_LEVEL": lowest, "STEP": 0.5}
    assert len(run("storagecurve", **asked, MAX_LEVEL=111).column("elevation_m")) == 21
    assert "more than 20 levels" in refusal("storagecurve", **asked, MAX_LEVEL=111.1)
