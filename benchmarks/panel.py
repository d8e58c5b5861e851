"""A drag in the scheme panel: how soon both views repaint, and how soon its cost appears."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from harness import header, headless, row, timed, timed_algorithm

MOVES, PAUSE = 40, 16  # of the mouse in one drag; and the ms between two of them
STRIDE = 0.7  # m in one move


def scheme_in_valley(folder: Path, headrace: str) -> Path:
    from hydrodesign.hydrodesign_plugin.desktop import valley
    from support.gis import click, run, write_dem

    ground, path = valley.made_up_valley(), folder / f"{headrace}.gpkg"
    dem = write_dem(folder / "dem.tif", ground.elevation, transform=ground.transform)
    places = {"START": ground.river[0], "END": ground.river[-1], "VILLAGE": ground.village}
    run(
        "designscheme",
        DEM=dem,
        **{name: click((one.real, one.imag), valley.CRS) for name, one in places.items()},
        HOUSEHOLDS=100,
        RIVER_FLOW=200,
        HEADRACE=["cheapest", "none", "canal"].index(headrace),
        DENSITY=0.2,
        SCHEME=str(path),
    )
    return path


def drag(panel: Any, handle: Any) -> tuple[list[float], list[float], list[float]]:
    """Seconds from each move to its repaint; the main thread's own share of them; and seconds from
    every fourth move, where the mouse rests, to its cost. The worker runs all the while."""
    from qgis.PyQt.QtTest import QTest

    editor, repaints, work, costs = panel.editor, [], [], []
    editor.take_hold(handle)
    for move in range(1, MOVES + 1):
        point, began = np.add(handle.point, STRIDE * move), time.perf_counter()
        own_clock = time.thread_time()
        editor.drag(lambda draft, held, point=point: draft.moved(held, point))
        panel.section.repaint()
        panel.canvas.viewport().repaint()
        repaints.append(time.perf_counter() - began)
        work.append(time.thread_time() - own_clock)
        if move % 4:
            QTest.qWait(PAUSE)
            continue
        while editor.worker.is_busy:
            QTest.qWait(1)
        costs.append(time.perf_counter() - began)
    editor.give_up_drag()
    while editor.worker.is_busy:
        QTest.qWait(1)
    return repaints, work, costs


def spread(seconds: list[float]) -> str:
    return " / ".join(f"{1000 * one:.0f}" for one in np.percentile(seconds, [50, 95])) + " ms"


def main() -> None:
    headless.start_qgis()
    from qgis.core import QgsCoordinateReferenceSystem
    from qgis.gui import QgsMapCanvas

    from hydrodesign.hydrodesign_plugin.desktop import valley
    from hydrodesign.hydrodesign_plugin.desktop.scheme.panel import SchemePanel
    from hydrodesign.hydrodesign_plugin.report.scheme.section import section_plot

    canvas = QgsMapCanvas()
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem(valley.CRS))
    panel = SchemePanel(canvas)
    for widget, height in ((canvas, 300), (panel, 270)):
        widget.resize(1066, height)
        widget.show()
    header(
        "Drag, on 1 m cells",
        "Repaint, median / 95%",
        "Its CPU time",
        "Matplotlib's section ÷ repaint",
        "New cost, median / 95%",
        "Check a scheme ÷ new cost",
    )
    with tempfile.TemporaryDirectory() as folder:
        for headrace in ("cheapest", "canal"):
            path = scheme_in_valley(Path(folder), headrace)
            panel.desk.open(path)
            panel.zoom.trigger()
            plot, _ = timed(lambda: section_plot(panel.editor.outcome.appraisal), repeats=2)
            check, _ = timed_algorithm("checkscheme", {"SCHEME": str(path)}, repeats=2)
            handles = panel.editor.draft.handles
            for handle in {one.role: one for one in handles}.values():
                repaints, work, costs = drag(panel, handle)
                row(
                    f"{handle.role.label}, of {len(handles)} points ({headrace} headrace)",
                    spread(repaints),
                    spread(work),
                    f"{plot / np.median(repaints):.0f}",
                    spread(costs),
                    f"{check / np.median(costs):.1f}",
                )
        panel.dispose()


if __name__ == "__main__":
    main()
