"""A plan of a pool, with its walls and the place where it spills."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Array
from ...i18n import tr
from ...terrain.pools.flood import Flood, is_under_water
from ...terrain.pools.storage import WallSize
from ..canvas import GREY, INK, ORANGE, RED, legend, picture
from ..maps import Backdrop, MapView
from ..page import Block, Heading

_MOST_PIXELS = 500  # along a side
_MARGIN = 0.12  # of the longer side
_NARROWEST = 0.6  # the shorter side, as a share of the longer


def wall_name(size: WallSize) -> str:
    if size.is_dike:
        return tr("Dike (feature {id})", id=size.feature)
    return tr("Dam (feature {id})", id=size.feature)


def plan_of_pool(
    flood: Flood, level: float, sizes: Sequence[WallSize], crs_name: str
) -> list[Block]:
    title = tr("Plan of the pool at the top level")
    return [Heading(title), picture(title, partial(_draw, flood, level, sizes, crs_name), 6)]


def plan_with_dam(
    flood: Flood, level: float, footprint: Any, crest: Any, crs_name: str
) -> list[Block]:
    """The dam's outlines are Shapely multipolygons on the map."""

    def draw(figure: Any) -> None:
        frame, outlines = flood.grid.frame, {tr("Dam"): footprint, tr("Crest"): crest}
        corners = np.vstack([part.exterior.coords for part in footprint.geoms])
        plan = _draw_pool(flood, level, np.column_stack(frame.to_cell(corners)), crs_name, figure)
        axes, local = plan.axes, plan.local
        for (name, outline), colour in zip(outlines.items(), (GREY, INK)):
            for part in outline.geoms:
                axes.fill(
                    *local(np.array(part.exterior.coords)), color=colour, label=name, zorder=4
                )
        legend(axes)

    title = tr("Plan of the pool at the top level")
    return [Heading(title), picture(title, draw, 6)]


def _draw_pool(flood: Flood, level: float, works: Array, crs_name: str, figure: Any) -> MapView:
    """Its view also takes in `works`, which are (row, column)."""
    frame, is_wet = flood.grid.frame, is_under_water(flood.joining_level, level)
    # The cells that a wall cuts are drawn whole, or the water would stop short of the wall.
    for cell in flood.cut_cells:
        if cell.joining_level < level:
            column, row = cell.polygon.centroid.coords[0]
            is_wet[int(row), int(column)] = True
    shown = _shown(works, is_wet)
    row, column = np.mgrid[shown]
    centres = frame.to_map(row + 0.5, column + 0.5)
    plan = MapView(figure.subplots(), Backdrop.of(flood.grid, crs_name), centres[0, 0])
    axes, (east, north), ground = plan.axes, plan.local(centres), flood.grid.elevation[shown]
    depth = np.where(is_wet[shown], level - ground, np.nan)
    water = axes.pcolormesh(east, north, depth, cmap="Blues", vmin=0, shading="nearest")
    figure.colorbar(
        water, cax=axes.inset_axes([1.03, 0, 0.03, 1]), label=tr("Depth at the top level (m)")
    )
    plan.draw_relief()
    plan.finish(inches_wide=min(5 * np.ptp(axes.get_xlim()) / np.ptp(axes.get_ylim()), 8))
    return plan


def _draw(
    flood: Flood, level: float, sizes: Sequence[WallSize], crs_name: str, figure: Any
) -> None:
    lines = [np.empty((0, 2)), *(wall.dam.vertices[:, ::-1] for wall in flood.walls)]
    plan = _draw_pool(flood, level, np.vstack(lines), crs_name, figure)
    frame, axes, local = flood.grid.frame, plan.axes, plan.local
    for wall, size in zip(flood.walls, sizes):
        line = local(frame.to_map(*wall.dam.samples.T[::-1]))
        colour, kind = (ORANGE, tr("Dike")) if size.is_dike else (INK, tr("Dam"))
        axes.plot(*line, color=colour, lw=3, label=kind)
        if len(sizes) > 1:
            _name_beside(axes, wall_name(size), line)
    if flood.spill and flood.spill.level <= level:
        place = local(flood.spill.place[None])
        axes.plot(*place, "v", color=RED, mec="white", ms=10, label=tr("Spill point"))
    if axes.lines:
        legend(axes, columns=3)


def _name_beside(axes: Any, name: str, line: Array) -> None:
    """Under the wall's southern end, or its middle if it runs east, so as not to hide it."""
    east, north = line
    at = len(east) // 2 if np.ptp(north) < np.ptp(east) / 4 else north.argmin()
    axes.annotate(
        name,
        line[:, at],
        xytext=(0, -9),
        textcoords="offset points",
        ha="center",
        va="top",
        size="small",
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 1.5},
    )


def _shown(works: Array, is_wet: Array) -> tuple[slice, slice]:
    """The rows and columns of the pool and its walls, with some land round them."""
    places = [works]
    if is_wet.any():
        rows, columns = np.flatnonzero(is_wet.any(axis=1)), np.flatnonzero(is_wet.any(axis=0))
        places.append(np.array([rows[[0, -1]], columns[[0, -1]]]).T)
    low, high = np.vstack(places).min(axis=0), np.vstack(places).max(axis=0)
    longer = (high - low).max()
    reach = np.maximum(high - low, _NARROWEST * longer) / 2 + _MARGIN * longer + 3
    top, left = np.maximum((low + high) / 2 - reach, 0).astype(int)
    bottom, right = np.minimum((low + high) / 2 + reach, is_wet.shape).astype(int)
    step = int(longer) // _MOST_PIXELS + 1
    return slice(top, bottom, step), slice(left, right, step)
