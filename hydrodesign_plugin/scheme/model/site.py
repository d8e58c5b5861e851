"""The ground and the river, as the search and the sizing see them.

A place is a complex number: metres east, plus j times metres north, on a plane that is true to the
ground. So `abs(b - a)` is a distance, and multiplying by j turns a direction to the left.
"""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...terrain.exclusions import Exclusions
from ...terrain.metric import GroundMetric
from ...terrain.rivers.profile import Profile

CHANNEL_HALF_WIDTH = 3.0  # m from the river's line, within which a work stands in its bed
WEIR_FLOOD_REACH = 12.0  # m from a weir, within which its floods pass over a tank
LEAST_SLOPE_BASE = 4.0  # m; over less, a slope is that of a boulder and not of the hillside
HIGHEST_BED = 0.5  # m of ground above the river at an intake; more is a bridge, a canopy or a spur
UNSEEN_WEIR = 6.0  # m long, where the ground does not show the channel


@dataclass(frozen=True)
class Conditions:
    """What makes work easy or hard at each of some places."""

    slope: Array  # of the hillside, as rise over run
    freeboard: Array  # m of ground above the flood level of the nearest place on the river
    river_distance: Array  # m
    hollowness: Array  # the mean rise of the ground on both sides, along the contour, over its run

    @property
    def is_flooded(self) -> Array:
        return self.freeboard < 0

    @property
    def in_channel(self) -> Array:
        return self.river_distance < CHANNEL_HALF_WIDTH

    def __getitem__(self, index: Any) -> Conditions:
        return Conditions(*(values[index] for values in vars(self).values()))


class Site(ABC):
    """Chainages are along the river, and grow upstream."""

    river: Profile  # its corrected level
    cell_size: float | None  # m, of the DEM behind the ground; None for a survey
    exclusions: Exclusions  # in map coordinates
    metric: GroundMetric

    @abstractmethod
    def ground(self, places: Array) -> Array:
        """Levels in m; NaN where they are not known."""

    @abstractmethod
    def conditions(self, places: Array, flood_height: float) -> Conditions: ...

    @abstractmethod
    def river_place(self, chainage: Any) -> Any: ...

    @abstractmethod
    def nearest_river(self, places: Array) -> tuple[Array, Array]:
        """The chainage of the nearest place on the river, and the distance to it."""

    @abstractmethod
    def outfall(self, places: Array, flood_height: float) -> Array:
        """The chainage at which the water of a powerhouse at each place returns."""

    @abstractmethod
    def weir_length(self, chainage: Array, height: float) -> Array: ...

    @abstractmethod
    def to_map(self, places: Array) -> Array:
        """As (..., 2) map coordinates."""

    @abstractmethod
    def from_map(self, points: Array) -> Array: ...

    def turns_between(self, start: complex, end: complex) -> Array:
        """The metres from `start` at which a straight span turns on the map."""
        return np.zeros(0)

    def line_on_map(self, start: complex, end: complex) -> Array:
        """The vertices of a span, each as x, y and the share of the way along it."""
        return np.column_stack([self.to_map(np.array([start, end])), [0, 1]])

    def without_exclusions(self) -> Site:
        site = copy.copy(self)
        site.exclusions = Exclusions()
        return site

    def river_level(self, chainage: Any) -> Any:
        return np.interp(chainage, self.river.chainage, self.river.elevation)

    def has_water(self, chainage: Array) -> Array:
        """Whether water can run down to each chainage. A surveyed line may climb over a spur."""
        river = self.river
        lowest = np.minimum.accumulate(river.elevation[::-1])[::-1]
        upstream = np.minimum(np.searchsorted(river.chainage, chainage), len(lowest) - 1)
        return self.river_level(chainage) <= lowest[upstream] + HIGHEST_BED

    def distance_to(self, point: complex, places: Array) -> Array:
        """Metres on the ground from each place to a point of the map."""
        return self.metric.distance(self.to_map(places), np.array([point.real, point.imag]))

    @property
    def sample_step(self) -> float:
        """A spacing in m that misses no shape of the ground."""
        return float(np.clip((self.cell_size or 0) / 4, 0.5, 1.5))


def as_pairs(places: Array) -> Array:
    """Places as (..., 2) coordinates, for libraries that take no complex numbers."""
    return np.stack([places.real, places.imag], axis=-1)
