"""What the scripts that run inside the QGIS desktop share."""

import json
import os
import subprocess
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QPoint, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QTextEdit

FOLDER = Path(os.environ["HYDRODESIGN_SEEN"])
iface, seen = qgis.utils.iface, {"errors": []}


def wait_until(is_done):
    deadline = time.monotonic() + 90
    while not is_done() and time.monotonic() < deadline:
        QTest.qWait(50)
    QTest.qWait(450)  # longer than a double click


def mouse(widget, point, *actions):
    """Through the X server, so that Qt gets the events of a real mouse."""
    place = widget.mapToGlobal(point)
    subprocess.run(["xdotool", "mousemove", str(place.x()), str(place.y()), *actions], check=True)
    QTest.qWait(150)


def press(button):
    mouse(button, button.rect().center(), "click", "1")


def keys(*words):
    subprocess.run(["xdotool", *words], check=True)
    QTest.qWait(150)


def pixel(row):
    return QPoint(*(round(float(value)) for value in row))


def turn_to(panel, page):
    mouse(panel.tabs, panel.tabs.tabRect(page).center(), "click", "1")


def picture(name):
    iface.messageBar().clearWidgets()
    wait_until(lambda: not iface.mapCanvas().isDrawing())
    iface.mainWindow().grab().save(str(FOLDER / f"{name}.png"))


def choose(menu, text):
    next(action for action in menu.actions if action.text() == text).trigger()


def layer(name):
    return QgsProject.instance().mapLayersByName(name)[0]


def use(algorithm, step=None, **values):
    """Fill in a dialog, press Run, and note the layers that it adds."""
    import processing

    step = step or algorithm
    before = set(QgsProject.instance().mapLayers())
    dialog = processing.createAlgorithmDialog(f"hydrodesign:{algorithm}", values)
    dialog.show()
    dialog.resize(900, 700)  # fits a screen of 1366 x 768
    QTest.qWait(300)
    dialog.grab().save(str(FOLDER / f"{step}.png"))
    dialog.runButton().click()
    wait_until(lambda: dialog.results() or "Execution failed" in log_of(dialog))
    added = {
        key: one for key, one in QgsProject.instance().mapLayers().items() if key not in before
    }
    seen[step] = {
        "ran": bool(dialog.results()),
        "layers": sorted(map(label_of, added.values())),
        "log": log_of(dialog),
        "figures": {
            key: one for key, one in dialog.results().items() if isinstance(one, (float, int, str))
        },
    }
    dialog.close()
    return {label_of(one): key for key, one in added.items()}


def label_of(result):
    """Its name without that of its run."""
    return result.name().partition(" (")[0]


def log_of(dialog):
    return dialog.findChild(QTextEdit, "txtLog").toPlainText()


def start(work):
    """Once QGIS is up: load the plugin, call `work` with its menu, save `seen`, and leave."""

    def note(kind, value, trace, *_, **__):
        seen["errors"].append("".join(traceback.format_exception(kind, value, trace)))

    def main():
        qgis.utils.showException = note
        try:
            iface.mainWindow().setGeometry(0, 0, 1366, 768)
            qgis.utils.loadPlugin("hydrodesign")
            qgis.utils.startPlugin("hydrodesign")
            work(qgis.utils.plugins["hydrodesign"].menu)
        except Exception:
            seen["errors"].append(traceback.format_exc())
            iface.mainWindow().grab().save(str(FOLDER / "failure.png"))
        (FOLDER / "seen.json").write_text(json.dumps(seen))
        os._exit(0)

    QTimer.singleShot(500, main)
