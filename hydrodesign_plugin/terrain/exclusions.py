"""Land that a pipe may not touch."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..libraries import LineString, Point, prep
from ..monitor import Monitor


@dataclass(frozen=True)
class Exclusions:
    area: Any = None  # a Shapely geometry in map coordinates

    @cached_property
    def _prepared(self) -> Any:
        return prep(self.area)

    def cross(self, line: Array) -> bool:
        return self.area is not None and self._prepared.intersects(LineString(line))

    def contain(self, line: Array) -> Array:
        """Which vertices of a line are on excluded land."""
        if len(line) < 2 or not self.cross(line):
            return np.zeros(len(line), bool)
        return np.array([self._prepared.intersects(Point(place)) for place in line.tolist()])

    def cut(self, start: Array, end: Array, monitor: Monitor) -> Array:
        """Which of many segments cut an outline. Shapely 1.8 has no bulk test."""
        cuts = np.zeros(len(start), bool)
        if self.area is None or not len(start):
            return cuts
        origin = start[0]
        start, end = ((points - origin) @ [1, 1j] for points in (start, end))
        outline, step = self.area.boundary, end - start
        for ring in getattr(outline, "geoms", [outline]):
            corners = (np.array(ring.coords)[:, :2] - origin) @ [1, 1j]
            # Only segments that pass through the ring's bounding circle can cut it.
            centre = corners.mean()
            share = np.clip(
                ((centre - start) * step.conj()).real / np.maximum(np.abs(step) ** 2, 1e-30), 0, 1
            )
            near = np.flatnonzero(
                ~cuts & (np.abs(start + share * step - centre) <= np.abs(corners - centre).max())
            )
            a, b = start[near], end[near]
            for c, d in zip(corners, corners[1:]):
                monitor.progress(1)
                cuts[near] |= (_turn(a, b, c) * _turn(a, b, d) <= 0) & (
                    _turn(c, d, a) * _turn(c, d, b) <= 0
                )
        return cuts


def _turn(start: Any, end: Any, point: Any) -> Array:
    return np.sign(((end - start).conjugate() * (point - start)).imag)
