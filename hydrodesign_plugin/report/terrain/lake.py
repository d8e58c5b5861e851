"""The report of a lake's bed made from soundings."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import numeral, tr
from ...terrain.lakes.bed import LakeBed
from ..canvas import INK, RED, SAND, legend, picture
from ..maps import Backdrop, MapView
from ..page import Report

_MOST_PIXELS = 700  # along a side of a map
_MOST_DOTS = 5000


def lake_report(bed: LakeBed, crs_name: str) -> Report:
    figures = [
        (tr("Water level"), numeral(bed.level, ",.2f", "m")),
        (tr("Volume"), numeral(bed.volume, ",.0f~3", "m³")),
        (tr("Area"), numeral(bed.area / si.HECTARE, ",.2f", "ha")),
        (tr("Greatest depth"), numeral(bed.depth.max(), ",.1f", "m")),
        (tr("Mean depth"), numeral(bed.volume / bed.area, ",.1f", "m")),
        (tr("Points used"), numeral(len(bed.soundings), ",")),
    ]
    summary = tr(
        "The bed is a smooth surface through the soundings. Half of the lake is within {half:,.1f} "
        "m of one, and all of it within {all:,.1f} m. A hole or a shoal between them is not seen.",
        half=np.median(bed.away),
        all=bed.away.max(),
    )
    maps = picture(
        tr("The depths, and how far each part is from a sounding"),
        partial(_draw, bed, crs_name),
        5.2,
    )
    return Report(tr("Lake bed from soundings"), summary, figures, [maps])


def _draw(bed: LakeBed, crs_name: str, figure: Any) -> None:
    frame = bed.grid.frame
    row, column = np.nonzero(bed.lake.is_wet)
    top, left = row.min() - 1, column.min() - 1
    shape = (row.max() - top + 2, column.max() - left + 2)
    step = max(shape) // _MOST_PIXELS + 1
    corners = frame.to_map(
        *np.mgrid[top : top + shape[0] : step, left : left + shape[1] : step] + 0.5
    )
    origin = corners.reshape(-1, 2).min(axis=0)
    east, north = np.moveaxis(frame.metric.local_metres(corners, origin), -1, 0)

    def draw_map(axes: Any, of_cells: Array, colours: str, label: str) -> None:
        values = np.full(shape, np.nan)
        values[row - top, column - left] = of_cells
        bands = axes.contourf(east, north, values[::step, ::step], 10, cmap=colours)
        figure.colorbar(bands, ax=axes, label=label, location="bottom", shrink=0.8)
        axes.set(facecolor=SAND)
        plan = MapView(axes, Backdrop.of(bed.grid, crs_name), origin)
        plan.draw_relief(has_contours=False)
        plan.finish(inches_wide=4)

    def draw_dots(axes: Any, points: Array, colour: str, label: str) -> None:
        if len(points):
            some = frame.metric.local_metres(points[:: len(points) // _MOST_DOTS + 1, :2], origin)
            axes.plot(*some.T, ".", color=colour, ms=1.5, label=label)

    depths, distances = figure.subplots(1, 2)
    draw_map(depths, bed.depth, "Blues", tr("Depth (m)"))
    draw_map(distances, bed.away, "YlOrRd", tr("Distance to the nearest point (m)"))
    draw_dots(depths, bed.soundings, RED, tr("Soundings"))
    draw_dots(depths, bed.lake.shoreline, INK, tr("Shoreline"))
    legend(depths)
    for handle in depths.get_legend().get_lines():
        handle.set_markersize(8)
