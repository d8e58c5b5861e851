"""Plots of storage sizing."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import si
from ...arrays import cumulative
from ...i18n import numeral, tr
from ...reservoir.sizing.all_methods import StorageComparison
from ...reservoir.sizing.critical_period import SeasonalStorage, critical_period, drawdown
from ...reservoir.sizing.estimates import CapacityEstimate, SizingMethod
from ...reservoir.sizing.stochastic import SyntheticCapacities
from ..axes import Scale, dress_time, volume_scale
from ..canvas import BLUE, GREY, INK, ORANGE, SKY, dress, legend, picture
from ..page import Picture


def methods_picture(comparison: StorageComparison, unit: Scale) -> Picture:
    shown = [
        estimate
        for method, estimate in comparison.estimates.items()
        if np.isfinite(estimate.capacity) and method is not SizingMethod.YIELD
    ]
    names = [
        tr("{method}, without evaporation", method=one.method.label)
        if comparison.problem.evaporation and not one.method.simulates
        else comparison.label(one.method)
        for one in shown
    ]
    capacities = np.array([estimate.capacity for estimate in shown]) / unit.size
    seasonal = np.nan_to_num([estimate.seasonal for estimate in shown]) / unit.size

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        bars = axes.barh(names, capacities, color=BLUE, label=tr("Capacity"))
        if seasonal.any():
            axes.barh(names, seasonal, color=SKY, label=tr("Its seasonal part"))
        axes.bar_label(bars, [numeral(value, unit.spec) for value in capacities], padding=4)
        dress(axes, unit.label(tr("Active storage")), "")
        axes.set_xlim(0, 1.12 * capacities.max(initial=0) or 1)
        axes.invert_yaxis()
        legend(axes)

    return picture(tr("Capacity by each method"), draw, height=1.2 + 0.32 * len(shown))


def mass_curve_picture(comparison: StorageComparison, unit: Scale) -> Picture:
    timeline, inflow = comparison.problem.record.timeline, comparison.problem.record.volume
    demand, edges = comparison.withdrawals, timeline.edges
    taken = tr("Demand and evaporation") if comparison.problem.evaporation else tr("Demand")
    drawn, total = np.append(0, drawdown(inflow, demand)), volume_scale(inflow.sum())

    def draw(figure: Any) -> None:
        upper, lower = figure.subplots(2, sharex=True)
        upper.plot(edges, cumulative(inflow) / total.size, color=BLUE, label=tr("Inflow"))
        upper.plot(edges, cumulative(demand) / total.size, color=ORANGE, label=taken)
        lower.plot(edges, drawn / unit.size, color=BLUE, lw=1)
        lower.invert_yaxis()
        if drawn.any():
            period = edges[list(critical_period(inflow, demand))]
            for axes in (upper, lower):
                axes.axvspan(*period, color=GREY, alpha=0.3, lw=0, label=tr("Critical period"))
        dress_time(upper, timeline, total.label(tr("Running total")))
        dress_time(lower, timeline, unit.label(tr("Drawn from storage")))
        legend(upper)
        figure.align_ylabels()

    return picture(tr("Mass curve, and the storage drawn"), draw, height=5.4)


def storage_yield_picture(comparison: StorageComparison) -> Picture:
    problem, curve = comparison.problem, comparison.yield_curve
    largest = np.nan_to_num([curve.sequent_peak, curve.simulated]).max()
    unit, drafts = volume_scale(largest), curve.draft / si.PER_CENT
    simulated = tr("Simulation, {failure:.3g}% failure", failure=problem.failure / si.PER_CENT)

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        for values, colour, label in (
            (curve.sequent_peak, BLUE, tr("Sequent peak, no failure")),
            (curve.simulated, ORANGE, simulated),
        ):
            axes.plot(values / unit.size, drafts, ".-", color=colour, label=label)
        axes.axhline(
            problem.draft / si.PER_CENT, color=INK, lw=0.9, ls="--", label=tr("The demand")
        )
        dress(axes, unit.label(tr("Active storage")), tr("Draft (% of mean flow)"))
        axes.set_ylim(0, 103)
        legend(axes)

    return picture(tr("Draft by active storage"), draw)


def seasonal_picture(years: SeasonalStorage) -> Picture:
    unit, mean = volume_scale(years.volume.max()), float(years.volume.mean())
    volumes = np.unique([0, *years.volume])

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.plot(
            years.volume / unit.size,
            years.capacity / unit.size,
            "o",
            color=BLUE,
            ms=4,
            label=tr("Years"),
        )
        envelope = np.array([years.envelope(volume) for volume in volumes])
        axes.plot(volumes / unit.size, envelope / unit.size, color=INK, lw=1, label=tr("Envelope"))
        axes.plot(
            mean / unit.size,
            years.envelope(mean) / unit.size,
            "D",
            color=ORANGE,
            label=tr("Mean year"),
        )
        dress(axes, unit.label(tr("Volume of the year")), unit.label(tr("Seasonal storage")))
        legend(axes)

    return picture(tr("Seasonal storage by the volume of the year"), draw, height=3.6)


def synthetic_picture(
    synthetic: SyntheticCapacities, chosen: CapacityEstimate, basin: float, unit: Scale
) -> Picture:
    """`basin` is the storage at the top of the curve, above which no need is known."""
    count = len(synthetic.capacities)
    chances = np.arange(1, count + 1) / (count + 1)

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        ranked = np.sort(synthetic.capacities)[::-1]
        if ranked[0] > basin:
            top = tr("Top of the storage curve")
            axes.axhline(basin / unit.size, color=INK, lw=0.9, ls="--", label=top)
        ranked = np.where(ranked <= basin, ranked / unit.size, np.nan)
        axes.plot(chances / si.PER_CENT, ranked, ".", color=SKY, label=tr("Needed by each record"))
        if synthetic.is_fitted:
            fit = synthetic.exceeded(chances) / unit.size
            axes.plot(chances / si.PER_CENT, fit, color=INK, lw=1.2, label=tr("Gumbel fit"))
        failure = chosen.failure / si.PER_CENT
        if np.isfinite(chosen.capacity):
            axes.plot(failure, chosen.capacity / unit.size, "D", color=ORANGE, label=tr("Chosen"))
        if np.isfinite(chosen.upper):
            limits = chosen.lower / unit.size, chosen.upper / unit.size
            axes.vlines(failure, *limits, color=ORANGE, label=tr("Sampling limits"))
        axes.set(xscale="log", xlim=(0.8 * min(chances[0] / si.PER_CENT, failure or 100), 120))
        axes.xaxis.set_major_formatter(lambda value, _: numeral(value, "g"))
        dress(axes, tr("Chance of needing more (%)"), unit.label(tr("Active storage")))
        legend(axes)

    return picture(tr("Storage needed by the synthetic records"), draw, height=3.8)
