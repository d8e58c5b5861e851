"""The report's account of what is built, and of what it gives."""

from __future__ import annotations

import math
from collections import Counter

from ... import si
from ...hydrology.timeline import MONTH_NAMES
from ...i18n import number_list, numeral, tr
from ...scheme.appraisal import Appraisal
from ...scheme.model.scheme import Part, Role, Scheme
from ..page import Block, Heading, Listing
from .cover import pipe_cover
from .section import months_plot, pipe_lengths
from .sketches import basin_sketch, canal_sketch, forebay_sketch


def _facts(rows: list[tuple[str, str]]) -> Listing:
    return Listing([(tr("Item"), None), (tr("Value"), None)], rows)


def civil_works(scheme: Scheme) -> list[Block]:
    roles, intake = Counter(one.role for one in scheme.structures), scheme.structure(Role.INTAKE)
    columns = [
        (tr("Part"), None),
        (tr("Pipe"), None),
        (tr("From (m)"), ",.0f"),
        (tr("To (m)"), ",.0f"),
        (tr("Length (m)"), ",.1f"),
    ]
    blocks: list[Block] = [
        Heading(tr("Civil works")),
        Listing(columns, [(part.label, *rest) for part, *rest in pipe_lengths(scheme)]),
        tr(
            "The weir is {length:.1f} m long and {height:.1f} m high. The pipes have {bends} bend "
            "fitting(s), {anchors} anchor(s), {supports} support(s), {air} air valve(s) and "
            "{drains} drain(s). The penstock holds a surge of {surge:.0f} m.",
            length=intake.sizes["length_m"],
            height=intake.sizes["depth_m"],
            bends=int(sum(one.sizes.get("fitted", 0) for one in scheme.structures)),
            anchors=roles[Role.ANCHOR],
            supports=len(scheme.supports),
            air=roles[Role.AIR_VALVE],
            drains=roles[Role.DRAIN_VALVE],
            surge=scheme.spans_of(Part.PENSTOCK)[0].surge,
        ),
        *pipe_cover(scheme),
    ]
    blocks += pipe_protection(scheme)
    if scheme.structure(Role.SETTLING_BASIN).place == scheme.structure(Role.FOREBAY).place:
        blocks.append(tr("The settling basin and the forebay are built end to end, in one place."))
    canal = next(map(canal_sketch, scheme.spans_of(Part.CANAL)), None)
    return [*blocks, basin_sketch(scheme), *([canal] if canal else []), forebay_sketch(scheme)]


def pipe_protection(scheme: Scheme) -> list[str]:
    """What the pipe's design relies on. It is empty if the pipe holds an instant closure."""
    if not scheme.brief.closure_time:
        return []
    return [
        tr(
            "Take at least {seconds:g} s to close or open the turbine or its valve. A faster "
            "change may burst the pipe, or collapse it by suction. Fit an air vent just below "
            "the forebay.",
            seconds=scheme.brief.closure_time,
        )
    ]


def machines_and_line(scheme: Scheme) -> list[Block]:
    machines, kind, house = scheme.machines, scheme.machines.kind, scheme.structure(Role.POWERHOUSE)
    rows = [
        (tr("Turbine"), kind.turbine.label),
        (tr("Net head"), numeral(scheme.net_head, ",.1f", "m")),
        (tr("Speed"), numeral(machines.speed, ",.0f", "rpm")),
        (tr("Diameter of the runner"), numeral(machines.runner / si.MM, ",.0f", "mm")),
    ]
    if kind.jets:
        rows.append((tr("Jets"), f"{kind.jets} × {numeral(machines.jet / si.MM, '.0f')} mm"))
    elif math.isfinite(machines.runner_width):
        rows.append(
            (tr("Width of the runner"), numeral(machines.runner_width / si.MM, ",.0f", "mm"))
        )
    belt = tr("Belt, 1 to {ratio:.2f}", ratio=machines.generator_speed / machines.speed)
    generator = [
        numeral(machines.generator_rating / si.KW, "g", "kVA"),
        numeral(machines.generator_speed, ",.0f", "rpm"),
        numeral(scheme.brief.frequency, "g", "Hz"),
    ]
    rows += [
        (tr("Drive"), tr("Direct") if kind.is_direct else belt),
        (tr("Generator"), number_list(generator)),
        (tr("Efficiency from water to wire"), numeral(machines.efficiency, ".0%")),
        (
            tr("Powerhouse"),
            " × ".join(numeral(house.sizes[side], ".1f") for side in ("length_m", "width_m"))
            + " m",
        ),
    ]
    if line := scheme.line:
        wires = tr(
            "{length:,.0f} m, {wires} wires of {conductor}, {phases} phase(s) at {voltage:,.0f} V",
            length=line.length,
            wires=line.kind.wires,
            conductor=line.kind.conductor.name,
            phases=line.kind.phases,
            voltage=line.kind.voltage,
        )
        rating = line.kind.transformer_rating / si.KW
        rows += [
            (tr("Power line"), wires),
            (tr("Voltage drop in the line"), numeral(line.drop, ".1%")),
            (tr("Transformers"), f"2 × {numeral(rating, 'g')} kVA" if rating else tr("None")),
        ]
    return [Heading(tr("Machines and line")), _facts(rows)]


def water_and_energy(appraisal: Appraisal) -> list[Block]:
    service, terms, months = appraisal.service, appraisal.terms, appraisal.service.months
    rows = [
        (
            tr("Dry-season flow of the river"),
            numeral(appraisal.regime.dry_flow / si.LITRE, ",.1f", "L/s"),
        ),
        (
            tr("Energy that the scheme can give"),
            tr("{energy:,.1f} MWh a year", energy=service.energy / si.MWH),
        ),
        (
            tr("Energy that the village uses"),
            tr("{energy:,.1f} MWh a year", energy=service.energy_used / si.MWH),
        ),
        (tr("Time short of power"), numeral(service.short_share, ".1%")),
    ]
    if months:
        rows.append(
            (
                tr("Months in which the village goes short"),
                ", ".join(MONTH_NAMES[one] for one in months.short) or tr("None"),
            )
        )
    basis = tr(
        "The cost of a kWh counts only the energy that is used, at a load factor of {load:.0%}. "
        "It repays the whole cost in {life} years at {rate:.1%}, with {upkeep:.1%} a year for "
        "operation and upkeep.",
        load=terms.load_factor,
        life=terms.life,
        rate=terms.discount_rate,
        upkeep=terms.upkeep,
    )
    plots = [months_plot(months, appraisal.scheme, terms.flow_share)] if months else []
    return [Heading(tr("Water and energy")), _facts(rows), *plots, basis]
