"""Elevation grids: where the cells lie, and what they hold."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...arrays import Array, Values
from ...errors import InputError
from ...i18n import number_list, numeral, tr
from ..metric import Extent, GroundMetric

MAX_CELLS = 60_000_000  # in memory at once
_MEASURED_COLUMNS = 9  # where the map's scale varies
_POINTS_ON_A_SIDE = 17


@dataclass(frozen=True)
class Window:
    """A rectangle of cells: its first row and column, and its size."""

    row: int
    column: int
    rows: int
    columns: int

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    def cut_from(self, values: Array) -> Array:
        return values[self.row : self.row + self.rows, self.column : self.column + self.columns]

    def holds(self, row: Array, column: Array) -> Array:
        down, across = row - self.row, column - self.column
        return (down >= 0) & (down < self.rows) & (across >= 0) & (across < self.columns)

    def within(self, outer: Window) -> Window:
        """The same cells, counted from the corner of `outer`."""
        return replace(self, row=self.row - outer.row, column=self.column - outer.column)

    def grown(self, margin: int, shape: tuple[int, int]) -> Window:
        """With `margin` more cells on each side, as far as a grid of this shape has them."""
        top, left = max(self.row - margin, 0), max(self.column - margin, 0)
        bottom = min(self.row + self.rows + margin, shape[0])
        right = min(self.column + self.columns + margin, shape[1])
        return Window(top, left, bottom - top, right - left)

    def widened(self, margin: int) -> Window:
        """With `margin` more cells on each side, even past the edges of a grid."""
        top, left = self.row - margin, self.column - margin
        return Window(top, left, self.rows + 2 * margin, self.columns + 2 * margin)

    def overlap(self, other: Window) -> Window | None:
        top, left = max(self.row, other.row), max(self.column, other.column)
        rows = min(self.row + self.rows, other.row + other.rows) - top
        columns = min(self.column + self.columns, other.column + other.columns) - left
        return Window(top, left, rows, columns) if rows > 0 and columns > 0 else None

    def middle(self, side: int) -> Window:
        """The part at its centre that is at most `side` cells along each side."""
        rows, columns = min(self.rows, side), min(self.columns, side)
        top, left = self.row + (self.rows - rows) // 2, self.column + (self.columns - columns) // 2
        return Window(top, left, rows, columns)

    def squares(self, side: int) -> Iterator[Window]:
        """It cut into squares, row by row. Those at its far edges may be smaller."""
        bottom, right = self.row + self.rows, self.column + self.columns
        for top in range(self.row, bottom, side):
            for left in range(self.column, right, side):
                yield Window(top, left, min(side, bottom - top), min(side, right - left))

    def joined(self, other: Window) -> Window:
        """The smallest window that holds both."""
        top, left = min(self.row, other.row), min(self.column, other.column)
        bottom = max(self.row + self.rows, other.row + other.rows)
        right = max(self.column + self.columns, other.column + other.columns)
        return Window(top, left, bottom - top, right - left)

    def check_size(self) -> None:
        if self.cells > MAX_CELLS:
            raise InputError(
                tr(
                    "This needs {cells:,} cells of the DEM in memory, and the limit is {limit:,}. "
                    "Clip the DEM (Raster ▸ Extraction ▸ Clip Raster by Extent) or resample it to "
                    "larger cells (Raster ▸ Projections ▸ Warp).",
                    cells=self.cells,
                    limit=MAX_CELLS,
                )
            )


@dataclass(frozen=True)
class Frame:
    """The place of a grid on the map. Row and column 0.0 are the first cell's outer corner."""

    shape: tuple[int, int]
    transform: tuple[float, ...]  # GDAL's six geotransform terms
    metric: GroundMetric = field(default_factory=GroundMetric.uniform)

    def to_map(self, row: Values, column: Values) -> Array:
        """Map points as (..., 2)."""
        x0, x_column, x_row, y0, y_column, y_row = self.transform
        x, y = x0 + column * x_column + row * x_row, y0 + column * y_column + row * y_row
        return np.stack([x, y], axis=-1)

    def to_cell(self, points: Array) -> tuple[Array, Array]:
        """The rows and columns of map points, with their fractions."""
        x0, x_column, x_row, y0, y_column, y_row = self.transform
        dx, dy = points[..., 0] - x0, points[..., 1] - y0
        determinant = x_column * y_row - x_row * y_column
        return (
            (x_column * dy - y_column * dx) / determinant,
            (y_row * dx - x_row * dy) / determinant,
        )

    def cell_of(self, points: Array) -> tuple[Array, Array]:
        """The row and column of the cell under each point, or of the nearest at the edge."""
        (row, column), (rows, columns) = self.to_cell(points), self.shape
        return np.clip(row, 0, rows - 1).astype(int), np.clip(column, 0, columns - 1).astype(int)

    def shares_cell(self, points: Array, others: Array) -> Array:
        """Whether each point lies in the same cell as any of the others."""
        own, taken = (np.ravel_multi_index(self.cell_of(p), self.shape) for p in (points, others))
        return np.isin(own, taken)

    @property
    def whole(self) -> Window:
        return Window(0, 0, *self.shape)

    @property
    def extent(self) -> Extent:
        rows, columns = self.shape
        return extent_of(
            self.to_map(np.array([0, 0, rows, rows]), np.array([0, columns, 0, columns]))
        )

    def outline(self, margin: float = 0) -> Array:
        """Map points round its edge, or `margin` cells outside it. In another CRS they bend."""
        along, same = np.linspace(0, 1, _POINTS_ON_A_SIDE), np.ones(_POINTS_ON_A_SIDE)
        down = np.concatenate([0 * same, along, same, 1 - along])
        across = np.concatenate([along, same, 1 - along, 0 * same])
        rows, columns = np.add(self.shape, 2 * margin)
        return self.to_map(down * rows - margin, across * columns - margin)

    def step_length(self, down: int, across: int, row: Values | None = None) -> Array:
        """Ground metres of a move of so many cells, at `row` or at the grid's centre."""
        place = self.to_map(self.shape[0] / 2 if row is None else row, self.shape[1] / 2)
        dx, dy = self.to_map(down, across) - self.to_map(0, 0)
        return self.metric.length(place[..., 0], place[..., 1], dx, dy)

    @property
    def cell_sides(self) -> tuple[float, float]:
        """Ground metres along a cell's shorter and longer side."""
        short, long = sorted(float(self.step_length(*move)) for move in ((0, 1), (1, 0)))
        return short, long

    def cell_areas(self, window: Window | None = None) -> Array:
        """Ground square metres of the cells, in an array that broadcasts to the grid or window."""
        _, x_column, x_row, _, y_column, y_row = self.transform
        window, columns = window or self.whole, self.shape[1]
        # Scale changes smoothly: measure a few columns and interpolate between them.
        measured = np.linspace(0, columns - 1, 1 if self.metric.is_uniform else _MEASURED_COLUMNS)
        place = self.to_map(window.row + np.arange(window.rows)[:, None] + 0.5, measured + 0.5)
        areas = self.metric.area_scale(place[..., 0], place[..., 1])
        areas = areas * abs(x_column * y_row - x_row * y_column)
        if self.metric.is_uniform:
            return areas
        position = np.interp(
            window.column + np.arange(window.columns), measured, range(len(measured))
        )
        before = np.minimum(position.astype(int), len(measured) - 2)
        return areas[:, before] + np.diff(areas)[:, before] * (position - before)

    def window_around(self, points: Array, margin: int) -> Window:
        """The cells under `points` and `margin` more on each side, clipped to the grid."""

        def span(along: Array, size: int) -> list[int]:
            first, last = int(along.min()) - margin, int(along.max()) + margin
            return np.clip([first, last + 1], 0, size).tolist()

        (row, column), (rows, columns) = self.to_cell(points), self.shape
        (top, bottom), (left, right) = span(row, rows), span(column, columns)
        return Window(top, left, bottom - top, right - left)

    def clipped(self, window: Window) -> Frame:
        x0, y0 = self.to_map(window.row, window.column).tolist()
        transform = (x0, *self.transform[1:3], y0, *self.transform[4:])
        return replace(self, shape=(window.rows, window.columns), transform=transform)

    def covers(self, points: Array) -> Array:
        rounding = 1e-6
        inside = np.ones(len(points), bool)
        for along, size in zip(self.to_cell(points), self.shape):
            inside &= (along >= -rounding) & (along <= size + rounding)
        return inside

    def check_covers(self, points: Array, what: str) -> None:
        if not self.covers(points).all():
            raise InputError(
                tr(
                    "{what} does not overlap the DEM, or leaves it. In the DEM's CRS it lies at "
                    "{place}, and the DEM covers {extent}. Check the CRS of both, or keep it "
                    "inside the DEM.",
                    what=what,
                    place=_describe(extent_of(points)),
                    extent=_describe(self.extent),
                )
            )


