"""The demo: HydroDesign's algorithms on the USGS DEM that Matplotlib ships, and a project."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import cbook
from osgeo import gdal, osr

from headless import render_map, start_qgis

# A stream in the Cumberland Mountains, Tennessee.
UPPER_POINT, LOWER_POINT = "-84.2410,36.5090 [EPSG:4326]", "-84.2560,36.5505 [EPSG:4326]"
DAM = "LineString(-84.2620 36.5560, -84.2625 36.5470)"


def write_dem(path: Path) -> None:
    with np.load(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as sample:
        elevation, step = sample["elevation"], float(sample["dx"])
        west, north = float(sample["xmin"]), float(max(sample["ymin"], sample["ymax"]))
    gdal.UseExceptions()
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), *elevation.shape[::-1], 1, gdal.GDT_Float32
    )
    dataset.SetGeoTransform((west, step, 0, north, 0, -step))
    dataset.SetProjection(osr.SRS_WKT_WGS84_LAT_LONG)
    dataset.GetRasterBand(1).SetUnitType("m")
    dataset.GetRasterBand(1).WriteArray(elevation)


def run(algorithm: str, **parameters: Any) -> dict[str, Any]:
    import processing
    from qgis.core import QgsProcessingFeedback

    class Printer(QgsProcessingFeedback):
        def pushWarning(self, text: str) -> None:
            print(f"  Warning: {text}")

    print(f"hydrodesign:{algorithm}")
    return processing.run(f"hydrodesign:{algorithm}", parameters, feedback=Printer())


def dam_line(destination: str) -> str:
    import processing
    from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer

    layer, feature = QgsVectorLayer("LineString?crs=EPSG:4326", "dam", "memory"), QgsFeature()
    feature.setGeometry(QgsGeometry.fromWkt(DAM))
    layer.dataProvider().addFeature(feature)
    return processing.run("native:fixgeometries", {"INPUT": layer, "OUTPUT": destination})["OUTPUT"]


def save_project(folder: Path, tables: dict[str, str], focus: str) -> None:
    from qgis.core import (
        QgsCoordinateReferenceSystem,
        QgsHillshadeRenderer,
        QgsProject,
        QgsRasterLayer,
        QgsReferencedRectangle,
        QgsVectorLayer,
    )

    project = QgsProject()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:32616"))
    relief = QgsRasterLayer(str(folder / "dem.tif"), "Relief")
    shading = QgsHillshadeRenderer(relief.dataProvider(), 1, 315, 45)
    shading.setZFactor(1 / 100_000)  # degrees across, metres up
    shading.setOpacity(0.55)
    relief.setRenderer(shading)
    relief.setResamplingStage(relief.resamplingStage().Provider)
    relief.dataProvider().setZoomedInResamplingMethod(relief.dataProvider().ResamplingMethod.Cubic)
    layers = {
        table: QgsVectorLayer(f"{folder / 'demo.gpkg'}|layername={table}", name)
        for table, name in tables.items()
    }
    project.addMapLayers([*layers.values(), relief])
    extent = layers[focus].extent()
    extent.scale(1.5)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, relief.crs()))
    project.write(str(folder / "demo.qgz"))
    render_map([*layers.values(), relief], extent, folder / "map.png", project.crs())


def main(folder: Path) -> None:
    start_qgis()
    folder.mkdir(parents=True, exist_ok=True)
    dem = str(folder / "dem.tif")
    write_dem(Path(dem))

    def table(name: str) -> str:
        return f"ogr:dbname='{folder / 'demo.gpkg'}' table=\"{name}\" (geom)"

    run("streamnetwork", DEM=dem, MIN_CATCHMENT=0.5, OUTPUT=table("streams"))
    river = run(
        "riverprofile",
        DEM=dem,
        START=UPPER_POINT,
        END=LOWER_POINT,
        OUTPUT=table("profile"),
        LINE=table("river"),
        REPORT=str(folder / "river.html"),
    )
    print(f"  {river['LENGTH']:,.0f} m of river, falling {river['DROP']:.0f} m")
    layout = run(
        "penstocklayout",
        PROFILE=river["OUTPUT"],
        MIN_POWER=25,
        RIVER_FLOW=80,
        NODES=table("nodes"),
        PENSTOCK=table("penstock"),
        QUANTITIES=table("quantities"),
        REPORT=str(folder / "penstock.html"),
    )
    print(
        f"  {layout['POWER']:.1f} kW from {layout['GROSS_HEAD']:.1f} m of head and "
        f"{layout['LENGTH']:.0f} m of pipe. {layout['OPTIMALITY']}"
    )
    curve = run(
        "storagecurve",
        DEM=dem,
        DAM=dam_line(table("dam")),
        MAX_LEVEL=530,
        DEAD_LEVEL=505,
        OUTPUT=table("curve"),
        POOLS=table("pools"),
        REPORT=str(folder / "curve.html"),
    )
    print(f"  {curve['TOP_VOLUME'] / 1e6:.1f} hm³ at {curve['TOP_LEVEL']:.0f} m")
    names = {
        "nodes": "Nodes",
        "penstock": "Penstock",
        "river": "River",
        "dam": "Dam",
        "pools": "Pools",
        "streams": "Streams",
    }
    save_project(folder, names, focus="penstock")
    print(f"\nOpen {folder / 'demo.qgz'} in QGIS, and {folder / 'penstock.html'} in a browser.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
