"""A layout as the values of its layers and figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import tr
from ...monitor import Monitor
from ...penstock.model.layout import Layout
from ...penstock.model.quantities import bill_of_quantities, pipe_name
from ...penstock.model.violations import CheckedLayout, Violation
from ...penstock.model.warnings import add_layout_warnings, straight_lengths
from ...penstock.routing.map_check import MapCheck
from ...penstock.routing.route import Route, node_points, true_bends
from ...report.maps import Backdrop
from ...report.penstock.layout import checked_layout_report
from ...terrain.lines import points_along
from ...terrain.raster.grid import Dem, Grid
from ...terrain.rivers.profile import Profile
from ..core.crs import Crs
from ..core.results import Layer, Results
from ..terrain.dem import warn_of_repairs_on_route
from .layout_outputs import LATER_FIELDS
from .on_the_map import check_layout_on


def layout_figures(profile: Profile, layout: Layout) -> dict[str, Any]:
    straight = straight_lengths(profile, layout)
    return {
        "COST": layout.cost,
        "POWER": layout.power / si.KW,
        "FLOW": layout.flow / si.LITRE,
        "GROSS_HEAD": layout.gross_head,
        "NET_HEAD": layout.net_head,
        "LENGTH": layout.length,
        "PIPE_DIAMETER": layout.diameter,
        "NOZZLE_DIAMETER": layout.nozzle / si.MM,
        "NODE_COUNT": len(layout.chainage),
        "STRAIGHT_LENGTH": None if straight is None else straight.sum(),
    }


def layout_layers(
    profile: Profile, layout: Layout, crs: Crs, check: MapCheck | None = None
) -> dict[str, Layer]:
    points = node_points(profile, layout)
    lines = None if points is None else span_lines(points)
    return {
        "QUANTITIES": Layer(_quantity_columns(layout)),
        "PENSTOCK": Layer(_span_columns(profile, layout, check), lines, crs),
        "NODES": Layer(_node_columns(profile, layout, check), points, crs),
    }


def with_later_fields_last(layers: Mapping[str, Layer]) -> dict[str, Layer]:
    """For stacked layers, which have a field that tells the cases apart."""

    def reordered(layer: Layer) -> Layer:
        names = sorted(layer.columns, key=lambda name: name in LATER_FIELDS)
        return replace(layer, columns={name: layer.columns[name] for name in names})

    return {name: reordered(layer) for name, layer in layers.items()}


def summary_columns(layouts: Sequence[Layout]) -> dict[str, Any]:
    return {
        "cost": [one.cost for one in layouts],
        "power_kw": [one.power / si.KW for one in layouts],
        "flow_ls": [one.flow / si.LITRE for one in layouts],
        "gross_head_m": [one.gross_head for one in layouts],
        "length_m": [one.length for one in layouts],
        "diameter_m": [one.diameter for one in layouts],
        "node_count": [len(one.chainage) for one in layouts],
    }


def end_columns(layouts: Sequence[Layout]) -> dict[str, Any]:
    return {
        "powerhouse_chainage_m": [one.chainage[0] for one in layouts],
        "intake_chainage_m": [one.chainage[-1] for one in layouts],
    }


def node_roles(count: int) -> list[str]:
    return ["powerhouse", *["bend"] * (count - 2), "intake"]


def span_lines(nodes: Array) -> Array:
    """A line of two vertices from each node to the next."""
    return np.stack([nodes[:-1], nodes[1:]], axis=1)


def warn_of_broken_limits(checked: CheckedLayout, monitor: Monitor) -> None:
    for shortfall in checked.shortfalls:
        monitor.warn(shortfall)
    if checked.violations:
        monitor.warn(
            tr(
                "{count} stretch(es) break a limit, by up to {excess:.2f} m.",
                count=len(checked.violations),
                excess=max(one.excess for one in checked.violations),
            )
        )


def route_results(
    route: Route,
    dem: Dem,
    grid: Grid,
    crs: Crs,
    title: str,
    proof: str,
    monitor: Monitor,
    river: Array | None = None,
) -> Results:
    """The outputs and the warnings of a route. `proof` is empty for a drawn one.

    `grid` is the DEM as it was read, without the river's level at the ends.
    """
    profile, checked = route.problem.profile, route.checked
    layout, backdrop = checked.layout, Backdrop(dem.frame.metric, crs.name, dem)
    nodes = cast(Array, node_points(profile, layout))
    warn_of_broken_limits(checked, monitor)
    add_layout_warnings(profile, layout, monitor, may_curve=False)
    warn_of_repairs_on_route(grid, nodes[:, :2], monitor)
    return Results(
        layers={
            "VIOLATIONS": violation_layer(checked.violations, nodes, layout.chainage, crs),
            **layout_layers(profile, layout, crs, check_layout_on(grid, nodes[:, :2], layout)),
        },
        figures={
            **layout_figures(profile, layout),
            "VIOLATION_COUNT": len(checked.violations),
            "PASSES": checked.passes,
        },
        report=lambda: checked_layout_report(title, proof, profile, checked, backdrop, river),
        detail=route,
    )


def _node_columns(profile: Profile, layout: Layout, check: MapCheck | None) -> dict[str, Any]:
    count = len(layout.chainage)
    as_given = profile.chainage if profile.input_chainage is None else profile.input_chainage
    at_lower_ends, at_upper_ends = layout.grade_line()
    points, bends = node_points(profile, layout), np.full(count, np.nan)
    if points is not None:
        bends[1:-1] = true_bends(points, profile.metric)
    return {
        "node": range(1, count + 1),
        "role": node_roles(count),
        "label": layout.node_labels(),
        "chainage_m": layout.chainage,
        "elevation_m": layout.elevation,
        "bend_deg": [None, *(span.bend / si.DEGREE for span in layout.spans[:-1]), None],
        "grade_line_m": np.append(at_lower_ends, at_upper_ends[-1]),
        "input_chainage_m": np.interp(layout.chainage, profile.chainage, as_given),
        "true_bend_deg": bends / si.DEGREE,
        "ground_m": check.ground_at_nodes if check else [None] * count,
    }


def _span_columns(profile: Profile, layout: Layout, check: MapCheck | None) -> dict[str, Any]:
    spans, straight = layout.spans, straight_lengths(profile, layout)
    of_the_whole = {
        "support_limit_m": layout.brief.max_support,
        "cut_limit_m": layout.brief.max_excavation,
        "trench_m": layout.brief.trench_width,
        "power_kw": layout.power / si.KW,
        "flow_ls": layout.flow / si.LITRE,
    }
    return {
        "span": range(1, len(spans) + 1),
        "from_m": layout.chainage[:-1],
        "to_m": layout.chainage[1:],
        "length_m": [span.length for span in spans],
        "straight_m": [None] * len(spans) if straight is None else straight,
        "slope_pct": [span.slope / si.PER_CENT for span in spans],
        "support_m": [span.support for span in spans],
        "excavation_m": [span.excavation for span in spans],
        "pipe": [pipe_name(span) for span in spans],
        "diameter_m": [span.bore for span in spans],
        "velocity_ms": [span.velocity for span in spans],
        "static_head_m": [span.static_head for span in spans],
        "surge_m": [span.surge_head for span in spans],
        "rating_m": [span.pipe.rating if span.pipe else None for span in spans],
        "roughness_mm": [
            None if span.roughness is None else span.roughness / si.MM for span in spans
        ],
        "friction_k": [layout.brief.friction] * len(spans),
        "loss_factor": [span.loss_factor for span in spans],
        "head_loss_m": [span.friction_loss + span.fitting_loss for span in spans],
        "map_support_m": check.support if check else [None] * len(spans),
        "map_cut_m": check.excavation if check else [None] * len(spans),
        **{name: [value] * len(spans) for name, value in of_the_whole.items()},
    }


def _quantity_columns(layout: Layout) -> dict[str, Any]:
    items = bill_of_quantities(layout)
    return {
        "kind": [item.kind for item in items],
        "item": [item.description for item in items],
        "quantity": [item.quantity for item in items],
        "unit": [item.unit for item in items],
        "price": [item.price for item in items],
        "amount": [item.amount for item in items],
    }


def violation_layer(
    violations: Sequence[Violation], nodes: Array, chainage: Array, crs: Crs
) -> Layer:
    """Along the pipe through these (x, y, z) nodes, which have these chainages."""
    columns = {
        "kind": [one.kind for one in violations],
        "from_m": [one.start for one in violations],
        "to_m": [one.end for one in violations],
        "excess_m": [one.excess for one in violations],
    }
    lines = [points_along(nodes, chainage, _vertices_of(one, chainage)) for one in violations]
    return Layer(columns, lines, crs)


def _vertices_of(violation: Violation, nodes: Array) -> Array:
    """The chainages of its two ends, and of any nodes between them."""
    between = nodes[(nodes > violation.start) & (nodes < violation.end)]
    return np.unique(np.r_[violation.start, between, violation.end])
