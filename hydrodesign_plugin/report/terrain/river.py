"""The report of a river profile."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...i18n import numeral, tr
from ...terrain.rivers.river import River
from ..canvas import BLUE, EARTH, GREY, dress, legend, picture
from ..page import Report


def river_report(river: River) -> Report:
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
        [picture(tr("Raw and corrected river profile"), draw, 5.2)],
    )
