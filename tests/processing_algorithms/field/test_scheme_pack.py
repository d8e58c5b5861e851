"""The field pack of a whole scheme, against the scheme's own layers and the DEM."""

import csv
import math
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.core import (
    QgsLayoutFrame,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProject,
    QgsRasterLayer,
)

from hydrodesign.processing_algorithms.field.pack import write_pack
from support.gis import UTM, at, bilinear_ground, click, layer_of, line_wkt, refusal, run, write_dem
from support.scheme import COLUMNS, DEMAND, MIDDLE, REACH, design, ground, spot, write_valley

RELEASED = """name chainage_m easting northing pipe_level_m ground_level_m cut_m fill_m
    horizontal_bend_deg vertical_bend_deg longitude latitude"""
TEXTS = ("name", "part", "role", "level_of", "pipe")
SPACING = 7
US_FOOT = 1200 / 3937


def rough_ground():
    """Ripples along the banks make the waterway turn."""
    row, column = np.indices(ground().shape)
    return ground() + 1.5 * np.sin(row / 2.5) * np.minimum(np.abs(column - MIDDLE) / 2, 1)


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    return write_valley(tmp_path_factory.mktemp("ground"), rough_ground())


@pytest.fixture(scope="module")
def schemes(dem):
    more = {"NAME": "Río <Alto>", "VILLAGE": click(spot(90, 300))}
    return {
        "canal": design(dem, HEADRACE=2, **more),
        "headrace_pipe": design(dem, HEADRACE=3, **more),
    }


@pytest.fixture(scope="module", params=["canal", "headrace_pipe"])
def case(request, schemes):
    scheme = schemes[request.param]
    assert request.param in scheme.column("part", "WATERWAY")
    given = {name: scheme[name] for name in ("SCHEME", "QUANTITIES")}
    return scheme, run("fieldpack", **given, SPACING=SPACING)


@pytest.fixture
def scheme(schemes):
    return schemes["canal"]


def stakes_of(pack):
    with Path(pack["FOLDER"], "stakeout.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    return {
        name: np.array([row[name] if name in TEXTS else float(row[name] or "nan") for row in rows])
        for name in rows[0]
    }


def points_of(stakes):
    return np.column_stack([stakes[name] for name in ("easting", "northing", "pipe_level_m")])


def features_in(pack, name, layer=0):
    dataset = gdal.OpenEx(str(Path(pack["FOLDER"], name)), gdal.OF_VECTOR)
    features = dataset.GetLayer(layer) or ()
    return [(one.items(), np.array(one.GetGeometryRef().GetPoints())) for one in features]


def drawn(pack, name, layer):
    return [points for fields, points in features_in(pack, name) if fields["Layer"] == layer]


def moved(points, source, target):
    systems = osr.SpatialReference(), osr.SpatialReference()
    for system, code in zip(systems, (source, target)):
        system.SetFromUserInput(code)
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    transform = osr.CoordinateTransformation(*systems)
    return np.array(transform.TransformPoints(points[:, :2].tolist()))[:, :2]


class Sheet:
    """What the layout in the pack's project shows."""

    def __init__(self, pack):
        project = QgsProject()
        assert project.read(str(Path(pack["FOLDER"], "penstock.qgz")))
        layout = project.layoutManager().layouts()[0]
        kinds = QgsLayoutItemLabel, QgsLayoutItemMap, QgsLayoutFrame
        items = [item for item in layout.items() if isinstance(item, kinds)]
        labels = [item for item in items if isinstance(item, QgsLayoutItemLabel)]
        self.text = " ".join(" ".join(label.text().split()) for label in labels)
        self.bands = [" ".join(one.text().split()) for one in labels if one.hasBackground()]
        maps = [item for item in items if isinstance(item, QgsLayoutItemMap)]
        self.on_map = {layer.name() for one in maps for layer in one.layers() if layer.isValid()}
        self.map_widths = [one.rect().width() for one in maps]
        items += [
            item
            for item in layout.items()
            if isinstance(item, QgsLayoutItemPicture) and item.picturePath().endswith(".png")
        ]
        boxes = [item.mapRectToScene(item.rect()).adjusted(0, 1, 0, -1) for item in items]
        self.overlaps = sum(box.intersects(other) for box in boxes for other in boxes) - len(boxes)
        tables = layout.multiFrames()
        self.rows = [
            [cell.content() for cell in row] for one in tables for row in one.tableContents()
        ]
        self.has_room_for_every_row = all(
            one.totalSize().height() <= sum(frame.rect().height() for frame in one.frames()) + 0.01
            for one in tables
        )
        project.clear()


