"""The report of a river profile."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...i18n import numeral, tr
from ...terrain.rivers.river import River
from ..canvas import BLUE, EARTH, GREY, INK, dress, legend, picture
from ..maps import LABEL_BOX, Backdrop, MapView, map_picture
from ..page import Block, Heading, Report


def river_report(river: River, backdrop: Backdrop | None = None) -> Report:
    """With no `backdrop`, it has no map."""
    profile = river.profile
    change = profile.elevation - river.raw_elevation

    def draw(figure: Any) -> None:
        upper, lower = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": [3, 1]})
        upper.plot(profile.chainage, river.raw_elevation, color=GREY, lw=1, label=tr("Raw"))
        upper.plot(profile.chainage, profile.elevation, color=BLUE, lw=1.6, label=tr("Corrected"))
        dress(upper, "", tr("Elevation (m)"))
        legend(upper)
        lower.plot(profile.chainage, change, color=EARTH, lw=0.9)
        dress(lower, tr("Chainage, going upstream (m)"), tr("Correction (m)"))

    return Report(
        tr("River profile"),
        tr(
            "The corrected profile never rises downstream, and differs from the raw one as little "
            "as that allows."
        ),
        [
            (tr("Length"), numeral(profile.length, ",.1f", "m")),
            (tr("Drop"), numeral(profile.drop, ",.2f", "m")),
            (tr("Mean slope"), numeral(profile.drop / profile.length, ".2%")),
            (tr("Points"), numeral(len(change), ",")),
            (tr("Largest correction"), numeral(np.nan_to_num(np.abs(change)).max(), ",.2f", "m")),
        ],
        [
            picture(tr("Raw and corrected river profile"), draw, 5.2),
            *(_river_map(river, backdrop) if backdrop else ()),
        ],
    )


def _river_map(river: River, backdrop: Backdrop) -> list[Block]:
    def draw(plan: MapView) -> None:
        plan.axes.plot(*plan.local(river.line), color=BLUE, lw=2, label=tr("River"))
        for end in (0, -1):
            place = plan.local(river.line[end])
            plan.axes.plot(*place, "o", color="white", mec=INK)
            label = tr(
                "Chainage {chainage:,.0f} m, level {level:,.1f} m",
                chainage=river.profile.chainage[end],
                level=river.profile.elevation[end],
            )
            style = {"textcoords": "offset points", "fontsize": 9, "bbox": LABEL_BOX}
            plan.axes.annotate(label, place, (10, 6), **style)

    return [Heading(tr("Map")), map_picture(tr("Map"), backdrop, river.line, draw)]
