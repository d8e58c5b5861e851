"""Spans that the vertex tool has torn apart, joined again as their editor meant.

Each span of a result is a feature, so the tool may move the end of only one. The lengths in the
spans' fields tell which end is still in its old place. The other end is the new joint.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor

Measure = Callable[[Array, Array], Array]  # metres between points that are given as (..., 2)

_SAME_PLACE, _SLIP = 0.01, 1.0  # m; ends as near as the second were meant to meet
_EXACT, _CHANGED = 1e-4, 0.05  # m by which a span's length may differ from that in its fields
_SURE = 1.0  # one end must fit the old lengths 10¹ times as well as the other


@dataclass(frozen=True)
class NumberedSpan:
    vertices: Array  # each row begins with x and y
    number: float  # NaN if it has none, as for `run`
    run: float  # m from end to end on the map, when it was written
    is_redrawn: bool = False  # so that a gap before it does no harm


def rejoined(
    spans: Sequence[NumberedSpan], measure: Measure, widest_gap: float, monitor: Monitor
) -> list[Array]:
    """The vertices of each span of one route.

    A tear that cannot be decided is left open if it is within `widest_gap` m, and else refused.
    """
    lines = [span.vertices.copy() for span in spans]
    for chain in _chains(spans):
        ends = np.array([spans[index].vertices[[0, -1], :2] for index in chain])
        gaps = measure(ends[:-1, 1], ends[1:, 0])
        if not (gaps > _SAME_PLACE).any():
            continue
        leanings = _leanings(ends, np.array([spans[index].run for index in chain]), measure)
        for one, other, gap, leaning in zip(chain, chain[1:], gaps, leanings):
            if not (gap > _SAME_PLACE and _is_torn(spans, one, other, measure)):
                continue
            first, second = int(spans[one].number), int(spans[other].number)
            both = lines[one][-1, :2], lines[other][0, :2]
            if abs(leaning) >= _SURE:
                joint = both[int(leaning < 0)].copy()
                note = tr(
                    "Spans {first} and {second} were {gap:,.2f} m apart. They were joined at the "
                    "end of span {moved}, which had been moved.",
                    first=first,
                    second=second,
                    gap=gap,
                    moved=second if leaning < 0 else first,
                )
            elif spans[other].is_redrawn:
                continue
            elif gap <= _SLIP:
                joint = np.mean(both, axis=0)
                note = tr(
                    "Spans {first} and {second} were {gap:,.2f} m apart. They were joined halfway.",
                    first=first,
                    second=second,
                    gap=gap,
                )
            elif gap <= widest_gap or np.isnan(spans[one].run + spans[other].run):
                continue
            else:
                raise InputError(
                    tr(
                        "Spans {first} and {second} are {gap:,.1f} m apart, and it is not clear "
                        "which of their ends is meant. Move one on to the other, with snapping on.",
                        first=first,
                        second=second,
                        gap=gap,
                    )
                )
            lines[one][-1, :2] = lines[other][0, :2] = joint
            monitor.info(note)
    return lines


def run_of(length: float, fall: float) -> float:
    """On the map, of a sloping length; NaN if the two do not fit."""
    return float(np.sqrt(length**2 - fall**2)) if length >= abs(fall) else np.nan


def _chains(spans: Sequence[NumberedSpan]) -> list[list[int]]:
    """The positions of spans whose numbers follow each other. A repeated number means nothing."""
    counts, chains = Counter(span.number for span in spans), list[list[int]]()
    known = (
        (span.number, index)
        for index, span in enumerate(spans)
        if np.isfinite(span.number) and counts[span.number] == 1
    )
    for number, index in sorted(known):
        if chains and spans[chains[-1][-1]].number == number - 1:
            chains[-1].append(index)
        else:
            chains.append([index])
    return [chain for chain in chains if len(chain) > 1]


def _is_torn(spans: Sequence[NumberedSpan], one: int, other: int, measure: Measure) -> bool:
    """Not if one of them was only reversed, nor if a new piece was drawn on to them."""
    ends = np.array([span.vertices[[0, -1], :2] for span in spans])
    if (measure(ends[one, :, None], ends[other]) <= _SAME_PLACE).any():
        return False
    loose, rest = np.array([ends[one, 1], ends[other, 0]]), np.delete(ends, [one, other], axis=0)
    return not (measure(loose[:, None], rest.reshape(-1, 2)) <= _SAME_PLACE).any()


def _leanings(ends: Array, runs: Array, measure: Measure) -> Array:
    """For each joint: above 0 if the earlier span's end was moved, and under 0 if the later's.

    Each joint was once at one of its two ends. The choices that best fit all the old lengths are
    found along the whole chain, since a span may have been moved at both of its ends.
    """
    joints = np.stack([[ends[0, 0], *ends[:, 1]], [*ends[:, 0], ends[-1, 1]]], axis=1)
    errors = np.abs(measure(joints[:-1, :, None], joints[1:, None]) - runs[:, None, None])
    misfits = np.log10(np.clip(np.nan_to_num(errors, nan=_CHANGED), _EXACT, _CHANGED))
    before, after = np.zeros((2, len(joints), 2))
    for span in range(len(runs)):
        before[span + 1] = (before[span, :, None] + misfits[span]).min(axis=0)
        after[-span - 2] = (misfits[-span - 1] + after[-span - 1]).min(axis=1)
    if_it_stayed = (before + after)[1:-1]
    return if_it_stayed[:, 0] - if_it_stayed[:, 1]
