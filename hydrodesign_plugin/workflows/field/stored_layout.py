"""A penstock, read back from its layers of nodes and spans."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import SettingError
from ...i18n import tr
from ...monitor import Monitor
from ..core.features import FeatureSource
from ..penstock.layout_results import node_roles, span_lines
from ..stored_rows import StoredRow, of_same_layout, read_rows

_FARTHEST_FROM_NODE = 0.05  # m between the end of a span and its node


@dataclass(frozen=True)
class StoredLayout:
    """Everything is in order from the powerhouse up. A number that was not stored is NaN."""

    points: Array  # x, y and z of each node, in the CRS of the nodes' layer
    nodes: list[StoredRow]
    spans: list[StoredRow]

    @property
    def labels(self) -> list[str]:
        return [node.text("label") or node.text("role") for node in self.nodes]

    @property
    def pipes(self) -> list[str]:
        return [span.text("pipe") for span in self.spans]

    @property
    def pressure(self) -> Array:
        """In m of water at each node. It is 0 at the pipe's mouth, as in `Layout`."""
        over_pipe = (
            np.array([node.number("grade_line_m") for node in self.nodes]) - self.points[:, 2]
        )
        return over_pipe - over_pipe[-1]

    def of_spans(self, field: str) -> Array:
        return np.array([span.number(field) for span in self.spans])

    def of_the_whole(self, field: str, otherwise: float = math.nan) -> float:
        """A number that every span repeats."""
        return self.spans[0].number(field, otherwise)


def read_layout(nodes: FeatureSource, penstock: FeatureSource, monitor: Monitor) -> StoredLayout:
    """Either layer may hold many layouts, if the other holds only one."""
    node_rows, spans = read_rows(nodes, ("role",), monitor), read_rows(penstock, (), monitor)
    node_rows = sorted(
        of_same_layout(node_rows, spans), key=lambda row: row.number("chainage_m", 0)
    )
    spans = sorted(of_same_layout(spans, node_rows), key=lambda row: row.number("span", 0))
    points = _points_of(node_rows, nodes)
    vertices = [part[:, :2] for span in spans for part in span.parts] or [np.zeros((0, 2))]
    drawn = penstock.crs.transform(np.concatenate(vertices), nodes.crs, monitor)
    expected = span_lines(points[:, :2]).reshape(-1, 2)
    metric = nodes.crs.metric_of_points(expected, nodes.label, monitor)
    has_same_shape = drawn.shape == expected.shape and np.isfinite(drawn).all()
    if not has_same_shape or metric.distance(expected, drawn).max() > _FARTHEST_FROM_NODE:
        raise SettingError(
            penstock.label,
            tr(
                "does not join the nodes. After editing a route, run Check a penstock route and "
                "use its layers."
            ),
        )
    return StoredLayout(points, node_rows, spans)


def _points_of(rows: list[StoredRow], source: FeatureSource) -> Array:
    if [row.text("role") for row in rows] != node_roles(len(rows)):
        raise SettingError(
            source.label,
            tr("must hold one layout: a powerhouse, its bends and an intake. Select one."),
        )
    if not source.crs.is_known or not all(row.parts for row in rows):
        raise SettingError(
            source.label,
            tr(
                "has no map coordinates or no CRS. Lay the penstock out on a profile layer that "
                "has them."
            ),
        )
    nodes = np.array([row.parts[0][0] for row in rows])
    nodes[:, 2] = [row.number("elevation_m", z) for row, z in zip(rows, nodes[:, 2])]
    is_repeated = (nodes[1:, :2] == nodes[:-1, :2]).all(axis=1)
    if not np.isfinite(nodes).all() or is_repeated.any():
        raise SettingError(
            source.label,
            tr(
                "has a node with no elevation, or two in one place. Run Check a penstock route "
                "first."
            ),
        )
    return nodes
