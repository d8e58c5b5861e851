"""Plots that show the faults of a flow record."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...arrays import Array, round_step
from ...hydrology.completeness import Completeness
from ...hydrology.record import NEARLY_COMPLETE, FlowRecord
from ...hydrology.suspects import Suspect
from ...hydrology.timeline import MONTH_NAMES, Timeline
from ...i18n import numeral, tr
from ..axes import Scale, draw_steps, dress_time
from ..canvas import BLUE, INK, ORANGE, RED, SKY, legend, picture
from ..page import Picture

_GAP = "#cfd6db"
_LOG_AXIS_RATIO = 100  # of the highest flow to a low one, above which the axis is logarithmic
_STEPS_SEEN = 500
_FEW_GAPS = 200  # up to which each is drawn wide enough to be seen
_YEARS_LABELLED, _YEARS_WITH_FIGURES, _YEARS_WITH_LINES = 12, 24, 120


def checked_hydrograph(
    record: FlowRecord, gaps: Sequence[tuple[int, int]], suspects: Sequence[Suspect], unit: Scale
) -> Picture:
    """The flows, with gaps shaded and suspect values marked."""
    timeline, flow = record.timeline, record.flow / unit.size

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        draw_steps(axes, timeline, flow, color=BLUE, label=tr("Flow"))
        _dot_lone_steps(axes, record, flow)
        axes.axhline(record.mean_flow / unit.size, color=INK, ls="--", lw=0.8, label=tr("Mean"))
        is_logarithmic = _fit_flow_axis(axes, flow[np.isfinite(flow)])
        if gaps:
            _shade(axes, timeline.edges[np.array(gaps)], is_filled=not record.has_gaps)
        if suspects:
            _mark(axes, timeline, np.maximum(flow, axes.get_ylim()[0]), suspects)
        name = tr("Flow, on a log scale") if is_logarithmic else tr("Flow")
        dress_time(axes, timeline, unit.label(name))
        legend(axes, above=1.03)

    return picture(tr("Flow over time, with gaps and suspect values"), draw, 3.8)


def _mark(axes: Any, timeline: Timeline, flow: Array, suspects: Sequence[Suspect]) -> None:
    """Their steps in another colour, and a ring at the middle of each."""
    marked, middles, levels = np.full(len(flow), np.nan), [], []
    for suspect in suspects:
        steps = slice(suspect.first, suspect.stop)
        marked[steps] = flow[steps]
        start, end = timeline.edges[[suspect.first, suspect.stop]].astype("M8[h]")
        middles.append(start + (end - start) // 2)
        levels.append(np.nanmedian(flow[steps]))
    draw_steps(axes, timeline, marked, color=RED)
    ring = {"color": RED, "mfc": "none", "ms": 10, "mew": 1.5, "clip_on": False}
    axes.plot(np.array(middles), levels, "o", **ring, label=tr("Suspect"))


def _dot_lone_steps(axes: Any, record: FlowRecord, flow: Array) -> None:
    """In a long record, a step between two gaps is too short a line to be seen."""
    is_gap = np.pad(np.isnan(flow), 1, constant_values=True)
    is_lone = is_gap[:-2] & is_gap[2:]
    if record.timeline.count > _STEPS_SEEN:
        axes.plot(record.timeline.starts[is_lone], flow[is_lone], ".", color=BLUE, ms=2)


def _fit_flow_axis(axes: Any, flow: Array) -> bool:
    """A spike or a wrong unit must not flatten the rest. Says whether the axis is logarithmic."""
    wet = flow[flow > 0]
    if not len(wet) or wet.max() <= _LOG_AXIS_RATIO * np.quantile(wet, 0.25):
        axes.set_ylim(0, 1.08 * flow.max() or 1)
        return False
    axes.set_yscale("log")
    axes.set_ylim(wet.min() / 1.5, wet.max() * 1.5)
    axes.yaxis.set_major_formatter(lambda value, _: numeral(value, ",.10g"))
    return True


def _shade(axes: Any, spans: Array, is_filled: bool) -> None:
    from matplotlib.dates import date2num

    starts, stops = date2num(spans[:, 0]), date2num(spans[:, 1])
    axes.broken_barh(
        list(zip(starts, stops - starts)),
        (0, 1),
        transform=axes.get_xaxis_transform(),
        color=_GAP,
        lw=0.7 if len(spans) <= _FEW_GAPS else 0,
        zorder=0,
        label=tr("Filled gap") if is_filled else tr("Gap"),
    )


def completeness_picture(found: Completeness) -> Picture:
    """A cell for each month of each year."""
    years, shares = found.years, found.month_shares.T
    classes = {
        tr("No value"): _GAP,
        tr("Under {share:.0%} of the days", share=NEARLY_COMPLETE): ORANGE,
        tr("{share:.0%} or more", share=NEARLY_COMPLETE): SKY,
        tr("Every day"): BLUE,
    }
    ranks = np.sum([shares > 0, shares >= NEARLY_COMPLETE, shares == 1], axis=0)

    def draw(figure: Any) -> None:
        from matplotlib.colors import ListedColormap

        axes = figure.subplots()
        axes.pcolormesh(
            np.ma.masked_array(ranks, np.isnan(shares)),
            cmap=ListedColormap(list(classes.values())),
            vmin=-0.5,
            vmax=len(classes) - 0.5,
            edgecolors="white",
            lw=0.6 if years.count <= _YEARS_WITH_LINES else 0,
        )
        if years.count <= _YEARS_WITH_FIGURES:
            for month, year in np.argwhere((shares > 0) & (shares < 1)):
                text = numeral(shares[month, year], ".0%")
                axes.text(year + 0.5, month + 0.55, text, ha="center", va="center", size=8)
        every = max(round(round_step(years.count / _YEARS_LABELLED)), 1)
        labelled = np.flatnonzero(years.years % every == 0)
        axes.set_xticks(labelled + 0.5, [years.label(year) for year in labelled])
        axes.set_yticks(np.arange(12) + 0.5, np.roll(MONTH_NAMES, -years.months[0]))
        axes.set(xlabel=tr("Water year") if years.months[0] else tr("Year"), ylim=(12, 0))
        axes.set_frame_on(False)
        for label, colour in reversed(classes.items()):
            axes.plot([], [], "s", color=colour, ms=10, label=label)
        legend(axes)

    return picture(tr("The days with a value in each month of each year"), draw, 3.6)
