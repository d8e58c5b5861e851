"""The report of one plant."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ... import si
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...plant.offers import NamedValuations
from ...plant.risk import acid_test
from ...plant.valuation import Valuation
from ..axes import ESTIMATE
from ..canvas import picture
from ..page import OF_THE_PRICES, Block, Heading, Listing, Report
from . import plots
from .finance import finance_blocks, shown_payback, shown_rate, side_by_side


def plant_report(valuation: Valuation, offers: NamedValuations, monitor: Monitor) -> Report:
    blocks = []
    for block in _blocks(valuation, offers):
        monitor.progress(0)  # a chance to cancel between plots
        blocks.append(block)
    cost = valuation.cash.levelised_cost * si.MWH
    return Report(
        tr("Plant evaluation"),
        describe_plant(valuation),
        [
            (tr("Capacity"), numeral(valuation.capacity / si.KW, ",.1f~4", "kW")),
            (tr("Energy per year"), numeral(valuation.energy / si.MWH, ",.1f~4", "MWh")),
            (tr("NPV"), numeral(valuation.npv, ESTIMATE)),
            (tr("IRR"), shown_rate(valuation.irr)),
            (tr("Payback"), shown_payback(valuation.payback)),
            (tr("Cost of a MWh"), "–" if math.isnan(cost) else numeral(cost, ",.1f")),
        ],
        blocks,
        currency=OF_THE_PRICES,
    )


def describe_plant(valuation: Valuation) -> str:
    plant = valuation.plant
    return tr(
        "{units} × {turbine}, designed for {head:,.2f} m of net head and {flow:,.4g} m³/s in all.",
        units=plant.units,
        turbine=plant.turbine.type.label,
        head=plant.design_head,
        flow=plant.design_flow,
    )


def _blocks(valuation: Valuation, offers: NamedValuations) -> Iterator[Block]:
    series, acid = valuation.assumptions.supply.series, acid_test(valuation)
    if offers:
        yield Heading(tr("Offers, the greatest NPV first"))
        yield side_by_side(tr("Offer"), offers)
    yield Heading(tr("The plant"))
    yield Listing([(tr("Item"), None), (tr("Value"), "s")], _plant_details(valuation))
    yield Heading(tr("Flow, head and power"))
    yield picture(
        tr("Duration curves"), lambda figure: plots.draw_durations(figure, valuation), 3.8
    )
    if series.is_in_time_order and series.whole_years:
        yield Heading(tr("Energy"))
        yield picture(tr("Energy"), lambda figure: plots.draw_energy(figure, valuation, acid), 3.4)
    yield Heading(tr("Turbine"))
    yield picture(
        tr("Turbine efficiency"), lambda figure: plots.draw_efficiency(figure, valuation), 3
    )
    yield picture(
        tr("Turbine selection chart"),
        lambda figure: plots.draw_selection(figure, valuation),
        5.4,
    )
    yield tr("The ranges are indicative, and makers differ. Dotted lines are power at 80%.")
    yield from finance_blocks(valuation, acid)


def _plant_details(valuation: Valuation) -> list[tuple[str, str]]:
    supply, plant, generation = valuation.assumptions.supply, valuation.plant, valuation.generation
    turbine = plant.turbine
    runner = float(turbine.runner_diameter(plant.unit_flow))
    hours = supply.series.mean(generation.run_time * (generation.running_units > 0)) / si.HOUR

    def from_to(low: float, high: float, unit: str) -> str:
        return tr("{low:,.4g} to {high:,.4g} {unit}", low=low, high=high, unit=unit)

    unit_flow, head = float(plant.unit_flow), float(plant.design_head)
    return [
        (
            tr("Net head at which it runs"),
            from_to(turbine.head_limits.low * head, turbine.head_limits.high * head, "m"),
        ),
        (tr("Flow of one unit"), from_to(turbine.least_load * unit_flow, unit_flow, "m³/s")),
        (tr("Head loss at the design flow"), numeral(valuation.design_loss, ",.2f", "m")),
        (tr("Turbine efficiency at the design point"), numeral(plant.rated_efficiency, ".1%")),
        (tr("Power of the turbines"), numeral(plant.turbine_power / si.KW, ",.1f~4", "kW")),
        *(
            []
            if math.isnan(runner)
            else [(tr("Runner diameter, roughly"), numeral(runner, ".3f", "m"))]
        ),
        (tr("Plant factor"), numeral(valuation.plant_factor, ".1%")),
        (tr("Share of the water turbined"), numeral(valuation.share_turbined, ".1%")),
        (tr("Mean running time per day"), numeral(hours, ".1f", "h")),
    ]
