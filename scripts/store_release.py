"""Store what a release writes, so that tests/stored can show that later releases still read it.

    scripts/store_release.py CHECKOUT tests/stored/NAME.zip

CHECKOUT is a clone at the release's commit. Its own code does the work, on a made-up valley.
"""

from __future__ import annotations

import json
import os
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

CRS, EAST, NORTH, CELL = "EPSG:32616", 500_000.0, 1_600_000.0, 10.0
ROWS, COLUMNS = 60, 31
DEMAND = {"MIN_POWER": 8, "RIVER_FLOW": 70}
RESERVOIR = {"MAX_LEVEL": 250, "MIN_LEVEL": 240, "TAILWATER": 215, "INSTALLED_POWER": 0.1}


def write_inputs() -> None:
    """A valley that falls southwards over small steps, a survey of its bed, and its flows."""
    from qgis.core import QgsCoordinateReferenceSystem

    row, column = np.mgrid[:ROWS, :COLUMNS]
    ground = 300 - 1.6 * row + 2.5 * np.sin(row / 2.5) + 4.0 * np.abs(column - COLUMNS // 2)
    corner = f"xllcorner {EAST}\nyllcorner {NORTH - ROWS * CELL}"
    header = f"ncols {COLUMNS}\nnrows {ROWS}\n{corner}\ncellsize {CELL}"
    np.savetxt("dem.asc", ground, "%.2f", header=header, comments="")
    Path("dem.prj").write_text(QgsCoordinateReferenceSystem(CRS).toWkt())
    east, north = EAST + COLUMNS * CELL / 2, NORTH - (np.arange(ROWS) + 0.5) * CELL
    bed = np.column_stack([np.full(ROWS, east), north, ground[:, COLUMNS // 2]])
    np.savetxt("survey.csv", bed, "%.2f", ",", header="x,y,z", comments="")
    flows = (
        f"{2001 + month // 12}-{month % 12 + 1:02}-01,{0.3 + 0.2 * np.sin(month / 1.9):.3f}"
        for month in range(72)
    )
    Path("flows.csv").write_text("\n".join(["date,flow_m3s", *flows]))
    lines = {
        "river": [(east, north[2]), (east, north[-3])],
        "dam": [(EAST + 15, north[52]), (EAST + COLUMNS * CELL - 15, north[52])],
    }
    for name, points in lines.items():
        line = {"type": "LineString", "coordinates": points}
        crs = {"type": "name", "properties": {"name": CRS}}
        Path(f"{name}.geojson").write_text(json.dumps({**line, "crs": crs}))


def run_studies() -> dict[str, dict[str, float]]:
    """Gives the figures of each."""
    import processing

    figures = {}

    def run(algorithm: str, *tables: str, **parameters: Any) -> dict[str, Any]:
        for name in tables:
            parameters[name] = f"ogr:dbname='study.gpkg' table=\"{algorithm}_{name.lower()}\""
        results: dict[str, Any] = processing.run(f"hydrodesign:{algorithm}", parameters)
        figures[algorithm] = {key: one for key, one in results.items() if type(one) in (int, float)}
        return results

    ground, pipe = {"DEM": "dem.asc", "RIVER": "river.geojson"}, ("NODES", "PENSTOCK", "QUANTITIES")
    run("streamnetwork", "OUTPUT", DEM="dem.asc", MIN_CATCHMENT=0.02)
    run("importsurvey", "OUTPUT", INPUT="survey.csv", CRS=CRS)
    run("surveyprofile", "OUTPUT", INPUT="study.gpkg|layername=importsurvey_output")
    profile = run("riverprofile", "OUTPUT", "LINE", **ground)["OUTPUT"]
    run("riverprofile", **ground, OUTPUT="profile.shp")
    run("penstocklayout", *pipe, PROFILE=profile, **DEMAND)
    route = run("penstockroute", *pipe, **ground, **DEMAND)
    run("penstockcheck", *pipe, DEM="dem.asc", ROUTE=route["PENSTOCK"], **DEMAND)
    run("fieldpack", DEM="dem.asc", **{name: route[name] for name in pipe}, FOLDER="pack")
    run(
        "storagecurve", "POOLS", DEM="dem.asc", DAM="dam.geojson", MAX_LEVEL=250, OUTPUT="curve.csv"
    )
    operation = run(
        "reservoiroperation", "OUTPUT", INFLOW="flows.csv", CURVE="curve.csv", **RESERVOIR
    )
    run("designhead", HEADS=operation["OUTPUT"])
    return figures


def main(checkout: Path, archive: Path) -> None:
    sys.path.insert(0, str(checkout / "scripts"))
    from headless import start_qgis

    start_qgis()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)  # so that no file holds this computer's paths
        write_inputs()
        Path("figures.json").write_text(json.dumps(run_studies(), indent=1))
        shutil.copytree(checkout / "resources" / "models", "models")
        Path("pack", "sheet.pdf").unlink()  # it is large, and no release reads it
        with closing(sqlite3.connect("study.gpkg")) as store:
            store.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # QGIS still has it open
        shutil.make_archive(str(archive.with_suffix("")), "zip")
        os.chdir(checkout)


if __name__ == "__main__":
    main(*(Path(one).resolve() for one in sys.argv[1:3]))
