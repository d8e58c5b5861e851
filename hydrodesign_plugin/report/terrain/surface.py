"""The report of a DEM made from a survey."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import numeral, tr
from ...libraries import ndimage
from ...terrain.metric import GroundMetric
from ...terrain.surfaces.surface import Surface
from ..canvas import BLUE, dress, picture
from ..maps import Backdrop, MapView
from ..page import Block, Heading, Report

_MOST_PIXELS = 900  # along a side of a map
_MOST_BARS = 60


def surface_report(surface: Surface, crs_name: str = "", metres_per_unit: float = 1.0) -> Report:
    """The surface is in metres, of which a unit of its CRS has `metres_per_unit`."""
    backdrop = Backdrop(GroundMetric.uniform(metres_per_unit), crs_name)
    corner = np.array(surface.grid.frame.extent[:2]) / metres_per_unit
    summary = tr(
        "Triangles with an edge over {edge:,.3g} m are left empty, as unsurveyed ground.",
        edge=surface.max_edge,
    )
    figures = [
        (
            tr("Points used"),
            f"{numeral(surface.points_used, ',')} / {numeral(surface.points_read, ',')}",
        ),
        (tr("Density"), numeral(surface.density, ",.3g", "/m²")),
        (tr("Cell size"), numeral(surface.cell_size, "g", "m")),
        (tr("Area"), numeral(surface.area / si.HECTARE, ",.4g", "ha")),
        (tr("Gaps within it"), numeral(surface.gap_area / si.HECTARE, ",.3g", "ha")),
        (tr("RMS error"), numeral(surface.rmse, ".3f", "m") if surface.errors.size else "–"),
    ]
    maps = picture(
        tr("The DEM, and how far each part is from a point"),
        partial(_draw_maps, surface, backdrop, corner),
        5.6,
    )
    blocks: list[Block] = [maps, Heading(tr("Error at withheld points")), *_error_blocks(surface)]
    return Report(tr("DEM from a survey"), summary, figures, blocks)


def _error_blocks(surface: Surface) -> list[Block]:
    errors = surface.errors
    if surface.is_from_faces:
        return [tr("The file's own triangles were kept, so no point was withheld.")]
    if not errors.size:
        return [tr("There are too few points to withhold any.")]

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.hist(errors, min(_MOST_BARS, len(errors)), color=BLUE)
        dress(axes, tr("Surface minus withheld point (m)"), tr("Points"))

    blocks: list[Block] = [
        tr(
            "{count:,} points were checked against a surface made without them: mean error "
            "{mean:+.3f} m, and 95% within {most:.3f} m. This measures the interpolation, not the "
            "survey's own accuracy or the ground filter's.",
            count=len(errors),
            mean=errors.mean(),
            most=np.percentile(np.abs(errors), 95),
        )
    ]
    if surface.is_from_contours:
        blocks.append(tr("Whole contours were withheld, so the DEM itself is better than this."))
    return [*blocks, picture(tr("Error at withheld points"), draw, 2.8)]


def _draw_maps(surface: Surface, backdrop: Backdrop, corner: Array, figure: Any) -> None:
    """`corner` is the south-west one, on the map."""
    step = max(surface.has_point.shape) // _MOST_PIXELS + 1  # cells in a pixel
    pixel_size = surface.cell_size * step
    elevation = surface.grid.elevation[::step, ::step]
    row, column = np.nonzero(surface.has_point)
    has_point = np.zeros(elevation.shape, bool)
    has_point[row // step, column // step] = True
    distance = ndimage.distance_transform_edt(~has_point) * pixel_size
    distance[np.isnan(elevation)] = np.nan
    rows, columns = surface.has_point.shape
    extent = (0, columns * surface.cell_size, 0, rows * surface.cell_size)

    def draw_map(axes: Any, values: Any, colours: str, label: str) -> None:
        image = axes.imshow(values, colours, extent=extent, interpolation="nearest")
        figure.colorbar(image, ax=axes, label=label, location="bottom", shrink=0.8)
        axes.set(facecolor="#dde3e8")
        MapView(axes, backdrop, corner).finish(inches_wide=min(4, 4 * extent[1] / extent[3]))

    left, right = figure.subplots(1, 2)
    draw_map(left, elevation, "gist_earth", tr("Elevation (m)"))
    if min(elevation.shape) > 1:  # shading, as if lit from the north-west
        rise_southwards, rise_eastwards = np.gradient(elevation, pixel_size)
        light = np.arctan(rise_southwards + rise_eastwards)
        left.imshow(light, "gray", extent=extent, alpha=0.35, vmin=-1, vmax=1)
    draw_map(right, distance, "YlOrRd", tr("Distance to the nearest point (m)"))
