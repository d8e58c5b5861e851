"""A site whose ground is a DEM."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array, subdivided
from ...libraries import cKDTree, map_coordinates
from ...terrain.exclusions import Exclusions
from ...terrain.raster.grid import Dem, Grid
from ...terrain.rivers.profile import Profile
from .site import LEAST_SLOPE_BASE, UNSEEN_WEIR, Conditions, Site, as_pairs

_BANKS = 550.0  # m of the DEM that are read on each side of the river
_GULLY_REACH = 10.0  # m along the contour, to each side
_RIVER_SPACING = 1.0  # m between the points at which the nearest place on the river is sought
_SHORTEST_WEIR, _LONGEST_WEIR = 3.0, 20.0  # m
_WATERS_EDGE = 0.1  # m
_COARSEST_FOR_WEIRS = 10.1  # m; larger cells do not show the channel


def ground_around(dem: Dem, line: Array) -> Grid:
    return dem.read(dem.frame.window_around(line[:, :2], int(_BANKS / dem.frame.cell_sides[0]) + 2))


class DemSite(Site):
    """A river on a DEM, whose banks are known."""

    def __init__(self, grid: Grid, line: Array, excluded: Any = None) -> None:
        """`line` has the x, y and corrected level of each vertex of the river, going upstream."""
        self.grid, self.line, self.metric = grid, line, grid.frame.metric
        self.exclusions = Exclusions(excluded)
        self.cell_size: float = grid.frame.cell_sides[1]
        self._origin = line[len(line) // 2, :2]
        self._to_metres = self.metric.local_metres(self._origin + np.eye(2), self._origin)
        self._to_map_units = np.linalg.inv(self._to_metres)
        self._vertices = self.from_map(line[:, :2])
        chainage = np.concatenate([[0], np.cumsum(np.abs(np.diff(self._vertices)))])
        self.river = Profile(chainage, line[:, 2], line[:, :2], self.metric, self.cell_size)
        # The row and column of a place, counted between cell centres, are linear in x and y.
        cells = np.array(grid.frame.to_cell(self.to_map(np.array([0, 1000, 1000j])))) - 0.5
        self._cell_at_origin, self._cell_steps = cells[:, :1], (cells[:, 1:] - cells[:, :1]) / 1000
        self._cell_terms = np.hstack([self._cell_at_origin, self._cell_steps]).tolist()

    def to_map(self, places: Array) -> Array:
        return np.stack([places.real, places.imag], axis=-1) @ self._to_map_units + self._origin

    def from_map(self, points: Array) -> Array:
        return (points - self._origin) @ self._to_metres @ np.array([1, 1j])

    def ground(self, places: Array) -> Array:
        flat = places.ravel()
        cells = self._cell_steps[:, :1] * flat.real + self._cell_steps[:, 1:] * flat.imag
        cells += self._cell_at_origin
        levels = map_coordinates(self.grid.elevation, cells, float, order=1, cval=np.nan)
        return levels.reshape(places.shape)

    def level_at(self, place: complex) -> float:
        """`ground` at one place, many times as quickly as with an array of one."""
        row, column = [first + x * place.real + y * place.imag for first, x, y in self._cell_terms]
        (rows, columns), level = self.grid.elevation.shape, self.grid.elevation.item
        if not (0 <= row < rows - 1 and 0 <= column < columns - 1):
            return math.nan
        top, left, down, across = int(row), int(column), row % 1, column % 1
        upper = level(top, left) * (1 - across) + level(top, left + 1) * across
        lower = level(top + 1, left) * (1 - across) + level(top + 1, left + 1) * across
        return upper + down * (lower - upper)

    def conditions(self, places: Array, flood_height: float) -> Conditions:
        ground, base = self.ground(places), max(self.cell_size, LEAST_SLOPE_BASE)
        near, far = (self._gradient(places, ground, reach) for reach in (base / 2, base))
        along_contour = 1j * np.exp(1j * np.angle(far)) * (reach := max(_GULLY_REACH, base))
        sides = self.ground(places + along_contour) + self.ground(places - along_contour)
        chainage, distance = self.nearest_river(places)
        return Conditions(
            slope=np.maximum(np.abs(near), np.abs(far)),
            freeboard=ground - self.river_level(chainage) - flood_height,
            river_distance=distance,
            hollowness=np.nan_to_num(sides / 2 - ground) / reach,
        )

    def _gradient(self, places: Array, ground: Array, reach: float) -> Array:
        """Uphill, from the ground `reach` m to each side; from one side at the edge of the data."""
        rises = []
        for step in (reach, 1j * reach):
            ahead, behind = self.ground(places + step) - ground, ground - self.ground(places - step)
            # Where one is NaN, both of these give the other.
            rises.append(np.nan_to_num(np.fmin(ahead, behind) + np.fmax(ahead, behind)))
        return (rises[0] + 1j * rises[1]) / (2 * reach)

    def river_place(self, chainage: Any) -> Any:
        return np.interp(chainage, self.river.chainage, self._vertices)

    def downstream(self, chainage: Array) -> Array:
        """The direction of the river, as a complex number of length 1."""
        reach = max(1.5 * self.cell_size, LEAST_SLOPE_BASE)  # a traced river is a staircase
        chord = self.river_place(chainage - reach) - self.river_place(chainage + reach)
        return np.exp(1j * np.angle(chord))

    @cached_property
    def _river_points(self) -> tuple[Array, Array, Any]:
        chainage = subdivided(self.river.chainage, _RIVER_SPACING)
        places = self.river_place(chainage)
        middles = (places[:-1] + places[1:]) / 2
        return chainage, places, cKDTree(as_pairs(middles), compact_nodes=True, leafsize=32)

    def nearest_river(self, places: Array) -> tuple[Array, Array]:
        chainage, points, tree = self._river_points
        segment = tree.query(as_pairs(places))[1]
        start, step = points[segment], points[segment + 1] - points[segment]
        share = np.clip(((places - start) / step).real, 0, 1)
        return chainage[segment] + share * np.abs(step), np.abs(start + share * step - places)

    def outfall(self, places: Array, flood_height: float) -> Array:
        return self.nearest_river(places)[0]

    def weir_length(self, chainage: Array, height: float) -> Array:
        """The width of the valley at the weir's crest."""
        if self.cell_size > _COARSEST_FOR_WEIRS:
            return np.full(chainage.shape, UNSEEN_WEIR)
        offsets, step = np.linspace(0, _LONGEST_WEIR, 81, retstep=True)
        crest, length = self.river_level(chainage)[:, None] + height, np.zeros(len(chainage))
        for side in (1j, -1j):
            across = side * self.downstream(chainage)[:, None] * offsets[1:]
            ground = self.ground(self.river_place(chainage)[:, None] + across)
            depth = np.minimum.accumulate(np.nan_to_num(crest - ground, nan=-1.0), axis=1)
            # Ground at about the crest's level counts in part, so that the length never jumps.
            length += step * np.clip(0.5 + depth / _WATERS_EDGE, 0, 1).sum(axis=1)
        return np.clip(length, _SHORTEST_WEIR, _LONGEST_WEIR)
