"""The report of a design flood."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ... import si
from ...hydrology.floods.estimate import FloodEstimate
from ...hydrology.floods.frequency import plotted_return_periods
from ...hydrology.floods.hydrograph import Hydrograph
from ...hydrology.floods.maxima import AnnualMaxima
from ...hydrology.timeline import NUMPY_FIRST_YEAR
from ...i18n import numeral, tr
from ..axes import Scale, flow_scale, volume_scale
from ..canvas import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY, dress, legend, picture
from ..page import Block, Heading, Listing, Picture, Report

_LIFE = 50  # years, over which the risk is stated


def design_flood_report(
    estimate: FloodEstimate,
    maxima: AnnualMaxima,
    factor: float,
    hydrograph: Hydrograph | None,
    is_daily: bool,
) -> Report:
    unit, period = flow_scale(estimate.design_flood), estimate.design_period
    return Report(
        tr("Design flood"),
        tr(
            "The flood of {period:,g} years has a chance of {risk:.1%} of being exceeded in "
            "{life} years. The limits hold its true peak with {confidence:.0%} confidence, if the "
            "distribution is right. They leave out any error of the gauge or of the peak factor.",
            period=period,
            risk=1 - (1 - 1 / period) ** _LIFE,
            life=_LIFE,
            confidence=estimate.confidence,
        ),
        [
            (tr("Design flood"), unit(estimate.design_flood)),
            (tr("Lower limit"), unit(estimate.at_design(estimate.lower))),
            (tr("Upper limit"), unit(estimate.at_design(estimate.upper))),
            (tr("Largest annual peak"), unit(estimate.frequency.maxima.max())),
            (tr("Years used"), f"{len(maxima.used)}"),
            (tr("Peak factor"), numeral(factor, ".2f")),
        ],
        [
            _frequency_picture(estimate, unit),
            _listing(estimate, unit),
            Heading(tr("Annual maxima")),
            _maxima_picture(maxima, factor, unit),
            *(_hydrograph_blocks(hydrograph, is_daily, unit) if hydrograph else ()),
        ],
    )


def _frequency_picture(estimate: FloodEstimate, unit: Scale) -> Picture:
    peaks = np.sort(estimate.frequency.maxima)
    plotted, chosen = plotted_return_periods(len(peaks)), estimate.frequency.distribution
    longest = max(2 * estimate.design_period, 1.5 * plotted[-1])
    periods = np.geomspace(1.02, longest, 200)
    highest = max(peaks[-1], estimate.design_flood)

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        limits = tr("{confidence:.0%} limits", confidence=estimate.confidence)
        band = estimate.lower / unit.size, estimate.upper / unit.size
        axes.fill_between(estimate.periods, *band, color=SKY, alpha=0.25, lw=0, label=limits)
        for one, colour in zip(estimate.by_distribution, (BLUE, ORANGE, GREEN)):
            floods = replace(estimate.frequency, distribution=one).flood(periods) / unit.size
            style = {"lw": 2.2} if one is chosen else {"lw": 1.1, "ls": "--"}
            axes.plot(periods, floods, color=colour, label=one.label, **style)
        axes.plot(plotted, peaks / unit.size, "o", color=INK, ms=4, label=tr("Annual peaks"))
        design = estimate.design_period, estimate.design_flood / unit.size
        axes.plot(*design, "D", color=RED, label=tr("Design flood"))
        axes.set(xscale="log", xlim=(1, longest), ylim=(0, 2 * highest / unit.size))
        axes.xaxis.set_major_formatter(lambda value, _: numeral(value, ",g"))
        axes.xaxis.set_minor_formatter("")
        dress(axes, tr("Return period (years)"), unit.label(tr("Peak flow")))
        legend(axes, columns=6)

    return picture(tr("Peak flow by return period"), draw, height=4.8)


def _listing(estimate: FloodEstimate, unit: Scale) -> Listing:
    flows = {
        tr("Peak flow"): estimate.floods,
        tr("Lower limit"): estimate.lower,
        tr("Upper limit"): estimate.upper,
        **{one.label: floods for one, floods in estimate.by_distribution.items()},
    }
    return Listing(
        [(tr("Return period (years)"), ",g"), *map(unit.column, flows)],
        list(zip(estimate.periods, *(column / unit.size for column in flows.values()))),
    )


def _maxima_picture(maxima: AnnualMaxima, factor: float, unit: Scale) -> Picture:
    years = maxima.dates.astype("M8[Y]").astype(int) + NUMPY_FIRST_YEAR
    peaks = factor * maxima.flow / unit.size

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        for shown, colour, label in (
            (maxima.is_used, BLUE, tr("Annual peaks")),
            (~maxima.is_used & np.isfinite(peaks), GREY, tr("Left out")),
        ):
            if shown.any():
                axes.vlines(years[shown], 0, peaks[shown], color=colour, lw=1)
                axes.plot(years[shown], peaks[shown], "o", color=colour, ms=4, label=label)
        axes.locator_params("x", integer=True)
        axes.set_ylim(bottom=0)
        dress(axes, tr("Year"), unit.label(tr("Peak flow")))
        legend(axes)

    return picture(tr("Annual maxima"), draw, height=3)


def _hydrograph_blocks(hydrograph: Hydrograph, is_daily: bool, unit: Scale) -> Iterator[Block]:
    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.plot(hydrograph.time / si.HOUR, hydrograph.flow / unit.size, color=BLUE)
        axes.set(xlim=(0, hydrograph.time[-1] / si.HOUR), ylim=(0, None))
        dress(axes, tr("Time (hours)"), unit.label(tr("Flow")))

    yield Heading(tr("Design hydrograph"))
    volume = volume_scale(hydrograph.volume)(hydrograph.volume)
    if is_daily:
        yield tr(
            "It holds {volume}. Its wettest day, its wettest two days and so on have the "
            "proportions of the record's five largest floods.",
            volume=volume,
        )
    else:
        yield tr(
            "It holds {volume}, and has the standard shape of one storm. A longer flood with a "
            "lower peak may raise a large pool more.",
            volume=volume,
        )
    yield picture(tr("Design hydrograph"), draw, height=3.4)
