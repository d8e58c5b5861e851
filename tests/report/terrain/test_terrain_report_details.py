"""The units, axes and labels of the terrain's reports."""

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin.report.terrain.river import river_report
from hydrodesign.hydrodesign_plugin.report.terrain.storage import storage_report
from hydrodesign.hydrodesign_plugin.report.terrain.surface import surface_report
from hydrodesign.hydrodesign_plugin.terrain.pools.flood import Flood, Spill, SpillKind
from hydrodesign.hydrodesign_plugin.terrain.pools.storage import DeadStorage, PoolCurve
from hydrodesign.hydrodesign_plugin.terrain.raster.grid import Frame, Grid
from hydrodesign.hydrodesign_plugin.terrain.rivers.profile import Profile
from hydrodesign.hydrodesign_plugin.terrain.rivers.river import River
from hydrodesign.hydrodesign_plugin.terrain.surfaces.surface import Surface


@pytest.fixture
def plots(monkeypatch):
    pytest.importorskip("matplotlib")
    found = []
    monkeypatch.setattr(
        "matplotlib.figure.Figure.savefig", lambda plot, *_, **__: found.append(plot)
    )
    return found


def labels(axes):
    return axes.get_xlabel(), axes.get_ylabel()


def pool_report(area, volume, spill_level, dead=None):
    grid = Grid(Frame((1, 1), (0, 4, 0, 0, 0, -7)), np.array([[200.0]]))
    flood = Flood(grid, grid.elevation, Spill(spill_level, np.zeros(2), SpillKind.EDGE))
    curve = PoolCurve(
        np.array([200.0, 240]), np.array([0, area]), np.array([0, volume]), None, None
    )
    return storage_report(flood, curve, dead)


def test_a_deep_pool_is_in_hectares_and_cubic_hectometres(plots):
    report = pool_report(3e5, 5e6, spill_level=245, dead=DeadStorage(0, 2e6))
    assert [text for _, text in report.figures] == ["240.00 m", "5.000 hm³", "30 ha", "3.000 hm³"]
    volume, area = plots[0].axes
    assert labels(volume) == ("Volume (hm³)", "Elevation (m)") and area.get_xlabel() == "Area (ha)"
    assert volume.lines[0].get_xdata().tolist() == [0, 5] and volume.get_xlim()[0] == 0
    assert area.get_xlim() == pytest.approx((31.5, 0)) and volume.get_ylim() == (198, 246)
    assert volume.lines[-1].get_ydata()[0] == 245
    of_area, of_level = report.blocks[3].rows
    assert of_area[1:] == pytest.approx([0, 0.06, 0, 0, 0, 0], abs=1e-9)
    assert of_level[1:] == pytest.approx([200, 8, 0, 0, 0, 0], abs=1e-9)


def test_a_shallow_pool_is_in_square_kilometres_and_a_high_spill_is_not_drawn(plots):
    report = pool_report(2e6, 9e5, spill_level=247)
    assert [text for _, text in report.figures] == ["240.00 m", "900,000 m³", "2 km²"]
    volume, area = plots[0].axes
    assert [line.get_label() for line in volume.lines] == ["Volume"]
    assert area.lines[0].get_xdata().tolist() == [0, 2]


def test_a_river_with_a_gap_has_its_largest_correction(plots):
    profile = Profile(np.array([0.0, 30, 70, 160]), np.array([10.0, 12, 15, 18]))
    report = river_report(River(profile, np.array([10.5, np.nan, 12.25, 18]), np.zeros((4, 3))))
    assert dict(report.figures)["Largest correction"] == "2.75 m"
    upper, lower = plots[0].axes
    assert upper.get_ylabel() == "Elevation (m)"
    assert labels(lower) == ("Chainage, going upstream (m)", "Correction (m)")


def test_the_maps_of_a_surface_are_named_shaded_and_blank_in_its_gaps(plots):
    row, column = np.mgrid[:4, :6]
    z = 100 + 0.8 * row + 2.0 * column
    z[3, 5] = np.nan
    grid = Grid(Frame(z.shape, (0, 4, 0, 0, 0, -4)), z)
    surface_report(Surface(grid, 9, 50, 40, z == 100, errors=np.zeros(0)))
    heights, distance, *bars = plots[0].axes
    assert labels(heights) == labels(distance) == ("Easting, no CRS", "Northing")
    assert [bar.get_xlabel()[:9] for bar in bars] == ["Elevation", "Distance "]
    assert heights.images[1].get_array()[1, 1] == pytest.approx(np.arctan(0.2 + 0.5))
    shown = distance.images[0].get_array()
    assert shown[3, 4] == 20 and np.argwhere(shown.mask).tolist() == [[3, 5]]
