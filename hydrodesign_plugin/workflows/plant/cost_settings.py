"""The settings of the investment: prices, cost curves and offers."""

from __future__ import annotations

from dataclasses import replace
from typing import Optional

from ... import si
from ...i18n import tr
from ...monitor import Monitor
from ...plant.costs import USUAL_CIVIL_SHARE, CostCurve, CostModel, StatedPrice
from ...plant.offers import NamedValuations, value_offers
from ...plant.size_costs import PRICE_YEAR, CostsBySize, CostScope
from ...plant.valuation import Valuation
from ...shipped import CATALOGUES
from ...tables.formats.reader import read_tables
from ...tables.plant.costs import cost_curves_from_table
from ...tables.plant.offers import offers_from_table
from ..core.inputs import optional_table
from ..core.values import Choice, Option, Text, number, optional_number, options_of
from ..hydrology.records import read_table
from ..table_settings import TableSettings

SHIPPED_COST_CURVES = CATALOGUES / "cost_curves.csv"
_PER_KW = 1 / si.KW
_SCOPES = {
    CostScope.WHOLE_PROJECT: tr("By size: the whole project"),
    CostScope.POWERHOUSE: tr("By size: the powerhouse and machines, with no dam"),
    CostScope.US_NEW_SITE: tr("Oak Ridge: a new site in the United States"),
    CostScope.US_EXISTING_DAM: tr("Oak Ridge: an existing dam in the United States"),
}


class CostSettings(TableSettings):
    cost_model = Choice[Optional[CostScope]](
        tr("Costs that you do not give"),
        tr(
            "The costs by size suit 2 kW to 200 MW, and are in US dollars of {year}. The shipped "
            "cost curves suit only 250 to 1700 kW.",
            year=PRICE_YEAR,
        ),
        [Option("cost-curve", tr("From a cost curve"), None), *options_of(_SCOPES)],
    ).offering(1)
    price_factor = number(
        tr("Price factor of the costs by size"),
        tr(
            "Your money today for one US dollar of {year}: the exchange rate, times the inflation "
            "since then, times the level of your local prices.",
            year=PRICE_YEAR,
        ),
        CostsBySize.price_factor,
        positive=True,
    )
    equipment_price = optional_number(
        tr("Quoted price of the equipment"),
        tr("Delivered and installed. Empty: by size, or from a cost curve."),
    )
    civil_cost = optional_number(
        tr("Cost of the civil works"),
        tr(
            "Intake, conduit, powerhouse and line. Empty: by size, or with a cost curve "
            "{share:.0%} of the equipment. Both are rough.",
            share=USUAL_CIVIL_SHARE,
        ),
    )
    equipment_price_kw = optional_number(
        tr("Price of the equipment per kW"),
        tr("Added to any quoted price, in place of a cost curve."),
        unit=_PER_KW,
    )
    civil_cost_kw = optional_number(
        tr("Cost of the civil works per kW"), tr("Added to their fixed cost."), unit=_PER_KW
    )
    preliminary_cost = number(
        tr("Studies and permits"), tr("Spent before building."), CostModel.preliminaries
    )
    working_capital = number(
        tr("Working capital (%)"),
        tr("Of the equipment."),
        CostModel.working_capital_share / si.PER_CENT,
        unit=si.PER_CENT,
        maximum=100,
    )
    cost_curves = optional_table(
        tr("Cost curve table"),
        tr("Your edited copy of {path}. Empty: that file.", path=SHIPPED_COST_CURVES),
    )
    cost_curve = Text(
        tr("Cost curve"), tr("Its name in the table. Empty: the first that prices the turbine.")
    )
    exchange_rate = number(
        tr("Exchange rate of the cost curve"),
        tr(
            "Your money for one of the curve's, with any inflation since its year. The default "
            "turns euros of 2018 into US dollars."
        ),
        CostModel.exchange_rate,
        positive=True,
    )
    margin = number(
        tr("Importer's margin (%)"),
        tr("Applies to cost curves, not to quoted prices."),
        CostModel.margin / si.PER_CENT,
        unit=si.PER_CENT,
        maximum=1000,
    )
    extra_unit_cost = number(
        tr("Cost of each extra unit (%)"),
        tr("Of the equipment, unless its price is quoted."),
        CostModel.extra_unit_share / si.PER_CENT,
        unit=si.PER_CENT,
        maximum=200,
    )
    offers = optional_table(
        tr("Suppliers' offers"),
        tr(
            "One row for each offer: name and price, and optionally turbine, units, design_head_m, "
            "design_flow_m3s, efficiency, min_ratio, max_ratio, min_flow and civil_works."
        ),
    )


def read_costs(settings: CostSettings, monitor: Monitor) -> CostModel:
    costs = CostModel(
        quote=_stated_price(settings.equipment_price, settings.equipment_price_kw),
        civil_works=_stated_price(settings.civil_cost, settings.civil_cost_kw),
        preliminaries=settings.preliminary_cost,
        working_capital_share=settings.working_capital,
    )
    if not (costs.quote and costs.civil_works) and settings.cost_model:
        costs = replace(costs, by_size=CostsBySize(settings.cost_model, settings.price_factor))
    if costs.quote:
        return costs
    costs = replace(costs, extra_unit_share=settings.extra_unit_cost)
    if costs.by_size and not (settings.is_given(CostSettings.cost_curves) or settings.cost_curve):
        return costs
    return replace(
        costs,
        curves=_read_cost_curves(settings, monitor),
        exchange_rate=settings.exchange_rate,
        margin=settings.margin,
    )


def read_and_value_offers(
    settings: CostSettings, studied: Valuation, monitor: Monitor
) -> NamedValuations:
    if not settings.offers:
        return []
    offers = read_table(
        settings.offers,
        lambda table, log: offers_from_table(table, studied.plant, settings.decimal_mark, log),
        monitor,
    )
    return value_offers(studied, offers, monitor.part(0.85, 0.9))


def _stated_price(fixed: float | None, per_watt: float | None) -> StatedPrice | None:
    if fixed is None and per_watt is None:
        return None
    return StatedPrice(fixed or 0.0, per_watt or 0.0)


def _read_cost_curves(settings: CostSettings, monitor: Monitor) -> tuple[CostCurve, ...]:
    if settings.cost_curves:
        curves = read_table(
            settings.cost_curves,
            lambda table, log: cost_curves_from_table(table, settings.decimal_mark, log),
            monitor,
        )
    else:
        silent = Monitor()
        curves = cost_curves_from_table(read_tables(SHIPPED_COST_CURVES, silent)[0], None, silent)
    name = settings.cost_curve.casefold()
    named = tuple(curve for curve in curves if not name or curve.name.casefold() == name)
    if not named:
        names = ", ".join(dict.fromkeys(curve.name for curve in curves))
        raise CostSettings.cost_curve.error(
            tr("is not in the table. Choose from: {names}.", names=names)
        )
    return named
