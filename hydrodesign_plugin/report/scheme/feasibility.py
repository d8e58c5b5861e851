"""The feasibility report: what the scheme is, what it costs, and how far to trust it."""

from __future__ import annotations

import math

from ... import si
from ...i18n import numeral, tr
from ...scheme.appraisal import Appraisal
from ...scheme.model.scheme import Part
from ..page import Block, Heading, Report
from .costs import alternatives, assumed_share, cost_and_bill
from .plan import plan_plot
from .section import section_plot
from .trust import how_far_to_trust, rules_with_margins
from .works import civil_works, machines_and_line, water_and_energy


def feasibility_report(appraisal: Appraisal, crs_name: str) -> Report:
    scheme, service = appraisal.scheme, appraisal.service
    currency, kilowatts = scheme.brief.prices.currency, scheme.power / si.KW
    figures = [
        (
            tr("Power"),
            _give_or_take(kilowatts, max(appraisal.power_error / si.KW, 0.1), "kW"),
        ),
        (
            tr("Gross head"),
            _give_or_take(scheme.gross_head, appraisal.head_error, "m"),
        ),
        (tr("Design flow"), numeral(scheme.flow / si.LITRE, ",.1f", "L/s")),
        (tr("Whole cost"), f"{_money(scheme.cost)} {currency}"),
        (tr("Cost of a kW"), f"{_money(scheme.cost / kilowatts)} {currency}"),
        (tr("Cost of a kWh used"), f"{_money(service.levelised_cost * si.KWH)} {currency}"),
        (tr("Energy used"), tr("{energy:,.1f} MWh a year", energy=service.energy_used / si.MWH)),
        (tr("Grade"), appraisal.grade.label),
    ]
    has_map = scheme.site.river.plan is not None
    blocks: list[Block] = [Heading(tr("Map")), plan_plot(appraisal, crs_name)] if has_map else []
    blocks += [
        Heading(tr("Long section")),
        section_plot(appraisal),
        *civil_works(scheme),
        *machines_and_line(scheme),
        *water_and_energy(appraisal),
        *rules_with_margins(appraisal),
        *cost_and_bill(scheme),
        *alternatives(appraisal),
        *how_far_to_trust(appraisal, crs_name if has_map else ""),
    ]
    title = (
        tr("Scheme report: {name}", name=appraisal.name) if appraisal.name else tr("Scheme report")
    )
    caution = tr(
        "Assumed prices, and no quotations, make {share:.0%} of the cost.",
        share=assumed_share(scheme),
    )
    return Report(
        title, f"{_summary(appraisal)} {caution}", figures, blocks, appraisal.name, currency
    )


def _give_or_take(value: float, error: float, unit: str) -> str:
    return f"{numeral(value, ',.1f')} ± {numeral(error, ',.1f', unit)}"


def _money(amount: float) -> str:
    """To three figures, as no estimate is better."""
    if not amount > 0:
        return "–"
    decimals = 2 - math.floor(math.log10(amount))
    return numeral(round(amount, decimals), f",.{max(decimals, 0)}f")


def _summary(appraisal: Appraisal) -> str:
    scheme = appraisal.scheme
    lengths = [
        tr("{part}, {length:,.0f} m", part=part.label.lower(), length=length)
        for part in Part
        if (length := scheme.length_of(part))
    ]
    broken = sum(not check.passes for check in appraisal.verdict.checks)
    return tr(
        "A weir takes {flow:,.1f} L/s from the river to a {turbine} turbine, {head:,.1f} m lower, "
        "which gives {power:,.1f} kW. The waterway is: {lengths}. {verdict}",
        flow=scheme.flow / si.LITRE,
        turbine=scheme.machines.kind.turbine.label,
        head=scheme.gross_head,
        power=scheme.power / si.KW,
        lengths="; ".join(lengths),
        verdict=tr("It breaks {count} rule(s), and should not be built as it is.", count=broken)
        if broken
        else tr("It keeps every rule."),
    )