def test_each_structure_is_staked_as_its_layer_has_it(case):
    scheme, pack = case
    stakes, names = stakes_of(pack), scheme.column("label", "STRUCTURES")
    assert list(stakes)[:12] == RELEASED.split()
    assert len(set(stakes["name"])) == len(stakes["name"])
    rows = [list(stakes["name"]).index(name) for name in names]
    assert points_of(stakes)[rows] == pytest.approx(scheme.vertices("STRUCTURES"), abs=0.005)
    assert list(stakes["role"][rows]) == scheme.column("role", "STRUCTURES")
    same = {name: name for name in ("chainage_m", "length_m", "width_m", "depth_m")}
    for ours, theirs in {**same, "true_bend_deg": "angle_deg"}.items():
        expected = scheme.column(theirs, "STRUCTURES")
        assert stakes[ours][rows] == pytest.approx(expected, abs=0.005, nan_ok=True), ours
    assert stakes["name"][[0, -1]].tolist() == ["Intake", "Outfall"]
    assert stakes["chainage_m"][0] == 0 and (np.diff(stakes["chainage_m"]) >= 0).all()


def test_the_stakes_give_the_whole_waterway(case):
    scheme, pack = case
    stakes, spans = stakes_of(pack), scheme.vertices("WATERWAY").reshape(-1, 2, 3)
    points, starts = points_of(stakes), scheme.column("chainage_m", "WATERWAY")
    assert np.abs(spans.reshape(-1, 1, 3) - points).max(axis=2).min(axis=1).max() < 0.005
    assert np.diff(stakes["chainage_m"]).max() <= 1.01 * SPACING
    ends = np.append(starts[1:], stakes["chainage_m"][-1])
    stations = np.flatnonzero(stakes["role"] == "station")
    assert (stakes["chainage_m"][stations] % SPACING == 0).all() and len(stations) > 10
    rows = list(scheme.layer("WATERWAY").getFeatures())
    for index in stations:
        along = stakes["chainage_m"][index]
        span = np.flatnonzero(starts < along)[-1]
        (first, last), row = spans[span], rows[span]
        expected = first + (last - first) * (along - starts[span]) / (ends - starts)[span]
        assert points[index] == pytest.approx(expected, abs=0.005)
        slope = math.asin(row["fall_m"] / row["length_m"])
        under = row["bore_m"] / 2 / math.cos(slope) if row["pipe"] else row["depth_m"]
        assert stakes["invert_level_m"][index] == pytest.approx(expected[2] - under, abs=0.005)
        assert [stakes[name][index] for name in ("part", "pipe", "level_of")] == [
            row["part"],
            row["pipe"] or "",
            "centreline" if row["pipe"] else "water",
        ]


def test_cut_and_fill_are_those_of_the_dem(case, dem):
    stakes = stakes_of(case[1])
    levels = bilinear_ground(dem)(points_of(stakes))
    assert stakes["ground_level_m"] == pytest.approx(levels, abs=0.003)
    depth, bed = levels - stakes["pipe_level_m"], levels - stakes["invert_level_m"]
    assert stakes["cut_m"] == pytest.approx(depth.clip(0), abs=0.003)
    assert stakes["fill_m"] == pytest.approx((-depth).clip(0), abs=0.003)
    assert stakes["invert_cut_m"] == pytest.approx(bed.clip(0), abs=0.003, nan_ok=True)


