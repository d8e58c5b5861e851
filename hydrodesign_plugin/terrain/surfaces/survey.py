"""Surveyed points, and what looks wrong among them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...i18n import numeral, tr
from ...libraries import cKDTree, connected_components, csr_matrix
from ...monitor import Monitor, interruptibly
from ..metric import MAX_LATITUDE

_CONTROL = re.compile(r"(?i)(base|bm|bn|tbm|cp|pc|gcp|control|benchmark|banco de nivel)[\s_-]*\d*")
_FIX_HEADING = re.compile(r"(?i)solution|soluci|status|fix")
_NO_FIX = re.compile(r"(?i)float|flota|single|auton")
_MOST_NAMED = 8  # points in one warning

# The rule for outliers is our own. "Usual" is the upper quartile over all points.
_FEWEST_POINTS, _NEIGHBOURS = 5, 6
_FAR_FACTOR, _FAR_AT_LEAST = 20, 100.0  # times the usual distance from the middle; m
_HIGH_FACTOR, _HIGH_MARGIN = 10, 5.0  # times the usual departure from the neighbours; m more
_FEWEST_IN_A_TRAIL, _FARTHEST_PART = 3, 2000.0  # points; m from the rest of the survey
_HIGHEST_END_FALL = 60.0  # m; a slip in the hundreds' digit is more
_THIN = 0.3  # the width of points along a river, over their length
_MOST_RECONSIDERED = 1000  # points


class PointKind(Enum):
    GROUND = "ground"
    CONTROL = "control"  # a base or a benchmark
    OUTLIER = "outlier"


@dataclass(frozen=True)
class Survey:
    points: Array  # x, y in the file's units; z in metres
    names: Sequence[str]
    codes: Sequence[str]
    rows: Sequence[int]  # in the file, from 1
    is_lonlat: bool
    other_columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by heading

    @cached_property
    def is_control(self) -> Array:
        """Bases and benchmarks, which are seldom on the ground that was surveyed."""
        labels = zip(self.names, self.codes)
        return np.array([any(_CONTROL.fullmatch(text) for text in pair) for pair in labels], bool)

    def list_points(self, mask: Array) -> str:
        """The names and rows of the first few points, for a message."""
        found = np.flatnonzero(mask)
        first = ", ".join(map(self._label, found[:_MOST_NAMED]))
        return f"{first}, … ({numeral(len(found), ',')})" if len(found) > _MOST_NAMED else first

    def _label(self, index: int) -> str:
        row = tr("row {row}", row=self.rows[index])
        return f"{self.names[index]} ({row})" if self.names[index] else row


def looks_like_degrees(xy: Array) -> bool:
    """A site grid also has small numbers, but most of its points span more than one unit."""
    smaller, larger = np.sort(np.abs(xy).max(axis=0))
    spread = np.percentile(xy, 90, axis=0) - np.percentile(xy, 10, axis=0)
    return bool(larger <= 180 and smaller <= MAX_LATITUDE and spread.max() < 1)


def find_outliers(places: Array, elevation: Array) -> Array:
    """Mask of the points far from all the rest, or far above or below their neighbours.

    `places` are in metres. A slope of up to 45° to the neighbours is never an outlier, and nor
    is a sparser part of the survey, or the lip or the foot of a waterfall.
    """
    if len(places) < _FEWEST_POINTS:
        return np.zeros(len(places), bool)
    radius = np.hypot(*(places - np.median(places, axis=0)).T)
    is_far = radius > max(_FAR_FACTOR * np.percentile(radius, 75), _FAR_AT_LEAST)
    distance, nearest = cKDTree(places).query(places, min(_NEIGHBOURS + 1, len(places)))
    distance, nearest = distance[:, 1:], nearest[:, 1:]  # the first is the point itself
    departure = np.abs(elevation - np.median(elevation[nearest], axis=1))
    is_unusual = departure > _HIGH_MARGIN + _HIGH_FACTOR * np.percentile(departure, 75)
    is_steep = departure > np.median(distance, axis=1)
    is_far[is_far] = ~_is_sparser_part(places[is_far], places[~is_far])
    return is_far | _unsupported(places, elevation, is_unusual & is_steep, nearest)


def _is_sparser_part(far: Array, core: Array) -> Array:
    """Mask of the `far` places that form a trail or a group, within reach of the `core`."""
    if len(far) < _FEWEST_IN_A_TRAIL:
        return np.zeros(len(far), bool)
    distance, nearest = cKDTree(far).query(far, min(_NEIGHBOURS + 1, len(far)))
    reach = np.clip(_FAR_FACTOR / 4 * np.median(distance[:, 1]), _FAR_AT_LEAST, _FARTHEST_PART)
    start, rank = np.nonzero(distance <= reach)
    links = csr_matrix((np.ones(len(start)), (start, nearest[start, rank])), (len(far), len(far)))
    _, group = connected_components(links, directed=False)
    is_part = np.zeros(len(far), bool)
    gap = cKDTree(core).query(far)[0]
    is_many = np.bincount(group)[group] >= _FEWEST_IN_A_TRAIL
    limit = np.where(is_many, _FARTHEST_PART, reach if is_many.any() else 0)
    while (is_reached := ~is_part & (gap <= limit)).any():
        is_part |= np.isin(group, group[is_reached])
        gap = cKDTree(far[is_part]).query(far)[0]
    return is_part


def _unsupported(places: Array, elevation: Array, is_odd: Array, neighbours: Array) -> Array:
    """Of the points at odds with their neighbours, those that the ground beyond does not bear out.

    The neighbours of a waterfall's lip may all be at its foot, but the river goes on at the lip's
    level. If the survey ends there, the river must at least have been rising towards it.
    """
    odd = np.flatnonzero(is_odd)
    if not 0 < len(odd) <= _MOST_RECONSIDERED:
        return is_odd
    is_odd, beyond = is_odd.copy(), {}
    _, around = cKDTree(places).query(places[odd], min(_MOST_RECONSIDERED, len(places)))
    for point, others in zip(odd.tolist(), around):
        near = neighbours[point]
        level = np.median(elevation[near])
        rise = elevation[point] - level
        at_odds = near[np.sign(rise) * (elevation[near] - level) < abs(rise) / 2]
        away = places[point] - places[at_odds].mean(axis=0)
        past = others[(places[others] - places[point]) @ away > 0]
        if len(past):
            if np.sign(rise) * (elevation[past[0]] - elevation[point]) > -_HIGH_MARGIN:
                beyond[point] = past[0]
        elif abs(rise) <= _HIGHEST_END_FALL and rise * (level - np.median(elevation)) > 0:
            length, width = np.linalg.svd(places[near] - places[near].mean(axis=0))[1]
            is_odd[point] = width > _THIN * length
    while supported := [one for one, other in beyond.items() if is_odd[one] and not is_odd[other]]:
        is_odd[supported] = False
    return is_odd


def warn_of_doubtful_points(survey: Survey, is_outlier: Array, monitor: Monitor) -> None:
    """Name the control points, the outliers, and the points that a receiver did not fix."""
    if interruptibly(lambda: survey.is_control, monitor).any():
        monitor.warn(
            tr(
                "Base or control points, left out of surfaces and profiles: {points}.",
                points=survey.list_points(survey.is_control),
            )
        )
    if is_outlier.any():
        monitor.warn(
            tr(
                "Likely outliers, far from the other points in place or in height: {points}. Check "
                "them; they are left out of surfaces and profiles.",
                points=survey.list_points(is_outlier),
            )
        )
    for heading in filter(_FIX_HEADING.search, survey.other_columns):
        has_no_fix = np.array([bool(_NO_FIX.match(text)) for text in survey.other_columns[heading]])
        if has_no_fix.any():
            monitor.warn(
                tr(
                    "Points without an RTK fix, which may be metres out: {points}.",
                    points=survey.list_points(has_no_fix),
                )
            )
