"""Plots of what a search found: a genetic algorithm's progress, and a cost–power front."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import numeral, tr
from ...penstock.model.layout import Layout
from ...penstock.model.problem import Objective
from ...penstock.studies.front import Front
from ...penstock.studies.solve import Solution
from ..canvas import BLUE, GREY, INK, ORANGE, RED, dress, legend, picture
from ..page import Picture

_WIDE_COST_RATIO = 20  # a front whose costs differ by more is drawn on a log scale
_TREND_POINTS = 50  # on a log scale, a straight line is a curve


def convergence_plot(solution: Solution, best: Array, median: Array) -> Picture:
    """`best` and `median` are each generation's scores. The score of a power is its negative."""
    objective = solution.layout.brief.objective
    label, scale = {
        Objective.LEAST_COST: (tr("Cost"), 1.0),
        Objective.LEAST_LENGTH: (tr("Length (m)"), 1.0),
        Objective.MOST_POWER: (tr("Power (kW)"), -1 / si.KW),
    }[objective]

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.plot(best * scale, color=BLUE, lw=1.8, label=tr("Best layout within the limits"))
        if solution.exact_layout:
            exact = solution.exact_layout.score * scale
            axes.axhline(exact, color=RED, ls="--", lw=1.2, label=tr("Exact search"))
        # Early medians are far off. So they only double the range, towards the worse side.
        low, high = axes.get_ylim()
        axes.plot(median * scale, color=GREY, lw=1, label=tr("Population median"), zorder=1)
        if objective == Objective.MOST_POWER:
            axes.set_ylim(low - (high - low), high)
        else:
            axes.set_ylim(low, high + (high - low))
        dress(axes, tr("Generation"), label)
        legend(axes)

    return picture(tr("Convergence of the genetic algorithm"), draw, 3.4)


def front_plot(front: Front, picked: Layout) -> Picture:
    is_wide = front.cost[0] > 0 and front.cost[-1] > _WIDE_COST_RATIO * front.cost[0]

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.plot(
            front.power / si.KW, front.cost, "-o", color=BLUE, lw=1, ms=3.5, label=tr("Least cost")
        )
        _draw_trend(axes, front)
        ceiling = front.ceiling / si.KW
        axes.axvline(ceiling, color=RED, ls="--", lw=1.2, label=tr("Ceiling of the reach"))
        axes.plot(picked.power / si.KW, picked.cost, "*", color=INK, ms=13, label=tr("Chosen"))
        if is_wide:
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter(lambda value, _: numeral(value, ",.10g"))
        dress(axes, tr("Power (kW)"), tr("Cost (log scale)") if is_wide else tr("Cost"))
        legend(axes)

    return picture(tr("Cost against power"), draw, 4.6)


def _draw_trend(axes: Any, front: Front) -> None:
    """The line whose slope is the marginal cost."""
    trend = front.trend()
    if trend is None:
        return
    end_powers, end_costs = trend
    power = np.linspace(end_powers[0], end_powers[1], _TREND_POINTS)
    cost = np.interp(power, end_powers, end_costs)
    shown = cost > front.cost[0] / 2  # it may fall below 0, which a log scale cannot show
    axes.plot(power[shown] / si.KW, cost[shown], color=ORANGE, lw=2, label=tr("Marginal cost"))
