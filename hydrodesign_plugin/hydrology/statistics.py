"""Moments, seasons and the duration curve of a record."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Values
from .record import FlowRecord


@dataclass(frozen=True)
class Moments:
    mean: float
    deviation: float  # of a sample; NaN under two values
    skew: float  # likewise corrected; NaN under three

    @property
    def variation(self) -> float:
        return self.deviation / self.mean if self.mean else np.nan


@dataclass(frozen=True)
class Seasons:
    """By place in the cycle: twelve months, or one year."""

    mean: Array
    deviation: Array
    correlation: Array  # with the step before


def moments(values: Array) -> Moments:
    count, mean = len(values), float(values.mean())
    deviation = float(values.std(ddof=1)) if count > 1 else np.nan
    if deviation <= 1e-12 * abs(mean):
        return Moments(mean, 0.0, 0.0)
    cubes = float((((values - mean) / deviation) ** 3).sum())
    return Moments(
        mean, deviation, cubes * count / (count - 1) / (count - 2) if count > 2 else np.nan
    )


def seasons(flows: Array, period: int) -> Seasons:
    """Of one record, or of several in rows, pooled. The first step is the first season."""
    flows, rows = np.atleast_2d(flows), []
    for season in range(period):
        later = np.arange(season or period, flows.shape[1], period)
        own = moments(flows[:, season::period].ravel())
        rows.append((own.mean, own.deviation, _correlation(flows[:, later - 1], flows[:, later])))
    return Seasons(*np.array(rows).T)


def flow_exceeded(record: FlowRecord, share_of_time: Values) -> Array:
    """The duration curve, on Weibull's plotting positions, with each step weighted by its days."""
    order = np.argsort(-record.flow, kind="stable")
    days = record.timeline.days[order]
    positions = (np.cumsum(days) - days / 2 + days.mean() / 2) / (days.sum() + days.mean())
    return np.interp(share_of_time, positions, record.flow[order])


def _correlation(one: Array, other: Array) -> float:
    """0 where either does not vary, as in a month that is always dry."""
    if one.size < 3 or not (moments(one.ravel()).deviation and moments(other.ravel()).deviation):
        return 0.0
    return float(np.corrcoef(one.ravel(), other.ravel())[0, 1])
