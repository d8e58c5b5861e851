"""Runs inside the QGIS desktop: follows the first tutorial, on a laptop's screen."""

import gc
import re
from pathlib import Path

from qgis.core import QgsPointXY, QgsProject
from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices

import inside
from inside import FOLDER, choose, iface, layer, log_of, seen, start, use, wait_until

TUTORIAL = Path(inside.__file__).parents[2] / "docs" / "tutorial-technician.md"


def listed():
    return [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]


def photograph(name):
    wait_until(lambda: True)
    wait_until(lambda: not iface.mapCanvas().isDrawing())
    iface.mapCanvas().grab().save(str(FOLDER / f"{name}.png"))


def open_sample(menu, text, name):
    QgsProject.instance().setDirty(False)  # else QGIS asks whether to save it
    iface.messageBar().clearWidgets()
    choose(menu, text)
    photograph(name)
    canvas, (_, waterway, _, bill, *_) = iface.mapCanvas(), listed()
    extent = canvas.mapSettings().layerExtentToOutputExtent(waterway, waterway.extent())
    seen[name] = {
        "layers": [one.name() for one in listed()],
        "shows_scheme": canvas.extent().contains(extent),
        "labels": [one.labelText for one in canvas.labelingResults().allLabels()],
        "cost": sum(row["amount"] for row in bill.getFeatures()),
        "messages": [item.text() for item in iface.messageBar().items()],
    }


def clicks(places):
    keys = {"Start point": "START", "End point": "END", "Village": "VILLAGE"}
    crs = places.crs().authid()
    return {
        keys[one["name"]]: "{},{} [{}]".format(*one.geometry().asPoint(), crs)
        for one in places.getFeatures()
    }


def open_from_the_menu(menu):
    menu.actions[1].trigger()
    gc.collect()  # the dialog must outlive the call that made it
    dialog = iface.mainWindow().findChild(QgsProcessingAlgorithmDialogBase)
    seen["menu"] = [menu.actions[1].text(), dialog.algorithm().id(), dialog.isModal()]
    dialog.runButton().click()  # with nothing filled in
    wait_until(lambda: "Execution failed" in log_of(dialog))
    seen["empty"] = log_of(dialog)
    dialog.close()


def open_the_forms(menu):
    class FileManager(QObject):
        @pyqtSlot(QUrl)
        def show(self, url):
            seen["forms"] = sorted(path.name for path in Path(url.toLocalFile()).iterdir())

    manager = FileManager()
    QDesktopServices.setUrlHandler("file", manager, "show")
    choose(menu, "Blank field books")
    QDesktopServices.unsetUrlHandler("file")
    iface.messageBar().clearWidgets()


def drag_a_bend_into_a_field(waterway):
    fields = [
        one for one in layer("Made-up houses and fields").getFeatures() if one["name"] == "field"
    ]
    target = fields[0].geometry().centroid().asPoint()
    spans = list(waterway.getFeatures())
    before, after = min(
        (
            pair
            for pair in zip(spans, spans[1:])
            if pair[0]["part"] == pair[1]["part"] == "penstock"
        ),
        key=lambda pair: target.distance(QgsPointXY(pair[1].geometry().vertexAt(0))),
    )
    waterway.startEditing()
    for span, vertex in ((before, 1), (after, 0)):
        waterway.moveVertex(target.x(), target.y(), span.id(), vertex)


def work(menu):
    iface.mainWindow().setGeometry(0, 0, 1366, 768)
    open_sample(menu, "Open the sample project", "sample")
    open_from_the_menu(menu)
    open_the_forms(menu)
    real = {"DEM": layer("DEM").id(), **clicks(layer("Places")), "RIVER_FLOW": 80}
    use("designscheme", "real", **real, HOUSEHOLDS=30)
    use("designscheme", "too_many", **real, HOUSEHOLDS=500)

    open_sample(menu, "Open the made-up valley", "valley")
    scheme = str(FOLDER / "my-scheme.gpkg")
    designed = use(
        "designscheme",
        DEM=layer("Made-up DEM").id(),
        **clicks(layer("Made-up places")),
        HOUSEHOLDS=100,
        RIVER_FLOW=200,
        EXCLUDED=layer("Made-up houses and fields").id(),
        NAME="Made-up valley",
        SCHEME=scheme,
    )
    waterway = QgsProject.instance().mapLayer(designed["Waterway"])
    drag_a_bend_into_a_field(waterway)
    checked = use("checkscheme", SCHEME=scheme, ROUTE=waterway.id())
    violations = QgsProject.instance().mapLayer(checked["Violations"])
    seen["broken"] = [one["rule"] for one in violations.getFeatures()]
    shown = {*checked.values(), *(one.id() for one in listed() if one.name().startswith("Made-up"))}
    for node in QgsProject.instance().layerTreeRoot().findLayers():
        node.setItemVisibilityChecked(node.layerId() in shown)
    iface.messageBar().clearWidgets()
    iface.mapCanvas().setExtent(violations.extent().buffered(45))
    photograph("violations")
    waterway.rollBack()

    prices = FOLDER / "prices.csv"
    prices.write_text(re.search(r"```csv\n(.*?)```", TUTORIAL.read_text("utf-8"), re.S)[1])
    use("checkscheme", "priced", SCHEME=scheme, PRICES=str(prices))
    use("fieldpack", SCHEME=scheme, FOLDER=str(FOLDER / "pack"))
    seen["pack"] = [path.name for path in (FOLDER / "pack").iterdir()]


start(work)
