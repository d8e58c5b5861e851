"""The panel's form, figures and node editor, without the desktop."""

from types import SimpleNamespace

import numpy as np
import pytest
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QPoint, QPointF

from hydrodesign.hydrodesign_plugin.desktop.panel import Panel
from hydrodesign.hydrodesign_plugin.penstock.model.problem import Brief
from support.gis import layer_of

TYPED = {
    "MIN_POWER": 7.5,
    "RIVER_FLOW": 64,
    "FLOW_SHARE": 25,
    "EFFICIENCY": 77,
    "MAX_LOSS": 12.5,
    "VELOCITY_LIMIT": 2.4,
    "MAX_SUPPORT": 2.1,
    "MAX_EXCAVATION": 0.7,
    "DIAMETER": 0.15,
}


@pytest.fixture
def panel(qgis):
    """On a river that rises 30 m in each 100 m."""
    canvas = QgsMapCanvas()
    panel = Panel(canvas)
    rows = [(chainage, 0.3 * chainage) for chainage in (0, 100, 200, 300)]
    points = (f"Point(500000 {1_600_000 + chainage})" for chainage, _ in rows)
    panel.show_river(layer_of(*points, fields="chainage_m:double,elevation_m:double", rows=rows))
    yield panel
    panel.dispose()


def fill_in(form, values):
    for name, value in values.items():
        form.numbers[name].setValue(value)


def test_the_form_begins_with_what_the_dialog_offers(panel):
    offered = {"efficiency": 0.6, "max_loss": 0.1, "velocity_limit": 3}
    assert panel.form.brief() == Brief(min_power=10_000, max_flow=0.03, **offered)
    assert panel.form.parameters()["DIAMETER"] is None
    units = panel.form.z_unit
    assert [units.itemText(index) for index in (1, 2, 3)] == ["Metres", "Feet", "US survey feet"]


def test_the_form_gives_a_brief_in_si(panel):
    fill_in(panel.form, TYPED)
    brief = panel.form.brief()
    assert panel.form.parameters() == TYPED and brief.diameters == (0.15,)
    assert (brief.min_power, brief.max_flow, brief.efficiency) == pytest.approx((7500, 0.016, 0.77))
    assert (brief.max_support, brief.max_excavation) == (2.1, 0.7)
    assert (brief.max_loss, brief.velocity_limit) == (0.125, 2.4)


def test_the_form_takes_nothing_that_the_algorithm_refuses(panel):
    fill_in(panel.form, dict.fromkeys(TYPED, 0))
    assert list(panel.form.parameters().values()) == [0.1, 0.1, 1, 1, None, None, 0, 0, None]
    fill_in(panel.form, dict.fromkeys(TYPED, 500))
    assert list(panel.form.parameters().values()) == [500, 500, 100, 100, 100, 500, 500, 500, 10]


def test_the_figures_follow_the_nodes_and_the_form(panel):
    fill_in(panel.form, {**TYPED, "DIAMETER": 2})  # so wide that it loses no head
    panel.plot.set_nodes(np.array([0.0, 300.0]))
    cost, flow = 700 * 2**2 * (np.hypot(300, 90) + 100), 7500 / (0.77 * 9.81 * 90)
    figures = f"7.50 kW; cost {cost:,.0f}; head 90.0 m; 313 m of 2000 mm pipe; {flow:.1f} L/s"
    assert (
        figures in panel.summary.toPlainText()
        and "Within every limit" in panel.summary.toPlainText()
    )
    fill_in(panel.form, {"MIN_POWER": 20})
    assert "under the 20.00 kW needed" in panel.summary.toPlainText()
    assert not panel.grab().isNull()


def test_a_dragged_node_stops_short_of_its_neighbours(panel):
    panel.plot.set_nodes(np.array([50.0, 100.0, 200.0]))
    assert [panel.plot.move_node(1, to) for to in (0, 300, 120)] == [50.1, 199.9, 120]
    assert [panel.plot.move_node(0, 10), panel.plot.move_node(2, 290)] == [10, 290]
    assert panel.plot.nodes.tolist() == [10, 120, 290]


def test_the_plot_fills_its_area_and_the_wheel_zooms_about_the_mouse(panel):
    plot = panel.plot
    area = plot.area()
    left, lowest = plot.to_pixels(0, 0)
    right, highest = plot.to_pixels(300, 90)
    assert (left, right) == pytest.approx((area.left(), area.right()))
    assert area.top() < highest < lowest < area.bottom()
    mouse = QPointF(left + (right - left) / 3, lowest)
    assert plot.chainage_at(mouse.x()) == pytest.approx(100)
    plot.wheelEvent(SimpleNamespace(position=lambda: mouse, angleDelta=lambda: QPoint(0, 120)))
    assert plot.view == pytest.approx((20, 260))
