"""Tabulated relations, read along straight lines between their rows."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Values, cumulative
from ..errors import InputError
from ..i18n import tr


@dataclass(frozen=True)
class Relation:
    """y by rising x. Beyond either end, y stays as it is there."""

    x: Array
    y: Array

    @classmethod
    def constant(cls, value: float) -> Relation:
        return cls(np.zeros(1), np.array([value]))

    @property
    def is_constant(self) -> bool:
        return bool(np.ptp(self.y) == 0)

    def __call__(self, x: Values) -> Array:
        return np.interp(x, self.x, self.y)

    def lookup(self) -> Callable[[float], float]:
        """The same for one number at a time, ten times faster than through NumPy."""
        xs, lines = self.x.tolist(), _lines(self.x, self.y)

        def look_up(x: float) -> float:
            x0, y0, slope = lines[bisect_right(xs, x)]
            return y0 + slope * (x - x0)

        return look_up


@dataclass(frozen=True)
class StageStorage:
    """Level, water area and volume of a pool. Level and volume both rise from row to row."""

    level: Array
    area: Array
    volume: Array
    bed_level: float  # of the table's lowest row, even if that holds no water
    source: str = ""

    def volume_at(self, level: Values) -> Array:
        return np.interp(level, self.level, self.volume)

    def level_at(self, volume: Values) -> Array:
        return np.interp(volume, self.volume, self.level)

    def check_level(self, level: float, name: str) -> None:
        low, high = self.bed_level, self.level[-1]
        if not low - 1e-3 <= level <= high + 1e-3:  # a level may be copied rounded
            raise InputError(
                tr(
                    "{name}, {level:g} m, is outside {source}, which runs from {low:g} to "
                    "{high:g} m. Give an elevation in that range, or extend the curve.",
                    name=name,
                    level=level,
                    source=self.source,
                    low=low,
                    high=high,
                )
            )

    def lookup(self) -> Callable[[float], tuple[float, float]]:
        """Level and area by volume, for one number at a time."""
        volumes = self.volume.tolist()
        lines = [
            (*level, *area[1:])
            for level, area in zip(_lines(self.volume, self.level), _lines(self.volume, self.area))
        ]

        def look_up(volume: float) -> tuple[float, float]:
            start, level, rise, area, spread = lines[bisect_right(volumes, volume)]
            return level + rise * (volume - start), area + spread * (volume - start)

        return look_up


def volumes_from_areas(level: Array, area: Array) -> Array:
    """Each layer as a frustum, from the lowest row up."""
    lower, upper = area[:-1], area[1:]
    return cumulative(np.diff(level) * (lower + upper + np.sqrt(lower * upper)) / 3)


def volume_bounds(level: Array, area: Array) -> tuple[float, float]:
    """The least and the most that any basin with these areas holds from first row to last."""
    lower, upper, depth = area[:-1], area[1:], np.diff(level)
    return float(depth @ np.minimum(lower, upper)), float(depth @ np.maximum(lower, upper))


def _lines(x: Array, y: Array) -> list[tuple[float, float, float]]:
    """A point and a slope for each place that `bisect_right` can give."""
    slopes = [0.0, *(np.diff(y) / np.diff(x)).tolist(), 0.0]
    return list(zip([float(x[0]), *x.tolist()], [float(y[0]), *y.tolist()], slopes))
