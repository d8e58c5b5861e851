"""Runs inside the QGIS desktop, and works the scheme panel with the mouse and the keys."""

import qgis.utils
from qgis.core import QgsPointXY, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QDockWidget, QLabel

from inside import (
    FOLDER,
    choose,
    iface,
    keys,
    mouse,
    picture,
    pixel,
    press,
    seen,
    start,
    turn_to,
    wait_until,
)

window, canvas, project = iface.mainWindow(), iface.mapCanvas(), QgsProject.instance()
SCREEN = 1366, 700  # without the title bar and the task bar


def on_map(across, down):
    """A share of the way across the DEM, and down it."""
    extent = project.mapLayersByName("DEM")[0].extent()
    x, y = extent.xMinimum() + across * extent.width(), extent.yMaximum() - down * extent.height()
    return canvas.getCoordinateTransform().transform(QgsPointXY(x, y)).toQPointF().toPoint()


def state(panel):
    editor = panel.editor
    wait_until(lambda: not editor.worker.is_busy)
    return {
        "cost": editor.outcome.scheme.cost,
        "points": [handle.point for handle in editor.draft.handles],
        "text": panel.summary.toPlainText(),
        "title": panel.windowTitle(),
    }


def cut_off(panel):
    """The texts that have less room than they need."""
    widgets = [*panel.findChildren(QAbstractButton), *panel.findChildren(QLabel)]
    return [
        widget.text()
        for widget in widgets
        if widget.isVisible()
        and widget.text()
        and (
            widget.width() < widget.minimumSizeHint().width()
            or widget.height() < widget.heightForWidth(widget.width())
            or widget.visibleRegion().boundingRect() != widget.rect()
        )
    ]


def design(panel):
    form, viewport = panel.form, canvas.viewport()
    picture("empty")
    centre = canvas.center()
    press(form.pick_river)
    for down in (0.06, 0.94):
        mouse(viewport, on_map(0.5, down), "click", "1")
    wait_until(lambda: panel.site.river)
    press(form.pick_village)
    mouse(viewport, on_map(0.8, 0.8), "click", "1")
    for box, text in ((form.name, "La Loma"), (form.demand, "25\t"), (form.flow, "70\t")):
        mouse(box, QPoint(20, box.height() // 2), "click", "1")
        keys("type", text)
    form.change({"DENSITY": 0.2})
    seen["site"] = {
        "has_map_moved": canvas.center().distance(centre) > 5,
        "cut_off": cut_off(panel),
    }
    picture("site")
    press(form.design)
    wait_until(lambda: panel.editor.draft or panel.summary.errors)
    seen["designed"] = state(panel)
    seen["heights"] = {"map": canvas.height(), "window": window.height()}
    seen["width"] = window.width()
    picture("designed")


def edit(panel):
    viewport, plan, section = canvas.viewport(), panel.plan, panel.section
    powerhouse = pixel(plan.handle_pixels()[-1])
    mouse(viewport, powerhouse, "mousedown", "1")
    mouse(viewport, powerhouse + QPoint(14, 6))
    seen["dragging"] = state(panel)
    picture("dragging")
    mouse(viewport, powerhouse + QPoint(14, 6), "mouseup", "1")
    keys("key", "ctrl+z")
    seen["undone"] = state(panel)
    press(panel.toolbar.widgetForAction(panel.redo))
    seen["redone"] = state(panel)

    middle = pixel(section.handle_pixels()[-2:].mean(axis=0))
    mouse(section, middle)
    seen["cursor"] = [section.cursor_at, plan.cursor_at]
    mouse(section, middle, "click", "--repeat", "2", "--delay", "40", "1")
    seen["added"] = state(panel)
    bend = pixel(section.handle_pixels()[-2])
    mouse(section, bend, "mousedown", "1")
    mouse(section, bend - QPoint(0, 20))
    mouse(section, bend - QPoint(0, 20), "mouseup", "1")
    seen["raised"] = state(panel) | {"cut_off": cut_off(panel)}
    picture("raised")
    mouse(viewport, pixel(plan.handle_pixels()[-2]), "click", "3")
    seen["removed"] = state(panel)


def compare(panel):
    turn_to(panel, 2)
    panel.desk.save_as("Lower")
    table = panel.comparison.table
    wait_until(lambda: not panel.comparison.worker.is_busy)
    seen["compared"] = [table.item(row, 0).text() for row in range(table.rowCount())]
    picture("compared")
    mouse(table.viewport(), table.visualItemRect(table.item(0, 0)).center(), "click", "1")
    press(panel.comparison.switch)
    seen["switched"] = state(panel)


def work(menu):
    window.setGeometry(0, 0, *SCREEN)
    project.addMapLayer(QgsRasterLayer(str(FOLDER / "valley.tif"), "DEM"))
    project.write(str(FOLDER / "site.qgz"))
    items = len(canvas.scene().items())
    choose(menu, menu.actions[0].text())
    QTest.qWait(300)
    window.activateWindow()
    iface.messageBar().clearWidgets()  # it would cover part of the map
    canvas.zoomToFullExtent()
    panel = menu.scheme_panel
    design(panel)
    edit(panel)
    compare(panel)

    project.write()
    iface.newProject()
    seen["closed"] = panel.editor.draft is None and not panel.isVisible()
    iface.addProject(str(FOLDER / "site.qgz"))
    seen["reopened"] = state(panel) | {"is_shown": panel.isVisible()}
    menu.show_panel()
    QTest.qWait(100)
    seen["width_with_both"] = window.width()

    qgis.utils.unloadPlugin("hydrodesign")
    QTest.qWait(100)
    seen["left"] = {
        "items": len(canvas.scene().items()) - items,
        "docks": len(window.findChildren(QDockWidget, "HydroDesignSchemePanel")),
    }


start(work)
