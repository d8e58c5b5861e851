"""The pack's GeoPackage and its project, which opens with no network and from any folder."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsExpression,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsReferencedRectangle,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...hydrodesign_plugin.desktop.relief import shade
from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.report.canvas import INK
from ...hydrodesign_plugin.workflows.core.outputs import Geometry
from ...hydrodesign_plugin.workflows.core.results import Raster
from ...hydrodesign_plugin.workflows.field.pack_contents import Pack, PackLayer, field_type
from ...hydrodesign_plugin.workflows.field.scheme_contents import SchemePack
from ...hydrodesign_plugin.workflows.field.scheme_stakes import STATION, SchemeStake
from ..common import styles
from ..common.job import Job
from ..common.scheme_styles import SCHEME_STYLES
from ..reading.crs import to_qgis
from ..writing.features import Style, StyledLayer, save_to_geopackage
from ..writing.rasters import save_raster
from .contours import contour_layer

_MAP_MARGIN = 0.15  # around the waterway, as a share of its extent
_LEAST_MARGIN = 15.0  # m
_NEAR = 0.15  # of its extent, between structures whose names would overlap


def build_project(job: Job, pack: Pack, folder: Path) -> Any:
    crs, store = to_qgis(pack.crs), folder / "penstock.gpkg"
    contents, style_of = pack.layers(), _styles(pack)
    if pack.relief:
        contours = contour_layer(pack.relief)
        contents.append(PackLayer("contours", tr("Contours"), contours, Geometry.LINE, field_type))
    layers = []
    for table, title, content, geometry, type_of in contents:
        if content.row_count:
            styled = StyledLayer(content, type_of, geometry, style_of.get(table))
            save_to_geopackage(job, styled, str(store), table)
            layers.append(QgsVectorLayer(f"{store}|layername={table}", title))
    if pack.relief:
        layers.append(_relief_layer(job, pack.relief, folder / "ground.tif"))
    project = QgsProject()
    project.setTitle(pack.title)
    project.setCrs(crs)
    project.addMapLayers(layers)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(_view(pack), crs))
    return project


def _view(pack: Pack) -> Any:
    lines = [
        alignment.points[:, :2] for alignment in pack.alignments if alignment.chainage is not None
    ]
    points = np.concatenate(lines)
    view = QgsRectangle(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())
    least = _LEAST_MARGIN / pack.crs.metres_per_unit
    view.grow(max(_MAP_MARGIN * view.width(), _MAP_MARGIN * view.height(), least))
    return view


def _styles(pack: Pack) -> dict[str, Style]:
    """By the name of a layer's table."""
    shared = {"stakes": styles.stakes, "river": styles.river_line, "contours": styles.contours}
    if isinstance(pack, SchemePack):
        own = {name.lower(): style for name, style in SCHEME_STYLES.items()}
        return {
            **own,
            **shared,
            "lines": _named_lines,
            "stakes": _named_stations,
            "structures": partial(_named_structures, pack),
        }
    return {
        **shared,
        "nodes": styles.nodes,
        "penstock": styles.penstock,
        "violations": _without_labels,
    }


def _named_structures(pack: SchemePack, structures: Any) -> None:
    """Structures that stand close together share one label, so that none is left out."""
    SCHEME_STYLES["STRUCTURES"](structures)
    near = _NEAR * max(abs(stake.place - pack.details[0].place) for stake in pack.details)
    groups: list[list[SchemeStake]] = []
    for stake in pack.details:
        if not stake.is_on_span:
            if not groups or abs(stake.place - groups[-1][0].place) > near:
                groups.append([])
            groups[-1].append(stake)
    cases = (
        f"""WHEN "role" = '{group[0].role}' THEN """
        + QgsExpression.quotedString("\n".join(stake.name for stake in group))
        for group in groups
    )
    styles.label(structures, f"CASE {' '.join(cases)} END", INK, 8)
    settings = structures.labeling().settings()
    settings.displayAll, settings.priority = True, 10
    structures.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def _named_lines(lines: Any) -> None:
    """The sheet's key does not have these."""
    SCHEME_STYLES["LINES"](lines)
    names = map(QgsExpression.quotedString, (tr("Spillway"), tr("Power line")))
    styles.label(
        lines, """if("kind" = 'spillway', {}, {})""".format(*names), INK, 7, along_line=True
    )


def _named_stations(stakes: Any) -> None:
    """Each hundred metres ties the map to the long section and the table."""
    styles.stakes(stakes)
    styles.label(
        stakes, f"""if("role" = '{STATION}' AND "chainage_m" % 100 = 0, "name", '')""", INK, 6
    )


def _without_labels(violations: Any) -> None:
    """On a small printed map, an excess would be read as part of a span's length."""
    styles.violations(violations)
    violations.setLabelsEnabled(False)


def _relief_layer(job: Job, relief: Raster, path: Path) -> Any:
    save_raster(str(path), relief, job.monitor.part(0.3, 0.5))
    layer = QgsRasterLayer(str(path), tr("Relief"))
    shade(layer)
    return layer
