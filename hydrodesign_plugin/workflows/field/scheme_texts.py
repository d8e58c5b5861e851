"""The words and tables on the sheet of a whole scheme."""

from __future__ import annotations

import math
from itertools import groupby
from typing import NamedTuple

from ... import si
from ...i18n import numeral, tr
from ...penstock.studies.stakeout import station_name
from ...report.scheme.section import pipe_lengths
from ...report.scheme.trust import SURVEY_TASKS
from ...report.scheme.works import pipe_protection
from ...scheme.appraisal import Appraisal, Grade
from ...scheme.model.dem_site import DemSite
from ...scheme.model.marks import MAIN_ROLES
from ...scheme.model.scheme import Part, Scheme
from .scheme_contents import SIZES, SchemePack


class SheetTable(NamedTuple):
    title: str
    note: str
    headings: list[str]
    rows: list[list[str]]
    text_columns: tuple[int, ...]  # the others hold numbers


def headline(appraisal: Appraisal) -> str:
    scheme = appraisal.scheme
    return tr(
        "Power {power:,.2f} ± {power_error:,.2f} kW. Flow {flow:,.1f} L/s. Gross head "
        "{head:,.1f} ± {head_error:,.1f} m. Grade: {grade}.",
        power=scheme.power / si.KW,
        power_error=appraisal.power_error / si.KW,
        flow=scheme.flow / si.LITRE,
        head=scheme.gross_head,
        head_error=appraisal.head_error,
        grade=appraisal.grade.label,
    )


def facts(pack: SchemePack) -> list[str]:
    sentences = [
        tr("The ± is the likely error from the ground's levels."),
        tr("Chainages are horizontal, and run downstream from the intake. Levels are in metres."),
    ]
    if pack.appraisal.grade == Grade.SURVEYED:  # else a warning has the advice
        sentences.append(pack.appraisal.grade.advice)
    if not isinstance(pack.appraisal.scheme.site, DemSite):
        sentences.append(
            tr(
                "The intake is {distance:,.2f} m along the surveyed line from its lower end.",
                distance=pack.details[0].place.real,
            )
        )
    if pack.crs.name and pack.has_map:
        sentences.append(tr("The coordinates are in {crs}.", crs=pack.crs.name))
    return sentences


def alarm(appraisal: Appraisal) -> str:
    """Empty if every rule is kept."""
    broken = [check.rule.label for check in appraisal.verdict.checks if not check.passes]
    if not broken:
        return ""
    return tr("DO NOT BUILD THIS AS IT IS. Broken rules: {rules}.", rules="; ".join(broken))


def points_to_survey(pack: SchemePack) -> str:
    """One on each line."""
    chainages = {stake.role: stake.chainage for stake in pack.details}
    return "\n".join(
        f"• {role.label}, {station_name(round(chainages[role.value]))}: {SURVEY_TASKS[role]}"
        for role in MAIN_ROLES
    )


def tables(pack: SchemePack) -> list[SheetTable]:
    scheme = pack.appraisal.scheme
    return [_parts(scheme), _sizes(pack), _nodes(pack), _bill(scheme)]


def _shown(value: float, number_format: str) -> str:
    """Empty for NaN. A number that rounds to nothing has no sign."""
    if math.isnan(value):
        return ""
    text = numeral(value, number_format)
    return text if text.strip("+-0.,") else text.lstrip("+-")


def _parts(scheme: Scheme) -> SheetTable:
    def channel(part: Part) -> str:
        section = scheme.spans_of(part)[0].section
        if section is None:
            return ""
        return tr(
            "Bed {bed:.2f} m wide, water {depth:.2f} m deep, side slope {slope:g} to 1",
            bed=section.bed,
            depth=section.depth,
            slope=section.lining.side_slope,
        )

    headings = [tr("Part"), tr("Size"), tr("From (m)"), tr("To (m)"), tr("Length (m)")]
    rows = [
        [part.label, pipe or channel(part), *(numeral(metres, ",.2f") for metres in lengths)]
        for part, pipe, *lengths in pipe_lengths(scheme)
    ]
    note = "\n".join([tr("Lengths are along the slope."), *pipe_protection(scheme)])
    return SheetTable(tr("Waterway"), note, headings, rows, (0, 1))


def _sizes(pack: SchemePack) -> SheetTable:
    rows = [
        [stake.name, *(_shown(stake.sizes.get(size, math.nan), ".2f") for size in SIZES)]
        for stake in pack.details
        if stake.sizes and not stake.is_on_span
    ]
    note = tr(
        "Tanks and the powerhouse are measured inside. The intake has the length and the height "
        "of its weir. The file stakeout.csv also has each anchor's size."
    )
    headings = [tr("Stake"), tr("Length (m)"), tr("Width (m)"), tr("Depth (m)")]
    return SheetTable(tr("Sizes of the structures"), note, headings, rows, (0,))


def _nodes(pack: SchemePack) -> SheetTable:
    stakes, columns = pack.stakes, pack.stake_columns()
    numbers = {
        "chainage_m": (tr("Chainage (m)"), ".2f"),
        "easting": (tr("Easting"), ".2f"),
        "northing": (tr("Northing"), ".2f"),
        "pipe_level_m": (tr("Level (m)"), ".2f"),
        "ground_level_m": (tr("Ground (m)"), ".2f"),
        "cut_m": (tr("Cut (m)"), ".2f"),
        "fill_m": (tr("Fill (m)"), ".2f"),
        "horizontal_bend_deg": (tr("Plan (°)"), "+.1f"),
        "vertical_bend_deg": (tr("Vertical (°)"), "+.1f"),
        "true_bend_deg": (tr("True (°)"), ".1f"),
    }
    rows = []
    nodes = [index for index, is_node in enumerate(stakes.is_node) if is_node]
    # A bend, its anchor and its valve share a row.
    for _, group in groupby(nodes, lambda index: _spot(pack, index)):
        first, *_ = together = list(group)
        cells = [_shown(columns[name][first], form) for name, (_, form) in numbers.items()]
        stake = pack.details[first]
        name = ", ".join(stakes.names[index] for index in together)
        rows.append([name, stake.span.part.label if stake.is_on_span else "", *cells])
    note = tr(
        "The level is a pipe's centreline, the turbine, or else the water's surface. Cut and fill "
        "are measured to it, so dig deeper for the bed. Bends are positive to the right and "
        "upwards, going downstream. The file stakeout.csv also has the bed and the stakes between."
    )
    headings = [tr("Stake"), tr("Part"), *(heading for heading, _ in numbers.values())]
    return SheetTable(tr("Structures and bends"), note, headings, rows, (0, 1))


def _spot(pack: SchemePack, index: int) -> tuple[float, ...]:
    stake = pack.details[index]
    return (round(stake.chainage, 3), round(stake.level, 3)) if stake.is_on_span else (index,)


def _bill(scheme: Scheme) -> SheetTable:
    currency = scheme.brief.prices.currency
    headings = [tr("Work"), tr("Item"), tr("Quantity"), tr("Unit")]
    rows = [
        [
            line.work,
            line.item,
            numeral(line.quantity, ",.1f"),
            line.unit,
            numeral(line.amount, ",.0f"),
        ]
        for line in scheme.bill
    ]
    return SheetTable(
        tr("Bill of quantities"),
        tr("The amounts are estimates. The scheme's report gives the source of each price."),
        [*headings, tr("Amount ({currency})", currency=currency)],
        [*rows, [tr("Whole cost"), "", "", "", numeral(scheme.cost, ",.0f")]],
        (0, 1, 3),
    )
