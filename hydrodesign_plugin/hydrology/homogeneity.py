"""Tests that annual flows are one random population (Huerta Loera 2010, section 4.8)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, cumulative
from ..i18n import tr
from ..libraries import stats

LEAST_YEARS = 10
_Z = 1.959964  # 5%, two-sided


@dataclass(frozen=True)
class Finding:
    """A statistic, and the range in which a random record would have it."""

    key: str
    name: str
    statistic: float
    low: float
    high: float
    otherwise: str  # what a value outside the range suggests

    @property
    def passes(self) -> bool:
        return bool(self.low <= self.statistic <= self.high)


def helmert(values: Array) -> Finding:
    """Years that stay on the same side of the mean, less those that change sides."""
    is_above = values > values.mean()
    changes = np.count_nonzero(np.diff(is_above))
    limit = np.sqrt(len(values) - 1)
    return Finding(
        "helmert",
        tr("Helmert: sequences less changes"),
        len(values) - 1 - 2 * changes,
        -limit,
        limit,
        tr("The record may not be homogeneous."),
    )


def runs_test(values: Array) -> Finding:
    """Wald and Wolfowitz's count of runs above and below the median."""
    median = np.median(values)
    is_above = values[values != median] > median
    count, pairs = max(len(is_above), 2), 2.0 * is_above.sum() * (~is_above).sum()
    expected = pairs / count + 1
    spread = _Z * np.sqrt(max(pairs * (pairs - count), 0) / (count**2 * (count - 1)))
    return Finding(
        "runs",
        tr("Runs about the median"),
        np.count_nonzero(np.diff(is_above)) + 1,
        expected - spread,
        expected + spread,
        tr("The record may not be homogeneous."),
    )


def trend(values: Array) -> Finding:
    """Mann and Kendall's test, as a normal score."""
    tau, chance = stats.kendalltau(np.arange(len(values)), values, method="asymptotic")
    return Finding(
        "trend",
        tr("Trend: Mann–Kendall score"),
        float(np.copysign(stats.norm.isf(max(chance, 1e-300) / 2), tau)),
        -_Z,
        _Z,
        tr("Flows are rising or falling over the years."),
    )


def persistence(values: Array) -> Finding:
    """The correlation of each year with the next, within Anderson's limits."""
    departures, count = values - values.mean(), len(values)
    spread = _Z * np.sqrt(count - 2)
    return Finding(
        "persistence",
        tr("Persistence: lag-one correlation"),
        float(departures[1:] @ departures[:-1] / (departures @ departures)),
        (-1 - spread) / (count - 1),
        (-1 + spread) / (count - 1),
        tr("One year's flow depends on the last."),
    )


def sen_slope(values: Array) -> float:
    """The median change a year."""
    return float(stats.theilslopes(values)[0])


def hurst(values: Array) -> float:
    """Hurst's K: log(range of the residual mass ÷ deviation) ÷ log(n/2)."""
    spread = np.ptp(cumulative(values - values.mean())) / values.std()
    return float(np.log(spread) / np.log(len(values) / 2))
