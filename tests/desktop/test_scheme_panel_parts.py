"""The scheme panel with real QGIS, but without the desktop."""

import csv
import shutil
import threading
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsProject, QgsRasterLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QDesktopServices, QFocusEvent, QMouseEvent, QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDoubleSpinBox,
    QMessageBox,
)

from hydrodesign.hydrodesign_plugin.desktop.overlay import transformed
from hydrodesign.hydrodesign_plugin.desktop.scheme.filing import unused
from hydrodesign.hydrodesign_plugin.desktop.scheme.panel import COMPARE_PAGE, SITE_PAGE, SchemePanel
from hydrodesign.hydrodesign_plugin.desktop.scheme.worker import Worker
from hydrodesign.hydrodesign_plugin.report.canvas import GREEN
from support.gis import UTM, click, run, write_dem
from support.scheme import check, design, on_profile, spot, write_slope, write_valley
from support.terrain import write_rows

ANSWERS = QMessageBox.StandardButton
QUICK = {"MIN_POWER": 5.0, "RIVER_FLOW": 70.0, "DENSITY": 0.2}


@pytest.fixture(scope="module")
def saved(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    given = {"NAME": "Loma", "VILLAGE": click(spot(60, 300)), "MAX_SUPPORT": 1.7, "LINING": 1}
    return design(write_valley(folder), SCHEME=str(folder / "Loma.gpkg"), **given)


@pytest.fixture
def answers(monkeypatch):
    """What the user will answer when asked to save. A question with no answer fails."""
    queue = []
    monkeypatch.setattr(QMessageBox, "question", lambda *_: queue.pop(0))
    return queue


@pytest.fixture
def panel(qgis, tmp_path, answers):
    project, canvas = QgsProject.instance(), QgsMapCanvas()
    (tmp_path / "site").mkdir()
    project.setFileName(str(tmp_path / "site" / "site.qgs"))
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem(UTM))
    panel = SchemePanel(canvas)
    panel.resize(1000, 280)
    panel.present()
    yield panel
    answers.append(ANSWERS.Discard)
    panel.dispose()
    for widget in (panel, canvas):
        sip.delete(widget)
    project.clear()


@pytest.fixture
def opened(panel, saved, tmp_path):
    panel.desk.open(Path(shutil.copy(saved["SCHEME"], tmp_path / "site")))
    return panel


def settle(panel):
    """Gives the text of the figures and messages."""
    runners, workers = (panel.desk.runner, panel.site.runner), (panel.editor, panel.comparison)
    QTest.qWait(1)
    while any(one.is_running for one in runners) or any(one.worker.is_busy for one in workers):
        QTest.qWait(10)
    return panel.summary.toPlainText()


def move_powerhouse(panel):
    """Up the bank. Gives the new cost."""
    handle = panel.editor.draft.handles[-1]
    panel.editor.change(lambda draft: draft.moved(handle, np.add(handle.point, (12, 5))))
    settle(panel)
    return panel.editor.outcome.scheme.cost


def drag(widget, start, end):
    left, none = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    kinds = QEvent.Type.MouseButtonPress, QEvent.Type.MouseMove, QEvent.Type.MouseButtonRelease
    for kind, point in zip(kinds, (start, end, end)):
        QApplication.sendEvent(widget, QMouseEvent(kind, QPointF(*point), left, left, none))


def test_a_changed_unit_or_dem_traces_the_river_again(panel, tmp_path):
    even, doubled = write_valley(tmp_path), write_valley(tmp_path, name="b.tif", scale=(2, 0))
    layers = QgsProject.instance().addMapLayers([QgsRasterLayer(one) for one in (even, doubled)])
    panel.form.dem.setLayer(layers[0])
    panel.site.set_reach(QgsPointXY(*spot(0, 50)), QgsPointXY(*spot(0, 350)))
    texts = []
    for change in (
        lambda: None,
        lambda: panel.form.z_unit.setCurrentIndex(2),
        lambda: panel.form.dem.setLayer(layers[1]),
    ):
        change()
        settle(panel)
        texts.append(panel.form.site_text.text())
    falls = 60, 60 * 0.3048, 120 * 0.3048
    assert texts == [f"The river falls {fall:.1f} m in 300 m." for fall in falls]


