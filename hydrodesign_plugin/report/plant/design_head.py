"""The report of a design head."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import si
from ...arrays import cumulative
from ...i18n import numeral, tr
from ...plant.design_head import HeadComparison, OperatingLevels
from ..canvas import BLUE, EARTH, GREEN, GREY, INK, ORANGE, PURPLE, RED, dress, legend, picture
from ..page import Heading, Listing, Report

_MARKERS = {
    "mean": ("s", ORANGE),
    "exceedance_30": ("^", PURPLE),
    "histogram": ("D", EARTH),
    "duration_curve": ("v", RED),
    "given": ("P", INK),
    "exact": ("o", GREEN),
}


def design_head_report(
    comparison: HeadComparison, time_unit: str, levels: OperatingLevels | None
) -> Report:
    best, mean, limits = comparison.best, comparison.choices[0], comparison.limits
    capture_label = tr("Σ Hn·Δt (m × {unit})", unit=time_unit)
    methods = Listing(
        [
            (tr("Method"), None),
            (tr("Design head (m)"), ",.2f"),
            (tr("Runs from (m)"), ",.2f"),
            (tr("Runs to (m)"), ",.2f"),
            (capture_label, ",.1f"),
            (tr("Share of all"), ".1%"),
            (tr("Time in the band"), ".1%"),
            (tr("Gain over the mean"), "+.1%"),
        ],
        [
            (
                one.label,
                one.head,
                one.head * limits.low,
                one.head * limits.high,
                one.captured,
                one.captured_share,
                one.time_share,
                one.gain,
            )
            for one in comparison.choices
        ],
    )
    return Report(
        tr("Design head"),
        tr(
            "A turbine that runs from {low:.2f} to {high:.2f} times its design head captures most "
            "with any design head from {start:,.2f} to {stop:,.2f} m. The one chosen is near the "
            "heads at which it runs, where it is most efficient. Flow is taken as constant; Plant "
            "optimisation weighs it too.",
            low=limits.low,
            high=limits.high,
            start=comparison.interval[0],
            stop=comparison.interval[1],
        ),
        [
            (tr("Design head"), numeral(best.head, ",.2f", "m")),
            (tr("Mean head"), numeral(mean.head, ",.2f", "m")),
            (tr("Head × time captured"), numeral(best.captured_share, ".1%")),
            (
                tr("Gain over the mean"),
                numeral(best.gain, "+.1%") if mean.captured else tr("the mean captures nothing"),
            ),
            *(_level_figures(levels) if levels else []),
        ],
        [
            Heading(tr("The methods side by side")),
            methods,
            Heading(tr("Heads, and where the turbine runs")),
            picture(
                tr("Histogram and duration curve"), lambda figure: _draw_heads(figure, comparison)
            ),
            Heading(tr("Capture against design head")),
            picture(
                tr("Capture against design head"),
                lambda figure: _draw_capture(figure, comparison, capture_label),
            ),
        ],
    )


def _level_figures(levels: OperatingLevels) -> list[tuple[str, str]]:
    return [
        (tr("Level at the design head"), numeral(levels.design, ",.2f", "m")),
        (
            tr("Runs between the levels"),
            f"{numeral(levels.lowest, ',.1f')}–{numeral(levels.highest, ',.1f')} m",
        ),
    ]


def _draw_heads(figure: Any, comparison: HeadComparison) -> None:
    heads, limits = comparison.heads, comparison.limits
    left, right = figure.subplots(1, 2, sharey=True, gridspec_kw={"width_ratios": [2, 3]})
    classes, width = heads.histogram(comparison.class_count)
    one_per_cent = heads.duration.sum() * si.PER_CENT
    thickness = 0.9 * np.diff(classes.head).min() if width else heads.mean / 50
    left.barh(classes.head, classes.duration / one_per_cent, thickness, color=BLUE, zorder=3)
    exceeded = cumulative(heads.duration[::-1]) / one_per_cent
    right.step(exceeded, np.r_[heads.head[-1], heads.head[::-1]], color=BLUE, lw=1.8, zorder=3)
    ratios = np.array([limits.low, limits.high])
    for axes in (left, right):
        label = tr("Operating band of the optimum")
        axes.axhspan(*ratios * comparison.best.head, color=GREEN, alpha=0.18, lw=0, label=label)
        for limit in ratios * heads.mean:
            axes.axhline(limit, color=ORANGE, ls="--", label=tr("Operating band of the mean"))
    dress(left, tr("Share of the time (%)"), tr("Net head (m)"))
    dress(right, tr("Time equalled or exceeded (%)"), "")
    right.set_xlim(0, 100)
    legend(right, columns=2)


def _draw_capture(figure: Any, comparison: HeadComparison, capture_label: str) -> None:
    axes, heads, limits = figure.subplots(), comparison.heads, comparison.limits
    breaks = np.unique(np.r_[heads.head / limits.high, heads.head / limits.low])
    captured = heads.captured((breaks[:-1] + breaks[1:]) / 2, limits)
    axes.step(np.r_[breaks[0], breaks], np.r_[0, captured, 0], where="post", color=GREY, lw=1.4)
    axes.axvspan(*comparison.interval, color=GREEN, alpha=0.18, label=tr("Optimal interval"))
    for one in comparison.choices:
        marker, colour = _MARKERS[one.method]
        style = {"ms": 13, "mfc": "none", "mew": 2} if one is comparison.best else {"ms": 7}
        axes.plot(one.head, one.captured, marker, color=colour, label=one.label, **style)
    dress(axes, tr("Design head (m)"), capture_label)
    axes.set_ylim(0, 1.08 * comparison.best.captured)
    legend(axes)
