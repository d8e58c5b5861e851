"""Runs inside the QGIS desktop, and works the panel with the mouse as a user would."""

import qgis.utils
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QPoint

from inside import FOLDER, choose, iface, mouse, press, seen, start, wait_until


def on_map(longitude, latitude):
    canvas = iface.mapCanvas()
    systems = QgsCoordinateReferenceSystem("EPSG:4326"), canvas.mapSettings().destinationCrs()
    point = QgsCoordinateTransform(*systems, QgsProject.instance()).transform(
        QgsPointXY(longitude, latitude)
    )
    return canvas.getCoordinateTransform().transform(point).toQPointF().toPoint()


def on_plot(plot, chainage):
    return QPoint(
        *(round(float(value)) for value in plot.to_pixels(chainage, plot.profile.ground(chainage)))
    )


def state(panel):
    return {
        "nodes": panel.plot.nodes.tolist(),
        "cost": panel.plot.checked.layout.cost,
        "text": panel.summary.toPlainText(),
    }


def work(menu):
    choose(menu, "Open the sample project")
    choose(menu, "Penstock panel")
    panel, canvas = menu.panel, iface.mapCanvas()
    plot, viewport = panel.plot, canvas.viewport()
    for layer in QgsProject.instance().layerTreeRoot().findLayers():
        layer.setItemVisibilityChecked(layer.name() in ("DEM", "Streams"))
    wait_until(lambda: True)
    canvas.setExtent(
        QgsCoordinateTransform(
            QgsCoordinateReferenceSystem("EPSG:4326"),
            canvas.mapSettings().destinationCrs(),
            QgsProject.instance(),
        ).transform(QgsProject.instance().mapLayersByName("River")[0].extent().buffered(0.003))
    )
    canvas.refresh()
    wait_until(lambda: not canvas.isDrawing())

    iface.messageBar().clearWidgets()  # it would cover part of the map
    press(panel.pick)
    for point in ((-84.2410, 36.5090), (-84.2560, 36.5505)):
        mouse(viewport, on_map(*point), "click", "1")
    wait_until(lambda: plot.profile is not None)
    seen["length"] = plot.profile.length

    press(panel.optimise)
    wait_until(lambda: plot.checked is not None)
    seen["optimised"] = state(panel)

    middle = float(plot.nodes.mean())
    mouse(plot, on_plot(plot, middle))
    marker = (
        canvas.getCoordinateTransform()
        .transform(panel.overlay.marker.center())
        .toQPointF()
        .toPoint()
    )
    mouse(viewport, marker)
    seen["cursor"] = [middle, plot.cursor_at]

    start = float(plot.nodes[0])
    mouse(plot, on_plot(plot, start), "mousedown", "1")
    mouse(plot, on_plot(plot, start - 0.35 * (plot.nodes[-1] - start)))
    seen["dragging"] = state(panel)
    iface.mainWindow().grab().save(str(FOLDER / "panel.png"))
    mouse(plot, on_plot(plot, plot.nodes[0]), "mouseup", "1")
    wait_until(lambda: True)

    mouse(plot, on_plot(plot, start), "click", "--repeat", "2", "--delay", "40", "1")
    wait_until(lambda: True)
    seen["added"] = state(panel)
    mouse(plot, on_plot(plot, plot.nodes[0]), "click", "3")
    seen["removed"] = state(panel)

    before = set(QgsProject.instance().mapLayers())
    press(panel.save)
    wait_until(lambda: len(QgsProject.instance().mapLayers()) > len(before))
    added = {
        layer.name(): layer
        for key, layer in QgsProject.instance().mapLayers().items()
        if key not in before
    }
    seen["saved_nodes"] = [feature["chainage_m"] for feature in added["Nodes"].getFeatures()]
    seen["saved_cost"] = sum(
        feature["amount"] or 0 for feature in added["Bill of quantities"].getFeatures()
    )

    head = plot.checked.layout.gross_head
    panel.form.z_unit.setCurrentText("Feet")
    wait_until(lambda: plot.checked is not None)
    seen["head_in_feet"] = plot.checked.layout.gross_head / head
    seen["overlaps"] = [
        one.geometry().intersects(plot.geometry()) for one in (panel.summary, panel.pick)
    ]

    panel.form.numbers["MIN_POWER"].setValue(5000)
    press(panel.optimise)
    wait_until(lambda: not panel.runner.is_running)
    seen["refusal"] = panel.summary.toPlainText()

    items = len(canvas.scene().items())
    qgis.utils.unloadPlugin("hydrodesign")
    seen["items_removed"] = items - len(canvas.scene().items())
    seen["reloads"] = qgis.utils.loadPlugin("hydrodesign") and qgis.utils.startPlugin("hydrodesign")


start(work)