def test_bends_are_positive_to_the_right_and_upwards_going_downstream(case):
    scheme, pack = case
    stakes, spans = stakes_of(pack), scheme.vertices("WATERWAY").reshape(-1, 2, 3)
    east, north, up = (steps := spans[:, 1] - spans[:, 0]).T
    bearing, slope = np.arctan2(east, north), np.arctan2(up, np.hypot(east, north))
    units, starts = steps / np.linalg.norm(steps, axis=1)[:, None], spans[1:, 0]
    expected = {
        "horizontal_bend_deg": np.diff(np.unwrap(bearing)),
        "vertical_bend_deg": np.diff(slope),
        "true_bend_deg": np.arccos((units[1:] * units[:-1]).sum(axis=1).clip(max=1)),
    }
    for name, angles in expected.items():
        rows = np.isfinite(stakes[name])
        joints = np.abs(points_of(stakes)[rows, None] - starts).max(axis=2).argmin(axis=1)
        assert stakes[name][rows] == pytest.approx(np.degrees(angles[joints]), abs=0.05), name
        assert np.abs(stakes[name][rows]).max() > 3
    assert np.isfinite(stakes["horizontal_bend_deg"]).sum() == len(starts)


def test_every_file_has_each_part(case):
    scheme, pack = case
    spans, parts = scheme.vertices("WATERWAY"), np.repeat(scheme.column("part", "WATERWAY"), 2)
    starts, stakes = scheme.column("chainage_m", "WATERWAY"), stakes_of(pack)
    along = np.column_stack([starts, [*starts[1:], stakes["chainage_m"][-1]]]).ravel()
    marks = features_in(pack, "penstock.kmz")

    def assert_same(found, expected, within=0.005):
        gaps = np.abs(np.concatenate(found)[:, None, : expected.shape[1]] - expected).max(axis=2)
        assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < within

    for part in set(parts):
        own, name = parts == part, part.replace("_", " ").capitalize()
        assert_same(drawn(pack, "plan.dxf", part.upper()), spans[own])
        section = np.column_stack([along, spans[:, 2]])[own]
        assert_same(drawn(pack, "profile.dxf", part.upper()), section)
        lines = [points for fields, points in marks if fields["Name"] == name]
        assert_same(lines, moved(spans[own], UTM, "EPSG:4326"), 1e-7)
    assert_same([points for _, points in features_in(pack, "penstock.gpkg", "waterway")], spans)
    assert drawn(pack, "plan.dxf", "POWER_LINE")[0][-1, :2] == pytest.approx(spot(90, 300))
    assert drawn(pack, "plan.dxf", "RIVER") and drawn(pack, "profile.dxf", "GROUND")
    texts = np.concatenate(drawn(pack, "plan.dxf", "NODES_TEXT"))[:, :2]
    assert len(np.unique(texts.round(3), axis=0)) == len(texts)
    waypoints = features_in(pack, "penstock.gpx", "waypoints")
    assert [fields["name"] for fields, _ in waypoints] == list(stakes["name"])
    lonlat = moved(points_of(stakes), UTM, "EPSG:4326")
    assert_same([points for _, points in waypoints], lonlat, 1e-7)


def test_the_sheet_has_the_figures_the_bill_and_the_warnings(case):
    scheme, pack = case
    sheet = Sheet(pack)
    error = scheme["POWER"] * scheme["HEAD_ERROR"] / scheme["NET_HEAD"]
    for words in (
        "Río <Alto>",
        f"Power {scheme['POWER']:.2f} ± {error:.2f} kW. Flow {scheme['FLOW']:.1f} L/s.",
        f"{scheme['GROSS_HEAD']:.1f} ± {scheme['HEAD_ERROR']:.1f} m. Grade: Pre-feasibility.",
        "run downstream from the intake",
        "s to close or open the turbine or its valve",
        "Fit an air vent just below the forebay.",
        "Intake, 0+000: The river's level",
        *scheme.warnings.splitlines(),
    ):
        assert words in sheet.text
    assert "sized again" not in pack.warnings and not sheet.bands
    assert {"River", "Contours", "Waterway", "Structures", "Stakes"} <= sheet.on_map
    for row in scheme.layer("QUANTITIES").getFeatures():
        assert [row["work"], row["item"], f"{row['quantity']:,.1f}"] in [r[:3] for r in sheet.rows]
    named = {name for row in sheet.rows for name in row[0].split(", ")}
    assert set(scheme.column("label", "STRUCTURES")) <= named
    assert sheet.has_room_for_every_row and not sheet.overlaps


