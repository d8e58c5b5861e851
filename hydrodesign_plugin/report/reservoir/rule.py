"""The rule of most energy, as an operator reads it, and what foresight would add."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...hydrology.timeline import MONTH_NAMES, Step
from ...i18n import numeral, tr
from ...reservoir.optimal.foresight import Foresight
from ...reservoir.release_rule import ReleaseRule
from ...reservoir.simulation import ReservoirRun
from ..axes import energy_scale, flow_scale
from ..canvas import ORANGE, picture
from ..page import Block, Heading, Picture

_INFLOWS_BETWEEN_TICKS = 3
_MOST_POINTS = 150  # of the record, in each month's panel


def rule_blocks(
    run: ReservoirRun, rule: ReleaseRule, foresight: Foresight | None
) -> Iterator[Block]:
    energy = energy_scale(run.annual_energy)
    yield Heading(tr("Operating rule"))
    yield tr(
        "In each step, find the month, the level at the step's start, and the step's usable "
        "inflow, which is the inflow less the ecological flow. Send the flow shown through the "
        "turbines, as far as they can take it and the pool stays above its lower limit. The table "
        "of the operating rule has the numbers: read between them along straight lines."
    )
    yield _rule_picture(run, rule)
    if foresight is None:
        return
    yield tr(
        "The rule knows nothing of later inflows. With the whole record known in advance, and as "
        "much water left at the end, no operation gives more than {energy} per year.",
        energy=energy(foresight.energy),
    )
    if foresight.revenue is not None:
        yield tr(
            "With the same firm target, none earns more than {revenue:,.0f~3} per year.",
            revenue=foresight.revenue,
        )


def _rule_picture(run: ReservoirRun, rule: ReleaseRule) -> Picture:
    unit, timeline = flow_scale(run.reservoir.inflow.mean_flow), run.timeline
    is_annual = timeline.step is Step.YEAR
    # The rule's inflows are spaced evenly, or floods would squeeze the usual flows out of sight.
    places = np.arange(len(rule.inflows))
    recorded = np.interp(run.reservoir.usable_inflow, rule.inflows, places)
    ticks = places[::_INFLOWS_BETWEEN_TICKS]

    def draw(figure: Any) -> None:
        shape = (1, 1) if is_annual else (3, 4)
        panels = figure.subplots(*shape, sharex=True, sharey=True, squeeze=False)
        for axes, month, flows in zip(panels.flat, rule.months, rule.flows / unit.size):
            mesh = axes.pcolormesh(
                places,
                rule.levels,
                flows.T,
                shading="gouraud",
                cmap="Blues",
                vmin=0,
                vmax=rule.flows.max() / unit.size or 1,
            )
            steps = np.flatnonzero(timeline.months == month)
            steps = steps[:: len(steps) // _MOST_POINTS + 1]
            axes.plot(recorded[steps], run.level[steps], ".", color=ORANGE, ms=3, clip_on=False)
            axes.set_title("" if is_annual else MONTH_NAMES[month], fontsize=10)
            axes.set_xticks(ticks)
            axes.set_xticklabels([numeral(flow, "g") for flow in rule.inflows[ticks] / unit.size])
            axes.tick_params(labelsize=8)
        for axes in panels[-1]:
            axes.set_xlabel(unit.label(tr("Usable inflow")))
        for axes in panels[:, 0]:
            axes.set_ylabel(tr("Level (m)"))
        figure.colorbar(mesh, ax=panels, aspect=40, label=unit.label(tr("Through the turbines")))
        figure.suptitle(tr("The rule's release. The dots are steps of the record."), fontsize=11)

    return picture(tr("Release by month, level and inflow"), draw, height=4.2 if is_annual else 7.5)
