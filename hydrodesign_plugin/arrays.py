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
