"""Small results, written through the door of QGIS without the work of a study."""

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsRemappingSinkDefinition,
)

import headless
from hydrodesign.hydrodesign_plugin.workflows.core.outputs import Geometry
from hydrodesign.hydrodesign_plugin.workflows.core.results import Layer, Raster
from hydrodesign.processing_algorithms.common.job import Job
from hydrodesign.processing_algorithms.reading.crs import from_qgis
from hydrodesign.processing_algorithms.writing.features import StyledLayer
from hydrodesign.processing_algorithms.writing.writer import write_outputs
from support.gis import EAST, NORTH, UTM


def write_results(rows, destination, report=None, second=None, name="Río"):
    """So many points, or a DEM with so many rows if the destination is a GeoTIFF."""
    registry, context = headless.start_qgis()[0].processingRegistry(), QgsProcessingContext()
    crs, numbers = from_qgis(QgsCoordinateReferenceSystem(UTM), context), np.arange(float(rows))
    given = {"OUTPUT": destination, "LINE": second, "REPORT": report and str(report)}
    files = {"REPORT": lambda path: path.write_text(f"{rows} rows")} if report else {}
    if str(destination).endswith(".tif"):
        cells = np.random.default_rng(0).random((rows, 40))
        algorithm, layers = "surveytodem", {}
        rasters = {"OUTPUT": Raster(cells, (EAST, 1, 0, NORTH, 0, -1), crs)}
    else:
        shapes = np.column_stack([EAST + numbers, NORTH + numbers, numbers])
        content = Layer({"name": [name] * rows, "level": numbers}, shapes, crs)
        points = StyledLayer(
            content,
            {"name": str, "level": float}.get,
            Geometry.POINT_Z,
            lambda layer: layer.setOpacity(1 / rows),
        )
        algorithm, rasters = "riverprofile", {}
        layers = dict.fromkeys(["OUTPUT", "LINE"] if second else ["OUTPUT"], points)
    with Job(registry.algorithmById(f"hydrodesign:{algorithm}"), given, context) as job:
        return write_outputs(job, layers, rasters, files, {})["OUTPUT"]


def table_in(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


def appended_to(destination):
    mapping = QgsRemappingSinkDefinition()
    for field in ("name", "level"):
        mapping.addMappedField(field, QgsProperty.fromField(field))
    sink = QgsProcessingOutputLayerDefinition(destination)
    sink.setRemappingDefinition(mapping)
    return sink


def estimate(money):
    """As a report shows it: to three significant figures, and with no cents."""
    return f"{round(money, min(3 - len(str(int(abs(money)))), 0)):,.0f}"
