"""How a sample is made."""

import gc

import pytest
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QPushButton

from hydrodesign.hydrodesign_plugin.desktop.sample import SAMPLE_PROJECT, build_sample
from hydrodesign.hydrodesign_plugin.desktop.sample_project import SampleProject
from hydrodesign.hydrodesign_plugin.desktop.waiting import WaitingWindow
from hydrodesign.hydrodesign_plugin.errors import CancelledError, HydroDesignError
from support.gis import UTM, layer_of, run


def live_projects():
    found = (one for one in gc.get_objects() if type(one) is QgsProject)
    return sum(not sip.isdeleted(one) for one in found)


def test_a_saved_sample_leaves_no_project_to_the_collector(tmp_path):
    """QGIS crashes if the collector destroys one of its objects in another thread."""
    places = layer_of("Point(1 2)", fields="name:string", rows=[["a"]])
    source = run("native:savefeatures", INPUT=places, OUTPUT=str(tmp_path / "p.gpkg"))["OUTPUT"]
    before, project = live_projects(), SampleProject("sample", UTM)
    project.add_places(source, "Places")
    project.save(tmp_path / "sample.qgz")
    assert live_projects() <= before and (tmp_path / "sample.qgz").exists()


def test_the_sample_is_made_behind_a_window_that_hears_cancel(qgis, tmp_path):
    window, labels = WaitingWindow("Sample", None), []

    def cancel_the_design():
        labels.append(window.labelText())
        if labels[-1].startswith("Design a scheme"):
            window.findChild(QPushButton).click()

    ticks = QTimer(interval=5, timeout=cancel_the_design)  # it ticks only while QGIS is alive
    ticks.start()
    with pytest.raises(CancelledError):
        build_sample(tmp_path, window.run)
    ticks.stop()
    while QgsApplication.taskManager().countActiveTasks():
        QTest.qWait(20)
    assert "Stream network…" in labels and not (tmp_path / SAMPLE_PROJECT).exists()
    sip.delete(window)


def test_a_failed_step_of_the_sample_says_why(qgis, tmp_path):
    window = WaitingWindow("Sample", None)
    with pytest.raises(HydroDesignError, match="cannot be opened as a raster"):
        window.run("streamnetwork", DEM=str(tmp_path / "missing.tif"), OUTPUT="TEMPORARY_OUTPUT")
    sip.delete(window)
