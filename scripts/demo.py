"""The demo: the sample study, with what each step found."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from demo_plant import run_plant
from demo_reservoir import run_reservoir

from headless import render_map, start_qgis


def run(algorithm: str, **parameters: Any) -> dict[str, Any]:
    import processing
    from qgis.core import QgsProcessingFeedback

    class Printer(QgsProcessingFeedback):
        def pushWarning(self, text: str) -> None:
            print(f"  Warning: {text}")

    print(f"hydrodesign:{algorithm}")
    results = processing.run(f"hydrodesign:{algorithm}", parameters, feedback=Printer())
    print(
        "  "
        + ", ".join(
            f"{name} {value:,.6g}" for name, value in results.items() if type(value) in (int, float)
        )
    )
    return results


def draw(folder: Path) -> None:
    from qgis.core import QgsProject

    project = QgsProject()
    project.read(str(folder / "demo.qgz"))
    layers = project.layerTreeRoot().layerOrder()
    extent = layers[1].extent()
    extent.scale(1.5)
    render_map(layers, extent, folder / "map.png", project.crs())
    project.clear()


def main(folder: Path) -> None:
    start_qgis()
    from hydrodesign.hydrodesign_plugin.desktop.sample import build_sample, table_in

    build_sample(folder, run)
    operation = run_reservoir(run, table_in(folder), folder)
    run_plant(run, table_in(folder), folder, operation["OUTPUT"])
    draw(folder)
    print(f"\nOpen {folder / 'demo.qgz'} in QGIS, and {folder / 'penstock.html'} in a browser.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
