"""A layout as layers and figures."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.penstock.assessment import Assessment
from ...hydrodesign_plugin.penstock.layout import Layout
from ...hydrodesign_plugin.penstock.problem import Problem
from ...hydrodesign_plugin.penstock.quantities import bill_of_quantities, pipe_name
from ...hydrodesign_plugin.penstock.review import review, straight_lengths
from ...hydrodesign_plugin.report.penstock import assessment_report
from ...hydrodesign_plugin.terrain.lines import points_along
from ...hydrodesign_plugin.terrain.profile import Profile
from ..common import parameters, styles
from ..common.job import Job
from ..common.writer import LINE_Z, POINT_Z, Layer, Results

_FIGURES = {
    "COST": tr("Cost"),
    "POWER": tr("Power (kW)"),
    "FLOW": tr("Flow (L/s)"),
    "GROSS_HEAD": tr("Gross head (m)"),
    "NET_HEAD": tr("Net head (m)"),
    "LENGTH": tr("Pipe length (m)"),
    "PIPE_DIAMETER": tr("Pipe diameter (m)"),
    "NOZZLE_DIAMETER": tr("Nozzle diameter (mm)"),
    "NODE_COUNT": tr("Number of nodes"),
    "STRAIGHT_LENGTH": tr("Length straight from node to node (m)"),
}


def declare_layers() -> Iterator[Any]:
    unplaced = tr("A profile without map coordinates gives a table.")
    yield parameters.sink(
        "NODES",
        tr("Nodes"),
        tr("The powerhouse, the bends and the intake, in that order.") + " " + unplaced,
        parameters.POINTS,
    )
    yield parameters.sink(
        "PENSTOCK",
        tr("Penstock"),
        tr("A line for each span, with its length, slope, greatest support and excavation.")
        + " "
        + unplaced,
        parameters.LINES,
    )
    yield parameters.sink(
        "QUANTITIES",
        tr("Bill of quantities"),
        tr("Pipe, fittings and earthworks, with their amounts."),
    )


def declare_figures() -> Iterator[Any]:
    yield from (parameters.FigureOutput(name, label) for name, label in _FIGURES.items())


def declare_assessment() -> Iterator[Any]:
    yield from declare_layers()
    yield parameters.sink(
        "VIOLATIONS",
        tr("Violations"),
        tr("Each stretch that breaks a limit, and by how much."),
        parameters.LINES,
    )
    yield parameters.report()
    yield from declare_figures()
    yield parameters.FigureOutput("VIOLATION_COUNT", tr("Number of violations"))
    yield parameters.FlagOutput("PASSES", tr("Within every limit"))


def assessment_results(
    job: Job, problem: Problem, assessment: Assessment, crs: Any, title: str, proof: str = ""
) -> Results:
    profile, layout, found = problem.profile, assessment.layout, assessment.violations
    for shortfall in assessment.shortfalls:
        job.monitor.warn(shortfall)
    if found:
        job.monitor.warn(
            tr(
                "{count} stretch(es) break a limit, by up to {excess:.2f} m.",
                count=len(found),
                excess=max(one.excess for one in found),
            )
        )
    review(profile, layout, job.monitor)
    columns = {
        "kind": (str, [one.kind for one in found]),
        "from_m": (float, [one.start for one in found]),
        "to_m": (float, [one.end for one in found]),
        "excess_m": (float, [one.excess for one in found]),
    }
    stretches = [
        np.unique(np.clip(np.r_[layout.chainage, one.start, one.end], one.start, one.end))
        for one in found
    ]
    nodes = profile.position(layout.chainage)
    shapes = (
        None
        if nodes is None
        else [
            points_along(np.column_stack([nodes, layout.elevation]), layout.chainage, along)
            for along in stretches
        ]
    )
    return Results(
        {
            "VIOLATIONS": Layer(columns, shapes, LINE_Z, crs, styles.violations),
            **layers(profile, layout, crs),
        },
        {**figures(profile, layout), "VIOLATION_COUNT": len(found), "PASSES": assessment.passes},
        lambda: assessment_report(title, proof, profile, assessment),
    )


def figures(profile: Profile, layout: Layout) -> dict[str, Any]:
    straight = straight_lengths(profile, layout)
    hydraulics = (layout.power / 1e3, layout.flow * 1e3, layout.gross_head, layout.net_head)
    sizes = (layout.length, layout.diameter, layout.nozzle * 1e3, len(layout.chainage))
    return dict(
        zip(
            _FIGURES,
            (layout.cost, *hydraulics, *sizes, None if straight is None else straight.sum()),
        )
    )


def summary_columns(layouts: Sequence[Layout]) -> dict[str, Any]:
    """A row for each layout."""
    return {
        "cost": (float, [one.cost for one in layouts]),
        "power_kw": (float, [one.power / 1e3 for one in layouts]),
        "flow_ls": (float, [one.flow * 1e3 for one in layouts]),
        "gross_head_m": (float, [one.gross_head for one in layouts]),
        "length_m": (float, [one.length for one in layouts]),
        "diameter_m": (float, [one.diameter for one in layouts]),
        "node_count": (int, [len(one.chainage) for one in layouts]),
        "powerhouse_chainage_m": (float, [one.chainage[0] for one in layouts]),
        "intake_chainage_m": (float, [one.chainage[-1] for one in layouts]),
    }


def layers(profile: Profile, layout: Layout, crs: Any) -> dict[str, Layer]:
    place = profile.position(layout.chainage)
    points = None if place is None else np.column_stack([place, layout.elevation])
    lines = None if points is None else np.stack([points[:-1], points[1:]], axis=1)
    items = bill_of_quantities(layout)
    bill = {
        "kind": (str, [item.kind for item in items]),
        "item": (str, [item.description for item in items]),
        "quantity": (float, [item.quantity for item in items]),
        "unit": (str, [item.unit for item in items]),
        "price": (float, [item.price for item in items]),
        "amount": (float, [item.amount for item in items]),
    }
    return {
        "QUANTITIES": Layer(bill),
        "PENSTOCK": Layer(_span_columns(profile, layout), lines, LINE_Z, crs, styles.penstock),
        "NODES": Layer(_node_columns(profile, layout), points, POINT_Z, crs, styles.nodes),
    }


def _node_columns(profile: Profile, layout: Layout) -> dict[str, Any]:
    inner = layout.spans[:-1]
    as_given = profile.chainage if profile.input_chainage is None else profile.input_chainage
    lower, upper = layout.grade_line()
    return {
        "node": (int, range(1, len(layout.chainage) + 1)),
        "role": (str, ["powerhouse", *["bend"] * len(inner), "intake"]),
        "label": (str, layout.node_labels()),
        "chainage_m": (float, layout.chainage),
        "elevation_m": (float, layout.elevation),
        "bend_deg": (float, [None, *(math.degrees(span.bend) for span in inner), None]),
        "grade_line_m": (float, np.append(lower, upper[-1])),
        "input_chainage_m": (float, np.interp(layout.chainage, profile.chainage, as_given)),
    }


def _span_columns(profile: Profile, layout: Layout) -> dict[str, Any]:
    spans, straight = layout.spans, straight_lengths(profile, layout)
    return {
        "span": (int, range(1, len(spans) + 1)),
        "from_m": (float, layout.chainage[:-1]),
        "to_m": (float, layout.chainage[1:]),
        "length_m": (float, [span.length for span in spans]),
        "straight_m": (float, [None] * len(spans) if straight is None else straight),
        "slope_pct": (float, [100 * span.slope for span in spans]),
        "support_m": (float, [span.support for span in spans]),
        "excavation_m": (float, [span.excavation for span in spans]),
        "pipe": (str, [pipe_name(span) for span in spans]),
        "diameter_m": (float, [span.bore for span in spans]),
        "velocity_ms": (float, [span.velocity for span in spans]),
        "static_head_m": (float, [span.static_head for span in spans]),
        "surge_m": (float, [span.surge_head for span in spans]),
        "rating_m": (float, [span.pipe and span.pipe.rating for span in spans]),
    }
