"""The report of a pool's net evaporation."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import si
from ...arrays import Array
from ...hydrology.evaporation import PoolClimate
from ...hydrology.timeline import MONTH_NAMES, Step
from ...i18n import numeral, tr
from ..canvas import BLUE, INK, ORANGE, dress, legend, picture
from ..page import Block, Listing, Report


def evaporation_report(pool: PoolClimate) -> Report:
    return Report(
        tr("Net evaporation"),
        tr("Evaporation from the pool, less the rain on it. Where it is negative, the pool gains."),
        [
            (tr("{name} a year", name=name), numeral(pool.per_year(depths) / si.MM, ",.0f", "mm"))
            for name, depths in _depths(pool).items()
        ],
        [] if pool.timeline.step is Step.YEAR else _mean_months(pool),
    )


def _depths(pool: PoolClimate) -> dict[str, Array]:
    return {tr("Evaporation"): pool.evaporation, tr("Rain"): pool.rain, tr("Net"): pool.net}


def _mean_months(pool: PoolClimate) -> list[Block]:
    year = pool.mean_year()
    is_present = np.isfinite(year.net)
    names = [MONTH_NAMES[month] for month in np.flatnonzero(is_present)]

    def mean_mm(depths: Array) -> Array:
        return depths[is_present] / si.MM

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.bar(names, mean_mm(year.evaporation), color=ORANGE, label=tr("Evaporation"))
        axes.bar(names, -mean_mm(year.rain), color=BLUE, label=tr("Rain"))
        axes.plot(names, mean_mm(year.net), "o-", color=INK, label=tr("Net"))
        dress(axes, "", tr("Loss from the pool (mm a month)"))
        legend(axes)

    return [
        picture(tr("Evaporation and rain by month"), draw, 3.8),
        Listing(
            [("mm", None), *((name, ".0f") for name in names)],
            [(name, *mean_mm(depths)) for name, depths in _depths(year).items()],
        ),
    ]