def test_a_profile_is_designed_twice_and_neither_file_is_replaced(panel, tmp_path):
    slope = write_slope(tmp_path)
    panel.site.set_file("PROFILE", Path(slope))
    for power in (5, 3):
        panel.form.change({**QUICK, "NAME": "Río: alto", "MIN_POWER": power})
        panel.form.design.click()
        settle(panel)
    files = sorted(path.name for path in (tmp_path / "site").glob("*.gpkg"))
    assert files == ["Río_ alto 2.gpkg", "Río_ alto.gpkg"] and panel.desk.name == "Río: alto 2"
    assert check(tmp_path / "site" / files[1])["POWER"] == pytest.approx(5, abs=0.01)
    direct = run("designscheme", **on_profile(slope, MIN_POWER=3))
    assert panel.editor.outcome.scheme.cost == pytest.approx(direct["COST"], rel=1e-3)
    assert not panel.drag.isEnabled() and not panel.grab().isNull()
    assert len(QgsProject.instance().layerTreeRoot().children()) == 1


def test_surveyed_points_in_feet_are_turned_into_metres_once(panel, tmp_path):
    rows = [(*spot(0, down), (300 - down / 5) / 0.3048) for down in range(0, 401, 20)]
    panel.site.set_file("SURVEY", Path(write_rows(tmp_path / "xyz.csv", "east,north,z", *rows)))
    panel.form.z_unit.setCurrentIndex(2)
    panel.form.survey_crs.setCrs(QgsCoordinateReferenceSystem(UTM))
    panel.form.change(QUICK)
    panel.form.design.click()
    settle(panel)
    assert panel.form.site_text.text() == "The river falls 80.0 m in 400 m."
    assert panel.plan.crs.authid() == UTM and panel.editor.draft.handles[0].level == pytest.approx(
        301, abs=0.01
    )


def test_a_refusal_is_shown_in_full_and_cancel_writes_nothing(panel, tmp_path):
    panel.form.design.click()
    assert "Pick a river or load a survey first" in settle(panel)
    panel.site.set_file("PROFILE", Path(write_slope(tmp_path)))
    panel.form.design.click()
    assert settle(panel) == "Give the power needed or the number of households: one of the two."
    panel.form.change({**QUICK, "DENSITY": 20})
    panel.form.design.click()
    assert panel.stop.isVisible()
    panel.stop.click()
    QTest.qWait(300)
    assert panel.editor.draft is None and not list((tmp_path / "site").glob("*.gpkg"))


def test_a_file_fills_the_form_and_all_the_settings(opened, saved):
    form = opened.form
    assert (form.name.text(), form.demand.value(), form.flow.value()) == ("Loma", 5, 70)
    assert form.demand_kind.currentText() == "kW"
    form.all_settings.click()
    shown = opened.site.dialog.values()
    assert (shown["MAX_SUPPORT"], shown["LINING"], shown["HOUSEHOLDS"]) == (1.7, 1, None)
    opened.site.dialog.wrappers["MAX_SUPPORT"].wrappedWidget().setValue(0.9)
    opened.site.dialog.accept()
    form.demand.setValue(4)
    form.apply.click()
    assert "4.0 kW" in settle(opened)
    assert opened.editor.outcome.scheme.brief.rules.max_support == 0.9


def test_the_wheel_changes_no_setting_and_a_word_finds_one(panel):
    panel.form.all_settings.click()
    dialog, before = panel.site.dialog, panel.form.values()
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    for box in panel.form.findChildren((QAbstractSpinBox, QComboBox)):  # and the dialog's
        turn = QWheelEvent(QPointF(), QPointF(), QPoint(), QPoint(0, -120), *keys, False)
        QApplication.sendEvent(box, turn)
    assert not dialog.changes() and panel.form.values() == before
    widgets = {name: one.wrappedWidget() for name, one in dialog.wrappers.items()}
    for text, expected in (("TABLE pric", ["PRICES"]), ("", list(widgets))):
        dialog.finder.setText(text)
        assert [name for name, widget in widgets.items() if widget.isVisible()] == expected


