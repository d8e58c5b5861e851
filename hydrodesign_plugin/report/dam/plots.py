"""The plots of Dam height."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...dam.body import WallBody
from ...dam.heights import Alternative, HeightSweep
from ...i18n import numeral, tr
from ..axes import energy_scale
from ..canvas import BLUE, EARTH, GREEN, GREY, INK, ORANGE, PURPLE, RED, SAND, SKY, dress, legend

_MILLION = 1e6
_FEWEST_DRAWN = 12  # levels
_BODY = "#b9bfc4"


def draw_curves(sweep: HeightSweep, figure: Any) -> None:
    rows, best = _worth_drawing(sweep), sweep.best
    levels = [one.level for one in rows]
    npv_axes, cost_axes, energy_axes = figure.subplots(3, 1, sharex=True)
    is_large = best.investment >= _MILLION
    size, unit = (_MILLION, tr("millions")) if is_large else (1000, tr("thousands"))

    npv_axes.plot(levels, [one.npv / size for one in rows], ".-", color=BLUE, label=tr("NPV"))
    npv_axes.plot(best.level, best.npv / size, "o", color=RED, ms=8, label=tr("Best level"))
    npv_axes.axhline(0, color=INK, lw=0.8)
    dress(npv_axes, "", f"{tr('NPV')} ({unit})")
    legend(npv_axes)

    costs = {
        tr("Plant"): [one.plant_cost for one in rows],
        tr("Spillway"): [one.works.spillway_cost for one in rows],
        tr("Land"): [one.works.land_cost for one in rows],
        tr("Dam"): [one.works.dam_cost for one in rows],
    }
    stacked = np.array(list(costs.values())) / size
    cost_axes.stackplot(levels, stacked, labels=list(costs), colors=[ORANGE, SKY, GREEN, GREY])
    dress(cost_axes, "", f"{tr('Investment')} ({unit})")
    legend(cost_axes)

    scale = energy_scale(best.energy)
    energy_axes.plot(levels, [one.energy / scale.size for one in rows], ".-", color=BLUE)
    energy_axes.set_ylim(bottom=0)
    dress(energy_axes, tr("Top level (m)"), scale.label(tr("Energy per year")))
    for axes in (npv_axes, cost_axes, energy_axes):
        axes.axvline(best.level, color=RED, lw=0.8, ls="--")
    figure.align_ylabels()


def _worth_drawing(sweep: HeightSweep) -> Sequence[Alternative]:
    """Without the highest levels, if their losses would flatten the rest of the plot."""
    rows, best = sweep.alternatives, sweep.best
    last = max(at for at, one in enumerate(rows) if one.npv >= best.npv - best.investment)
    return rows[: max(last + 2, _FEWEST_DRAWN)]


def draw_sections(best: Alternative, figure: Any) -> None:
    """Of the highest wall: along its line, and through its highest point."""
    along, across = figure.subplots(2, 1)
    dam = best.works.body.main
    _draw_valley(along, dam)
    _draw_cross_section(across, dam, best)
    legend(along)
    legend(across, columns=4)


def _draw_valley(axes: Any, dam: WallBody) -> None:
    chainage, ground, crest = dam.wall.dam.chainage, dam.wall.dam.ground, dam.crest_level
    foundation = ground - dam.section.stripping
    bottom = crest - 1.12 * dam.height - dam.section.stripping
    axes.fill_between(chainage, bottom, ground, color=SAND, lw=0)
    axes.fill_between(
        chainage, foundation, crest, where=dam.is_built, color=_BODY, lw=0, label=tr("Dam")
    )
    axes.plot(chainage, ground, color=EARTH, label=tr("Ground under the dam"))
    first, last = chainage[dam.is_built][[0, -1]]
    margin = 0.25 * dam.crest_length
    axes.set_xlim(max(first - margin, 0), min(last + margin, chainage[-1]))
    axes.set_ylim(bottom, crest + 0.25 * dam.height)
    dress(axes, tr("Distance along the dam (m)"), tr("Elevation (m)"))


def _draw_cross_section(axes: Any, dam: WallBody, best: Alternative) -> None:
    crest, ground = dam.crest_level, dam.crest_level - dam.height
    depth = np.linspace(0, dam.height + dam.section.stripping, 200)
    upstream, downstream = dam.section.faces(depth, dam.crest_width)
    reach = max(upstream[-1], downstream[-1]) + dam.height
    reach = max(reach, 2 * dam.height)  # so that the plot is as wide as its legend
    bottom = ground - dam.section.stripping - 0.1 * dam.height
    axes.fill_between([-reach, reach], bottom, ground, color=SAND, lw=0)
    axes.fill_between(
        [-reach, 0], max(ground, best.dead.level), best.level, color=SKY, alpha=0.4, lw=0
    )
    if best.dead.level > ground:
        sediment = {"color": EARTH, "alpha": 0.5, "lw": 0, "label": tr("Sediment")}
        axes.fill_between([-reach, 0], ground, best.dead.level, **sediment)
    for name, level, colour, style in (
        (tr("Design flood"), best.works.routed.peak_level, RED, "--"),
        (tr("Top level"), best.level, BLUE, "-"),
        (tr("Minimum level"), best.station.run.reservoir.min_level, PURPLE, ":"),
    ):
        axes.plot(
            [-reach, 0],
            [level] * 2,
            style,
            color=colour,
            label=f"{name}, {numeral(level, ',.1f')} m",
        )
    axes.fill_betweenx(crest - depth, -upstream, downstream, fc=_BODY, ec=INK, lw=0.8, zorder=3)
    axes.set(xlim=(-reach, reach), ylim=(bottom, crest + 0.1 * dam.height), aspect="equal")
    dress(axes, tr("Distance downstream of the crest (m)"), tr("Elevation (m)"))
