"""The pack's GeoPackage and its project, which opens with no network and from any folder."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsProject,
    QgsRasterLayer,
    QgsReferencedRectangle,
    QgsVectorLayer,
)

from ...hydrodesign_plugin.desktop.relief import shade
from ...hydrodesign_plugin.i18n import tr
from ..common import styles
from ..common.features import save_to_geopackage
from ..common.job import Job
from ..common.raster_writer import Raster, save_raster
from ..common.results import LINE_Z, POINT_Z, Layer
from .exports import stake_columns
from .pack import Pack


def build_project(job: Job, pack: Pack, folder: Path) -> Any:
    project = QgsProject()
    project.setCrs(pack.crs)
    store = folder / "penstock.gpkg"
    titles = {"nodes": tr("Nodes"), "stakes": tr("Stakes"), "penstock": tr("Penstock")}
    for name, layer in _layers(pack).items():
        save_to_geopackage(job, layer, str(store), name)
    layers = [QgsVectorLayer(f"{store}|layername={name}", title) for name, title in titles.items()]
    if pack.relief:
        grid, crs = pack.relief
        save_raster(
            str(folder / "ground.tif"),
            Raster(grid.elevation, grid.frame.transform, crs),
            job.monitor.part(0.3, 0.5),
        )
        layers.append(QgsRasterLayer(str(folder / "ground.tif"), tr("Relief")))
        shade(layers[-1])
    project.addMapLayers(layers)
    extent = layers[2].extent()
    extent.grow(0.15 * max(extent.width(), extent.height()))
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, pack.crs))
    return project


def _layers(pack: Pack) -> dict[str, Layer]:
    stakes, nodes = pack.stakes, pack.nodes
    node_columns = {
        "role": (str, ["powerhouse", *["bend"] * (len(nodes) - 2), "intake"]),
        "label": (str, np.array(stakes.names)[stakes.is_node]),
        "chainage_m": (float, stakes.chainage[stakes.is_node]),
        "elevation_m": (float, nodes[:, 2]),
    }
    span_columns = {
        "span": (int, range(1, len(nodes))),
        "pipe": (str, pack.pipes),
        "length_m": (float, pack.span_lengths),
    }
    return {
        "nodes": Layer(node_columns, nodes, POINT_Z, pack.crs, styles.nodes),
        "stakes": Layer(stake_columns(pack), stakes.points, POINT_Z, pack.crs, styles.stakes),
        "penstock": Layer(
            span_columns,
            np.stack([nodes[:-1], nodes[1:]], axis=1),
            LINE_Z,
            pack.crs,
            styles.penstock,
        ),
    }
