"""The report of a sweep over installed powers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import si
from ...i18n import tr
from ...reservoir.policies import OperatingPlan
from ...reservoir.power_sweep import HIGH_PLANT_FACTOR, LOW_PLANT_FACTOR, PowerSweep
from ..axes import ESTIMATE, Scale, energy_scale, flow_scale, power_scale
from ..canvas import BLUE, GREEN, INK, ORANGE, dress, legend, picture
from ..page import OF_THE_PRICES, Heading, Listing, Picture, Report

_NEARLY_ALL = 0.999  # of the most firm energy


def sweep_report(sweep: PowerSweep, plan: OperatingPlan) -> Report:
    power, energy = power_scale(sweep.installed_power[-1]), energy_scale(sweep.total.max())
    first, last = sweep.band
    enough_power = sweep.installed_power[np.argmax(sweep.firm >= _NEARLY_ALL * sweep.firm.max())]
    return Report(
        tr("Installed power"),
        " ".join(_summary_sentences(sweep, plan, power)),
        [
            (tr("Band from"), power(first)),
            (tr("Band to"), power(last)),
            (tr("Most firm energy per year"), energy(sweep.firm.max())),
            (tr("First reached at"), power(enough_power)),
            (tr("Most total energy per year"), energy(sweep.total.max())),
        ],
        [
            _sweep_picture(sweep, power, energy),
            Heading(tr("Energy per year")),
            _sweep_listing(sweep, power, energy),
        ],
        currency=OF_THE_PRICES if plan.prices else "",
    )


def _summary_sentences(sweep: PowerSweep, plan: OperatingPlan, power: Scale) -> Iterator[str]:
    if plan.rate is None and plan.reliability:
        yield tr(
            "Firm energy is at a reliability of {share:.4g}%.", share=plan.reliability / si.PER_CENT
        )
    elif plan.rate is None:
        yield tr(
            "Firm energy is at a deficit of {deficit:.3g}%.", deficit=plan.deficit / si.PER_CENT
        )
    first, last = sweep.band
    is_saturated = np.isfinite(sweep.useful_power)
    if is_saturated:
        yield tr("Power beyond {power} adds no energy.", power=power(sweep.useful_power))
    if np.isfinite(sweep.band).all():
        yield tr(
            "The plant factor is 0.4 to 0.6 from {first} to {last}.",
            first=power(first),
            last=power(last),
        )
    elif is_saturated and sweep.useful_power >= sweep.installed_power[0] and np.isnan(last):
        yield tr("No power of this sweep both adds energy and has a plant factor of 0.4 to 0.6.")
    else:
        yield tr(
            "The sweep does not cross the whole band of plant factors from 0.4 to 0.6; widen it."
        )


def _sweep_listing(sweep: PowerSweep, power: Scale, energy: Scale) -> Listing:
    flow = flow_scale(sweep.design_flow[-1])
    added_hours = np.maximum(sweep.added_running_time, 0) / si.HOUR
    in_band = [tr("yes") if is_in else "" for is_in in sweep.is_in_band]
    columns = {
        power.column(tr("Installed")): sweep.installed_power / power.size,
        flow.column(tr("Design flow")): sweep.design_flow / flow.size,
        energy.column(tr("Firm")): sweep.firm / energy.size,
        energy.column(tr("Secondary")): sweep.secondary / energy.size,
        energy.column(tr("Total")): sweep.total / energy.size,
        (tr("Plant factor"), ".3f"): sweep.plant_factor,
        (tr("Hours per year that the added power runs"), ",.0f"): added_hours,
        (tr("In the band"), None): in_band,
    }
    if np.isfinite(sweep.revenue).all():
        columns[tr("Revenue"), ESTIMATE] = sweep.revenue
    return Listing(list(columns), list(zip(*columns.values())))


def _sweep_picture(sweep: PowerSweep, power: Scale, energy: Scale) -> Picture:
    powers, factors = sweep.installed_power / power.size, sweep.plant_factor
    touches_band = np.isfinite(sweep.band).any() or sweep.is_in_band.any()
    band = np.where(np.isnan(sweep.band), sweep.installed_power[[0, -1]], sweep.band) / power.size

    def draw(figure: Any) -> None:
        upper, lower = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": [2, 1]})
        for values, colour, label in (
            (sweep.total, INK, tr("Total")),
            (sweep.firm, BLUE, tr("Firm")),
            (sweep.secondary, ORANGE, tr("Secondary")),
        ):
            upper.plot(powers, values / energy.size, ".-", color=colour, label=label)
        lower.plot(powers, factors, ".-", color=INK)
        lower.axhspan(LOW_PLANT_FACTOR, HIGH_PLANT_FACTOR, color=GREEN, alpha=0.15, lw=0)
        if touches_band:
            label = tr("In the band")
            upper.axvspan(*band, color=GREEN, alpha=0.15, lw=0, label=label)
        dress(upper, "", energy.label(tr("Energy per year")))
        dress(lower, power.label(tr("Installed power")), tr("Plant factor"))
        upper.set_ylim(bottom=0)
        lower.set_ylim(0, 1.05)
        legend(upper)
        figure.align_ylabels()

    return picture(tr("Energy and plant factor by installed power"), draw, height=6)
