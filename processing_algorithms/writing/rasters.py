"""A DEM to a file, styled."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsColorRampShader,
    QgsRasterFileWriter,
    QgsRasterLayer,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor

from ...hydrodesign_plugin.errors import CancelledError
from ...hydrodesign_plugin.i18n import numeral
from ...hydrodesign_plugin.monitor import Monitor
from ...hydrodesign_plugin.workflows.core.rasters import DELIBERATE, GAPS_TAG, NODATA
from ...hydrodesign_plugin.workflows.core.results import Raster
from ..reading.crs import to_qgis
from .drivers import failure, gdal_failures, in_memory
from .features import write_qml

_TINTS = ("#4f8a6b", "#a9c48a", "#efe3b0", "#c29a68", "#f5f0ea")


def save_raster(path: str, raster: Raster, monitor: Monitor, is_styled: bool = False) -> None:
    rows, columns = raster.elevation.shape
    memory = gdal.GetDriverByName("MEM").Create("", columns, rows, 1, gdal.GDT_Float32)
    memory.SetGeoTransform(raster.transform)
    memory.SetProjection(to_qgis(raster.crs).toWkt())
    memory.SetMetadataItem(GAPS_TAG, DELIBERATE)
    band = memory.GetRasterBand(1)
    band.SetNoDataValue(NODATA)
    band.SetUnitType("m")
    band.WriteRaster(
        0,
        0,
        columns,
        rows,
        np.nan_to_num(raster.elevation, nan=NODATA).astype(np.float32).tobytes(),
    )
    driver = QgsRasterFileWriter.driverForExtension(os.path.splitext(path)[1]) or "GTiff"
    options = ["COMPRESS=DEFLATE", "PREDICTOR=3", "TILED=YES"] if driver == "GTiff" else []
    cancelled = []

    def go_on(done: float, *_: Any) -> bool:
        try:
            monitor.progress(done)
        except CancelledError as error:  # it cannot pass through GDAL
            cancelled.append(error)
        return not cancelled

    with in_memory(Path(path)) as draft:
        with gdal_failures() as failures:
            try:
                copy = gdal.GetDriverByName(driver).CreateCopy
                is_written = copy(draft, memory, options=options, callback=go_on) is not None
            except RuntimeError as error:  # where a script has asked GDAL for exceptions
                is_written, failures = False, [str(error)]
        if cancelled:
            raise cancelled[0]
        if not is_written or failures:
            raise failure(" ".join(failures))
        if is_styled:
            write_qml(_tinted(draft, raster), Path(path))


def _tinted(path: str, raster: Raster) -> Any:
    layer = QgsRasterLayer(path)
    low, high = float(np.nanmin(raster.elevation)), float(np.nanmax(raster.elevation))
    ramp = QgsColorRampShader(low, high)
    levels = np.linspace(low, high, len(_TINTS)).tolist()
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(z, QColor(tint), numeral(z, ".1f", "m"))
            for z, tint in zip(levels, _TINTS)
        ]
    )
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    layer.setRenderer(renderer)
    return layer
