"""What the scripts that run inside the QGIS desktop share."""

import json
import os
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtTest import QTest

FOLDER = Path(os.environ["HYDRODESIGN_SEEN"])
iface, seen = qgis.utils.iface, {"errors": []}


def wait_until(is_done):
    deadline = time.monotonic() + 90
    while not is_done() and time.monotonic() < deadline:
        QTest.qWait(50)
    QTest.qWait(450)  # longer than a double click


def start(work):
    """Once QGIS is up: load the plugin, call `work` with its menu, save `seen`, and leave."""

    def note(kind, value, trace, *_, **__):
        seen["errors"].append("".join(traceback.format_exception(kind, value, trace)))

    def main():
        qgis.utils.showException = note
        try:
            iface.mainWindow().setGeometry(0, 0, 1400, 900)
            qgis.utils.loadPlugin("hydrodesign")
            qgis.utils.startPlugin("hydrodesign")
            work(qgis.utils.plugins["hydrodesign"].menu)
        except Exception:
            seen["errors"].append(traceback.format_exc())
            iface.mainWindow().grab().save(str(FOLDER / "failure.png"))
        (FOLDER / "seen.json").write_text(json.dumps(seen))
        os._exit(0)

    QTimer.singleShot(500, main)