def test_settings_show_few_decimals_and_lose_none(panel):
    panel.form.change({"MAX_SUPPORT": 1.625, "RIVER_FLOW": 70})
    panel.form.all_settings.click()
    dialog = panel.site.dialog
    support, flow = (dialog.wrappers[one].wrappedWidget() for one in ("MAX_SUPPORT", "RIVER_FLOW"))
    assert (support.text(), flow.text()) == ("1.625", "70")
    for box in dialog.findChildren(QDoubleSpinBox):
        QApplication.sendEvent(box, QFocusEvent(QEvent.Type.FocusIn))
        if box is flow:
            box.selectAll()
            QTest.keyClicks(box, "0.125")
        QApplication.sendEvent(box, QFocusEvent(QEvent.Type.FocusOut))
    assert dialog.changes() == {"RIVER_FLOW": 0.125} and flow.text() == "0.125"


def test_a_refusal_is_set_apart_from_the_scheme_on_screen(opened):
    opened.form.demand.setValue(0)
    opened.form.design.click()
    text = settle(opened)
    assert text.index("Give the power") < text.index("Still on screen: Loma") < text.index("USD")


def test_a_cheaper_scheme_that_is_short_of_power_is_not_green(opened):
    *_, last = opened.editor.draft.handles
    nearer = last.chainage * 0.6
    level = np.interp(
        nearer, opened.editor.draft.ground.chainages, opened.editor.draft.ground.levels
    )
    opened.editor.change(lambda draft: draft.moved_in_section(last, nearer, level))
    opened.form.flow.setValue(20)
    opened.form.apply.click()
    text = settle(opened)
    assert "✗ Power" in text and "\n-" in text.replace("\u2028", "\n")
    assert GREEN.lower() not in opened.summary.toHtml()


def test_a_slanting_river_keeps_its_line_and_length_when_it_is_designed(panel, tmp_path):
    rows, columns = np.mgrid[:60, :50]
    ground = 300 - rows + 0.8 * np.abs(columns - 10 - rows / 2)
    dem = QgsProject.instance().addMapLayer(
        QgsRasterLayer(write_dem(tmp_path / "slant.tif", ground, 5))
    )
    box = dem.extent()
    ends = ((12.5, 4.5), (37.5, 54.5))
    panel.site.set_reach(
        *(QgsPointXY(box.xMinimum() + 5 * x, box.yMaximum() - 5 * y) for x, y in ends)
    )
    settle(panel)
    text, line = panel.form.site_text.text(), panel.site.river.points
    panel.form.change(QUICK)
    panel.form.design.click()
    settle(panel)
    assert panel.editor.draft and not panel.plan.sketches
    panel.tabs.setCurrentIndex(SITE_PAGE)
    assert panel.form.site_text.text() == text
    assert panel.plan.sketches[0].points == pytest.approx(line, abs=0.01)


def test_a_survey_on_a_local_grid_tells_what_was_left_out_and_needs_no_transform(opened, tmp_path):
    rows = [(1000, 5000 - down, 300 - down / 5) for down in range(0, 401, 20)]
    survey = write_rows(tmp_path / "xyz.csv", "east,north,z", *rows, rows[3], (1000, 4990, ""))
    opened.site.set_file("SURVEY", Path(survey))
    notes = settle(opened).partition("Still on screen")[0]
    assert "missing value were skipped: 24" in notes and "21 were used and 1" in notes
    opened.form.change(QUICK)
    opened.form.design.click()
    settle(opened)
    assert opened.desk.name == "Loma 2" and not opened.plan.crs.isValid()
    assert not any(layer.crs().isValid() for layer in opened.desk.group.layers)