def test_on_another_dem_it_is_what_check_a_scheme_gives(scheme, tmp_path):
    row, column = np.indices(ground().shape)
    gullies = 5 * (row % 4 == 0) * (column != MIDDLE)
    given = {"SCHEME": scheme["SCHEME"], "DEM": write_valley(tmp_path, rough_ground() - gullies)}
    checked = run("checkscheme", **given)
    pack = run("fieldpack", **given, QUANTITIES=scheme["QUANTITIES"])
    sheet, stakes = Sheet(pack), stakes_of(pack)
    assert not checked["PASSES"] and set(checked.warnings.split("\n")) < set(
        pack.warnings.split("\n")
    )
    assert f"was {scheme['COST']:,.0f} USD, and is now {checked['COST']:,.0f} USD" in sheet.text
    assert ["Whole cost", f"{checked['COST']:,.0f}"] in [[row[0], row[-1]] for row in sheet.rows]
    (band,) = sheet.bands
    assert "DO NOT BUILD" in band and "Violations" in sheet.on_map
    assert all(rule in band for rule in checked.column("label", "VIOLATIONS"))
    assert all(warning in sheet.text for warning in pack.warnings.splitlines())
    levels = bilinear_ground(given["DEM"])(points_of(stakes))
    assert stakes["ground_level_m"] == pytest.approx(levels, abs=0.005) and not sheet.overlaps


def test_an_edited_file_and_tighter_limits_reach_the_sheet(scheme, tmp_path):
    edited = shutil.copy(scheme["SCHEME"], tmp_path / "edited.gpkg")
    with closing(sqlite3.connect(edited)) as store, store:
        store.execute("UPDATE settings SET value = '4.0' WHERE name = 'MIN_POWER'")
    sheet = Sheet(run("fieldpack", SCHEME=str(edited), MAX_SUPPORT=0.11, MAX_EXCAVATION=0.12))
    assert "Power 4.00 ±" in sheet.text and "sized again" in sheet.text
    assert "at most 0.11 m" in sheet.text and "at most 0.12 m" in sheet.text


def test_no_warning_or_row_is_lost_from_a_crowded_sheet(scheme, monkeypatch):
    warnings = [
        f"Warning {number}: " + "the ground is steep " * 12 + "here." for number in range(15)
    ]
    monkeypatch.setattr(
        "hydrodesign.processing_algorithms.scheme.field_pack.write_pack",
        lambda job, pack, folder: write_pack(job, replace(pack, warnings=warnings), folder),
    )
    sheet = Sheet(run("fieldpack", SCHEME=scheme["SCHEME"], MAX_EXCAVATION=0.1))
    assert all(words in sheet.text for words in (*warnings, "Points to survey next"))
    assert sheet.bands and sheet.has_room_for_every_row and not sheet.overlaps


def test_a_scheme_from_west_to_east_gets_a_wide_map(scheme, tmp_path):
    dem = write_valley(tmp_path, ground().T)
    turned = design(dem, START=click(at(2, MIDDLE, 5)), END=click(at(78, MIDDLE, 5)))
    wide, tall = (Sheet(run("fieldpack", SCHEME=one["SCHEME"])) for one in (turned, scheme))
    assert wide.map_widths[0] > 2 * tall.map_widths[0] and not wide.overlaps


