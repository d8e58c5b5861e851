"""The two samples: a scheme on the USGS DEM that Matplotlib ships, and one in a made-up valley."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsLineSymbol,
    QgsVectorLayer,
)

from ..arrays import Array
from ..i18n import tr
from ..report.canvas import INK
from . import valley
from .sample_project import SampleProject

SAMPLE_PROJECT, VALLEY_PROJECT = "demo.qgz", "made-up-valley.qgz"
SCHEME_FILE, _STORE = "scheme.gpkg", "demo.gpkg"

# A stream in the Cumberland Mountains, Tennessee. The village and the flow are made up.
_DEGREES = "EPSG:4326"
_SOURCE, _MOUTH = complex(-84.2410, 36.5090), complex(-84.2560, 36.5505)
_START, _END = complex(-84.2425, 36.5367), complex(-84.2508, 36.5450)
_VILLAGE = complex(-84.2510, 36.5440)
_DAM = "LineString(-84.2620 36.5560, -84.2625 36.5470)"

Run = Callable[..., object]  # takes an algorithm's id and its parameters


def run_quietly(algorithm: str, **parameters: Any) -> dict[str, Any]:
    from qgis import processing

    return processing.run(algorithm if ":" in algorithm else f"hydrodesign:{algorithm}", parameters)


def table_in(folder: Path) -> Callable[[str], str]:
    """Destinations for tables in a sample's GeoPackage."""
    store = (folder / _STORE).as_posix().replace("'", "\\'")
    return lambda name: f"ogr:dbname='{store}' table=\"{name}\""


def build_sample(folder: Path, run: Run = run_quietly, report: str | None = None) -> None:
    """Leaves the real DEM, its streams, a scheme and the project. A `report` takes seconds more."""
    folder.mkdir(parents=True, exist_ok=True)
    dem, table = _write_dem(folder / "dem.asc", *_usgs_dem(), _DEGREES), table_in(folder)
    run("streamnetwork", DEM=dem, MIN_CATCHMENT=0.5, OUTPUT=table("streams"))
    run(
        "riverprofile",
        DEM=dem,
        START=_click(_SOURCE, _DEGREES),
        END=_click(_MOUTH, _DEGREES),
        OUTPUT=table("profile"),
        LINE=table("river"),
    )
    places = {"START": _START, "END": _END, "VILLAGE": _VILLAGE}
    values = {
        "NAME": tr("Made-up village"),
        "HOUSEHOLDS": 30,
        "RIVER_FLOW": 80,
        **_clicks(places, _DEGREES),
    }
    run("designscheme", **values, DEM=dem, SCHEME=str(folder / SCHEME_FILE), REPORT=report)

    project = SampleProject(tr("A made-up village on real ground"), "EPSG:32616")
    project.add_places(_save_places(table("places"), places, _DEGREES), tr("Places"))
    project.add(f"{folder / _STORE}|layername=river", tr("River"))
    dam = project.add(_save(table("dam"), _DEGREES, [("", _DAM)]), tr("Dam line"))
    dam.renderer().setSymbol(QgsLineSymbol.createSimple({"color": INK, "width": "1.2"}))
    project.add(f"{folder / _STORE}|layername=streams", tr("Streams"))
    relief = project.add_ground(dem, tr("DEM"), tr("DEM as contours"), interval=20)
    project.add_scheme(folder / SCHEME_FILE, {**values, "DEM": relief.id()})
    project.save(folder / SAMPLE_PROJECT)


def build_valley(folder: Path, run: Run = run_quietly, report: str | None = None) -> None:
    """Leaves the made-up DEM, a scheme and the project."""
    folder.mkdir(parents=True, exist_ok=True)
    ground, table, crs = valley.made_up_valley(), table_in(folder), valley.CRS
    dem = _write_dem(folder / "made-up-dem.asc", ground.elevation, ground.transform, crs)
    plots = [
        (kind, _polygon(corners))
        for kind, many in (("house", ground.houses), ("field", ground.fields))
        for corners in many
    ]
    land = _save(table("land"), crs, plots)
    title = tr("Made-up valley")
    places = {"START": ground.river[0], "END": ground.river[-1], "VILLAGE": ground.village}
    values = {"NAME": title, "HOUSEHOLDS": 100, "RIVER_FLOW": 200, **_clicks(places, crs)}
    outputs = {"SCHEME": str(folder / SCHEME_FILE), "REPORT": report}
    run("designscheme", **values, DEM=dem, EXCLUDED=land, **outputs)

    project = SampleProject(title, crs)
    project.add_places(_save_places(table("places"), places, crs), tr("Made-up places"))
    excluded = project.add_land(land, tr("Made-up houses and fields"))
    project.add(f"{folder / SCHEME_FILE}|layername=river", tr("Made-up river"))
    relief = project.add_ground(dem, tr("Made-up DEM"), tr("Made-up DEM as contours"), interval=5)
    layers = {"DEM": relief.id(), "EXCLUDED": excluded.id()}
    project.add_scheme(folder / SCHEME_FILE, {**values, **layers})
    project.save(folder / VALLEY_PROJECT)


def _clicks(places: dict[str, complex], crs: str) -> dict[str, str]:
    return {name: _click(place, crs) for name, place in places.items()}


def _click(place: complex, crs: str) -> str:
    return f"{place.real},{place.imag} [{crs}]"


def _polygon(corners: Array) -> str:
    return f"Polygon(({', '.join(f'{one.real} {one.imag}' for one in (*corners, corners[0]))}))"


def _save_places(destination: str, places: dict[str, complex], crs: str) -> str:
    """Where to click, to repeat the design."""
    names = {"START": tr("Start point"), "END": tr("End point"), "VILLAGE": tr("Village")}
    points = [(names[key], f"Point({one.real} {one.imag})") for key, one in places.items()]
    return _save(destination, crs, points)


def _save(destination: str, crs: str, shapes: Sequence[tuple[str, str]]) -> str:
    """`shapes` have a name and their WKT. Gives the source of the new layer."""
    kind = shapes[0][1].partition("(")[0]
    sketch = QgsVectorLayer(f"{kind}?crs={crs}&field=name:string", "sketch", "memory")
    for name, wkt in shapes:
        feature = QgsFeature(sketch.fields())
        feature.setAttributes([name])
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        sketch.dataProvider().addFeature(feature)
    return run_quietly("native:fixgeometries", INPUT=sketch, OUTPUT=destination)["OUTPUT"]


def _usgs_dem() -> tuple[Array, tuple[float, ...]]:
    from matplotlib import cbook

    with np.load(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as sample:
        west, north = float(sample["xmin"]), float(max(sample["ymin"], sample["ymax"]))
        step = float(sample["dx"])
        return sample["elevation"], (west, step, 0, north, 0, -step)


def _write_dem(path: Path, elevation: Array, transform: tuple[float, ...], crs: str) -> str:
    (west, step, _, north, *_), (rows, columns) = transform, elevation.shape
    corner = f"xllcorner {west}\nyllcorner {north - rows * step}"
    header = f"ncols {columns}\nnrows {rows}\n{corner}\ncellsize {step}"
    np.savetxt(path, elevation, "%.2f", header=header, comments="")
    path.with_suffix(".prj").write_text(QgsCoordinateReferenceSystem(crs).toWkt(), "utf-8")
    return str(path)
