"""The report of one penstock layout."""

from __future__ import annotations

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import numeral, tr
from ...penstock.model.layout import Layout, Span
from ...penstock.model.quantities import bill_of_quantities, pipe_name
from ...penstock.model.violations import CheckedLayout
from ...penstock.routing.map_check import MapCheck
from ...penstock.routing.route import node_points, true_bends
from ...penstock.studies.solve import Solution
from ...terrain.rivers.profile import Profile
from ..maps import Backdrop
from ..page import OF_THE_PRICES, Block, Heading, Listing, Report
from .on_the_map import map_check_section, violation_section
from .plan import penstock_map
from .plots import profile_plot, reach_plot
from .search_plots import convergence_plot

_SAME_ANGLE = 0.05 * si.DEGREE  # a smaller difference would not show in the table


def layout_report(solution: Solution, backdrop: Backdrop, check: MapCheck | None = None) -> Report:
    """Of a layout that a search found."""
    profile, layout = solution.problem.profile, solution.layout
    blocks = [
        profile_plot(profile, layout),
        reach_plot(profile, [(tr("Penstock"), layout)]),
        *penstock_map(backdrop, profile, [(tr("Penstock"), layout)], profile.plan),
        *(map_check_section(check, layout) if check else []),
        *layout_details(profile, layout),
    ]
    if evolution := solution.evolution:
        blocks += [
            Heading(tr("Convergence")),
            convergence_plot(solution, evolution.best, evolution.median),
        ]
    return Report(
        tr("Penstock layout"), solution.proof, _headline(layout), blocks, currency=OF_THE_PRICES
    )


def checked_layout_report(
    title: str,
    proof: str,
    profile: Profile,
    checked: CheckedLayout,
    backdrop: Backdrop,
    river: Array | None,
    check: MapCheck | None = None,
) -> Report:
    """Of a layout that may break its limits. With no `proof`, the summary says whether it does."""
    layout = checked.layout
    blocks = [
        profile_plot(profile, layout),
        *violation_section(tr("Violations"), checked.violations),
        *penstock_map(backdrop, profile, [(tr("Penstock"), layout)], river),
        *(map_check_section(check, layout) if check else []),
        *layout_details(profile, layout),
    ]
    passes = checked.passes and not (check and check.violations)
    verdict = tr("Within every limit.") if passes else tr("It does not meet the limits.")
    return Report(title, proof or verdict, _headline(layout), blocks, currency=OF_THE_PRICES)


def layout_details(profile: Profile, layout: Layout) -> list[Block]:
    """The hydraulics, the nodes, the spans and the bill of quantities."""
    hydraulics = tr(
        "Net head {net:,.2f} m, after losing {loss:,.2f} m ({share:.1%} of the gross head). "
        "Nozzle {nozzle:.1f} mm. The flow is {used:.0%} of the most that may be taken.",
        net=layout.net_head,
        loss=layout.head_loss,
        share=layout.head_loss / layout.gross_head,
        nozzle=layout.nozzle / si.MM,
        used=layout.flow / layout.brief.max_flow,
    )
    return [
        Heading(tr("Hydraulics")),
        hydraulics,
        Heading(tr("Nodes")),
        _node_table(profile, layout),
        Heading(tr("Spans, from the powerhouse")),
        _span_table(layout),
        Heading(tr("Bill of quantities")),
        _bill_table(layout),
        tr(
            "Costs are in the currency of the prices given. The turbine, generator, weir and "
            "buildings are not included."
        ),
    ]


def _headline(layout: Layout) -> list[tuple[str, str]]:
    return [
        (tr("Power"), numeral(layout.power / si.KW, ",.2f", "kW")),
        (tr("Cost"), numeral(layout.cost, ",.0f")),
        (tr("Gross head"), numeral(layout.gross_head, ",.2f", "m")),
        (tr("Flow"), numeral(layout.flow / si.LITRE, ",.2f", "L/s")),
        (tr("Pipe length"), numeral(layout.length, ",.1f", "m")),
        (tr("Bore"), numeral(layout.diameter / si.MM, ",.1f", "mm")),
        (tr("Nodes"), str(len(layout.chainage))),
    ]


def _node_table(profile: Profile, layout: Layout) -> Listing:
    designed, points = (
        np.array([span.bend for span in layout.spans[:-1]]),
        node_points(profile, layout),
    )
    true = designed if points is None else true_bends(points, profile.metric)
    bends = {tr("Bend (°)"): true}
    if not np.allclose(true, designed, atol=_SAME_ANGLE):
        bends = {tr("Vertical bend (°)"): designed, tr("True bend (°)"): true}
    columns = [
        (tr("Node"), None),
        (tr("Chainage (m)"), ",.2f"),
        (tr("Elevation (m)"), ",.2f"),
        *((heading, ".1f") for heading in bends),
    ]
    degrees = ([None, *angles / si.DEGREE, None] for angles in bends.values())
    rows = list(zip(layout.node_labels(), layout.chainage, layout.elevation, *degrees))
    return Listing(columns, rows)


def _span_table(layout: Layout) -> Listing:
    columns = [
        (tr("Span"), "d"),
        (tr("Pipe"), None),
        (tr("Length (m)"), ",.2f"),
        (tr("Slope"), ".1%"),
        (tr("Greatest support (m)"), ".2f"),
        (tr("Greatest cut (m)"), ".2f"),
        (tr("Velocity (m/s)"), ".2f"),
        (tr("Static head (m)"), ",.1f"),
    ]
    if layout.brief.catalogue:
        columns += [(tr("Surge (m)"), ",.1f"), (tr("Rating (m)"), ",.0f")]
    rows = [_span_row(number, span) for number, span in enumerate(layout.spans, start=1)]
    return Listing(columns, rows)


def _span_row(number: int, span: Span) -> list[object]:
    row = [
        number,
        pipe_name(span),
        span.length,
        span.slope,
        span.support,
        span.excavation,
        span.velocity,
        span.static_head,
    ]
    return [*row, span.surge_head, span.pipe.rating] if span.pipe else row


def _bill_table(layout: Layout) -> Listing:
    columns = [
        (tr("Item"), None),
        (tr("Quantity"), ",.1f"),
        (tr("Unit"), None),
        (tr("Price"), ",.2f"),
        (tr("Amount"), ",.0f"),
    ]
    rows: list[tuple[object, ...]] = [
        (item.description, item.quantity, item.unit, item.price or tr("not priced"), item.amount)
        for item in bill_of_quantities(layout)
    ]
    return Listing(columns, [*rows, (tr("Total"), "", "", "", layout.cost)])
