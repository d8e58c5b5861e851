"""Runs inside the QGIS desktop: follows the first tutorial, on a laptop's screen."""

import gc
import re
from pathlib import Path

from qgis.core import Qgis, QgsProcessingContext, QgsProject
from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt.QtCore import QObject, QPoint, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QDialogButtonBox, QMessageBox

import inside
from inside import (
    FOLDER,
    choose,
    iface,
    keys,
    layer,
    log_of,
    mouse,
    picture,
    pixel,
    press,
    seen,
    start,
    turn_to,
    wait_until,
)

TUTORIAL = Path(inside.__file__).parents[2] / "docs" / "tutorial-technician.md"
SITE, ROUTE, COMPARE = range(3)
_PROBLEMS = Qgis.MessageLevel.Warning, Qgis.MessageLevel.Critical
canvas = iface.mapCanvas()


class System(QObject):
    """Stands for the browser and the file manager."""

    opened = None

    @pyqtSlot(QUrl)
    def show(self, url):
        self.opened = Path(url.toLocalFile())

    def opens(self, act):
        self.opened = None
        act()
        wait_until(lambda: self.opened)
        return self.opened


def on_map(source, name):
    place = next(one for one in source.getFeatures() if one["name"] == name)
    point = canvas.mapSettings().layerToMapCoordinates(
        source, place.geometry().centroid().asPoint()
    )
    return canvas.getCoordinateTransform().transform(point).toQPointF().toPoint()


def note(panel, step):
    wait_until(lambda: not panel.desk.runner.is_running and not panel.editor.worker.is_busy)
    scheme = panel.editor.outcome.scheme
    seen[step] = {
        "name": panel.desk.name,
        "text": panel.summary.toPlainText(),
        **{name: getattr(scheme, name) for name in ("cost", "power", "flow", "gross_head")},
    }


def open_sample(menu, text, step):
    QgsProject.instance().setDirty(False)  # else QGIS asks whether to save it
    iface.messageBar().clearWidgets()
    choose(menu, text)
    note(menu.scheme_panel, step)
    wait_until(lambda: not canvas.isDrawing())
    seen[step] |= {
        "labels": [one.labelText for one in canvas.labelingResults().allLabels()],
        "messages": [one.text() for one in iface.messageBar().items() if one.level() in _PROBLEMS],
    }
    picture(step)
    iface.mainWindow().activateWindow()
    return menu.scheme_panel


def refuse_to_leave(menu):
    def cancel():
        if isinstance(question := QApplication.activeModalWidget(), QMessageBox):
            seen["question"] = question.text()
            question.button(QMessageBox.StandardButton.Cancel).click()

    watch = QTimer(interval=100, timeout=cancel)
    watch.start()
    choose(menu, "Open the sample project")
    watch.stop()
    seen["kept"] = menu.scheme_panel.desk.name


def replace_text(box, text):
    mouse(box, QPoint(20, box.height() // 2), "click", "1")
    keys("key", "ctrl+a", "type", f"{text}\t")


def drag(start, end):
    mouse(canvas.viewport(), start, "mousedown", "1")
    mouse(canvas.viewport(), end)
    mouse(canvas.viewport(), end, "mouseup", "1")


def open_from_the_menu(menu):
    choose(menu, "Design a scheme")
    gc.collect()  # the dialog must outlive the call that made it
    dialog = iface.mainWindow().findChild(QgsProcessingAlgorithmDialogBase)
    seen["menu"] = [dialog.algorithm().id(), dialog.isModal()]
    dialog.runButton().click()  # with nothing filled in
    wait_until(lambda: "Execution failed" in log_of(dialog))
    seen["empty"] = log_of(dialog)
    dialog.close()


def design_on_real_ground(panel, system):
    form = panel.form
    turn_to(panel, SITE)
    press(form.pick_river)
    for star in ("Start point", "End point"):
        mouse(canvas.viewport(), on_map(layer("Places"), star), "click", "1")
    wait_until(lambda: not panel.site.runner.is_running)
    seen["is_still_picking"] = bool(panel.site.hint)
    replace_text(form.name, "Upper village")
    replace_text(form.demand, 40)
    picture("site")
    press(form.design)
    note(panel, "designed")
    report = system.opens(panel.report.trigger)
    seen["report"] = re.sub('base64,[^"]*', "", report.read_text("utf-8"))
    turn_to(panel, SITE)
    replace_text(form.demand, 500)
    press(form.design)
    note(panel, "too_many")


def change_and_compare(panel):
    drag(pixel(panel.plan.handle_pixels()[-4]), on_map(layer("Made-up houses and fields"), "field"))
    note(panel, "in_a_field")
    picture("drag")
    keys("key", "ctrl+z")
    note(panel, "undone")
    intake = pixel(panel.plan.handle_pixels()[0])
    drag(intake, intake + (on_map(layer("Made-up places"), "Start point") - intake) * 0.4)
    note(panel, "higher")
    turn_to(panel, COMPARE)
    panel.desk.save_as("Higher intake")
    wait_until(lambda: not panel.comparison.worker.is_busy)
    picture("compare")
    table = panel.comparison.table
    mouse(table.viewport(), table.visualItemRect(table.item(0, 0)).center(), "click", "1")
    press(panel.comparison.switch)


def use_own_prices(panel):
    prices = FOLDER / "prices.csv"
    prices.write_text(re.search(r"```csv\n(.*?)```", TUTORIAL.read_text("utf-8"), re.S)[1])
    turn_to(panel, SITE)
    replace_text(panel.form.name, "Local prices")
    press(panel.form.all_settings)
    dialog = panel.site.dialog
    dialog.wrappers["PRICES"].setParameterValue(str(prices), QgsProcessingContext())
    dialog.findChild(QDialogButtonBox).accepted.emit()
    press(panel.form.design)
    note(panel, "priced")


def work(menu):
    system = System()
    QDesktopServices.setUrlHandler("file", system, "show")
    panel = open_sample(menu, "Open the sample project", "sample")
    design_on_real_ground(panel, system)
    refuse_to_leave(menu)
    open_from_the_menu(menu)
    forms = system.opens(lambda: choose(menu, "Blank field books"))
    seen["forms"] = [path.name for path in forms.iterdir()]

    open_sample(menu, "Open the made-up valley", "valley")
    change_and_compare(panel)
    use_own_prices(panel)
    seen["pack"] = [path.name for path in system.opens(panel.pack.trigger).iterdir()]


start(work)
