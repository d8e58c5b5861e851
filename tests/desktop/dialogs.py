"""Runs inside the QGIS desktop: runs a chain of studies from their dialogs, and opens the rest."""

from pathlib import Path

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QLabel

from inside import FOLDER, choose, iface, log_of, seen, start, use, wait_until

UTM = "EPSG:32616"


def small_site():
    """A V-shaped valley and a dam line across it, on the map; and the ends of a reach."""
    row, column = np.mgrid[:25, :15]
    header = "ncols 15\nnrows 25\nxllcorner 500000\nyllcorner 1600000\ncellsize 10"
    np.savetxt(FOLDER / "dem.asc", 300 - row + 3 * abs(column - 7), header=header, comments="")
    (FOLDER / "dem.prj").write_text(QgsCoordinateReferenceSystem(UTM).toWkt())
    dam, line = QgsVectorLayer(f"LineString?crs={UTM}", "Dam line", "memory"), QgsFeature()
    line.setGeometry(QgsGeometry.fromWkt("LineString(500005 1600045, 500145 1600045)"))
    dam.dataProvider().addFeature(line)
    dem = iface.addRasterLayer(str(FOLDER / "dem.asc"))
    ends = {"START": f"500075,1600235 [{UTM}]", "END": f"500075,1600015 [{UTM}]"}
    return dem.id(), QgsProject.instance().addMapLayer(dam).id(), ends


def open_every_dialog():
    import processing
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
    from qgis.core import QgsProcessingModelAlgorithm

    model, opened = QgsProcessingModelAlgorithm(), {}
    for algorithm in QgsApplication.processingRegistry().providerById("hydrodesign").algorithms():
        dialogs = [
            processing.createAlgorithmDialog(algorithm.id()),
            BatchAlgorithmDialog(algorithm.create(), iface.mainWindow()),
        ]
        labels = opened[algorithm.name()] = []
        for dialog in (*dialogs, ModelerParametersDialog(algorithm.create(), model)):
            dialog.show()
            labels.append([label.text() for label in dialog.findChildren(QLabel)])
            dialog.close()
    seen["opened"] = opened


def ask_for_help(menu):
    import processing

    class Browser(QObject):
        @pyqtSlot(QUrl)
        def show(self, url):
            page = Path(url.toLocalFile()).read_text(encoding="utf-8")
            seen.setdefault("help", []).append(page.split("<title>")[1].split(" · ")[0])

    browser = Browser()
    QDesktopServices.setUrlHandler("file", browser, "show")
    choose(menu, "Help")
    iface.pluginHelpMenu().actions()[-1].trigger()
    for name in ("streamnetwork", "demtopenstock"):
        dialog = processing.createAlgorithmDialog(f"hydrodesign:{name}")
        dialog.buttonBox().button(QDialogButtonBox.StandardButton.Help).click()
    QDesktopServices.unsetUrlHandler("file")


def batch(profile):
    """Two rows of the batch dialog, with one seed, and a third that asks for too much."""
    from processing.core.ProcessingResults import resultsList
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    dialog = BatchAlgorithmDialog(
        QgsApplication.processingRegistry().createAlgorithmById("hydrodesign:penstocklayout"),
        iface.mainWindow(),
    )
    panel = dialog.mainWidget()
    panel.addRow()
    panel.addRow()
    for row, power in enumerate((10, 10, 5000)):
        for name, value in {
            "PROFILE": profile,
            "MIN_POWER": power,
            "RIVER_FLOW": 60,
            "METHOD": 4,
            "GENERATIONS": 30,
        }.items():
            panel.wrappers[row][panel.parameter_to_column[name]].setParameterValue(
                value, panel.processing_context
            )
        panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["QUANTITIES"]).setValue(
            str(FOLDER / f"bill{row}.csv")
        )
        report = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["REPORT"])
        report.setValue(str(FOLDER / f"report{row}.html"))
    dialog.show()
    dialog.runButton().click()
    wait_until(lambda: "Batch execution completed" in log_of(dialog))
    tasks = QgsApplication.taskManager().countActiveTasks  # QGIS cannot quit while it has one
    wait_until(lambda: not tasks())
    seen["batch_ended"] = dialog.runButton().isEnabled() and not tasks()
    seen["reports"] = {Path(one.filename).name: one.name for one in resultsList.getResults()}
    seen["batch_log"] = log_of(dialog)
    seen["batch"] = [path.read_text() for path in sorted(FOLDER.glob("bill?.csv"))] or log_of(
        dialog
    )
    dialog.close()


def work(menu):
    choose(menu, "Check installation")
    QTest.qWait(200)
    box = iface.mainWindow().findChild(QDialog, "installer")
    rows = map(box.table.topLevelItem, range(box.table.topLevelItemCount()))
    seen["installation"] = {row.text(0): row.text(1) for row in rows}
    box.grab().save(str(FOLDER / "installation.png"))
    box.close()
    dem, dam, ends = small_site()
    river = use("riverprofile", DEM=dem, **ends)
    plant = {"MIN_POWER": 3, "RIVER_FLOW": 80}
    use("penstocklayout", PROFILE=river["Profile points"], **plant)
    route = use("penstockroute", DEM=dem, RIVER=river["River line"], **plant)
    use(
        "fieldpack",
        NODES=route["Nodes"],
        PENSTOCK=route["Penstock"],
        QUANTITIES=route["Bill of quantities"],
        DEM=dem,
        RIVER=river["River line"],
        FOLDER=str(FOLDER / "pack"),
    )
    use("storagecurve", DEM=dem, DAM=dam, MAX_LEVEL=285, DEAD_LEVEL=282)
    use("demtopenstock", DEM=dem, **ends, **plant)
    (FOLDER / "perfil.levantamiento").write_bytes(
        "Distancia;Cota\n0;0\n200;31,5\n600;140\n".encode("utf-16")
    )
    batch(str(FOLDER / "perfil.levantamiento"))
    open_every_dialog()
    ask_for_help(menu)


start(work)