def test_it_needs_one_kind_of_design_and_its_own_bill(schemes, scheme, dem):
    route = layer_of(line_wkt(spot(0, 380), spot(0, 20)))
    pipe = run("penstockcheck", DEM=dem, ROUTE=route, **DEMAND)
    layers, file = {name: pipe[name] for name in ("NODES", "PENSTOCK")}, scheme["SCHEME"]
    for given in ({}, {"NODES": pipe["NODES"]}, {"PENSTOCK": pipe["PENSTOCK"]}):
        assert "or else both the nodes and the penstock" in refusal("fieldpack", **given)
    for given in (layers, {"NODES": pipe["NODES"]}):
        assert "and not both" in refusal("fieldpack", SCHEME=file, **given)
    for other in (schemes["headrace_pipe"], pipe):
        message = refusal("fieldpack", SCHEME=file, QUANTITIES=other["QUANTITIES"])
        assert "is not that of this scheme" in message
    assert "whole scheme" in refusal("fieldpack", **layers, QUANTITIES=scheme["QUANTITIES"])
    assert "is no scheme file" in refusal("fieldpack", SCHEME=dem)
    assert "Use a wider one" in refusal("fieldpack", SCHEME=file, SPACING=0.001)


def test_a_pack_never_overwrites_its_scheme(scheme, tmp_path):
    own = shutil.copy(scheme["SCHEME"], tmp_path / "penstock.gpkg")
    assert "would overwrite" in refusal("fieldpack", SCHEME=str(own), FOLDER=str(tmp_path))
    assert own.read_bytes() == Path(scheme["SCHEME"]).read_bytes()


def test_a_model_packs_the_scheme_of_its_first_step(dem, tmp_path):
    import processing

    model, source = QgsProcessingModelAlgorithm(), QgsProcessingModelChildParameterSource
    steps = {
        "designscheme": {"DEM": dem, **REACH, **DEMAND, "DENSITY": 0.2},
        "fieldpack": {"FOLDER": str(tmp_path / "pack")},
    }
    for name, values in steps.items():
        step = QgsProcessingModelChildAlgorithm(f"hydrodesign:{name}")
        step.setChildId(name)
        for key, value in values.items():
            step.addParameterSources(key, [source.fromStaticValue(value)])
        if name == "fieldpack":
            step.addParameterSources("SCHEME", [source.fromChildOutput("designscheme", "SCHEME")])
        model.addChildAlgorithm(step)
    results = processing.run(model, {})["CHILD_RESULTS"]
    stakes = stakes_of(results["fieldpack"])
    intake, turbine = stakes["pipe_level_m"][np.isin(stakes["role"], ["intake", "powerhouse"])]
    assert intake - turbine == pytest.approx(results["designscheme"]["GROSS_HEAD"], abs=0.002)


