"""From a record to the hydrograph of a design flood."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ..homogeneity import trend
from ..record import FlowRecord
from ..timeline import Step
from .frequency import LEAST_FLOODS, Distribution, FloodFrequency
from .hydrograph import Hydrograph, balanced_hydrograph
from .maxima import (
    AnnualMaxima,
    annual_maxima,
    driest_month,
    flood_shape,
    fuller_factor,
    sangal_factor,
)

_SOUND_FLOODS = 20  # our own limit
_REACH = 3  # times the record's length, beyond which a return period is far; our own limit
_MOST_NAMED = 8  # years in one message


@dataclass(frozen=True)
class DailyFloods:
    """What a daily record tells of its floods."""

    maxima: AnnualMaxima  # of the daily means
    peak_factor: float  # a flood's peak ÷ its highest daily mean
    shape: Array  # the mean flows of a flood's days, as shares of the highest

    @property
    def peaks(self) -> Array:
        """In m³/s, of the years that are used."""
        return self.peak_factor * self.maxima.used

    def hydrograph(self, peak: float) -> Hydrograph:
        return balanced_hydrograph(peak, self.shape * peak / self.peak_factor)


def design_hydrograph(
    record: FlowRecord, return_period: float, monitor: Monitor, catchment: float | None = None
) -> Hydrograph:
    """The flood of a return period in years, by the GEV. The catchment is in m²."""
    floods = daily_floods(record, monitor, catchment=catchment)
    frequency = FloodFrequency(floods.peaks, Distribution.GEV)
    warn_of_extrapolation(frequency, return_period, monitor)
    return floods.hydrograph(float(frequency.flood(return_period)))


def daily_floods(
    record: FlowRecord,
    monitor: Monitor,
    first_month: int | None = None,
    catchment: float | None = None,
    peak_factor: float | None = None,
) -> DailyFloods:
    """Years begin in the driest month, unless `first_month` is given, with 1 for January."""
    if record.timeline.step is not Step.DAY:
        raise InputError(
            tr(
                "{source} has {kind} means, which cannot give a flood: a peak may be tens of "
                "times the mean of its month. Give daily flows, or the peak flow of each year. If "
                "these are peaks, write 'peak' in their heading.",
                source=record.source,
                kind=record.timeline.step.adjective,
            )
        )
    record.require_water()
    maxima = annual_maxima(record, first_month or driest_month(record))
    check_maxima(maxima, record.source, monitor)
    if peak_factor is None:
        peak_factor = fuller_factor(catchment) if catchment else sangal_factor(record, maxima)
        _warn_of_rough_factor(peak_factor, "Fuller" if catchment else "Sangal", monitor)
    return DailyFloods(maxima, peak_factor, flood_shape(record, maxima))


def factor_of_maxima(maxima: AnnualMaxima, catchment: float | None, monitor: Monitor) -> float:
    """The peak factor for a table of maxima, which lacks the days that Sangal's formula needs."""
    if not maxima.are_daily_means:
        return 1.0
    if catchment is None:
        monitor.warn(
            tr(
                "The table seems to hold the maxima of daily means, so the design flood is too "
                "low. Give the catchment area or a peak factor."
            )
        )
        return 1.0
    factor = fuller_factor(catchment)
    _warn_of_rough_factor(factor, "Fuller", monitor)
    return factor


def _warn_of_rough_factor(factor: float, author: str, monitor: Monitor) -> None:
    monitor.warn(
        tr(
            "Daily means understate a flood's peak, so they are multiplied by {factor:.2f}, "
            "by {author}'s formula. That is rough, and often too low for a catchment under "
            "100 km². Check it against measured peaks or flood marks.",
            factor=factor,
            author=author,
        )
    )


def check_maxima(maxima: AnnualMaxima, source: str, monitor: Monitor) -> None:
    """Refuse too few floods, and warn of years that are left out and of a trend."""
    _warn_of_years_left_out(maxima, monitor)
    count = len(np.unique(maxima.used[maxima.used > 0]))
    if count < LEAST_FLOODS:
        raise InputError(
            tr(
                "{source} gives {count} different annual floods, and at least {least} are needed. "
                "Give a longer record, or that of a gauge nearby.",
                source=source,
                count=count,
                least=LEAST_FLOODS,
            )
        )
    if not trend(maxima.used).passes:
        monitor.warn(
            tr(
                "The floods of {source} grow or shrink over the years, so the past may be a poor "
                "guide. Look for a new dam upstream, a change of land use or a new rating curve.",
                source=source,
            )
        )


def warn_of_extrapolation(frequency: FloodFrequency, period: float, monitor: Monitor) -> None:
    """Warn if the record says little about the flood of that return period, or contradicts it."""
    years, largest = len(frequency.maxima), frequency.maxima.max()
    if years < _SOUND_FLOODS:
        monitor.warn(
            tr(
                "The design flood rests on only {years} years. One more great flood could change "
                "it a lot. Compare it with a regional formula or with flood marks.",
                years=years,
            )
        )
    if period > _REACH * years:
        monitor.warn(
            tr(
                "A return period of {period:,g} years is far beyond the {years} years of the "
                "record. That flood depends more on the distribution than on the measurements. If "
                "lives depend on the dam, check it against a flood from rainfall.",
                period=period,
                years=years,
            )
        )
    if period >= years:
        warn_if_exceeded(float(frequency.flood(period)), largest, monitor)


def warn_if_exceeded(flood: float, largest: float, monitor: Monitor) -> None:
    """`flood` is the design flood, and `largest` the largest one in the record."""
    if flood < largest:
        monitor.warn(
            tr(
                "The record already has a flood of {largest:,.1f} m³/s, which is above the design "
                "flood of {flood:,.1f} m³/s. Check that value. If it is right, design for no less.",
                largest=largest,
                flood=flood,
            )
        )


def _warn_of_years_left_out(maxima: AnnualMaxima, monitor: Monitor) -> None:
    labels = [maxima.years[year] for year in np.flatnonzero(~maxima.is_used)]
    if labels:
        # A record seldom begins and ends with a water year, and that is no fault.
        tell = monitor.info if maxima.is_used[1:-1].all() else monitor.warn
        tell(
            tr(
                "Years that lack too much of the flood season are left out ({count}): {years}.",
                count=len(labels),
                years=", ".join(labels[:_MOST_NAMED]) + "…" * (len(labels) > _MOST_NAMED),
            )
        )