def test_a_legend_that_is_too_long_is_wrapped(panel):
    labels = [f"A part with a long name, {number}" for number in range(5)]
    panel.section.resize(500, 200)
    places = panel.section.legend_places(labels)
    assert list(places) == labels and len(set(places.values())) == 5
    assert all(0 <= x < 500 and 0 < y < 100 for x, y in places.values())


@pytest.mark.slow
def test_a_file_and_its_dem_are_enough_to_design_it_again(opened, saved):
    dem = Path(saved["SCHEME"]).with_name("valley.tif")
    QgsProject.instance().addMapLayer(QgsRasterLayer(str(dem)))
    opened.form.change({"DENSITY": 0.2})
    opened.form.design.click()
    settle(opened)
    assert opened.desk.name == "Loma 2"
    assert opened.editor.outcome.scheme.cost == pytest.approx(saved["COST"], rel=1e-3)


def test_the_map_may_be_turned_and_in_another_crs(opened):
    canvas, degrees = opened.canvas, QgsCoordinateReferenceSystem("EPSG:4326")
    canvas.setDestinationCrs(degrees)
    opened.plan.zoom_to_scheme()
    canvas.setRotation(30)
    points = [QgsPointXY(*one.point) for one in opened.editor.draft.handles]
    view, utm = canvas.getCoordinateTransform(), QgsCoordinateReferenceSystem(UTM)
    expected = [tuple(view.transform(transformed(one, utm, degrees))) for one in points]
    assert opened.plan.handle_pixels() == pytest.approx(np.array(expected), abs=0.01)


def test_the_section_keeps_the_powerhouse_still_under_a_dragged_intake(opened):
    section, editor = opened.section, opened.editor
    settle(opened)
    before, level = section.handle_pixels(), editor.draft.handles[0].level
    drag(section, before[0], before[0] - (25, 0))
    assert editor.draft.handles[0].level > level and editor.can_undo
    editor.undo()
    drag(section, before[-1], before[-1] + (1, 0))  # a click
    assert not editor.is_modified and editor.can_redo
    view = section.view
    drag(section, (300, 30), (250, 30))
    assert section.view[0] > view[0] and np.ptp(section.view) == pytest.approx(np.ptp(view))


def test_saving_gives_the_file_and_its_layers_what_was_on_screen(opened, saved):
    cost = move_powerhouse(opened)
    assert cost != pytest.approx(saved["COST"], rel=1e-3)
    assert {layer.opacity() for layer in opened.desk.group.layers if layer.isSpatial()} == {0.3}
    opened.save.trigger()
    assert "since saved" not in settle(opened) and not opened.save.isEnabled()
    bill = next(layer for layer in opened.desk.group.layers if not layer.isSpatial())
    assert sum(row["amount"] for row in bill.getFeatures()) == pytest.approx(cost, rel=1e-4)
    assert {layer.opacity() for layer in opened.desk.group.layers} == {1}


def test_alternatives_are_compared_and_edits_are_not_lost_on_a_switch(opened, saved, answers):
    first, cost = opened.desk.path, move_powerhouse(opened)
    opened.desk.save_as("Loma")
    move_powerhouse(opened)
    opened.tabs.setCurrentIndex(COMPARE_PAGE)
    settle(opened)
    table = opened.comparison.table
    rows = [[table.item(row, column).text() for column in (0, 1)] for row in range(3)]
    assert rows[:2] == [["Loma", f"{saved['COST']:,.0f} USD"], ["Loma 2", f"{cost:,.0f} USD"]]
    assert rows[2][0] == "On screen, not saved"
    assert [sketch.label for sketch in opened.plan.sketches[-2:]] == ["Loma", "Loma 2"]
    table.selectRow(0)
    answers += [ANSWERS.Cancel, ANSWERS.Discard]
    opened.comparison.switch.click()
    assert opened.editor.is_modified and opened.desk.name == "Loma 2"
    opened.comparison.switch.click()
    assert opened.desk.path == first and not answers


