"""Falling contours from the intakes, which a headrace can follow along either bank."""

from __future__ import annotations

import cmath
import math

import numpy as np

from ... import si
from ...arrays import Array
from ...monitor import Monitor
from ..model.dem_site import DemSite
from ..model.site import Site
from .ends import Spots

_TURNS = np.array([-150, -110, -75, -48, -27, -9, 9, 27, 48, 75, 110, 150]) * si.DEGREE
_FIRST_TURN = 40 * si.DEGREE  # from the river's direction towards the bank
_WIDEST_LEAD = 120 * si.DEGREE  # likewise, until the contour of that bank is reached
_TURN_PRICE = 0.15  # m of level that are worth a turn of 1 rad, where no contour is in reach
_LOST = 2.0  # m from the wanted level, at which a contour ends
_LEAD_STEPS = 4  # that may be farther from it, on the way up from the river


def trace_contours(
    site: Site, intakes: Spots, ground_levels: Array, step: float, monitor: Monitor
) -> Array:
    """Places `step` m apart, by intake, bank and step. They are NaN after a contour has ended.

    `ground_levels` has, for each step, the wanted level of the ground above the intake's water.
    """
    count = len(ground_levels)
    if not isinstance(site, DemSite):  # the line is given
        places = intakes.place[:, None, None] - step * np.arange(count)
        return np.where(places.real >= 0, places, np.nan)
    bank = np.tile([1.0, -1.0], len(intakes))  # 1 has the hill on the left, going downstream
    places = np.full((len(bank), count), np.nan, complex)
    places[:, 0], water = np.repeat(intakes.place, 2), np.repeat(intakes.level, 2)
    heading = np.repeat(np.angle(site.downstream(intakes.chainage)), 2) + bank * _FIRST_TURN
    going = np.arange(len(bank))
    turned = np.exp(1j * np.outer(bank, _TURNS))
    for index in range(1, count):
        monitor.progress(index / count)
        here, wanted = places[going, index - 1], water[going] + ground_levels[index]
        around = here[:, None] + (step * np.exp(1j * heading[going]))[:, None] * turned[going]
        turn, miss = _turn_to_contour(site.ground(around) - wanted[:, None])
        heading[going] += bank[going] * turn
        places[going, index] = here + step * np.exp(1j * heading[going])
        going = going[miss < (np.inf if index <= _LEAD_STEPS else _LOST)]
        if not len(going):
            break
    return places.reshape(len(intakes), 2, count)


def trace_one_contour(site: DemSite, intake: float, bank: int, levels: Array, step: float) -> Array:
    """One of `trace_contours`, up to its end, and quickly enough to follow the mouse.

    `intake` is a chainage, and `levels` has the wanted level of the ground at each step. The search
    can discard a contour that starts on the wrong bank. A drag cannot, so this one never does.
    """
    turns, ahead = _TURNS.tolist(), len(_TURNS) // 2
    turned, places = np.exp(1j * bank * _TURNS).tolist(), [complex(site.river_place(intake))]
    stride = step * complex(site.downstream(np.array(intake))) * cmath.exp(1j * bank * _FIRST_TURN)
    heading, is_lead = _FIRST_TURN, True
    for level in levels[1:].tolist():
        here, miss = places[-1], 0.0
        below, above = (
            site.level_at(here + stride * turned[k]) - level for k in (ahead - 1, ahead)
        )
        if below <= 0 < above:  # most steps go nearly straight on, and need no more of the ground
            turn = turns[ahead - 1] + below / (below - above) * (turns[ahead] - turns[ahead - 1])
        else:
            around = np.array([[site.level_at(here + stride * one) - level for one in turned]])
            if is_lead:
                around[:, (heading + _TURNS < 0) | (heading + _TURNS > _WIDEST_LEAD)] = np.nan
            turn, miss = (float(one[0]) for one in _turn_to_contour(around))
        heading, is_lead = heading + turn, is_lead and miss > 0
        stride *= cmath.exp(1j * bank * turn)
        is_lost = miss >= _LOST and len(places) > _LEAD_STEPS
        if is_lost or math.isnan(site.level_at(here + stride)):
            break
        places.append(here + stride)
    return np.array(places)


def _turn_to_contour(above: Array) -> tuple[Array, Array]:
    """The least turn to the contour with the hill on its proper side, or else to the nearest level.

    `above` has the height of the ground above the contour at each of the turns. Also gives the
    height by which the contour is missed.
    """
    rows, before, after = np.arange(len(above)), above[:, :-1], above[:, 1:]
    crosses = (before <= 0) & (after > 0)
    share = np.divide(before, before - after, out=np.zeros(before.shape), where=crosses)
    turns = np.where(crosses, _TURNS[:-1] + share * np.diff(_TURNS), np.inf)
    least = turns[rows, np.abs(turns).argmin(axis=1)]
    misses = np.where(np.isnan(above), np.inf, np.abs(above))
    nearest = (misses + _TURN_PRICE * np.abs(_TURNS)).argmin(axis=1)
    is_found = np.isfinite(least)
    return np.where(is_found, least, _TURNS[nearest]), np.where(is_found, 0, misses[rows, nearest])
