"""Penstocks on the map."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...i18n import tr
from ...penstock.model.layout import Layout
from ...terrain.rivers.profile import Profile
from ..canvas import BLUE, GREEN, INK, ORANGE, RED, SKY
from ..maps import LABEL_BOX, Backdrop, MapView, map_picture
from ..page import Block, Heading

_LABELS_ACROSS = 12  # as many labels of nodes as fit along the pipe


def penstock_map(
    backdrop: Backdrop,
    profile: Profile,
    layouts: Sequence[tuple[str, Layout]],
    river: Array | None,
) -> list[Block]:
    """Named layouts, each straight from node to node. Nothing if the profile has no map."""
    pipes = [profile.position(layout.chainage) for _, layout in layouts]
    nodes = [places for places in pipes if places is not None]
    if not nodes:
        return []

    def draw(plan: MapView) -> None:
        if river is not None:
            plan.axes.plot(*plan.local(river), color=BLUE, lw=1.6, label=tr("River"))
        for index, (places, colour) in enumerate(zip(nodes, (RED, INK, GREEN))):
            # Each is thinner than the one before, which it might otherwise hide.
            style = {"color": colour, "lw": 1.2 * (len(nodes) - index + 1), "ms": 4.5}
            plan.axes.plot(*plan.local(places), "-o", mfc="white", label=layouts[index][0], **style)
        _name_nodes(plan, layouts[0][1], plan.local(nodes[0]).T)

    return [Heading(tr("Map")), map_picture(tr("Map"), backdrop, np.vstack(nodes), draw)]


def _name_nodes(plan: MapView, layout: Layout, places: Array) -> None:
    labels, room = layout.node_labels(), np.ptp(places, axis=0).max() / _LABELS_ACROSS
    for end, mark, colour in ((0, "s", ORANGE), (-1, "^", SKY)):
        plan.axes.plot(*places[end], mark, color=colour, mec=INK, ms=10, zorder=5)
    named: list[Array] = []
    for index in (0, -1, *range(1, len(places) - 1)):
        if all(np.linalg.norm(places[index] - other) > room for other in named):
            style = {"textcoords": "offset points", "fontsize": 9, "bbox": LABEL_BOX, "zorder": 6}
            plan.axes.annotate(labels[index], places[index], (10, 6), **style)
            named.append(places[index])
