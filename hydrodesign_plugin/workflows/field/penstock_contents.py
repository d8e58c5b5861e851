"""What the field pack of a penstock holds, and its layers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...i18n import tr
from ...penstock.model.violations import Violation
from ...report.canvas import RED
from ..core.outputs import Geometry
from ..core.results import Layer
from ..penstock.layout_results import node_roles, span_lines, violation_layer
from .pack_contents import Alignment, Pack, PackLayer, field_type


class BillRow(NamedTuple):
    item: str
    quantity: float
    unit: str


@dataclass(frozen=True)
class PenstockPack(Pack):
    """Chainages run from the powerhouse."""

    KIND = tr("Penstock")

    pipes: list[str]  # the name of each span's pipe
    given_bill: list[BillRow]
    length_along_river: float = math.nan  # m, as billed; NaN if the design has straight spans
    power: float = math.nan  # W; NaN if the layers do not have it
    flow: float = math.nan  # m³/s, likewise
    violations: Sequence[Violation] = ()  # on the DEM, at the stakes' chainages

    @property
    def nodes(self) -> Array:
        """x, y and z of each node."""
        return self.stakes.points[self.stakes.is_node]

    @property
    def node_names(self) -> list[str]:
        return list(compress(self.stakes.names, self.stakes.is_node))

    @property
    def node_chainage(self) -> Array:
        return self.stakes.chainage[self.stakes.is_node]

    @property
    def gross_head(self) -> float:
        return float(self.nodes[-1, 2] - self.nodes[0, 2])

    @property
    def span_lengths(self) -> Array:
        return np.hypot(np.diff(self.node_chainage), np.diff(self.nodes[:, 2]))

    @property
    def ground_at_stakes(self) -> Array:
        """Without a DEM it is known only at the nodes, which stand on the ground."""
        if self.ground is None:
            return np.where(self.stakes.is_node, self.stakes.points[:, 2], np.nan)
        return np.interp(self.stakes.chainage, self.ground[:, 0], self.ground[:, 1])

    def bill(self) -> list[BillRow]:
        """The bill of quantities if one was given; else what the layers alone show."""
        if self.given_bill:
            return self.given_bill
        pipes = np.array(self.pipes)
        lengths = [
            BillRow(tr("Pipe, {name}", name=name), self.span_lengths[pipes == name].sum(), "m")
            for name in dict.fromkeys(self.pipes)
        ]
        return [*lengths, BillRow(tr("Bends"), len(pipes) - 1, tr("each"))]

    @property
    def alignments(self) -> Sequence[Alignment]:
        lonlat, names = self.lonlat[self.stakes.is_node], self.node_names
        return [
            Alignment(
                "PENSTOCK", tr("Penstock"), RED, self.nodes, lonlat, self.node_chainage, names
            )
        ]

    def layers(self) -> list[PackLayer]:
        broken = violation_layer(self.violations, self.nodes, self.node_chainage, self.crs)
        layers = [
            ("nodes", tr("Nodes"), _node_layer(self), Geometry.POINT_Z),
            ("stakes", tr("Stakes"), self.stake_layer(), Geometry.POINT_Z),
            ("penstock", tr("Penstock"), _span_layer(self), Geometry.LINE_Z),
            ("violations", tr("Violations"), broken, Geometry.LINE_Z),
            ("river", tr("River"), self.river_layer(), Geometry.LINE),
        ]
        return [PackLayer(*layer, field_type) for layer in layers]


def _node_layer(pack: PenstockPack) -> Layer:
    columns = {
        "role": node_roles(len(pack.nodes)),
        "label": pack.node_names,
        "chainage_m": pack.node_chainage,
        "elevation_m": pack.nodes[:, 2],
    }
    return Layer(columns, pack.nodes, pack.crs)


def _span_layer(pack: PenstockPack) -> Layer:
    columns = {"span": range(1, len(pack.nodes)), "pipe": pack.pipes, "length_m": pack.span_lengths}
    return Layer(columns, span_lines(pack.nodes), pack.crs)
