"""The penstock, when one of its ends is moved. It joins its old line, and follows the ground."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ... import si
from ...arrays import Array
from .loose_route import LooseRoute

SHORTEST_SPAN = 2.0  # m

_SHARPEST_JOIN = 30 * si.DEGREE
_SHARES = np.linspace(0, 1, 17)[1:]  # of a new span, at which its ground is looked at
_LEAST_FALL = 0.01  # a usual slope of the grade line, which the pipe must stay under
_ROOM = 0.95  # of the limits of height and depth


def from_new_start(old: LooseRoute, headrace: Array, is_canal: Array | None) -> LooseRoute:
    """It joins its old line at the first point that it reaches gently, and without climbing."""
    new = replace(old, headrace=headrace, is_canal=is_canal)
    start, mouth, levels = headrace[-1], new.penstock_levels[0], old.penstock_levels
    joins = _gentle_joins(old.penstock, start)
    ways = (old.penstock[joins, None] - start) * _SHARES
    climb = old.site.ground(start + ways) + old.habits.pipe_height - mouth
    climb = np.nan_to_num(climb + _LEAST_FALL * np.abs(ways), nan=np.inf).max(axis=1)
    join = joins[np.maximum(climb, old.habits.mouth_depth).argmin()]
    places, laid = _laid(old, start, old.penstock[join], mouth, levels[join])
    return replace(
        new,
        penstock=np.append(places, old.penstock[join + 1 :]),
        bend_levels=np.append(laid, levels[join + 1 :])[1:-1],
    )


def with_powerhouse(old: LooseRoute, place: complex) -> LooseRoute:
    levels, turbine = old.penstock_levels, old.site.ground(np.array([place]))[0]
    join = len(old.penstock) - 1 - _gentle_joins(old.penstock[::-1], place)[0]
    places, laid = _laid(old, old.penstock[join], place, levels[join], turbine)
    return replace(
        old,
        penstock=np.append(old.penstock[:join], places),
        bend_levels=np.append(levels[:join], laid)[1:-1],
    )


def _gentle_joins(line: Array, start: complex) -> Array:
    """The points of a line that a span from its new start meets with no much sharper turn."""
    bends, steps = line[1:-1], np.diff(line)
    old_turn = np.abs(np.angle(steps[1:] / steps[:-1]))
    turn = np.abs(np.angle(steps[1:] * np.conj(bends - start)))
    is_gentle = (turn <= old_turn + _SHARPEST_JOIN) & (np.abs(bends - start) > SHORTEST_SPAN / 2)
    return 1 + np.flatnonzero(np.append(is_gentle, True))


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
