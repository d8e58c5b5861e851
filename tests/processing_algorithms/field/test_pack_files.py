"""The details of a pack's drawings, table and project."""

import re
from dataclasses import replace

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayoutFrame,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsProcessingContext,
)

from hydrodesign.hydrodesign_plugin.penstock.studies.stakeout import Stakes, stake_out
from hydrodesign.hydrodesign_plugin.terrain.metric import GroundMetric
from hydrodesign.hydrodesign_plugin.workflows.core.results import Raster
from hydrodesign.hydrodesign_plugin.workflows.field.penstock_contents import PenstockPack
from hydrodesign.processing_algorithms.common.job import Job
from hydrodesign.processing_algorithms.field import drawings, exports
from hydrodesign.processing_algorithms.field.contours import contour_layer
from hydrodesign.processing_algorithms.field.penstock_sheet import write_penstock_sheet
from hydrodesign.processing_algorithms.field.project import build_project
from hydrodesign.processing_algorithms.reading.crs import from_qgis
from support.gis import UTM


@pytest.fixture
def pack(qgis):
    stakes = Stakes(
        names=['Casa "A"', "0+250", "Río"],
        is_node=np.array([True, False, True]),
        chainage=np.array([0.0, 250, 500]),
        points=np.array([[1000.0, 7000, 210], [1150, 7200, 230], [1300, 7400, 250]]),
        horizontal=np.full(3, np.nan),
        vertical=np.full(3, np.nan),
    )
    crs = from_qgis(QgsCoordinateReferenceSystem(UTM), QgsProcessingContext())
    lonlat = np.array([[-87.1, 14.2], [np.nan, np.nan], [-87.3, 14.4]])
    ground = np.array([[0, 210], [250, np.nan], [500, 249]])
    return PenstockPack("", "Pack", "", stakes, crs, lonlat, ground, None, (), (), ["PVC"], [])


def entities(path, layer):
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    return [feature.Clone() for feature in dataset.GetLayer(0) if feature["Layer"] == layer]


def test_the_names_of_stakes_are_slanted_and_half_as_tall_as_those_of_nodes(pack, tmp_path):
    drawings.write_plan(pack, tmp_path / "plan.dxf")
    node = entities(tmp_path / "plan.dxf", "NODES_TEXT")[0]
    (stake,) = entities(tmp_path / "plan.dxf", "STAKES_TEXT")
    assert node["Text"] == "Casa 'A'"
    assert "s:2.5g" in node.GetStyleString() and "a:60" not in node.GetStyleString()
    assert "s:1.25g" in stake.GetStyleString() and "a:60" in stake.GetStyleString()


def test_the_drawn_ground_leaves_out_its_voids(pack, tmp_path):
    drawings.write_profile(pack, tmp_path / "profile.dxf")
    (ground,) = entities(tmp_path / "profile.dxf", "GROUND")
    assert [point[:2] for point in ground.GetGeometryRef().GetPoints()] == [(0, 210), (500, 249)]


def test_a_stake_with_no_place_on_the_earth_is_no_waypoint(pack, tmp_path):
    exports.write_gpx(pack, tmp_path / "a.gpx")
    found = re.findall(r'<wpt lat="(.*?)" lon="(.*?)"', (tmp_path / "a.gpx").read_text("utf-8"))
    assert np.array(found, float).tolist() == [[14.2, -87.1], [14.4, -87.3]]


