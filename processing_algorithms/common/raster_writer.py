"""A DEM to a file, styled."""

from __future__ import annotations

import contextlib
import os
from dataclasses import dataclass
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

from ...hydrodesign_plugin.arrays import Array
from ...hydrodesign_plugin.i18n import tr
from .job import Job

_NODATA = -9999.0
_TINTS = ("#4f8a6b", "#a9c48a", "#efe3b0", "#c29a68", "#f5f0ea")


@dataclass(frozen=True)
class Raster:
    elevation: Array  # metres; NaN for nodata
    transform: tuple[float, ...]
    crs: Any


def write_raster(job: Job, name: str, raster: Raster) -> str:
    path = job.algorithm.parameterAsOutputLayer(job.parameters, name, job.context)
    try:
        save_raster(path, raster)
    except OSError as error:
        raise job.error(
            name, tr("could not be written: {reason}", reason=error.strerror)
        ) from error
    _style(
        QgsRasterLayer(path), float(np.nanmin(raster.elevation)), float(np.nanmax(raster.elevation))
    )
    return path


def save_raster(path: str, raster: Raster) -> None:
    rows, columns = raster.elevation.shape
    memory = gdal.GetDriverByName("MEM").Create("", columns, rows, 1, gdal.GDT_Float32)
    memory.SetGeoTransform(raster.transform)
    memory.SetProjection(raster.crs.toWkt())
    band = memory.GetRasterBand(1)
    band.SetNoDataValue(_NODATA)
    band.SetUnitType("m")
    band.WriteRaster(
        0,
        0,
        columns,
        rows,
        np.nan_to_num(raster.elevation, nan=_NODATA).astype(np.float32).tobytes(),
    )
    driver = QgsRasterFileWriter.driverForExtension(os.path.splitext(path)[1]) or "GTiff"
    options = ["COMPRESS=DEFLATE", "PREDICTOR=3", "TILED=YES"] if driver == "GTiff" else []
    is_written = False
    with contextlib.suppress(RuntimeError):
        is_written = (
            gdal.GetDriverByName(driver).CreateCopy(path, memory, options=options) is not None
        )
    if not is_written:
        raise OSError(0, gdal.GetLastErrorMsg())


def _style(layer: Any, low: float, high: float) -> None:
    ramp = QgsColorRampShader(low, high)
    levels = np.linspace(low, high, len(_TINTS)).tolist()
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(z, QColor(tint), f"{z:.1f} m")
            for z, tint in zip(levels, _TINTS)
        ]
    )
    shader = QgsRasterShader(low, high)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    layer.setRenderer(renderer)
    layer.saveNamedStyle(layer.styleURI())
