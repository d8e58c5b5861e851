"""The report of Dam height."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ... import si
from ...dam.heights import NEARLY_BEST, Alternative, HeightSweep
from ...i18n import numeral, tr
from ...plant.finance import internal_rate
from ..axes import ESTIMATE, energy_scale, flow_scale, power_scale, volume_scale
from ..canvas import picture
from ..page import OF_THE_PRICES, Block, Heading, Listing, Report
from ..plant.finance import shown_rate
from ..terrain.pool_plan import plan_with_dam
from .plots import draw_curves, draw_sections


def height_report(sweep: HeightSweep, crs_name: str) -> Report:
    best, flood = sweep.best, sweep.problem.site.flood
    curves, sections = tr("NPV, cost and energy at each top level"), tr("Sections of the dam")
    body, frame = best.works.body, flood.grid.frame
    blocks: list[Block] = [
        picture(curves, partial(draw_curves, sweep), 8),
        Heading(sections),
        picture(sections, partial(draw_sections, best), 6.5),
        *plan_with_dam(
            flood, best.level, body.footprint(frame), body.crest_outline(frame), crs_name
        ),
        Heading(tr("The project at the best level")),
        Listing([(tr("Item"), None), (tr("Value"), None)], _project(best)),
        Heading(tr("Investment")),
        _investment(best),
        Heading(tr("What the answer rests on")),
        tr("The best of the levels tried, when one assumption changes and the designs do not."),
        _sensitivity(sweep),
        *_assumptions(sweep),
        Heading(tr("Table")),
        _table(sweep),
    ]
    return Report(tr("Dam height"), _summary(sweep), _figures(best), blocks, currency=OF_THE_PRICES)


def _summary(sweep: HeightSweep) -> str:
    if sweep.best.npv <= 0:
        return tr("No level pays at these prices. The one that loses least is shown.")
    low, high = sweep.nearly_best
    if low == high:
        return tr("The NPV is greatest at a top level of {level:,.2f} m.", level=sweep.best.level)
    return tr(
        "The NPV is greatest at a top level of {level:,.2f} m. From {low:,.2f} to {high:,.2f} m, "
        "it is lower by less than {share:.0%} of the investment.",
        level=sweep.best.level,
        low=low,
        high=high,
        share=NEARLY_BEST,
    )


def _figures(best: Alternative) -> list[tuple[str, str]]:
    capacity = best.station.valuation.capacity
    return [
        (tr("Top level"), numeral(best.level, ",.2f", "m")),
        (tr("Dam height"), numeral(best.works.body.main.height, ",.1f", "m")),
        (tr("Capacity"), power_scale(capacity)(capacity)),
        (tr("Energy per year"), energy_scale(best.energy)(best.energy)),
        (tr("Investment"), numeral(best.investment, ESTIMATE)),
        (tr("NPV"), numeral(best.npv, ESTIMATE)),
    ]


def _project(best: Alternative) -> list[tuple[str, str]]:
    works, valuation, run = best.works, best.station.valuation, best.station.run
    routed, plant, volume = works.routed, valuation.plant, volume_scale(best.storage)
    flood = flow_scale(routed.inflow.peak)
    return [
        (tr("Type of dam"), works.section.type.label),
        (tr("Level of the crest"), numeral(works.crest_level, ",.2f", "m")),
        (tr("Crest length"), numeral(works.body.crest_length, ",.0f", "m")),
        (tr("Crest width"), numeral(works.body.main.crest_width, ",.1f", "m")),
        (tr("Volume of the dam"), numeral(works.body.volume, ",.0f~3", "m³")),
        (tr("Freeboard"), numeral(works.freeboard, ",.2f", "m")),
        (tr("Fetch"), numeral(works.fetch, ",.0f", "m")),
        (tr("Flood surcharge"), numeral(routed.surcharge, ",.2f", "m")),
        (tr("Design flood"), flood(routed.inflow.peak)),
        (tr("Peak over the spillway"), flood(routed.outflow.peak)),
        (tr("Length of the spillway"), numeral(routed.spillway.length, ",.1f", "m")),
        (tr("Flooded land"), numeral(works.land / si.HECTARE, ",.1f", "ha")),
        (tr("Volume at the top level"), volume(best.storage)),
        (tr("Active storage"), volume(run.reservoir.active_storage)),
        (tr("Dead storage"), volume(best.dead.volume)),
        (tr("Minimum level"), numeral(run.reservoir.min_level, ",.2f", "m")),
        (tr("Turbines"), f"{plant.units} × {plant.turbine.type.label}"),
        (tr("Design head"), numeral(plant.design_head, ",.2f", "m")),
        (tr("Design flow"), flow_scale(float(plant.design_flow))(plant.design_flow)),
        (tr("Plant factor"), numeral(valuation.plant_factor, ".0%")),
        (tr("IRR"), shown_rate(internal_rate(best.cash.net))),
        (tr("Levelised cost of a MWh"), numeral(best.cash.levelised_cost * si.MWH, ",.1f")),
    ]


def _investment(best: Alternative) -> Listing:
    works, total = best.works, best.investment
    items = [
        (tr("Dam"), works.dam_cost),
        (tr("Spillway"), works.spillway_cost),
        (tr("Land"), works.land_cost),
        (tr("Plant"), best.plant_cost),
        (tr("Total"), total),
    ]
    return Listing(
        [(tr("Item"), None), (tr("Amount"), ESTIMATE), (tr("Share"), ".0%")],
        [(name, cost, cost / total if total else None) for name, cost in items],
    )


def _sensitivity(sweep: HeightSweep) -> Listing:
    changes: dict[str, dict[str, float]] = {
        tr("As given"): {},
        tr("The dam, spillway and land cost a third less"): {"works_cost": 2 / 3},
        tr("The dam, spillway and land cost half as much again"): {"works_cost": 1.5},
        tr("The energy, or its value, is a fifth less"): {"income": 0.8},
        tr("The energy, or its value, is a fifth more"): {"income": 1.2},
        tr("The discount rate is 3 points higher"): {"added_rate": 0.03},
    }
    levels = [one.level for one in sweep.alternatives]
    rows = []
    for name, change in changes.items():
        values = [float(one.cash_if(**change).npv) for one in sweep.alternatives]
        rows.append((name, levels[values.index(max(values))], max(values)))
    return Listing(
        [(tr("Assumption"), None), (tr("Best top level (m)"), ",.2f"), (tr("NPV"), ESTIMATE)], rows
    )


def _assumptions(sweep: HeightSweep) -> Iterator[str]:
    problem, reservoir = sweep.problem, sweep.best.station.run.reservoir
    yield tr(
        "The foundation is sound {depth:g} m below the ground, and the pool does not leak. Only a "
        "study of the geology can tell. The DEM may show trees or water in place of the ground.",
        depth=sweep.best.works.section.stripping,
    )
    yield tr(
        "The river brings {load:,.0f} t of sediment in a year. What it leaves in {years} years "
        "lies level at the bottom of the pool, and that storage is never used.",
        load=problem.sediment.load / 1000,
        years=problem.sediment.years,
    )
    yield tr(
        "The plant returns its water to the river at {level:,.2f} m, and all of its energy is "
        "sold. A mean of {flow:,.3g} m³/s is left in the river and makes no energy.",
        level=problem.station.tailwater,
        flow=float(reservoir.ecological_flow.mean()),
    )
    yield tr(
        "The project is built in one year. No long waterway, power line or access road is priced, "
        "and no value is given to irrigation, to flood control, or to harm done to the river."
    )


def _table(sweep: HeightSweep) -> Listing:
    best = sweep.best
    volume, energy = volume_scale(best.storage), energy_scale(best.energy)
    power = power_scale(best.station.valuation.capacity)
    columns = [
        (tr("Top level (m)"), ",.2f"),
        (tr("Type of dam"), None),
        (tr("Dam height (m)"), ",.1f"),
        volume.column(tr("Volume")),
        (tr("Land (ha)"), ",.1f"),
        power.column(tr("Capacity")),
        energy.column(tr("Energy per year")),
        (tr("Investment"), ESTIMATE),
        (tr("NPV"), ESTIMATE),
    ]
    rows = [
        (
            one.level,
            one.works.section.type.label,
            one.works.body.main.height,
            one.storage / volume.size,
            one.works.land / si.HECTARE,
            one.station.valuation.capacity / power.size,
            one.energy / energy.size,
            one.investment,
            one.npv,
        )
        for one in sweep.alternatives
    ]
    return Listing(columns, rows)
