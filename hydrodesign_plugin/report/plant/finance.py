"""The money in a plant's report."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import si
from ...i18n import numeral, tr
from ...plant.finance import CashFlow, internal_rate, payback
from ...plant.offers import NamedValuations
from ...plant.risk import CHANGES, DRY_YEARS, AcidTest, sensitivities
from ...plant.valuation import Valuation
from ..axes import ESTIMATE
from ..canvas import BLUE, GREY, ORANGE, SKY, dress, legend, picture
from ..page import Block, Heading, Listing
from .plots import plain_ticks


def shown_rate(rate: float | None) -> str:
    return tr("none") if rate is None else numeral(rate, ".1%")


def shown_payback(years: float | None) -> str:
    return tr("never") if years is None else tr("{years:.1f} years", years=years)


def finance_blocks(valuation: Valuation, acid: AcidTest | None) -> Iterator[Block]:
    investment, cash = valuation.investment, valuation.cash
    items = [
        (tr("Equipment"), investment.equipment),
        (tr("Civil works"), investment.civil_works),
        (tr("Studies and permits"), investment.preliminaries),
        (tr("Working capital"), investment.working_capital),
        (tr("Total"), investment.total),
        (tr("Of which borrowed"), cash.loan[0]),
    ]
    kilowatts = valuation.capacity / si.KW
    yield Heading(tr("Investment"))
    yield Listing(
        [(tr("Item"), None), (tr("Amount"), ESTIMATE), (tr("For each kW"), ESTIMATE)],
        [(name, float(cost), float(cost) / kilowatts) for name, cost in items if cost],
    )
    yield Heading(tr("The owner's cash flow"))
    yield picture(tr("The owner's cash flow"), lambda figure: _draw_cash(figure, cash, acid), 3.8)
    yield Heading(tr("Sensitivity"))
    yield tr("The NPV when one assumption changes by this share of itself.")
    yield Listing(
        [
            (tr("Assumption"), None),
            *(
                (numeral(change, "+.0%") if change else tr("As given"), ESTIMATE)
                for change in CHANGES
            ),
        ],
        [
            (one.label, *(float(changed.npv) for changed in one.cash_flows))
            for one in sensitivities(valuation)
        ],
    )
    yield Heading(tr("Acid test"))
    yield from _acid_blocks(cash, acid)


def side_by_side(first_heading: str, plants: NamedValuations) -> Listing:
    """Several plants side by side."""
    columns = [
        (first_heading, None),
        (tr("Turbines"), None),
        (tr("Head (m)"), ",.2f"),
        (tr("Flow (m³/s)"), ",.4g"),
        ("kW", ",.1f~4"),
        (tr("MWh per year"), ",.1f~4"),
        (tr("Investment"), ESTIMATE),
        (tr("NPV"), ESTIMATE),
        (tr("IRR"), ".1%"),
    ]
    rows = [
        (
            name,
            f"{one.plant.units}\xa0×\xa0{one.plant.turbine.type.label}"
            + ("" if one.is_suitable else " " + tr("(unsuitable)")),
            one.plant.design_head,
            one.plant.design_flow,
            one.capacity / si.KW,
            one.energy / si.MWH,
            float(one.investment.total),
            one.npv,
            shown_rate(one.irr),
        )
        for name, one in plants
    ]
    return Listing(columns, rows)


def _acid_blocks(cash: CashFlow, acid: AcidTest | None) -> Iterator[Block]:
    if acid is None:
        yield tr("The acid test needs six whole years or more, in time order.")
        return
    yield tr(
        "The plant starts with the record's worst five years in a row, from its year {start}, and "
        "mean years follow. That spell is one of {spells} in the record. Judging by the spread and "
        "persistence of all its years, the chance of so poor a start is about {chance:.1%}.",
        start=acid.start + 1,
        spells=acid.spell_count,
        chance=acid.likelihood,
    )
    yield Listing(
        [
            (tr("Case"), None),
            (tr("Energy of the first five years (MWh)"), ",.1f~5"),
            (tr("NPV"), ESTIMATE),
            (tr("IRR"), ".1%"),
            (tr("Payback"), ".1f"),
        ],
        [
            (
                name,
                one.energy[1 : DRY_YEARS + 1].sum() / si.MWH,
                float(one.npv),
                shown_rate(internal_rate(one.net)),
                shown_payback(payback(one.net)),
            )
            for name, one in ((tr("Mean years"), cash), (tr("Worst years first"), acid.cash))
        ],
    )


def _draw_cash(figure: Any, cash: CashFlow, acid: AcidTest | None) -> None:
    axes, years = figure.subplots(), cash.terms.years
    axes.bar(years, cash.net, color=SKY, label=tr("In the year"))
    axes.plot(years, np.cumsum(cash.net), color=BLUE, lw=1.8, label=tr("Running total"))
    if acid:
        label = tr("Running total, worst years first")
        axes.plot(years, np.cumsum(acid.cash.net), color=ORANGE, ls="--", label=label)
    axes.axhline(0, color=GREY, lw=0.8)
    dress(axes, tr("Year"), tr("Money, not discounted"))
    plain_ticks(axes.yaxis)
    legend(axes)