def _no_points() -> Array:
    return np.empty((0, 2))


@dataclass(frozen=True)
class Grid:
    """Elevations in metres, NaN where there is no data."""

    frame: Frame
    elevation: Array
    repaired: Array = field(default_factory=_no_points)  # the centres of the cells filled in

    def check_has_data(self) -> None:
        if np.isnan(self.elevation).all():
            raise no_data_error()

    def sample(self, points: Array) -> Array:
        """Elevations at map points, bilinear between the centres of the four nearest cells.

        A cell with no data is left out of the mean; if it is under the point, the result is NaN.

        >>> grid = Grid(Frame((2, 2), (0, 10, 0, 20, 0, -10)), np.array([[1.0, 2.0], [3.0, 8.0]]))
        >>> grid.sample(np.array([[7.5, 15.0], [10.0, 10.0]])).tolist()
        [1.25, 3.5]
        """
        row, column = self.frame.to_cell(points)
        rows, columns = self.frame.shape
        (top, down), (left, across) = _bracket(row, rows), _bracket(column, columns)
        total, weights = np.zeros(len(points)), np.zeros(len(points))
        bottom, right = np.minimum(top + 1, rows - 1), np.minimum(left + 1, columns - 1)
        for near_row, row_weight in ((top, 1 - down), (bottom, down)):
            for near_column, column_weight in ((left, 1 - across), (right, across)):
                value = self.elevation[near_row, near_column]
                total += np.nan_to_num(value) * column_weight * row_weight
                weights += np.isfinite(value) * column_weight * row_weight
        under = self.elevation[self.cell_of(points)]
        return np.where(np.isnan(under), np.nan, total / np.maximum(weights, 1e-9))

    def cell_of(self, points: Array) -> tuple[Array, Array]:
        return self.frame.cell_of(points)


