"""The headrace, when the intake or the forebay is moved. It follows the falling contour."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...arrays import Array
from ...libraries import LineString
from ...monitor import Monitor
from ..model.dem_site import DemSite
from ..model.site import as_pairs
from ..search.contours import trace_contours
from ..search.ends import Spots
from .loose_route import LooseRoute, chainages, nearest_along, place_along
from .penstock import SHORTEST_SPAN, from_new_start

_STEP = 3.0  # m
_STRAIGHTNESS = 0.5  # m by which a span may leave the contour


def with_intake(old: LooseRoute, chainage: float) -> LooseRoute:
    """`chainage` is on the river. The forebay stays as near as the new level lets it."""
    intake = np.array([old.site.river_place(chainage)])
    new = replace(old, headrace=intake, is_canal=np.zeros(0, bool))
    if old.forebay and len(contour := _contour(new, old)) > 1:
        along = max(nearest_along(contour, old.headrace[-1]), SHORTEST_SPAN)
        new = replace(new, headrace=_straightened(_up_to(contour, along)), is_canal=None)
    return from_new_start(old, new.headrace, new.is_canal)


@lru_cache(maxsize=1)  # a drag asks at each move of the mouse
def forebay_track(old: LooseRoute) -> Array:
    """The line on which the forebay can stand: the headrace, and then the contour beyond it."""
    contour = _contour(old, old)
    if len(contour) < 2:
        return old.headrace
    beyond = contour[chainages(contour) > nearest_along(contour, old.headrace[-1]) + _STEP]
    return np.append(old.headrace[:-1], _straightened(np.append(old.headrace[-1], beyond)))


def with_forebay(old: LooseRoute, along: float) -> LooseRoute:
    """So many metres down `forebay_track`."""
    headrace = _up_to(forebay_track(old), max(along, SHORTEST_SPAN))
    is_shorter = along <= old.chainages[old.forebay] and old.is_canal is not None
    is_canal = old.is_canal[: len(headrace) - 1] if is_shorter else None  # type: ignore[index]
    return from_new_start(old, headrace, is_canal)


def _contour(new: LooseRoute, old: LooseRoute) -> Array:
    """From the intake of `new`, on the bank of the forebay of `old`."""
    site, start = new.site, new.headrace[:1]
    length = 1.5 * abs(old.penstock[-1] - start[0]) + old.chainages[old.forebay]
    wanted = new.water_level(_STEP * np.arange(int(length / _STEP) + 2)) - new.habits.water_height
    intake = Spots(start, np.zeros(1), np.zeros(1), np.array([new.intake]))
    banks = trace_contours(site, intake, wanted, _STEP, Monitor())[0]
    contour = banks[0]
    if isinstance(site, DemSite):
        beside = site.nearest_river(old.headrace[-1:])[0]
        across = (old.headrace[-1] - site.river_place(beside)) / site.downstream(beside)
        contour = banks[int(across[0].imag < 0)]
    above = site.ground(contour) - wanted + new.habits.water_height
    is_known = np.isfinite(above)
    if not isinstance(site, DemSite):
        is_known &= above > -new.brief.rules.max_support
    return contour[np.logical_and.accumulate(is_known)]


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
