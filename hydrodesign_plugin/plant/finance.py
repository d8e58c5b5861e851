"""The owner's cash flow, as in Optim-Embalse: built in year 0, and run from year 1."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Values
from ..errors import InputError
from ..i18n import tr
from ..libraries import brentq
from .costs import Budget


@dataclass(frozen=True)
class Terms:
    tariff: float = 100.0  # a MWh
    discount_rate: float = 0.07
    life: int = 30
    staff: float = 0.0  # a year
    maintenance: float = 0.0  # a MWh
    upkeep: float = 0.025  # of the investment, a year
    overhaul: float = 0.10  # of the equipment
    overhaul_years: int = 10
    debt: float = 0.0  # of the investment
    interest: float = 0.06
    grace_years: int = 0
    loan_years: int = 15  # including the grace
    tax: float = 0.0
    holiday_years: int = 0
    depreciation_years: int = 20
    inflation: float = 0.0  # of costs
    escalation: float = 0.0  # of the tariff

    def __post_init__(self) -> None:
        if self.debt and not self.grace_years < self.loan_years <= self.life:
            raise InputError(
                tr(
                    "The loan must end after its {grace} years of grace and within the plant's "
                    "life of {life} years, but it ends in year {end}. Change its term.",
                    grace=self.grace_years,
                    life=self.life,
                    end=self.loan_years,
                )
            )

    @property
    def years(self) -> Array:
        return np.arange(self.life + 1)

    def present_value(self, amounts: Array) -> Array:
        return amounts @ (1 + self.discount_rate) ** -self.years.astype(float)


@dataclass(frozen=True)
class CashFlow:
    """The last axis of each array is the year, from 0."""

    terms: Terms
    energy: Array
    revenue: Array
    investment: Array
    loan: Array
    operation: Array
    overhaul: Array
    interest: Array
    principal: Array
    depreciation: Array
    tax: Array

    @property
    def net(self) -> Array:
        running = self.operation + self.overhaul + self.interest + self.principal + self.tax
        return self.revenue + self.loan - self.investment - running

    @property
    def npv(self) -> Array:
        return self.terms.present_value(self.net)

    @property
    def levelised_cost(self) -> float:
        """Of a MWh, before tax and borrowing; NaN with no energy."""
        costs = self.terms.present_value(self.investment + self.operation + self.overhaul)
        return float(costs) / (float(self.terms.present_value(self.energy)) or np.nan)


def cash_flow(energy: Values, budget: Budget, terms: Terms) -> CashFlow:
    """`energy` is MWh a year: one figure, or one for each year from 0. Designs broadcast."""
    year, total = terms.years, budget.total
    is_running = year > 0
    prices = is_running * (1 + terms.inflation) ** year
    energy = energy * is_running
    revenue = energy * (terms.tariff * (1 + terms.escalation) ** year)
    operation = (terms.staff + terms.upkeep * total + terms.maintenance * energy) * prices
    overhaul = terms.overhaul * budget.equipment * (prices * (year % terms.overhaul_years == 0))

    is_repaying = (year > terms.grace_years) & (year <= terms.loan_years)
    repaid = is_repaying / max(is_repaying.sum(), 1)
    owed = is_running * (np.cumsum(repaid[::-1])[::-1])  # at the start of the year
    loan = terms.debt * total
    interest = loan * (terms.interest * owed)

    written_off = (is_running & (year <= terms.depreciation_years)) / terms.depreciation_years
    depreciation = (total - budget.working_capital) * written_off
    profit = revenue - operation - overhaul - interest - depreciation
    return CashFlow(
        terms,
        energy,
        revenue,
        investment=total * ~is_running,
        loan=loan * ~is_running,
        operation=operation,
        overhaul=overhaul,
        interest=interest,
        principal=loan * repaid,
        depreciation=depreciation,
        tax=np.maximum(profit, 0) * (terms.tax * (year > terms.holiday_years)),
    )


def rates_of_return(net: Array) -> list[float]:
    """Every rate from −95% to 100,000% at which the NPV is zero."""
    years = np.arange(len(net))

    def npv(growth: Values) -> Array:
        return np.power.outer(growth, -years) @ net

    growths = np.geomspace(0.05, 1001, 4000)
    is_positive = npv(growths) > 0
    # A last-year overhaul always adds a root at some deeply negative rate, which means nothing.
    is_telling = is_positive[:-1] | (growths[1:] > 1)
    crossings = np.flatnonzero((is_positive[:-1] != is_positive[1:]) & is_telling)
    return [brentq(npv, growths[i], growths[i + 1], xtol=1e-13) - 1 for i in crossings]


def internal_rate(net: Array) -> float | None:
    rates = rates_of_return(net)
    return rates[0] if len(rates) == 1 and net[0] < 0 else None


def why_no_rate(net: Array) -> str:
    rates = rates_of_return(net)
    if net[0] >= 0:
        return tr("There is no IRR, because the owner puts in no money. Judge by the NPV.")
    if len(rates) > 1:
        return tr(
            "There is no single IRR: the NPV is zero at {rates}. Judge by the NPV.",
            rates=", ".join(f"{rate:.1%}" for rate in rates),
        )
    if net.sum() > 0:
        return tr("There is no IRR under 100,000%. Check that the investment is complete.")
    return tr("There is no IRR: the plant never earns back its investment.")


def payback(net: Array) -> float | None:
    """Years until the undiscounted total turns positive for good; None if it never does."""
    total = np.cumsum(net)
    if total[-1] < 0:
        return None
    behind = np.flatnonzero(total < 0)
    return float(behind[-1] - total[behind[-1]] / net[behind[-1] + 1]) if len(behind) else 0.0