def test_excel_is_told_the_tables_encoding(pack, tmp_path):
    exports.write_table(pack, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("utf-8").startswith("\ufeffname,")


def test_the_project_opens_on_the_pipe_with_a_margin(pack, tmp_path):
    with Job(None, {}, QgsProcessingContext()) as job:
        project = build_project(job, pack, tmp_path)
    view, crs = project.viewSettings().defaultViewExtent(), project.crs().authid()
    tables = {one.name(): one.source().split("=")[-1] for one in project.mapLayers().values()}
    project.clear()
    corners = view.xMinimum(), view.yMinimum(), view.xMaximum(), view.yMaximum()
    assert corners == pytest.approx((940, 6940, 1360, 7460)) and crs == UTM  # 15% of 400 m
    assert tables == {"Nodes": "nodes", "Stakes": "stakes", "Penstock": "penstock"}


def declared_unit(path):
    lines = [line.strip() for line in path.read_text("latin-1").splitlines()]
    return int(lines[lines.index("$INSUNITS") + 2])


@pytest.mark.parametrize(
    ("crs", "code", "metres"),
    [
        (UTM, 6, 1),
        ("EPSG:2222", 2, 0.3048),
        ("EPSG:2274", 21, 1200 / 3937),
        ("EPSG:2314", 0, 0.3047972654),
    ],
)
def test_the_drawings_declare_their_unit_and_keep_to_it(pack, tmp_path, crs, code, metres):
    river = np.array([[900.0, 7000], [1200, 7500]])
    crs = from_qgis(QgsCoordinateReferenceSystem(crs), QgsProcessingContext())
    pack, plan, profile = (
        replace(pack, crs=crs, rivers=[river]),
        tmp_path / "a.dxf",
        tmp_path / "b.dxf",
    )
    drawings.write_plan(pack, plan)
    drawings.write_profile(pack, profile)
    assert (declared_unit(plan), declared_unit(profile)) == (code, 6)

    def vertices(path, layer):
        (line,) = entities(path, layer)
        return np.array(line.GetGeometryRef().GetPoints())

    assert vertices(plan, "PENSTOCK")[:, 2] * metres == pytest.approx([210, 250])
    assert vertices(plan, "RIVER")[:, :2] == pytest.approx(river)
    assert vertices(profile, "PENSTOCK")[:, 1] == pytest.approx([210, 250])


@pytest.mark.parametrize("columns", [300, 2400])  # the second is thinned
def test_the_contours_of_a_plane(pack, columns):
    cell = 600 / columns
    ground = np.tile(0.1 * cell * (np.arange(columns) + 0.5), (12, 1))  # 1 m in 10 m eastwards
    ground[:, : columns // 4] = np.nan
    layer = contour_layer(Raster(ground, (1000, cell, 0, 7000, 0, -cell), pack.crs))
    levels = layer.columns["elevation_m"]
    assert sorted(levels) == list(range(16, 60))
    assert layer.columns["major"] == [level % 5 == 0 for level in levels]
    for level, line in zip(levels, layer.shapes):
        assert line[:, 0] == pytest.approx(1000 + 10 * level, abs=0.01)


def printed(pack, folder):
    with Job(None, {}, QgsProcessingContext()) as job:
        project = build_project(job, pack, folder)
    write_penstock_sheet(pack, project, folder)
    return project, project.layoutManager().layouts()[0]


@pytest.mark.parametrize(("count", "pages"), [(3, 1), (15, 2)])
def test_the_sheet_prints_every_warning_and_covers_nothing(pack, tmp_path, count, pages):
    warnings = [
        f"Warning {number}: " + "the ground is steep " * 12 + "here." for number in range(count)
    ]
    pack = replace(
        pack, warnings=warnings, power=12_340, flow=0.0567, rivers=[pack.nodes[:, :2] + 9]
    )
    project, sheet = printed(pack, tmp_path)
    kinds = (QgsLayoutItemLabel, QgsLayoutItemMap, QgsLayoutFrame)
    items = [item for item in sheet.items() if isinstance(item, kinds)]
    boxes = [item.mapRectToScene(item.rect()).adjusted(0, 1, 0, -1) for item in items]
    text = " ".join(" ".join(item.text().split()) for item in items if isinstance(item, kinds[0]))
    on_map = [
        layer.name() for item in items if isinstance(item, kinds[1]) for layer in item.layers()
    ]
    page_count = sheet.pageCollection().pageCount()
    project.clear()
    assert all(warning in text for warning in warnings) and page_count == pages
    assert "Power 12.34 kW. Flow 56.7 L/s." in text and "River" in on_map
    assert all(sum(box.intersects(other) for other in boxes) == 1 for box in boxes)


@pytest.mark.parametrize(("count", "pages"), [(15, 1), (40, 2), (70, 3)])
def test_long_tables_go_on_over_whole_pages(pack, tmp_path, count, pages):
    nodes = np.linspace(*pack.nodes, count)
    stakes = stake_out(nodes, list(map(str, range(count))), GroundMetric.uniform(), 1000)
    pack = replace(pack, stakes=stakes, lonlat=nodes[:, :2], pipes=["PVC"] * (count - 1))
    project, sheet = printed(pack, tmp_path)
    page_count = sheet.pageCollection().pageCount()
    project.clear()
    assert page_count == pages
