"""All that is worth knowing about a flow record before designing on it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, runs
from ..i18n import tr
from ..monitor import Monitor
from . import homogeneity
from .record import FlowRecord, warn_if_short
from .statistics import Moments, flow_exceeded, moments
from .timeline import Step

EXCEEDANCES = np.array([0.1, 0.5, *range(1, 100), 99.5, 99.9]) / 100


@dataclass(frozen=True)
class Drought:
    step: Step
    first: str
    last: str
    length: int  # steps
    deficit: float  # m³ under the mean
    severity: float


@dataclass(frozen=True)
class Analysis:
    record: FlowRecord
    duration: Array  # the flow at each of EXCEEDANCES
    months: dict[int, Array]  # the monthly mean flows of each calendar month, from 0
    years: FlowRecord | None
    findings: list[homogeneity.Finding]
    hurst: float
    slope: float  # m³ a year, each year
    droughts: list[Drought]  # the most severe first

    @property
    def annual(self) -> Moments:
        """Of the volumes of whole years."""
        return moments(self.years.volume) if self.years else Moments(np.nan, np.nan, np.nan)

    def exceeded(self, percent: float) -> float:
        return float(flow_exceeded(self.record, percent / 100))


def analyse(record: FlowRecord, monitor: Monitor) -> Analysis:
    record.require_water()
    warn_if_short(record, monitor)
    monthly, years = (_in_steps(record, step) for step in (Step.MONTH, Step.YEAR))
    months = {}
    if monthly:
        calendar = monthly.timeline.months
        months = {int(month): monthly.flow[calendar == month] for month in np.unique(calendar)}
    findings, hurst, slope = [], np.nan, np.nan
    if years and years.timeline.count >= homogeneity.LEAST_YEARS and _varies(years):
        tests = (
            homogeneity.helmert,
            homogeneity.runs_test,
            homogeneity.trend,
            homogeneity.persistence,
        )
        findings = [test(years.volume) for test in tests]
        hurst, slope = homogeneity.hurst(years.volume), homogeneity.sen_slope(years.volume)
    else:
        monitor.info(
            tr(
                "The tests of the record need {least} whole years that differ, and were not made.",
                least=homogeneity.LEAST_YEARS,
            )
        )
    for finding in findings:
        if not finding.passes:
            monitor.warn(f"{finding.name}: {finding.statistic:.3g}. {finding.otherwise}")
    droughts = [drought for one in (years, monthly) if one for drought in foley_droughts(one)]
    duration = flow_exceeded(record, EXCEEDANCES)
    return Analysis(record, duration, months, years, findings, hurst, slope, droughts)


def departures(record: FlowRecord) -> Array:
    """The m³ by which each month or year is above the mean of its kind."""
    timeline = record.timeline
    if timeline.step is Step.YEAR:
        return record.volume - record.volume.mean()
    counts = np.maximum(np.bincount(timeline.months), 1)
    means = np.bincount(timeline.months, record.flow) / counts
    return (record.flow - means[timeline.months]) * timeline.seconds


def foley_droughts(record: FlowRecord) -> list[Drought]:
    """Each fall of the residual mass curve. Severity is deficit ÷ mean × length (eq. 2.2)."""
    under, mean, timeline = -departures(record), record.volume.mean(), record.timeline
    droughts = [
        Drought(
            timeline.step,
            timeline.label(first),
            timeline.label(stop - 1),
            stop - first,
            float(under[first:stop].sum()),
            float(under[first:stop].sum() / mean * (stop - first)),
        )
        for first, stop in runs(under > 1e-9 * mean)
    ]
    return sorted(droughts, key=lambda drought: -drought.severity)


def _varies(years: FlowRecord) -> bool:
    return bool(moments(years.flow).deviation and moments(years.volume).deviation)


def _in_steps(record: FlowRecord, step: Step) -> FlowRecord | None:
    can_be = step.value >= record.timeline.step.value and record.whole(step)[2].count
    return record.by(step) if can_be else None
