"""A CRS that an algorithm's thread opened first must outlive that thread's idle time."""

from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsTask
from qgis.PyQt.QtCore import QThreadPool
from qgis.PyQt.QtTest import QTest

from hydrodesign.processing_algorithms.plugin import HydroDesignPlugin

UNUSED_ELSEWHERE = "EPSG:24878"


def test_a_crs_from_a_finished_task_stays_alive(qgis):
    pool, plugin = QThreadPool.globalInstance(), HydroDesignPlugin(None)
    pool.setExpiryTimeout(150)
    plugin.provider = qgis[1].provider  # so that it is not registered twice
    plugin.initGui()
    opened = []
    task = QgsTask.fromFunction(
        "", lambda task: opened.append(QgsCoordinateReferenceSystem(UNUSED_ELSEWHERE))
    )
    QgsApplication.taskManager().addTask(task)
    while not opened:
        QTest.qWait(5)
    crs = QgsCoordinateReferenceSystem(UNUSED_ELSEWHERE)
    QTest.qWait(500)
    assert "PSAD56" in crs.toWkt()
