"""The report of a screening that ranks whole schemes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...i18n import numeral, tr
from ...scheme.screening.ranking import RankedSite
from ...terrain.raster.grid import Grid
from ..axes import ESTIMATE
from ..page import Block, Heading, Listing, Report
from ..penstock.screening import site_map, supply_curve

_MOST_LISTED = 30  # schemes in the table; the layer has them all


def ranking_report(
    grid: Grid,
    sites: Sequence[RankedSite],
    currency: str,
    fields: Mapping[str, Sequence[Any]],
    crs_name: str,
) -> Report:
    """`grid` is an overview of the DEM. `fields` are those of the layer of the ranked `sites`."""
    costs, kilowatts = np.array(fields["cost_per_kw"]), np.array(fields["power_kw"])
    rows = [dict(zip(fields, values)) for values in zip(*fields.values())]
    designs = [row for row, site in zip(rows, sites) if site.scheme]
    label = tr("Cost per kW ({currency})", currency=currency)
    return Report(
        tr("Site screening"),
        tr(
            "Flows are estimated from catchment area, and costs are those of whole schemes. A "
            "design keeps every rule on this DEM, and an estimate has not been checked. Use the "
            "ranking to choose where to gauge and survey."
        ),
        [
            (tr("Schemes"), numeral(len(sites), ",")),
            (tr("Designed in full"), numeral(len(designs), ",")),
            (tr("Total power"), numeral(kilowatts.sum(), ",.0f", "kW")),
            (tr("Least cost per kW"), numeral(costs[0], ESTIMATE, currency)),
        ],
        [
            site_map(
                grid, crs_name, np.array([site.summary.line[-1] for site in sites]), costs, label
            ),
            supply_curve(kilowatts, costs, label),
            Heading(tr("The best schemes")),
            _site_table(sites[:_MOST_LISTED], rows, currency),
            *(_about_designs(designs) if designs else ()),
        ],
        currency=currency,
    )


def _site_table(
    sites: Sequence[RankedSite], rows: Sequence[Mapping[str, Any]], currency: str
) -> Listing:
    figures = {
        "cost": (tr("Cost ({currency})", currency=currency), ESTIMATE),
        "cost_per_kw": (tr("Cost per kW"), ESTIMATE),
        "gross_head_m": (tr("Gross head (m)"), ",.1f"),
        "flow_ls": (tr("Flow (L/s)"), ",.1f"),
        "length_m": (tr("Waterway (m)"), ",.0f"),
        "village_m": (tr("To the village (m)"), ",.0f"),
    }
    figures = {name: column for name, column in figures.items() if rows[0][name] is not None}
    columns = [(tr("Rank"), "d"), (tr("Basis"), "s"), (tr("Turbine"), "s"), *figures.values()]
    cells = [
        (
            row["rank"],
            tr("Design") if site.scheme else tr("Estimate"),
            site.summary.turbine.label,
            *(row[name] for name in figures),
        )
        for site, row in zip(sites, rows)
    ]
    return Listing(columns, cells)


def _about_designs(designs: Sequence[Mapping[str, Any]]) -> list[Block]:
    inputs = {
        "rank": (tr("Rank"), "d"),
        "river_flow_ls": (tr("River flow (L/s)"), ".6g"),
        "start_point": (tr("Start point on the river"), None),
        "end_point": (tr("End point on the river"), None),
        "village_point": (tr("Village"), None),
    }
    inputs = {name: column for name, column in inputs.items() if designs[0][name] is not None}
    errors = [row["estimated_cost"] / row["cost"] - 1 for row in designs]
    blocks: list[Block] = [
        Heading(tr("The full designs")),
        tr(
            "The quick estimates differed from their costs by {least:+.0%} to {most:+.0%}.",
            least=min(errors),
            most=max(errors),
        ),
        tr(
            "For a scheme's drawings and bill of quantities, give these values to 'Design a "
            "scheme', with the same power, rules and prices."
        ),
        Listing(list(inputs.values()), [[row[name] for name in inputs] for row in designs]),
    ]
    if warnings := [(row["rank"], row["warnings"]) for row in designs if row["warnings"]]:
        blocks += [
            Heading(tr("What to look out for")),
            *(tr("Rank {rank}: {text}", rank=rank, text=text) for rank, text in warnings),
        ]
    return blocks
