"""The headrace, when the intake or the forebay is moved. It follows the falling contour."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...arrays import Array
from ...libraries import LineString
from ..model.dem_site import DemSite
from ..model.site import CHANNEL_HALF_WIDTH, as_pairs
from ..search.contours import trace_one_contour
from ..sizing.route_ground import is_safe_for_a_tank
from .loose_route import LooseRoute, chainages, nearest_along, place_along
from .penstock import SHORTEST_SPAN, from_new_start

_STEP = 3.0  # m
_WINDING, _SPARE = 2.0, 60.0  # a contour is traced so many times as far as a line; and m more
_STRAIGHTNESS = 0.5  # m by which a span may leave the contour


def with_intake(old: LooseRoute, chainage: float) -> LooseRoute:
    """`chainage` is on the river. The forebay stays as near as the new level lets it."""
    intake = np.array([old.site.river_place(chainage)])
    new = replace(old, headrace=intake, is_canal=np.zeros(0, bool))
    length = _WINDING * (old.chainages[old.forebay] + abs(intake[0] - old.headrace[0])) + _SPARE
    if old.forebay and len(contour := _contour(new, old, length)) > 1:
        headrace = _straightened(_up_to(contour, _forebay_on(contour, old)))
        new = replace(new, headrace=headrace, is_canal=None)
    return from_new_start(old, new.headrace, new.is_canal)


@lru_cache(maxsize=1)  # a drag asks at each move of the mouse
def forebay_track(old: LooseRoute) -> Array:
    """The line on which the forebay can stand: the headrace, and then the contour beyond it."""
    contour = _contour(old, old, _WINDING * old.chainages[-1])
    if len(contour) < 2:
        return old.headrace
    beyond = contour[chainages(contour) > nearest_along(contour, old.headrace[-1]) + _STEP]
    return np.append(old.headrace[:-1], _straightened(np.append(old.headrace[-1], beyond)))


def with_forebay(old: LooseRoute, along: float) -> LooseRoute:
    """So many metres down `forebay_track`."""
    headrace = _up_to(forebay_track(old), max(along, SHORTEST_SPAN))
    if old.is_canal is None or along > old.chainages[old.forebay]:
        return from_new_start(old, headrace, None)
    return from_new_start(old, headrace, old.is_canal[: len(headrace) - 1])


def _contour(new: LooseRoute, old: LooseRoute, length: float) -> Array:
    """From the intake of `new`, on the bank of the forebay of `old`."""
    site, along = new.site, _STEP * np.arange(int(length / _STEP) + 2)
    water = new.water_level(along)
    if not isinstance(site, DemSite):  # the line is given, and falls away under the water
        places = new.headrace[0] - along
        is_near = water - site.ground(places) <= new.brief.rules.max_support
        return places[np.logical_and.accumulate(is_near | (along == 0))]
    bank = 1 if _left_of_the_river(site, old.headrace[-1:])[0] >= 0 else -1
    contour = trace_one_contour(site, new.intake, bank, water - new.habits.water_height, _STEP)
    # Where a bridge or a canopy closes the valley, the contour turns back along the other bank.
    is_on_bank = bank * _left_of_the_river(site, contour) > -CHANNEL_HALF_WIDTH
    return contour[np.logical_and.accumulate(is_on_bank)]


def _left_of_the_river(site: DemSite, places: Array) -> Array:
    """In m, looking downstream."""
    beside = site.nearest_river(places)[0]
    return ((places - site.river_place(beside)) / site.downstream(beside)).imag


def _forebay_on(contour: Array, old: LooseRoute) -> float:
    """The chainage that is nearest to the old forebay, and above the floods if any is."""
    nearest, at = nearest_along(contour, old.headrace[-1]), chainages(contour)
    conditions = old.site.conditions(contour, old.brief.rules.flood_height)
    is_safe = is_safe_for_a_tank(contour, conditions, contour[0], spare=0.0)
    if np.interp(nearest, at, is_safe) == 1 or not is_safe.any():
        return max(nearest, SHORTEST_SPAN)
    return float(at[is_safe][np.abs(contour[is_safe] - old.headrace[-1]).argmin()])


def _up_to(line: Array, along: float) -> Array:
    at = chainages(line)
    is_kept = at < min(along, at[-1]) - SHORTEST_SPAN / 2
    is_kept[0] = True
    return np.append(line[is_kept], place_along(line, along))


def _straightened(line: Array) -> Array:
    if len(line) < 3:
        return line
    simple = LineString(as_pairs(line)).simplify(_STRAIGHTNESS, preserve_topology=False)
    return np.array(simple.coords) @ np.array([1, 1j])
