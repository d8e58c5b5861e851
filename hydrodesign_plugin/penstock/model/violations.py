"""The figures and violations of nodes that a person chose, whether or not they meet the limits."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ... import si
from ...arrays import Array, runs
from ...errors import NoLayoutError
from ...i18n import tr
from .alignments import Alignments, align
from .layout import Layout, assemble, limits_broken_by
from .limits import at_any_loss_and_velocity, required_power, without_limits
from .pipe_choice import PipeChoices, choose_pipes
from .problem import Brief, Problem
from .short_of_power import pipe_short_of_power

NOTABLE_EXCESS = 0.001  # m over a limit; less is not reported
_SAMPLES = 4_000  # places along the pipe that are checked, besides the profile's points

VIOLATION_KINDS = {
    "support": tr("Support too high"),
    "excavation": tr("Cut too deep"),
    "grade_line": tr("Above the grade line"),
}


@dataclass(frozen=True)
class Violation:
    """A stretch of pipe that breaks one limit."""

    kind: str  # a key of KINDS
    start: float  # m of chainage
    end: float
    excess: float  # m: the most by which it passes the limit


@dataclass(frozen=True)
class CheckedLayout:
    layout: Layout
    violations: list[Violation]
    shortfalls: list[str]  # the broken limits of the whole layout, such as its power, in words

    @property
    def passes(self) -> bool:
        return not (self.violations or self.shortfalls)


def find_violations(problem: Problem, nodes: Array, bends: Array | None = None) -> CheckedLayout:
    """Choose a pipe for these chainages, and list the limits that it breaks.

    `bends` are the true angles in rad at the inner nodes, where the pipe also turns in plan.
    """
    alignment = align(problem, nodes[None], with_earthworks=True)
    if bends is not None:
        alignment = replace(alignment, bends=np.append(bends, 0)[None])
    if alignment.head[0] <= 0:
        raise NoLayoutError(
            tr("The intake is no higher than the powerhouse, so no water flows. Move one of them.")
        )
    layout = assemble(problem, nodes, alignment, _nearest_pipe(problem.brief, alignment))
    return CheckedLayout(layout, _violations(problem, layout), _shortfalls(layout))


def _nearest_pipe(brief: Brief, alignment: Alignments) -> PipeChoices:
    """The pipe that meets the brief, or else as much of it as can be met."""
    most_power = without_limits(brief)
    only_the_demand = at_any_loss_and_velocity(replace(most_power, objective=brief.objective))
    trials = (
        brief,
        replace(only_the_demand, max_loss=brief.max_loss, velocity_limit=brief.velocity_limit),
        replace(only_the_demand, diameters=brief.diameters[-1:]),  # the widest breaks them least
    )
    for trial in trials:
        choice = choose_pipes(trial, alignment)
        if np.isfinite(choice.score[0]):
            return choice
    if required_power(brief):
        choice = pipe_short_of_power(brief, alignment)
    else:
        choice = choose_pipes(most_power, alignment)
    if np.isfinite(choice.score[0]):
        return choice
    raise NoLayoutError(
        tr("No pipe in the catalogue holds this pressure. Use less head, or add a stronger class.")
    )


def _shortfalls(layout: Layout) -> list[str]:
    brief, broken = layout.brief, limits_broken_by(layout)
    texts = []
    if broken.power:
        texts.append(
            tr(
                "It gives {power:,.2f} kW, under the {limit:,.2f} kW needed.",
                power=layout.power / si.KW,
                limit=brief.min_power / si.KW,
            )
            + " "
            + tr("It lacks {head:,.1f} m of net head.", head=max(_head_lacking(layout), 0.1))
        )
    if broken.flow:
        texts.append(
            tr(
                "It draws {flow:,.1f} L/s, over the limit of {limit:,.1f} L/s.",
                flow=layout.flow / si.LITRE,
                limit=brief.max_flow / si.LITRE,
            )
        )
    if broken.cost:
        texts.append(
            tr(
                "It costs {cost:,.0f}, over the limit of {limit:,.0f}.",
                cost=layout.cost,
                limit=brief.max_cost,
            )
        )
    if broken.length:
        texts.append(
            tr(
                "It is {length:,.1f} m long, over the limit of {limit:,.1f} m.",
                length=layout.length,
                limit=brief.max_length,
            )
        )
    if broken.loss:
        texts.append(
            tr(
                "It loses {share:.1f}% of its gross head, over the limit of {limit:g}%.",
                share=layout.loss_share / si.PER_CENT,
                limit=brief.max_loss / si.PER_CENT,
            )
        )
    if broken.velocity:
        texts.append(
            tr(
                "Its water runs at {velocity:.2f} m/s, over the limit of {limit:g} m/s.",
                velocity=layout.velocity,
                limit=brief.velocity_limit,
            )
        )
    return texts


def _head_lacking(layout: Layout) -> float:
    """At the same flow; but a fixed nozzle takes more, so that its power is as the head to 1.5."""
    ratio = layout.brief.min_power / layout.power
    return layout.net_head * (ratio ** (2 / 3 if layout.brief.nozzle else 1) - 1)


def _violations(problem: Problem, layout: Layout) -> list[Violation]:
    profile, brief, nodes = problem.profile, problem.brief, layout.chainage
    points = profile.chainage[(profile.chainage > nodes[0]) & (profile.chainage < nodes[-1])]
    chainage = np.unique(np.r_[np.linspace(nodes[0], nodes[-1], _SAMPLES), points, nodes])
    height = np.interp(chainage, nodes, layout.elevation) - profile.ground(chainage)
    # The pressure jumps at a node, so the lower of its two sides counts. At the mouth it is 0.
    lower, upper = layout.pressure_heads()
    at_nodes = np.minimum(np.append(lower, 0), np.append(np.inf, upper))
    excesses = {
        "support": height - brief.max_support,
        "excavation": -height - brief.max_excavation,
        "grade_line": -np.interp(chainage, nodes, at_nodes),
    }
    return [
        Violation(
            kind,
            start=chainage[max(start - 1, 0)],  # the last place before it that keeps the limit
            end=chainage[min(stop, len(chainage) - 1)],
            excess=excess[start:stop].max(),
        )
        for kind, excess in excesses.items()
        for start, stop in runs(excess > 0)
        if excess[start:stop].max() > NOTABLE_EXCESS
    ]