@pytest.mark.parametrize(
    ("crs", "corner", "cell", "pack_crs", "metres", "dxf_unit"),
    [
        ("EPSG:4326", (-87.2, 14.1), 5 / 110_000, UTM, 1, 6),
        ("EPSG:2274", (2_000_000, 600_000), 5 / US_FOOT, "EPSG:2274", US_FOOT, 21),
        ('LOCAL_CS["Site",UNIT["metre",1]]', (1000, 5000), 5, None, 1, 6),
    ],
    ids=["degrees", "feet", "site grid"],
)
def test_a_tape_agrees_with_the_pack(tmp_path, crs, corner, cell, pack_crs, metres, dxf_unit):
    x, y = corner
    dem = write_dem(tmp_path / "a.tif", ground(), crs=crs, transform=(x, cell, 0, y, 0, -cell))
    ends = [f"{x + cell * COLUMNS / 2},{y - cell * row}" for row in (2.5, 78.5)]
    field = np.array(corner) + cell * np.array([(2, -2), (6, -2), (6, -9), (2, -2)])
    excluded = layer_of(f"Polygon({line_wkt(*field).removeprefix('LineString')})", crs=None)
    excluded.setCrs(QgsRasterLayer(dem).crs())
    scheme = design(dem, START=ends[0], END=ends[1], Z_UNIT=1, EXCLUDED=excluded)
    pack = run("fieldpack", SCHEME=scheme["SCHEME"])
    stakes, structures = stakes_of(pack), scheme.vertices("STRUCTURES")
    points = points_of(stakes)
    taped = np.hypot(*np.diff(points[:, :2], axis=0).T) * metres
    assert taped == pytest.approx(np.diff(stakes["chainage_m"]), rel=1e-3, abs=0.003)
    assert points[0, 2] == pytest.approx(structures[0, 2], abs=0.001)
    assert drawn(pack, "plan.dxf", "NODES")[0][0, 2] * metres == pytest.approx(
        points[0, 2], abs=0.001
    )
    words = Path(pack["FOLDER"], "plan.dxf").read_text("latin-1").split()
    assert int(words[words.index("$INSUNITS") + 2]) == dxf_unit
    stored = np.concatenate([xyz for _, xyz in features_in(pack, "penstock.gpkg", "structures")])
    waypoints = features_in(pack, "penstock.gpx", "waypoints")
    store = gdal.OpenEx(str(Path(pack["FOLDER"], "penstock.gpkg")))
    west, _, _, north = store.GetLayer("excluded").GetExtent()
    if pack_crs:
        assert (west, north) == pytest.approx(moved(field, crs, pack_crs)[0], abs=0.1)
        assert stored[:, :2] == pytest.approx(moved(structures, crs, pack_crs), abs=0.01)
        assert waypoints[0][1][:, :2] == pytest.approx(
            moved(structures[:1], crs, "EPSG:4326"), abs=1e-7
        )
    else:
        assert stored == pytest.approx(structures, abs=0.01)
        assert not waypoints and "site grid" in pack.warnings
    assert "sized again" not in pack.warnings


@pytest.mark.parametrize("has_map", [True, False])
def test_a_scheme_from_a_profile(tmp_path, has_map):
    along = np.arange(0.0, 401, 10)
    levels, arc = 100 + along / 5 + 2 * np.sin(along / 25), along / 300
    plan = spot(0, 400) + 300 * np.column_stack([1 - np.cos(arc), np.sin(arc)])
    profile = layer_of(
        *(f"Point({x} {y})" for x, y in plan if has_map),
        fields="chainage_m:double,elevation_m:double",
        rows=np.column_stack([along, levels]).tolist(),
    )
    scheme = run("designscheme", PROFILE=profile, **DEMAND, DENSITY=0.2)
    pack = run("fieldpack", SCHEME=scheme["SCHEME"])
    stakes, sheet = stakes_of(pack), Sheet(pack)
    rows = [list(stakes["name"]).index(name) for name in scheme.column("label", "STRUCTURES")]
    for ours, theirs in (("chainage_m", "chainage_m"), ("pipe_level_m", "elevation_m")):
        assert stakes[ours][rows] == pytest.approx(scheme.column(theirs, "STRUCTURES"), abs=0.005)
    assert np.isnan(stakes["horizontal_bend_deg"]).all() and "measure them on site" in sheet.text
    assert "sized again" not in pack.warnings and not sheet.overlaps
    assert "River" not in sheet.on_map and drawn(pack, "profile.dxf", "PENSTOCK")
    if has_map:
        radius = np.hypot(*(points_of(stakes)[:, :2] - spot(300, 400)).T)
        assert radius == pytest.approx(300, abs=0.05) and "Waterway" in sheet.on_map
    else:
        intake = scheme.vertices("STRUCTURES")[0, 0]
        assert f"The intake is {intake:,.2f} m along" in sheet.text
        surveyed = np.interp(intake - stakes["chainage_m"], along, levels)
        assert stakes["ground_level_m"] == pytest.approx(surveyed, abs=0.2)
        assert np.isnan(stakes["easting"]).all() and not sheet.on_map
        assert not drawn(pack, "plan.dxf", "PENSTOCK") and "site grid" not in pack.warnings
