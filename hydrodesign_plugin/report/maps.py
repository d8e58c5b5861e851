"""What every map of a report shares: relief, coordinates, a scale bar and a north arrow."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..i18n import numeral, tr
from ..terrain.metric import GroundMetric
from ..terrain.raster.grid import Dem, Grid
from ..units import LENGTH_UNITS
from .canvas import EARTH, INK, legend, picture
from .page import Picture

LABEL_BOX = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": "none", "alpha": 0.85}

_SHAPE, _MARGIN, _LEAST_MARGIN = 1.75, 0.2, 15.0  # width over height; of the extent; m
_PIXELS, _CONTOURS = 420, 18
_ROUND_STEPS = [1, 2, 5, 10]
_INCHES_FOR_A_TICK = 1.3
_LONGEST_UNIT = 2000.0  # m; a longer unit of the map is a degree
_KM = LENGTH_UNITS["km"].to_si


@dataclass(frozen=True)
class Backdrop:
    """What a map is drawn on."""

    metric: GroundMetric
    crs_name: str = ""
    dem: Dem | None = None  # read only when the map is drawn
    to_dem: Callable[[Array], Array] = np.asarray  # takes points to the DEM's CRS

    @classmethod
    def of(cls, grid: Grid, crs_name: str) -> Backdrop:
        return cls(grid.frame.metric, crs_name, Dem.of(grid))


@dataclass(frozen=True)
class MapView:
    """A map in a plot whose axes are metres on the ground from `origin`, so that it is to scale."""

    axes: Any
    backdrop: Backdrop
    origin: Array

    def local(self, points: Array) -> Array:
        """East and north in the plot, as (2, ...), of points of the map as (..., 2)."""
        metres = self.backdrop.metric.local_metres(points[..., :2], self.origin)
        return np.moveaxis(metres, -1, 0)

    @property
    def _unit_steps(self) -> Array:
        """A row for a unit of x, and one for a unit of y: the metres east and north that it is."""
        return self.local(self.origin + np.eye(2)).T

    def to_map(self, metres: Array) -> Array:
        return metres @ np.linalg.inv(self._unit_steps) + self.origin

    def show(self, points: Array) -> None:
        """Fit the view round these points of the map, and draw the relief in it."""
        metres = self.local(points).T
        middle, size = (metres.min(axis=0) + metres.max(axis=0)) / 2, np.ptp(metres, axis=0)
        height = max(size[1], size[0] / _SHAPE)
        half = (height / 2 + max(_MARGIN * height, _LEAST_MARGIN)) * np.array([_SHAPE, 1])
        (west, south), (east, north) = middle - half, middle + half
        self.axes.set(xlim=(west, east), ylim=(south, north))
        self.draw_relief()

    def draw_relief(self, has_contours: bool = True) -> None:
        """Under all else, in the view as it is now."""
        from matplotlib.colors import LightSource

        (west, east), (south, north) = self.axes.get_xlim(), self.axes.get_ylim()
        self.axes.set(xlim=(west, east), ylim=(south, north))  # or the relief would move them
        pixel = max(east - west, north - south) / _PIXELS
        x = np.linspace(west, east, int((east - west) / pixel) + 2)
        y = np.linspace(south, north, int((north - south) / pixel) + 2)
        ground, cell_size = self._ground(x, y)
        if not np.isfinite(ground).any():
            return
        # Slopes over a whole cell hide the facets between the cells' centres.
        reach = max(round(cell_size / pixel / 2), 1)
        wide = np.pad(ground, reach, mode="reflect", reflect_type="odd")
        inner, run = slice(reach, -reach), 2 * reach * pixel
        to_east = (wide[inner, 2 * reach :] - wide[inner, : -2 * reach]) / run
        to_north = (wide[2 * reach :, inner] - wide[: -2 * reach, inner]) / run
        normal = np.stack([-to_east, -to_north, np.ones(ground.shape)], axis=-1)
        light = normal @ LightSource(315, 45).direction / np.linalg.norm(normal, axis=-1)
        extent = west, east, south, north
        self.axes.imshow(light, "gray", vmin=-0.9, vmax=1, origin="lower", extent=extent, zorder=0)
        if has_contours and np.nanmax(ground) > np.nanmin(ground):
            style = {"colors": EARTH, "linewidths": 0.5, "alpha": 0.8, "zorder": 0.5}
            contours = self.axes.contour(x, y, ground, _CONTOURS, **style)
            self.axes.clabel(
                contours,
                contours.levels[::3],
                fmt=lambda level: numeral(level, "g"),
                fontsize=7,
                zorder=0.6,
            )

    def _ground(self, x: Array, y: Array) -> tuple[Array, float]:
        """The levels at a lattice of the plot, NaN where unknown; and the size of their cells."""
        dem, levels = self.backdrop.dem, np.full((len(y), len(x)), np.nan)
        if dem is None:
            return levels, 0.0
        # Within one view, any two systems differ only by a linear change.
        corners = self.to_map(np.array([[x[0], y[0]], [x[-1], y[0]], [x[0], y[-1]]]))
        first, right, top = self.backdrop.to_dem(corners)
        across, up = np.linspace(0, right - first, len(x)), np.linspace(0, top - first, len(y))
        points = (first + across + up[:, None]).reshape(-1, 2)
        is_covered = dem.frame.covers(points)
        if not is_covered.any():
            return levels, 0.0
        try:
            grid = dem.glimpse(dem.frame.window_around(points[is_covered], 1), 2 * _PIXELS)
        except InputError:  # Python may ask for the report when the DEM's file has gone
            return levels, 0.0
        levels.flat[is_covered] = grid.sample(points[is_covered])
        return levels, grid.frame.cell_sides[1]

    def finish(self, inches_wide: float = 9.0) -> None:
        """Number the edges with the map's coordinates, and add the scale and north."""
        self.axes.set(xlim=self.axes.get_xlim(), ylim=self.axes.get_ylim(), aspect="equal")
        self._number_edges(max(int(inches_wide / _INCHES_FOR_A_TICK), 2))
        self._add_scale_bar()
        self._add_north_arrow()

    def _number_edges(self, most_across: int) -> None:
        from matplotlib.ticker import MaxNLocator

        (west, east), (south, north) = self.axes.get_xlim(), self.axes.get_ylim()
        corner, *ends = self.to_map(np.array([[west, south], [east, south], [west, north]]))
        edges = (self.axes.xaxis, west, east, most_across), (self.axes.yaxis, south, north, 5)
        for index, (axis, low, high, most) in enumerate(edges):
            first, last = corner[index], ends[index][index]
            ticks = MaxNLocator(most, steps=_ROUND_STEPS).tick_values(first, last)
            decimals = max(-int(np.floor(np.log10(1.01 * (ticks[1] - ticks[0])))), 0)
            ticks = ticks[(ticks >= first) & (ticks <= last)]
            axis.set_ticks(np.interp(ticks, [first, last], [low, high]))
            axis.set_ticklabels([numeral(tick + 0, f".{decimals}f") for tick in ticks], fontsize=9)
        across, up = tr("Easting"), tr("Northing")
        if self._unit_steps[1, 1] > _LONGEST_UNIT:
            across, up = tr("Longitude (°)"), tr("Latitude (°)")
        system = self.backdrop.crs_name or tr("no CRS")
        self.axes.set(xlabel=f"{across}, {system}", ylabel=up)

    def _add_scale_bar(self) -> None:
        from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

        width, height = np.ptp(self.axes.get_xlim()), np.ptp(self.axes.get_ylim())
        decade = 10 ** np.floor(np.log10(width / 4))
        length = max(step * decade for step in _ROUND_STEPS if step * decade <= width / 3.99)
        label = numeral(length, "g", "m") if length < _KM else numeral(length / _KM, "g", "km")
        bar = AnchoredSizeBar(
            self.axes.transData,
            length,
            label,
            "lower left",
            pad=0.4,
            borderpad=0.4,
            size_vertical=min(width, height) / 120,
            color=INK,
            fontproperties={"size": 9},
        )
        bar.patch.set(alpha=0.85, linewidth=0)
        self.axes.add_artist(bar)

    def _add_north_arrow(self) -> None:
        """It points along the grid's lines of equal x."""
        north = self._unit_steps[1] / np.linalg.norm(self._unit_steps[1])
        self.axes.annotate(
            "N",
            (0.955, 0.97),
            -34 * north,
            xycoords="axes fraction",
            textcoords="offset points",
            ha="center",
            weight="bold",
            color=INK,
            bbox=LABEL_BOX,
            arrowprops={"arrowstyle": "-|>", "color": INK, "lw": 1.5},
            zorder=7,
        )


def map_picture(
    description: str,
    backdrop: Backdrop,
    points: Array,
    draw: Callable[[MapView], None],
    height: float = 6.2,
) -> Picture:
    """A map that takes in `points`, on which `draw` plots what the legend is to name."""

    def draw_figure(figure: Any) -> None:
        plan = MapView(figure.subplots(), backdrop, points[len(points) // 2, :2])
        plan.show(points)
        draw(plan)
        plan.finish()
        legend(plan.axes)

    return replace(picture(description, draw_figure, height), is_map=True)
