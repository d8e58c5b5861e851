"""Keeps the threads in which algorithms run.

QGIS shares a CRS with the thread that first opened it. An idle thread ends after 30 s, and on QGIS
3.22 its CRSs end with it: their layers go blank, and their points are no longer transformed.
"""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QThreadPool

_NEVER = -1


def keep_idle_threads() -> None:
    tasks = QgsApplication.taskManager()
    pool = tasks.threadPool() if hasattr(tasks, "threadPool") else QThreadPool.globalInstance()
    pool.setExpiryTimeout(_NEVER)