@pytest.mark.parametrize("removes_group", [False, True])
def test_closing_offers_to_save_and_leaves_nothing(opened, answers, removes_group):
    path, cost, project = opened.desk.path, move_powerhouse(opened), QgsProject.instance()
    answers.append(ANSWERS.Save)
    if removes_group:
        project.layerTreeRoot().removeChildNode(opened.desk.group.node)
    else:
        project.clear()
    settle(opened)
    assert check(path)["COST"] == pytest.approx(cost, rel=1e-4)
    assert opened.editor.draft is None and not opened.plan.sketches and not project.mapLayers()
    assert opened.canvas.mapTool() is None and opened.isVisible() == removes_group


def test_a_moved_project_finds_its_files_and_names_a_missing_one(opened, tmp_path):
    project, moved = QgsProject.instance(), tmp_path / "moved"
    record = write_rows(tmp_path / "site" / "flows.csv", "month,flow")
    opened.desk.open(opened.desk.path, {"INFLOW": str(record), "DENSITY": 0.3})
    opened.desk.save_as("Baja")
    project.write()
    project.clear()
    (tmp_path / "site").rename(moved)
    project.read(str(moved / "site.qgs"))
    opened.present()
    assert list(opened.desk.group.schemes) == [moved / "Loma.gpkg", moved / "Baja.gpkg"]
    values = opened.form.values()
    assert (values["INFLOW"], values["DENSITY"]) == (str(moved / "flows.csv"), 0.3)
    assert opened.windowTitle() == "HydroDesign: Baja"
    project.clear()
    (moved / "Baja.gpkg").unlink()
    project.read(str(moved / "site.qgs"))
    opened.present()
    assert f"scheme file is missing: {moved / 'Baja.gpkg'}" in settle(opened)


@pytest.mark.slow
def test_the_report_and_the_pack_are_of_what_is_on_screen(opened, monkeypatch):
    opened.desk.open(Path(shutil.copy(opened.desk.path, opened.desk.path.with_name("a.gpkg"))))
    shown, cost = [], move_powerhouse(opened)
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: shown.append(url.toLocalFile()))
    for action in (opened.report, opened.pack):
        action.trigger()
        settle(opened)
    assert [Path(one).name for one in shown] == ["Loma - report.html", "Loma - field pack"]
    assert f"{cost:,.0f}" in Path(shown[0]).read_text(encoding="utf-8")
    east = opened.editor.draft.handles[-1].point[0]
    stakes = csv.DictReader(Path(shown[1], "stakeout.csv").read_text("utf-8-sig").splitlines())
    assert pytest.approx(east, abs=0.001) in [float(stake["easting"]) for stake in stakes]
    assert opened.editor.is_modified


def test_a_narrow_panel_shows_the_whole_form_and_still_shows_an_error(panel):
    panel.resize(panel.form.minimumSizeHint().width() + 40, 280)
    QTest.qWait(10)
    assert panel.form.visibleRegion().boundingRect() == panel.form.rect()
    panel.form.design.click()
    assert panel.summary.isVisible()


def test_the_section_can_be_read_on_a_dark_background(panel):
    panel.section.setStyleSheet("background: #333; color: black")
    panel.section.ensurePolished()
    assert panel.section.ink.lightnessF() > 0.7


def test_only_the_newest_request_waits(qgis):
    gate, answered = threading.Event(), []
    worker = Worker(lambda request, monitor: gate.wait() and request, None)
    worker.answered.connect(lambda request, result: answered.append(result))
    for request in (1, 2, 3):
        worker.ask(request)
    gate.set()
    while worker.is_busy:
        QTest.qWait(1)
    worker.ask(4)
    worker.cancel()
    worker.ask(5)
    while worker.is_busy:
        QTest.qWait(1)
    assert answered == [1, 3, 5]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Site 2", ("Site 4", "Site 4.gpkg")),
        ("con", ("con", "_con.gpkg")),
        ("a/b.", ("a/b.", "a_b.gpkg")),
    ],
)
def test_a_new_file_has_a_name_that_is_free_and_that_windows_allows(tmp_path, name, expected):
    for number in (2, 3):
        (tmp_path / f"Site {number}.gpkg").touch()
    found, path = unused(tmp_path, name, ".gpkg")
    assert (found, path.name) == expected
