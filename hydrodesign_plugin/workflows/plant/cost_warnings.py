"""Where a plant's costs come from, and how far to trust them."""

from __future__ import annotations

import math

from ... import si
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...plant.costs import USUAL_CIVIL_SHARE
from ...plant.size_costs import LEAST_CAPACITY, MOST_CAPACITY, PRICE_YEAR, CostsBySize
from ...plant.valuation import Valuation

_LARGE_PLANT = 10 * si.MW


def add_cost_warnings(valuation: Valuation, monitor: Monitor) -> None:
    costs = valuation.assumptions.costs
    if costs.by_size:
        warn_of_costs_by_size(costs.by_size, valuation.capacity, monitor)
    elif not costs.civil_works:
        monitor.warn(
            tr(
                "No cost of civil works was given, so {share:.0%} of the equipment is assumed. It "
                "differs greatly between sites: enter a budget before relying on the NPV.",
                share=USUAL_CIVIL_SHARE,
            )
        )
    if costs.by_size and not costs.civil_works and costs.by_size.scope.includes_dam:
        _describe_whole_project(valuation, monitor)
    if costs.curves and not costs.quote:
        _describe_cost_curve(valuation, monitor)


def warn_of_costs_by_size(costs: CostsBySize, capacity: float, monitor: Monitor) -> None:
    monitor.warn(
        tr(
            "The costs that you did not give are those usual for the plant's size, in US dollars "
            "of {year} times a price factor of {factor:g}. A real site may cost half or twice as "
            "much: enter a budget before relying on the NPV.",
            year=PRICE_YEAR,
            factor=costs.price_factor,
        )
    )
    if not LEAST_CAPACITY <= capacity <= MOST_CAPACITY:
        monitor.warn(
            tr(
                "The costs by size hold from {low:,.0f} kW to {high:,.0f} MW, and this plant has "
                "{capacity} kW. Give your own prices.",
                low=LEAST_CAPACITY / si.KW,
                high=MOST_CAPACITY / si.MW,
                capacity=_kilowatts(capacity),
            )
        )


def _describe_whole_project(valuation: Valuation, monitor: Monitor) -> None:
    monitor.info(
        tr(
            "The civil works include a weir or dam. If the dam exists or is paid for apart, choose "
            "the costs of the powerhouse and machines."
        )
    )
    if valuation.capacity > _LARGE_PLANT:
        monitor.warn(
            tr(
                "The cost of the whole project is that of the United States. Large plants "
                "elsewhere often cost under half as much. Set the price factor for your country."
            )
        )


def _describe_cost_curve(valuation: Valuation, monitor: Monitor) -> None:
    costs = valuation.assumptions.costs
    curve = costs.curve_for(valuation.plant.turbine.type)
    monitor.info(
        tr(
            "The equipment is priced by cost curve {name}, in {currency} of {year}, times an "
            "exchange rate of {rate:g} and a margin of {margin:.0%}.",
            name=curve.name,
            currency=curve.currency or "?",
            year=curve.year or "?",
            rate=costs.exchange_rate,
            margin=costs.margin,
        )
    )
    if not curve.least_capacity <= valuation.capacity <= curve.most_capacity:
        most_kw = curve.most_capacity / si.KW
        monitor.warn(
            tr(
                "Cost curve {name} holds from {low:,.0f} to {high} kW, and this plant has "
                "{capacity} kW. Its price, and so the NPV, may be wrong several times over. "
                "Choose costs by size (COST_MODEL), or give a quoted price or a price per kW.",
                name=curve.name,
                low=curve.least_capacity / si.KW,
                high=numeral(most_kw, ",.0f") if math.isfinite(most_kw) else "∞",
                capacity=_kilowatts(valuation.capacity),
            )
        )


def _kilowatts(power: float) -> str:
    """With enough decimals for the smallest plant.

    >>> _kilowatts(1_700_040.0), _kilowatts(32.0)
    ('1,700.0', '0.032')
    """
    return numeral(power / si.KW, ",.1f" if power >= si.KW else ",.3f")
