"""Refuse, fill, avoid or keep the steps of a record that have no value."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from ...arrays import Array, runs
from ...errors import InputError
from ...hydrology.timeline import Step, Timeline
from ...i18n import numeral, tr
from ...monitor import Monitor

_SHORT_GAP = 7  # days, up to which a gap is filled by a straight line
_MOST_FILLED = 0.25  # of the record
_GAPS_LISTED = 6

Span = tuple[int, int]  # the first step, and the one after the last


class Gaps(IntEnum):
    """What to do with a record that has gaps."""

    REFUSE, FILL, LONGEST, KEEP = range(4)


def without_gaps(
    source: str,
    timeline: Timeline,
    values: Array,
    rows: Array,
    policy: Gaps,
    monitor: Monitor,
    needs_time_order: bool = False,
) -> tuple[Timeline, Array]:
    """Refuse, fill or avoid the gaps, or keep them as NaN where time order is not needed.

    Empty steps at either end are left off, with a warning.
    """
    is_known = np.isfinite(values).all(axis=0)
    if not (complete := runs(is_known)):
        raise InputError(
            tr(
                "{source} has no complete row of values. Check that each heading stands over its "
                "own column.",
                source=source,
            )
        )
    first, stop = complete[0][0], complete[-1][1]
    gaps = [gap for gap in runs(~is_known) if first < gap[0] < stop]
    empty_ends = [gap for gap in runs(~is_known) if not first < gap[0] < stop]
    missing = sum(map(_length, gaps))
    problem = tr(
        "{source} has gaps, {count:,} of its {steps}: {gaps}.",
        source=source,
        count=missing,
        steps=timeline.step.plural,
        gaps=_list_gaps(timeline, gaps, rows),
    )
    if gaps and policy is not Gaps.LONGEST and (policy is not Gaps.KEEP or needs_time_order):
        inner = timeline.part(first, stop)
        filled = np.array([_filled(inner, column) for column in values[:, first:stop]])
        can_fill = missing <= _MOST_FILLED * inner.count and not np.isnan(filled).any()
        if not (policy is Gaps.FILL and can_fill):
            longest = timeline.span(*max(complete, key=_length))
            remedy = _remedy(timeline, policy, needs_time_order, can_fill, longest)
            raise InputError(f"{problem} {remedy}")
    if gaps and policy is Gaps.LONGEST:
        first, stop = max(complete, key=_length)
        done = tr(
            "Only its longest complete part is used, {span}.", span=timeline.span(first, stop)
        )
        monitor.warn(f"{problem} {done}")
    elif empty_ends:
        monitor.warn(
            tr(
                "{source}: values are missing at its start or end, which is left out: {gaps}.",
                source=source,
                gaps=_list_gaps(timeline, empty_ends, rows),
            )
        )
    timeline, values = timeline.part(first, stop), values[:, first:stop]
    if gaps and policy is Gaps.FILL:
        values = filled
        done = tr(
            "They were filled: by a straight line up to a week, else with the record's mean for "
            "the time of year. That hides any drought or flood in them."
        )
        monitor.warn(f"{problem} {done}")
    if gaps and policy is Gaps.KEEP:
        done = tr("Only the {steps} that exist are used.", steps=timeline.step.plural)
        monitor.warn(f"{problem} {done}")
    return timeline, values


def _remedy(
    timeline: Timeline, policy: Gaps, needs_time_order: bool, can_fill: bool, longest: str
) -> str:
    """The choice that suits the study, and that this record allows."""
    cause = ""
    if policy is Gaps.KEEP:
        cause = tr("This study follows the steps in time order, and needs every one.")
    elif policy is Gaps.FILL:
        cause = tr("Too much is missing to fill.")
    if timeline.step is Step.MONTH and not timeline.is_dated and timeline.count <= 12:
        return f"{cause} {tr('Give a value for each of the twelve months.')}".strip()
    if not needs_time_order:
        choice = tr("'Use the days that exist'")
    elif can_fill:
        choice = tr("'Fill them'")
    else:
        choice = tr("'Use the longest complete part', which is {span}", span=longest)
    advice = tr(
        "Complete them, or set 'Gaps in the record' (advanced parameters) to {choice}.",
        choice=choice,
    )
    return f"{cause} {advice}".strip()


def _length(span: Span) -> int:
    first, stop = span
    return stop - first


def _list_gaps(timeline: Timeline, gaps: list[Span], rows: Array) -> str:
    shown = [
        timeline.span(first, stop) + (tr(" (row {row})", row=rows[first]) if rows[first] else "")
        for first, stop in gaps[:_GAPS_LISTED]
    ]
    return "; ".join(shown) + (
        f"; … ({numeral(len(gaps), ',')})" if len(gaps) > _GAPS_LISTED else ""
    )


def _filled(timeline: Timeline, values: Array) -> Array:
    """A gap gets the mean of its calendar month, or NaN if that month has no value in any year."""
    known, months = np.isfinite(values), timeline.months
    counts = np.bincount(months[known], minlength=12)
    totals = np.bincount(months[known], weights=values[known], minlength=12)
    means = totals / np.where(counts, counts, np.nan)
    filled = np.where(known, values, means[months])
    if timeline.step is Step.DAY:
        line = np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])
        for first, stop in runs(~known):
            if stop - first <= _SHORT_GAP:
                filled[first:stop] = line[first:stop]
    return filled
