"""Array types and the few array routines that NumPy lacks."""

from __future__ import annotations

from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Values = Union[float, Array]


def cumulative(steps: Array) -> Array:
    """Running total that starts at zero, one longer than `steps`."""
    return np.concatenate([[0], np.cumsum(steps)])


def ranges(starts: Array, counts: Array) -> tuple[Array, Array]:
    """All of `range(start, start + count)` end to end, and which range each came from."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owner)) + (starts - cumulative(counts)[:-1])[owner], owner


def runs(mask: Array) -> list[tuple[int, int]]:
    """Start and stop (exclusive) of each run of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist()))


def grid_counts(points: Array, spacing: float) -> Array:
    return np.maximum(np.ceil(np.diff(points) / spacing - 1e-6), 1).astype(int)


def subdivided(points: Array, spacing: float) -> Array:
    """The points, with more between them no more than `spacing` apart."""
    counts = grid_counts(points, spacing)
    step, interval = ranges(np.zeros(len(counts), int), counts)
    return np.append(points[interval] + step * (np.diff(points) / counts)[interval], points[-1])


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20… or their tenths that is `least` or more."""
    decade = 10.0 ** np.floor(np.log10(least))
    return next(
        float(f"{step * decade:.1g}")
        for step in (1, 2, 5, 10)
        if step * decade >= least * (1 - 1e-9)
    )
