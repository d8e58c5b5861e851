"""Plots of a plant at work."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import si
from ...arrays import Array, cumulative
from ...hydraulics.power import flow_for_power, water_power
from ...hydraulics.turbines import SELECTION_CHART, TurbineType
from ...i18n import numeral, tr
from ...plant.risk import DRY_YEARS, AcidTest
from ...plant.valuation import Valuation
from ..canvas import BLUE, EARTH, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, dress, legend

_TURBINE_COLOURS = {
    TurbineType.FRANCIS: BLUE,
    TurbineType.KAPLAN: GREEN,
    TurbineType.PROPELLER: SKY,
    TurbineType.PELTON: RED,
    TurbineType.TURGO: PURPLE,
    TurbineType.CROSS_FLOW: ORANGE,
}
_POWER_LINES = {
    "100W": 100.0,
    "1kW": si.KW,
    "10kW": 10 * si.KW,
    "100kW": 100 * si.KW,
    "1MW": si.MW,
    "10MW": 10 * si.MW,
    "100MW": 100 * si.MW,
}
_POWER_LINE_EFFICIENCY = 0.8


def plain_ticks(axis: Any) -> None:
    """Write numbers as 1,000 and 0.01, and not as powers of ten."""
    axis.set_major_formatter(lambda value, _: numeral(value, ",.10g"))


def draw_durations(figure: Any, valuation: Valuation) -> None:
    series, plant, generation = (
        valuation.assumptions.supply.series,
        valuation.plant,
        valuation.generation,
    )
    flow, head, power = figure.subplots(1, 3)

    def duration_curve(axes: Any, values: Array, colour: str, label: str) -> None:
        order = np.argsort(-values, kind="stable")
        exceeded = cumulative(series.days[order]) / series.days.sum() / si.PER_CENT
        axes.step(exceeded, np.r_[values.max(), values[order]], color=colour, label=label)

    duration_curve(flow, generation.adjusted_flow, GREY, tr("Available"))
    duration_curve(flow, generation.turbine_flow, BLUE, tr("Turbined"))
    flow.set_ylim(
        0,
        1.05 * max(min(generation.adjusted_flow.max(), 2.5 * plant.design_flow), plant.design_flow),
    )
    head_limits = plant.turbine.head_limits
    duration_curve(head, generation.net_head, BLUE, tr("Net head"))
    limits = head_limits.low * plant.design_head, head_limits.high * plant.design_head
    head.axhspan(*limits, color=GREEN, alpha=0.18, lw=0, label=tr("Operating band"))
    delivered_kw = generation.power * plant.drivetrain.transformer / si.KW
    capacity_kw = valuation.capacity / si.KW
    duration_curve(power, delivered_kw, BLUE, tr("Delivered"))
    power.axhline(capacity_kw, color=INK, ls=":", label=tr("Capacity"))
    power.set_ylim(0, 1.05 * capacity_kw)
    labels = tr("Flow (m³/s)"), tr("Head (m)"), tr("Power (kW)")
    for axes, label in zip((flow, head, power), labels):
        dress(axes, tr("Record equalled or exceeded (%)"), label)
        plain_ticks(axes.yaxis)
        axes.set_xlim(0, 100)
        legend(axes, columns=1)


def draw_energy(figure: Any, valuation: Valuation, acid: AcidTest | None) -> None:
    """By year, and by month where the dates allow."""
    series, energy = valuation.assumptions.supply.series, valuation.generation.energy
    has_months = bool(series.dates) and series.calendar_days.max() <= 31
    panels = figure.subplots(1, 1 + has_months, squeeze=False)[0]
    yearly, axes = series.yearly_totals(energy), panels[0]
    years = np.arange(len(yearly)) + (int(series.dates[0][:4]) if series.dates else 1)
    axes.bar(years, yearly / si.MWH, color=BLUE)
    if acid:
        dry = years[acid.start : acid.start + DRY_YEARS]
        axes.bar(dry, acid.dry_energy / si.MWH, color=ORANGE, label=tr("Worst five years"))
    axes.axhline(valuation.energy / si.MWH, color=INK, ls=":", label=tr("Mean"))
    dress(axes, tr("Year, from the record's first day"), tr("Energy (MWh)"))
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    legend(axes)
    if has_months:
        month = np.array(series.dates, "M8[M]").astype(int) % 12
        seconds = np.bincount(month, series.days, 12) * si.DAY
        mean_power = np.bincount(month, energy, 12) / np.where(seconds, seconds, np.nan)
        panels[1].bar(np.arange(1, 13), mean_power / si.KW, color=BLUE)
        panels[1].set_xticks(np.arange(1, 13))
        dress(panels[1], tr("Month"), tr("Mean power (kW)"))
    for axes in panels:
        axes.set_ylim(bottom=0)
        plain_ticks(axes.yaxis)


def draw_efficiency(figure: Any, valuation: Valuation) -> None:
    axes, plant = figure.subplots(), valuation.plant
    head_limits = plant.turbine.head_limits
    loads = np.linspace(plant.turbine.least_load, 1, 120)
    for ratio, colour, style in (
        (1.0, BLUE, "-"),
        (head_limits.low, EARTH, "--"),
        (head_limits.high, GREEN, ":"),
    ):
        label = tr("At {head:,.4g} m", head=ratio * plant.design_head)
        efficiency = plant.efficiency(loads, ratio) / si.PER_CENT
        axes.plot(loads * plant.unit_flow, efficiency, style, color=colour, label=label)
    dress(axes, tr("Flow of one unit (m³/s)"), tr("Turbine efficiency (%)"))
    axes.set(xlim=(0, 1.02 * plant.unit_flow), ylim=(0, 100))
    legend(axes)


def draw_selection(figure: Any, valuation: Valuation) -> None:
    axes, plant = figure.subplots(), valuation.plant
    for turbine_type, points in SELECTION_CHART.items():
        heads, least, most = np.array(points).T
        outline = np.r_[least, most[::-1]], np.r_[heads, heads[::-1]]
        colour, is_chosen = _TURBINE_COLOURS[turbine_type], turbine_type == plant.turbine.type
        axes.fill(*outline, color=colour, alpha=0.25 if is_chosen else 0.04, lw=0)
        axes.fill(
            *outline, fill=False, ec=colour, lw=2.2 if is_chosen else 1.2, label=turbine_type.label
        )
    flows = np.array([min(3e-4, plant.unit_flow / 2), max(2e3, plant.unit_flow * 2)])
    bottom, top = min(1, plant.design_head / 2), 2500
    for name, power in _POWER_LINES.items():
        flow_times_head = power / water_power(1.0, 1.0, _POWER_LINE_EFFICIENCY)
        axes.plot(flows, flow_times_head / flows, color=GREY, lw=0.6, ls=":")
        # The name stands just inside the top edge, or else just inside the left edge.
        flow = max(flow_for_power(power, 0.8 * top, _POWER_LINE_EFFICIENCY), 1.15 * flows[0])
        axes.text(flow, flow_times_head / flow, f" {name}", color=GREY, fontsize=8, va="center")
    axes.plot(plant.unit_flow, plant.design_head, "*", color=INK, ms=15, label=tr("This plant"))
    axes.set(xscale="log", yscale="log", xlim=flows, ylim=(bottom, top))
    dress(axes, tr("Design flow of one unit (m³/s)"), tr("Design head (m)"))
    plain_ticks(axes.xaxis)
    plain_ticks(axes.yaxis)
    legend(axes, columns=7)
