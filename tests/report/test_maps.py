"""The title block, and the coordinates, scale and relief of a map."""

import re
from datetime import date

import numpy as np
import pytest
from matplotlib.figure import Figure
from qgis.core import QgsProject

from hydrodesign.hydrodesign_plugin.report.maps import Backdrop, MapView
from hydrodesign.hydrodesign_plugin.terrain.metric import GroundMetric
from hydrodesign.hydrodesign_plugin.terrain.raster.grid import Dem, Frame, Grid, Window
from support.gis import at, layer_of, line_wkt, run, valley, write_dem


def drawn(backdrop, points):
    plan = MapView(Figure().subplots(), backdrop, points[0])
    plan.show(points)
    plan.finish()
    return plan.axes


def test_a_map_in_feet_has_its_own_coordinates_and_a_scale_in_metres():
    points = np.array([[7000.0, 3000], [9000, 3500]])
    axes = drawn(Backdrop(GroundMetric.uniform(0.3048), "EPSG:2274"), points)
    for axis, origin in zip((axes.xaxis, axes.yaxis), points[0]):
        feet = np.array([float(one.get_text()) for one in axis.get_ticklabels()])
        assert len(feet) > 1 and axis.get_ticklocs() == pytest.approx((feet - origin) * 0.3048)
    (bar,) = axes.artists
    assert bar.txt_label.get_text() == "200 m"
    assert bar.size_bar.get_children()[0].get_width() == 200
    assert axes.get_xlabel() == "Easting, EPSG:2274" and not axes.images


def test_the_relief_is_lit_from_the_north_west_and_ends_with_the_dem():
    ridge = -10.0 * np.abs(np.arange(21) - 10) * np.ones((21, 1))  # from north to south
    grid = Grid(Frame(ridge.shape, (0, 10, 0, 210, 0, -10)), ridge)
    (relief,) = drawn(Backdrop.of(grid, ""), np.array([[105.0, 30], [105, 180]])).images
    row = relief.get_array()[100]
    middle = len(row) // 2
    assert row[middle - 40] == pytest.approx(0.5**0.5 * (0.5 + 0.5**0.5), abs=0.005)
    assert row[middle + 40] == pytest.approx(0.5**0.5 * (-0.5 + 0.5**0.5), abs=0.005)
    assert row.mask[0] and row.mask[-1]


def test_a_glimpse_of_a_large_dem_keeps_each_level_in_its_place():
    frame = Frame((50, 70), (100, 2, 0, 900, 0, -2))
    slope = frame.to_map(*np.mgrid[:50, :70] + 0.5) @ [3, 5]
    glimpse = Dem.of(Grid(frame, slope)).glimpse(Window(4, 6, 40, 60), 16)
    assert glimpse.frame.shape == (10, 15)
    assert glimpse.sample(np.array([[150.0, 850]])) == pytest.approx(3 * 150 + 5 * 850)


def test_a_report_has_its_title_block_and_map_and_they_change_no_result(tmp_path, monkeypatch):
    plots = []
    monkeypatch.setattr(Figure, "savefig", lambda plot, *_, **__: plots.append(plot))
    ground = valley()
    ground[40, 35] += 500  # a spike, which is on the map
    river = layer_of(line_wkt(at(20, 10), at(20, 90)), fields="name:string", rows=[["Río Frío"]])
    given = {"DEM": write_dem(tmp_path / "dem.tif", ground), "RIVER": river}
    plain = run("riverprofile", **given)
    QgsProject.instance().setTitle("Luz & agua")
    try:
        found = run("riverprofile", **given, REPORT=str(tmp_path / "r.html"))
    finally:
        QgsProject.instance().setTitle("")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    block = dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", page))
    assert block.pop("Version").startswith("HydroDesign ") and '<html lang="en">' in page
    assert block == {"Project": "Luz &amp; agua · Río Frío", "Date": date.today().isoformat()}
    (on_map,) = plots[1].axes
    assert on_map.get_xlabel() == "Easting, EPSG:32616" and on_map.images
    assert (found.warnings, found["DROP"]) == (plain.warnings, plain["DROP"])
