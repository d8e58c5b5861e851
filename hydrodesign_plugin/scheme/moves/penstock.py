"""The penstock, when one of its ends is moved. It joins its old line, and follows the ground."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import si
from ...arrays import Array
from .loose_route import LooseRoute

SHORTEST_SPAN = 2.0  # m

_SHARPEST_JOIN = 30 * si.DEGREE
_ROOM = 0.95  # of the limits of height and depth


def from_new_start(old: LooseRoute, headrace: Array, is_canal: Array | None) -> LooseRoute:
    new = replace(old, headrace=headrace, is_canal=is_canal)
    start, mouth = headrace[-1], new.penstock_levels[0]
    places, levels = _joined(old, start, mouth, old.penstock[1:], old.penstock_levels[1:], mouth)
    return replace(new, penstock=places, bend_levels=levels[1:-1])


def with_powerhouse(old: LooseRoute, place: complex) -> LooseRoute:
    level = old.site.ground(np.array([place]))[0]
    back = old.penstock[-2::-1], old.penstock_levels[-2::-1]
    places, levels = _joined(old, place, level, *back, np.inf)
    return replace(old, penstock=places[::-1], bend_levels=levels[::-1][1:-1])


def _joined(
    old: LooseRoute, start: complex, level: float, places: Array, levels: Array, highest: float
) -> tuple[Array, Array]:
    """From a new end to the first of `places` that it meets gently, and on along the rest."""
    steps = np.diff(places)
    before = np.append(old.penstock[0 if places[-1] == old.penstock[-1] else -1], places[:-2])
    old_turn = np.abs(np.angle(steps / (places[:-1] - before[: len(steps)])))
    turn = np.abs(np.angle(steps * np.conj(places[:-1] - start)))
    suits = (turn <= old_turn + _SHARPEST_JOIN) & (levels[:-1] < highest)
    suits &= np.abs(places[:-1] - start) > SHORTEST_SPAN / 2
    first = int(np.append(suits, True).argmax())
    new_places, new_levels = _laid(old, start, places[first], level, levels[first])
    return np.append(new_places, places[first + 1 :]), np.append(new_levels, levels[first + 1 :])


def _laid(
    old: LooseRoute, start: complex, end: complex, first: float, last: float
) -> tuple[Array, Array]:
    """Straight on the map, with a bend wherever it would stand too high or lie too deep."""
    rules, run = old.brief.rules, abs(end - start)
    along = np.linspace(0, run, int(run / old.site.sample_step) + 2)
    places = np.interp(along, [0, run], [start, end])
    ground = old.site.ground(places)
    levels = np.concatenate([[first], ground[1:-1] + old.habits.pipe_height, [last]])
    bends, spans = [0, len(along) - 1], [(0, len(along) - 1)]
    gap = int(np.ceil(SHORTEST_SPAN / max(along[1], 1e-9)))
    while spans:
        low, high = spans.pop()
        if high - low < 2 * gap:
            continue
        inner = slice(low + gap, high - gap + 1)
        line = np.interp(along[inner], along[[low, high]], levels[[low, high]])
        height = line - ground[inner]
        beyond = np.maximum(
            height - _ROOM * rules.max_support, -height - _ROOM * rules.max_excavation
        )
        if beyond.max() > 0:
            bends.append(bend := inner.start + int(beyond.argmax()))
            spans += [(low, bend), (bend, high)]
    return places[sorted(bends)], levels[sorted(bends)]
