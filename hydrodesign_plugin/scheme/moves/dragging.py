"""Each move of a point, held to what can be sized. Points are numbered as in `LooseRoute`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Array, subdivided
from ..model.dem_site import DemSite
from ..model.sampling import SpanSamples
from ..model.site import Site
from .headrace import forebay_track, with_forebay, with_intake
from .loose_route import LooseRoute, nearest_along, place_along
from .penstock import SHORTEST_SPAN, with_powerhouse

_LEAST_HEAD = 1.0  # m
_CLOSEST = 0.02  # m between two points
_HALVINGS = 5


def moved(old: LooseRoute, point: int, place: complex) -> LooseRoute:
    """As near to `place` as the point can go."""
    if point == 0:
        return _slid_intake(old, old.site.nearest_river(np.array([place]))[0][0])
    if point == old.forebay:
        return _slid_forebay(old, nearest_along(forebay_track(old), place))
    start = old.places[point]
    if point == len(old.places) - 1:
        return _farthest(old, lambda share: with_powerhouse(old, start + share * (place - start)))
    return _farthest(old, lambda share: _with_bend_at(old, point, start + share * (place - start)))


def moved_in_section(old: LooseRoute, point: int, chainage: float, level: float) -> LooseRoute:
    """Each point slides along the line. Only a bend of the penstock takes the level."""
    shift = chainage - old.chainages[point]
    if point == 0:
        return _slid_intake(old, float(np.clip(old.intake - shift, 0, old.site.river.length)))
    if point == old.forebay:
        return _slid_forebay(old, chainage)
    if point == len(old.places) - 1:
        onwards = np.exp(1j * np.angle(old.places[-1] - old.places[-2]))
        end = place_along(old.places, max(chainage, old.chainages[old.forebay] + SHORTEST_SPAN))
        return moved(old, point, end + max(shift, 0) * onwards)
    before, here, after = old.chainages[point - 1 : point + 2]
    least, most = min(before + SHORTEST_SPAN / 2, here), max(after - SHORTEST_SPAN / 2, here)
    new = moved(old, point, place_along(old.places, float(np.clip(chainage, least, most))))
    if point < old.forebay:
        return new
    levels = new.bend_levels.copy()
    levels[point - old.forebay - 1] = min(level, old.intake_level)
    return replace(new, bend_levels=levels)


def with_bend(old: LooseRoute, chainage: float) -> tuple[LooseRoute, int | None]:
    """The same line with one more point, and its number; None if there is no room for one."""
    point = int(np.clip(np.searchsorted(old.chainages, chainage), 1, len(old.places) - 1))
    before, after = old.chainages[point - 1 : point + 1]
    if after - before < SHORTEST_SPAN:
        return old, None
    chainage = float(np.clip(chainage, before + SHORTEST_SPAN / 2, after - SHORTEST_SPAN / 2))
    place = place_along(old.places, chainage)
    if point <= old.forebay:
        is_canal = old.is_canal
        if is_canal is not None:
            is_canal = np.insert(is_canal, point - 1, is_canal[point - 1])
        headrace = np.insert(old.headrace, point, place)
        return replace(old, headrace=headrace, is_canal=is_canal), point
    level = np.interp(chainage, old.chainages[old.forebay :], old.penstock_levels)
    return replace(
        old,
        penstock=np.insert(old.penstock, point - old.forebay, place),
        bend_levels=np.insert(old.bend_levels, point - old.forebay - 1, level),
    ), point


def without_bend(old: LooseRoute, point: int) -> LooseRoute:
    if point < old.forebay:
        new = replace(old, headrace=np.delete(old.headrace, point), is_canal=_without(old, point))
    else:
        new = replace(
            old,
            penstock=np.delete(old.penstock, point - old.forebay),
            bend_levels=np.delete(old.bend_levels, point - old.forebay - 1),
        )
    return new if _can_be_sized(new) else old


def _without(old: LooseRoute, point: int) -> Array | None:
    """The joined span is a canal if the longer of its two was."""
    if old.is_canal is None:
        return None
    shorter = point - 1 + int(np.diff(old.chainages[point - 1 : point + 2]).argmin())
    return np.delete(old.is_canal, shorter)


def _slid_intake(old: LooseRoute, chainage: float) -> LooseRoute:
    def slid(share: float) -> LooseRoute:
        wanted = old.intake + share * (chainage - old.intake)
        return with_intake(old, _nearest_with_water(old.site, wanted))

    return _farthest(old, slid)


def _nearest_with_water(site: Site, chainage: float) -> float:
    if site.has_water(np.array(chainage)):
        return chainage
    along = subdivided(site.river.chainage, site.sample_step)
    along = along[site.has_water(along)]
    return float(along[np.abs(along - chainage).argmin()])


def _slid_forebay(old: LooseRoute, along: float) -> LooseRoute:
    start = old.chainages[old.forebay]
    return _farthest(old, lambda share: with_forebay(old, start + share * (along - start)))


def _with_bend_at(old: LooseRoute, point: int, place: complex) -> LooseRoute:
    """A bend of the penstock keeps its height above the ground, or its depth."""
    places = old.places.copy()
    places[point] = place
    levels = old.bend_levels.copy()
    if point > old.forebay:
        was, now = old.site.ground(np.array([old.places[point], place]))
        levels[point - old.forebay - 1] += now - was
    return replace(
        old, headrace=places[: old.forebay + 1], penstock=places[old.forebay :], bend_levels=levels
    )


def _farthest(old: LooseRoute, move: Callable[[float], LooseRoute]) -> LooseRoute:
    """The whole move, or else the greatest share of it that leaves a route that can be sized."""
    if _can_be_sized(whole := move(1.0)):
        return whole
    best, low, high = old, 0.0, 1.0
    for _ in range(_HALVINGS):
        share = (low + high) / 2
        if _can_be_sized(new := move(share)):
            best, low = new, share
        else:
            high = share
    return best


def _can_be_sized(new: LooseRoute) -> bool:
    site, steps = new.site, np.diff(new.places)
    is_onward = np.abs(steps) if isinstance(site, DemSite) else -steps.real
    if not ((is_onward > _CLOSEST).all() and np.isfinite(site.ground(new.places)).all()):
        return False
    samples = SpanSamples.along(new.places, site.sample_step)
    return bool(
        new.penstock_levels[0] - new.levels[-1] > _LEAST_HEAD
        and site.nearest_river(new.places[-1:])[0][0] < new.intake
        and np.isfinite(site.ground(samples.places)).all()
    )
