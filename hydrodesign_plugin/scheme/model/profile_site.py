"""A site whose ground is one surveyed line."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...arrays import Array, subdivided
from ...terrain.exclusions import Exclusions
from ...terrain.lines import points_along, project
from ...terrain.rivers.profile import Profile
from .site import LEAST_SLOPE_BASE, UNSEEN_WEIR, Conditions, Site


class ProfileSite(Site):
    """A surveyed line, of which nothing to either side is known. A place is its chainage.

    The water is taken at one point of the line and returns at a lower one.
    """

    def __init__(self, profile: Profile, excluded: Any = None) -> None:
        self.river, self.cell_size, self.metric = profile, profile.cell_size, profile.metric
        self.exclusions = Exclusions(excluded)
        flat = np.column_stack([profile.chainage, np.zeros_like(profile.chainage)])
        self._plan = flat if profile.plan is None else profile.plan

    def ground(self, places: Array) -> Array:
        is_on_line = (places.real >= 0) & (places.real <= self.river.length)
        return np.where(is_on_line, self.river.ground(places.real), np.nan)

    def river_level(self, chainage: Any) -> Any:
        return self.river.ground(chainage)

    def conditions(self, places: Array, flood_height: float) -> Conditions:
        """The slope along the line stands for that of the hillside."""
        reach, chainage = LEAST_SLOPE_BASE / 2, places.real
        ends = [np.clip(chainage + step, 0, self.river.length) for step in (-reach, reach)]
        rise = np.abs(self.river.ground(ends[1]) - self.river.ground(ends[0]))
        far = np.full(places.shape, np.inf)
        return Conditions(rise / (2 * reach), far, far, np.zeros(places.shape))

    def river_place(self, chainage: Any) -> Any:
        return chainage + 0j

    def nearest_river(self, places: Array) -> tuple[Array, Array]:
        return places.real, np.zeros(places.shape)

    def outfall(self, places: Array, flood_height: float) -> Array:
        """The first place down the line that is `flood_height` lower; or else the line's end."""
        chainage = subdivided(self.river.chainage, self.sample_step / 2)
        levels, found = self.river.ground(chainage), []
        for place, level in zip(places.real, self.ground(places)):
            lower = np.flatnonzero((chainage < place - 1) & (levels <= level - flood_height - 1e-3))
            found.append(chainage[lower[-1]] if len(lower) else 0.0)
        return np.array(found)

    def weir_length(self, chainage: Array, height: float) -> Array:
        return np.full(chainage.shape, UNSEEN_WEIR)

    def to_map(self, places: Array) -> Array:
        return points_along(self._plan, self.river.chainage, places.real)

    def from_map(self, points: Array) -> Array:
        chainage = self.river.chainage
        return np.array([project(self._plan, chainage, one, self.metric)[0] for one in points]) + 0j

    def turns_between(self, start: complex, end: complex) -> Array:
        along = start.real - self.river.chainage[::-1]
        return along[(along > 0) & (along < (start - end).real) & (self.river.plan is not None)]

    def line_on_map(self, start: complex, end: complex) -> Array:
        """A span follows the surveyed line."""
        share = (self.river.chainage - start.real) / (end - start).real
        if self.river.plan is None:
            share = share[:0]
        share = np.concatenate([[0], np.sort(share[(share > 1e-6) & (share < 1 - 1e-6)]), [1]])
        return np.column_stack([self.to_map(start + share * (end - start)), share])
