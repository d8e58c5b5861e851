"""Reports that set several layouts side by side: a cost–power front, and a comparison."""

from __future__ import annotations

from ... import si
from ...i18n import number_list, numeral, tr
from ...penstock.model.layout import Layout
from ...penstock.studies.comparison import Comparison
from ...penstock.studies.front import Front
from ..maps import Backdrop
from ..page import OF_THE_PRICES, Block, Heading, Listing, Report
from .layout import layout_details
from .plan import penstock_map
from .plots import profile_plot, reach_plot
from .search_plots import front_plot

_LAYOUT_COLUMNS = [
    (tr("Power (kW)"), ",.2f"),
    (tr("Cost"), ",.0f"),
    (tr("Gross head (m)"), ",.2f"),
    (tr("Length (m)"), ",.1f"),
    (tr("Flow (L/s)"), ",.2f"),
    (tr("Bore (mm)"), ".1f"),
    (tr("Nodes"), "d"),
]


def _layout_row(layout: Layout) -> tuple[float, ...]:
    return (
        layout.power / si.KW,
        layout.cost,
        layout.gross_head,
        layout.length,
        layout.flow / si.LITRE,
        layout.diameter / si.MM,
        len(layout.chainage),
    )


def front_report(front: Front, picked: int, backdrop: Backdrop) -> Report:
    """`picked` is the index of a layout to show in full."""
    profile = front.problem.profile
    layout, marginal = front.layouts[picked], front.marginal_cost
    summary = tr(
        "Each point meets every limit, but is not proven to be the cheapest for its power."
    )
    if front.is_proven:
        summary = tr(
            "Each point is the proven least cost for its power, among the candidate nodes."
        )
    headline = [
        (
            tr("Marginal cost"),
            "–" if marginal is None else numeral(marginal * si.KW, ",.0f", "/kW"),
        ),
        (tr("Ceiling of the reach"), numeral(front.ceiling / si.KW, ",.2f", "kW")),
        (
            tr("Cheapest point"),
            number_list(
                [numeral(front.power[0] / si.KW, ",.2f", "kW"), numeral(front.cost[0], ",.0f")]
            ),
        ),
        (tr("Points"), str(len(front.layouts))),
    ]
    points = [(number, *_layout_row(one)) for number, one in enumerate(front.layouts, start=1)]
    blocks: list[Block] = [
        front_plot(front, layout),
        tr(
            "The marginal cost is the slope of a line fitted to the lower half of the range of "
            "power."
        ),
        Heading(tr("Point {number}", number=picked + 1)),
        Listing(_LAYOUT_COLUMNS, [_layout_row(layout)]),
        profile_plot(profile, layout),
        *penstock_map(backdrop, profile, [(tr("Penstock"), layout)], profile.plan),
        *layout_details(profile, layout),
        Heading(tr("Points of the front")),
        Listing([(tr("Point"), "d"), *_LAYOUT_COLUMNS], points),
    ]
    return Report(tr("Cost against power"), summary, headline, blocks, currency=OF_THE_PRICES)


def comparison_report(comparison: Comparison, backdrop: Backdrop) -> Report:
    profile = comparison.reference.problem.profile
    layouts = [(name, solution.layout) for _, name, solution in comparison.cases()]
    rows = [(name, *_layout_row(layout)) for name, layout in layouts]
    blocks: list[Block] = [
        Listing([(tr("Case"), None), *_LAYOUT_COLUMNS], rows),
        reach_plot(profile, layouts),
        *penstock_map(backdrop, profile, layouts, profile.plan),
    ]
    for _, name, solution in comparison.cases():
        blocks += [Heading(name), solution.proof, profile_plot(profile, solution.layout)]
    return Report(
        tr("Comparison with a reference design"),
        tr("All three use the same size of pipe. They differ in where the ends and bends stand."),
        [
            (tr("Reference"), numeral(comparison.reference.layout.power / si.KW, ",.2f", "kW")),
            (tr("Pipe saved for the same power"), numeral(comparison.length_saved, ",.1f", "m")),
            (
                tr("Power gained with the same pipe"),
                numeral(comparison.power_gained / si.KW, ",.2f", "kW"),
            ),
        ],
        blocks,
        currency=OF_THE_PRICES,
    )