@dataclass(frozen=True)
class Dem:
    """A grid that may be too large for memory, read a window at a time."""

    frame: Frame
    read_elevation: Callable[[Window], Array]
    repaired: Callable[[], Array] = _no_points  # the centres of the cells filled in so far
    # What the repair has found, by square. Findings from another process may be added to it.
    inspected: dict[Window, Any] = field(default_factory=dict)
    read_unrepaired: Callable[[Window], Array] | None = None  # if `read_elevation` repairs

    @classmethod
    def of(cls, grid: Grid) -> Dem:
        return cls(grid.frame, lambda window: window.cut_from(grid.elevation))

    def read(self, window: Window) -> Grid:
        window.check_size()
        elevation, repaired = self.read_elevation(window), self.repaired()
        is_inside = window.holds(*self.frame.cell_of(repaired))
        return Grid(self.frame.clipped(window), elevation, repaired[is_inside])

    def glimpse(self, window: Window, most: int) -> Grid:
        """For a picture: at most so many cells along a side, and with no repair to report."""
        read, step = self.read_unrepaired or self.read_elevation, -(-max(window.shape) // most)
        frame = self.frame.clipped(window)
        if step == 1:
            return Grid(frame, read(window))
        rows = range(window.row, window.row + window.rows, step)
        strips = (read(Window(row, window.column, 1, window.columns)) for row in rows)
        coarse = np.array([strip[0, ::step] for strip in strips])
        # Each large cell is centred on the small one that it stands for.
        x0, y0 = frame.to_map((1 - step) / 2, (1 - step) / 2).tolist()
        _, x_column, x_row, _, y_column, y_row = (step * term for term in frame.transform)
        transform = x0, x_column, x_row, y0, y_column, y_row
        return Grid(
            replace(frame, shape=(len(coarse), coarse.shape[1]), transform=transform), coarse
        )

    def is_repaired(self, points: Array) -> Array:
        """Whether the cell under each point, which must have been read, was filled in."""
        return self.frame.shares_cell(points, self.repaired())


def no_data_error() -> InputError:
    return InputError(
        tr("The DEM has no elevations here, only nodata. Choose another DEM or area.")
    )


def extent_of(points: Array) -> Extent:
    (west, south), (east, north) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return west, south, east, north


def describe_place(point: Array) -> str:
    return number_list([f"x {numeral(point[0], '.8g')}", f"y {numeral(point[1], '.8g')}"])


def _describe(extent: Extent) -> str:
    west, south, east, north = (numeral(value, ".9g") for value in extent)
    if (west, south) == (east, north):
        return number_list([f"x {west}", f"y {south}"])
    return number_list([f"x {west} … {east}", f"y {south} … {north}"])


def _bracket(position: Array, size: int) -> tuple[Array, Array]:
    """The cell centre before each position, and the share of the way to the next."""
    centred = np.clip(position - 0.5, 0, size - 1)
    before = centred.astype(int)
    return before, centred - before
