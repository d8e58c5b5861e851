"""The owner's cash flow. The plant is built in year 0, and runs from year 1.

It follows Gutiérrez Urdaneta's Optim-Embalse. The schedules of the loan, the depreciation and the
overhauls are inferred from that paper's Guisa example.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import si
from ..arrays import Array, Values
from ..errors import InputError
from ..i18n import number_list, numeral, tr
from ..libraries import brentq
from .costs import Investment

_LOWEST_RATE, _HIGHEST_RATE = -0.95, 1000.0  # between which a rate of return is sought
_TRIAL_RATES = 4000


@dataclass(frozen=True)
class FinancialTerms:
    """Rates are shares per year. Prices are those of year 0."""

    tariff: float = 100 / si.MWH  # per J
    discount_rate: float = 0.07
    life: int = 30  # years
    staff: float = 0.0  # per year
    maintenance: float = 0.0  # per J
    upkeep: float = 0.025  # share of the investment, per year
    overhaul: float = 0.10  # share of the equipment
    overhaul_years: int = 10  # from one overhaul to the next
    debt: float = 0.0  # share of the investment
    interest: float = 0.06
    grace_years: int = 0
    loan_years: int = 15  # including the grace
    tax: float = 0.0  # share of the profit
    holiday_years: int = 0  # without tax
    depreciation_years: int = 20
    inflation: float = 0.0  # of the costs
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
        """Σ Aₜ/(1 + r)ᵗ of one amount A for each year t from 0, at the discount rate r.

        >>> terms = FinancialTerms(discount_rate=0.1, life=2)
        >>> round(float(terms.present_value(np.array([-150.0, 110.0, 121.0]))), 6)
        50.0
        """
        return amounts @ (1 + self.discount_rate) ** -self.years.astype(float)


@dataclass(frozen=True)
class CashFlow:
    """The last axis of each array is the year, from 0. Costs are positive."""

    terms: FinancialTerms
    energy: Array  # J
    revenue: Array
    investment: Array
    loan: Array
    running_costs: Array
    overhaul: Array
    interest: Array
    principal: Array
    depreciation: Array  # no money moves; it only lowers the tax
    tax: Array

    @property
    def net(self) -> Array:
        payments = self.running_costs + self.overhaul + self.interest + self.principal + self.tax
        return self.revenue + self.loan - self.investment - payments

    @property
    def npv(self) -> Array:
        return self.terms.present_value(self.net)

    @property
    def levelised_cost(self) -> float:
        """The present value of the costs ÷ that of the energy, per J. NaN with no energy.

        Tax and borrowing are left out.
        """
        costs = self.terms.present_value(self.investment + self.running_costs + self.overhaul)
        return float(costs) / (float(self.terms.present_value(self.energy)) or np.nan)


def cash_flow(energy: Values, investment: Investment, terms: FinancialTerms) -> CashFlow:
    """`energy` is in J per year: one figure, or one for each year from 0. Designs broadcast."""
    year, total = terms.years, investment.total
    is_running = year > 0
    energy = energy * is_running
    revenue = energy * (terms.tariff * (1 + terms.escalation) ** year)

    cost_index = is_running * (1 + terms.inflation) ** year
    running_costs = (terms.staff + terms.upkeep * total + terms.maintenance * energy) * cost_index
    is_overhaul_year = year % terms.overhaul_years == 0
    overhaul = terms.overhaul * investment.equipment * (cost_index * is_overhaul_year)

    is_repaying = (year > terms.grace_years) & (year <= terms.loan_years)
    share_repaid = is_repaying / max(is_repaying.sum(), 1)
    share_owed = is_running * (np.cumsum(share_repaid[::-1])[::-1])  # at the start of the year
    loan = terms.debt * total
    interest = loan * (terms.interest * share_owed)

    is_depreciating = is_running & (year <= terms.depreciation_years)
    share_written_off = is_depreciating / terms.depreciation_years
    depreciation = (total - investment.working_capital) * share_written_off
    profit = revenue - running_costs - overhaul - interest - depreciation
    return CashFlow(
        terms=terms,
        energy=energy,
        revenue=revenue,
        investment=total * ~is_running,
        loan=loan * ~is_running,
        running_costs=running_costs,
        overhaul=overhaul,
        interest=interest,
        principal=loan * share_repaid,
        depreciation=depreciation,
        tax=np.maximum(profit, 0) * (terms.tax * (year > terms.holiday_years)),
    )


def rates_of_return(net: Array) -> list[float]:
    """Every rate r from −95% to 100,000% at which Σ netₜ/(1 + r)ᵗ = 0."""
    years = np.arange(len(net))

    def npv(growth: Values) -> Array:
        """`growth` is 1 + r."""
        return np.power.outer(growth, -years) @ net

    growths = np.geomspace(1 + _LOWEST_RATE, 1 + _HIGHEST_RATE, _TRIAL_RATES)
    is_positive = npv(growths) > 0
    changes_sign = is_positive[:-1] != is_positive[1:]
    # An overhaul in the last year adds a root at a very negative rate, where the NPV rises with
    # the rate. That root means nothing.
    is_meaningless = ~is_positive[:-1] & (growths[1:] <= 1)
    crossings = np.flatnonzero(changes_sign & ~is_meaningless)
    return [brentq(npv, growths[i], growths[i + 1], xtol=1e-13) - 1 for i in crossings]


def internal_rate(net: Array) -> float | None:
    """The internal rate of return, as a share. None if there is no single rate.

    >>> round(internal_rate(np.array([-100.0, 0.0, 121.0])), 6)
    0.1
    """
    rates = rates_of_return(net)
    return rates[0] if len(rates) == 1 and net[0] < 0 else None


def why_no_rate(net: Array) -> str:
    rates = rates_of_return(net)
    if net[0] >= 0:
        return tr("There is no IRR, because the owner puts in no money. Judge by the NPV.")
    if len(rates) > 1:
        return tr(
            "There is no single IRR: the NPV is zero at {rates}. Judge by the NPV.",
            rates=number_list(numeral(rate, ".1%") for rate in rates),
        )
    if net.sum() > 0:
        return tr(
            "There is no IRR under {most:,.0%}. Check that the investment is complete.", most=1000
        )
    return tr("There is no IRR: the plant never earns back its investment.")


def payback(net: Array) -> float | None:
    """Years until the undiscounted total turns positive and stays so. None if it never does.

    >>> payback(np.array([-100.0, 40.0, 40.0, 40.0]))
    2.5
    """
    total = np.cumsum(net)
    if total[-1] < 0:
        return None
    years_in_debt = np.flatnonzero(total < 0)
    if not len(years_in_debt):
        return 0.0
    last = years_in_debt[-1]
    return float(last - total[last] / net[last + 1])
