"""Plots of a flow record."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import si
from ...arrays import cumulative, runs
from ...hydrology.analysis import departures
from ...hydrology.duration_curve import DurationCurve
from ...hydrology.record import FlowRecord
from ...i18n import numeral, tr
from ..axes import Scale, draw_steps, dress_time, fill_steps, flow_scale
from ..canvas import BLUE, INK, ORANGE, SKY, dress, legend, picture
from ..page import Picture

_LOG_AXIS_RATIO = 30  # of the highest flow to the lowest, above which the axis is logarithmic
_LEAST_YEARS_TO_SMOOTH = 10
_HALF_YEAR = 182  # days


def hydrograph(record: FlowRecord) -> Picture:
    unit = flow_scale(record.mean_flow)

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        draw_steps(axes, record.timeline, record.flow / unit.size, color=BLUE, label=tr("Flow"))
        axes.axhline(record.mean_flow / unit.size, color=ORANGE, ls="--", lw=1, label=tr("Mean"))
        dress_time(axes, record.timeline, unit.label(tr("Flow")))
        axes.set_ylim(bottom=0)
        legend(axes)

    return picture(tr("Flow over time"), draw, 3.2)


def duration_picture(curve: DurationCurve, unit: Scale) -> Picture:
    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.plot(curve.exceedance / si.PER_CENT, curve.values / unit.size, color=BLUE)
        highest, lowest = curve.values[0], curve.values[-1]
        if lowest > 0 and highest > _LOG_AXIS_RATIO * lowest:
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter(lambda value, _: numeral(value, "g"))
        else:
            axes.set_ylim(bottom=0)
        axes.set_xlim(-2, 102)
        dress(axes, tr("Time for which the flow is exceeded (%)"), unit.label(tr("Flow")))

    return picture(tr("Flow duration curve"), draw, 3.4)


def years_picture(years: FlowRecord, unit: Scale) -> Picture:
    timeline = years.timeline
    volumes = years.volume / unit.size

    def draw(figure: Any) -> None:
        upper, lower = figure.subplots(2, sharex=True)
        heights = np.nan_to_num(volumes)  # a NaN would take the year before with it
        fill_steps(upper, timeline, np.zeros_like(volumes), heights, color=SKY, label=tr("Year"))
        upper.axhline(np.nanmean(volumes), color=ORANGE, ls="--", lw=1, label=tr("Mean"))
        if len(volumes) >= _LEAST_YEARS_TO_SMOOTH:
            moving = np.convolve(volumes, np.ones(5) / 5, "valid")
            middles = timeline.starts[2:-2] + _HALF_YEAR
            upper.plot(middles, moving, color=INK, label=tr("Five-year mean"))
        mass = cumulative(np.nan_to_num(departures(years))) / unit.size
        for first, stop in runs(np.isfinite(volumes)):
            lower.plot(timeline.edges[first : stop + 1], mass[first : stop + 1], color=BLUE)
        dress_time(upper, timeline, unit.label(tr("Volume")))
        dress_time(lower, timeline, unit.label(tr("Residual mass")))
        upper.set_ylim(bottom=0)
        legend(upper)
        figure.align_ylabels()

    return picture(tr("Annual volumes and their residual mass curve"), draw, 5)
