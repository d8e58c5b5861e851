"""One objective: a (μ + λ) algorithm with tournament selection."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...monitor import Monitor
from ..problem import Objective, Problem
from .encodings import Continuous, Discrete
from .founders import follow_ground, promising_ends
from .population import Breeder, Individual, appraise
from .toolkit import Settings, Toolkit

# The paper discards every layout over a limit. The best ones lie in narrow gaps between limits,
# so we let near misses live, under a penalty that grows until they cannot.
_FIRST_PENALTY, _LAST_PENALTY = 1.0, 300.0
_ISLANDS, _APART = 5, 0.6  # groups that breed apart for this share of the generations


@dataclass(frozen=True)
class Evolution:
    nodes: Array | None  # of the best layout that met every limit
    best: Array  # its score after each generation; NaN until there is one
    median: Array  # of the population's members that met every limit


def evolve(
    problem: Problem, settings: Settings, is_continuous: bool, monitor: Monitor
) -> Evolution:
    toolkit = Toolkit(settings)
    encoding = (Continuous if is_continuous else Discrete)(problem, toolkit)
    breeder = Breeder(encoding, weights=(-1.0,))
    ends = promising_ends(problem, encoding, settings.population)
    founders = breeder.found(follow_ground(problem, encoding, *ends, monitor.part(0, 0.05)))
    # Neighbours along the river share an island, so each stretch gets a fair trial.
    order = np.argsort(ends[0], kind="stable")
    count = max(min(_ISLANDS, settings.population // 20), 1)
    broods = [[founders[i] for i in part] for part in np.array_split(order, count)]
    islands: list[list[Individual]] = [[] for _ in broods]
    champion: Individual | None = None
    history = []
    for generation in range(settings.generations + 1):
        age = generation / settings.generations
        children = [child for brood in broods for child in brood]
        appraise(problem, encoding, children, monitor.part(0.05 + 0.95 * age, 1))
        contenders = [one for one in [*children, champion] if one and one.excess == 0]
        champion = min(contenders, key=lambda one: (one.score, one.cost), default=None)
        pools = [island + brood for island, brood in zip(islands, broods)]
        if age >= _APART:
            pools = [[one for pool in pools for one in pool] + ([champion] if champion else [])]
        penalty = _FIRST_PENALTY * (_LAST_PENALTY / _FIRST_PENALTY) ** age**2
        size = settings.population // len(pools)
        islands = [_survivors(problem, toolkit, pool, size, penalty) for pool in pools]
        broods = [breeder.breed(island, size) for island in islands]
        sound = [one.score for island in islands for one in island if one.excess == 0]
        history.append((champion.score if champion else np.nan, np.median(sound or [np.nan])))
    return Evolution(np.array(champion.nodes) if champion else None, *np.array(history).T)


def _survivors(
    problem: Problem, toolkit: Toolkit, pool: list[Individual], size: int, penalty: float
) -> list[Individual]:
    pool = list({one.nodes: one for one in pool}.values())  # clones would crowd out the rest
    sign = -1 if problem.brief.objective == Objective.MOST_POWER else 1
    for one in pool:
        is_rated = math.isfinite(one.score) and one.score * sign > 0
        merit = sign * math.log(abs(one.score)) if is_rated else math.inf
        # The last term prefers the cheaper of two layouts that tie on length or power.
        one.fitness.values = (merit + penalty * one.excess + 1e-6 * math.log1p(one.cost),)
    winners = toolkit.selection.selTournament(pool, size - 1, toolkit.settings.tournament)
    return toolkit.selection.selBest(pool, 1) + winners
