"""Tapia's model worked the slow, plain way, as the truth for the solvers."""

import functools
import itertools
import math

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq, minimize_scalar

from hydrodesign.hydrodesign_plugin.errors import NoLayoutError
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.penstock.model.problem import Brief, Objective
from hydrodesign.hydrodesign_plugin.penstock.studies.solve import Method, SearchOptions, solve
from hydrodesign.hydrodesign_plugin.terrain.raster.grid import Frame, Grid
from hydrodesign.hydrodesign_plugin.terrain.rivers.profile import Profile
from support import real

CENTIMETRES = tuple(size / 100 for size in range(1, 33))
TAPIA = {"MIN_POWER": 8, "RIVER_FLOW": 70, "NOZZLE": 22, "FRICTION": 0.002, "GRAVITY": 9.8}


def tapia_brief(**changes):
    constants = {
        "min_power": 8000,
        "max_flow": 0.035,
        "nozzle": 0.022,
        "friction": 0.002,
        "gravity": 9.8,
    }
    return Brief(**{**constants, **changes})


def tapia_profile(name):
    return Profile(*np.loadtxt(real(f"profiles/tapia_{name}.csv"), delimiter=";").T)


def straight_ground(*points, **others):
    """A profile that runs straight between these (chainage, elevation) points."""
    return Profile(*np.array(points, float).T, is_curved=False, **others)


def grid_of(elevation, width, height, cell):
    """A DEM from (0, 0) to (width, height) m, with `elevation(x, y)` at each cell's centre."""
    x, y = np.meshgrid(np.arange(cell / 2, width, cell), np.arange(height - cell / 2, 0, -cell))
    return Grid(Frame(x.shape, (0, cell, 0, height, 0, -cell)), elevation(x, y))


def random_profile(seed, points=9, step=(15, 60), slope=0.3):
    random = np.random.default_rng(seed)
    run = random.uniform(*step, points - 1)
    rise = run * random.gamma(3, slope / 3, points - 1)
    return Profile(np.r_[0, np.cumsum(run)], 100 + np.r_[0, np.cumsum(rise)])


def ground_gap(profile, nodes, curved, step=0.05):
    """The pipe's greatest height above the ground and depth below it, sampled every `step` m."""
    s, z = profile.chainage, profile.elevation
    ground = PchipInterpolator(s, z) if curved else lambda x: np.interp(x, s, z)
    x = np.union1d(np.arange(nodes[0], nodes[-1], step), s[(s >= nodes[0]) & (s <= nodes[-1])])
    gap = np.interp(x, nodes, ground(nodes)) - ground(x)
    return gap.max(), -gap.min()


def head_loss(brief, flow, diameter, length, roughness=None):
    if brief.friction:
        return brief.friction * length * flow**2 / diameter**5
    velocity = flow / (math.pi * diameter**2 / 4)
    reynolds, x = max(velocity * diameter / 1.004e-6, 2000), 7.0
    for _ in range(15):
        x = -2 * math.log10((roughness or brief.roughness) / diameter / 3.7 + 2.51 * x / reynolds)
    return length / diameter * velocity**2 / (2 * brief.gravity) / x**2


def operating_point(brief, head, loss, area=math.inf):
    """Flow and power, with a sized nozzle opened for the most power. `loss` takes a flow."""

    def power(flow):
        return brief.efficiency * 1000 * brief.gravity * flow * (head - loss(flow))

    if brief.nozzle:
        jet = math.pi * brief.nozzle**2 / 4
        flow = brentq(
            lambda q: (q / jet) ** 2 / (2 * brief.gravity) + loss(q) - head, 1e-9, 10, xtol=1e-14
        )
    else:
        most = min(brief.max_flow, brief.velocity_limit * area)
        if loss(most) > brief.max_loss * head:
            most = brentq(lambda q: loss(q) - brief.max_loss * head, 1e-12, most, xtol=1e-15)
        peak = minimize_scalar(
            lambda q: -power(q),
            bounds=(1e-9, most),
            method="bounded",
            options={"xatol": 1e-10},
        )
        flow = max(peak.x, most, key=power)
    return flow, power(flow)


def best_score(brief, head, length, nodes, loss_factor=0.0, other_cost=0.0):
    """The score of the best diameter for one layout; inf if none meets the limits."""

    @functools.cache
    def point(diameter):
        """The flow, the power, the share of the head that is lost, and the velocity."""
        area = math.pi * diameter**2 / 4
        fittings = loss_factor / (2 * brief.gravity * area**2)

        def loss(flow):
            return head_loss(brief, flow, diameter, length) + fittings * flow * flow

        flow, power = operating_point(brief, head, loss, area)
        return flow, power, loss(flow) / head, flow / area

    def cost(diameter):
        return brief.pipe_cost * diameter**2 * (length + brief.node_length * nodes) + other_cost

    diameters = brief.diameters
    if not diameters:  # the best diameter is one at which some limit is just met
        diameters, top = [brief.max_diameter], brief.max_diameter
        for limit in (
            lambda d: point(d)[1] - brief.min_power,
            lambda d: point(d)[0] - brief.max_flow if brief.nozzle else -1,
            lambda d: cost(d) - brief.max_cost,
            lambda d: brief.max_loss - point(d)[2] if brief.nozzle else -1,
        ):
            if limit(0.01) < 0 < limit(top):
                diameters.append(brentq(limit, 0.01, top, xtol=1e-13))
        if brief.nozzle and brief.velocity_limit < math.inf:  # it may be met twice
            tried = np.geomspace(0.005, top, 30)
            is_fast = np.array([point(d)[3] > brief.velocity_limit for d in tried])
            diameters += [
                brentq(lambda d: point(d)[3] - brief.velocity_limit, *tried[i : i + 2], xtol=1e-15)
                for i in np.flatnonzero(np.diff(is_fast))
            ]
    scores = [math.inf]
    for diameter in diameters:
        (flow, power, lost, velocity), slack = point(diameter), 1 + 1e-8
        within = flow <= brief.max_flow * slack and cost(diameter) <= brief.max_cost * slack
        if (
            within
            and length <= brief.max_length
            and lost <= brief.max_loss * slack
            and velocity <= brief.velocity_limit * slack
            and (brief.objective == Objective.MOST_POWER or power * slack >= brief.min_power)
        ):
            scores.append((cost(diameter), length, -power)[brief.objective])
    return min(scores)


def all_paths(problem):
    """Every set of profile points that the pins allow and whose spans clear straight ground."""
    s, z, brief = problem.profile.chainage, problem.profile.elevation, problem.brief

    def clears(i, j):
        gap = np.interp(s[i:j], s[[i, j]], z[[i, j]]) - z[i:j]
        return gap.max() <= brief.max_support and -gap.min() <= brief.max_excavation

    spans = {pair for pair in itertools.combinations(range(len(s)), 2) if clears(*pair)}
    for count in range(2, len(s) + 1):
        for path in itertools.combinations(range(len(s)), count):
            pinned = problem.powerhouse in (None, s[path[0]]) and problem.intake in (
                None,
                s[path[-1]],
            )
            if pinned and z[path[-1]] > z[path[0]] and spans.issuperset(zip(path, path[1:])):
                yield s[list(path)], z[list(path)]


def brute_force(problem):
    """The best score of all paths, and whether the best is longer than it need be for its ends."""
    brief, scored = problem.brief, []
    for s, z in all_paths(problem):
        length = float(np.hypot(np.diff(s), np.diff(z)).sum())
        factor = brief.entrance_loss
        if brief.bend_losses:
            half = np.sin(np.diff(np.arctan2(np.diff(z), np.diff(s))) / 2)
            factor += float((0.946 * half**2 + 2.047 * half**4).sum())
        score = best_score(brief, z[-1] - z[0], length, len(s), factor)
        scored.append((score, length, (s[0], s[-1], len(s))))
    score, length, ends = min(scored, default=(math.inf, 0, None))
    is_detour = math.isfinite(score) and any(
        other < length and key[:2] == ends[:2] and key[2] <= ends[2] for _, other, key in scored
    )
    return score, is_detour


def score_by(method, problem):
    try:
        solution = solve(problem, method, SearchOptions(), Monitor())
    except NoLayoutError:
        return math.inf
    assert solution.is_proven
    return solution.layout.score


def assert_all_agree(problem):
    """The exact search and the MILP both prove what `brute_force` finds, which is returned."""
    truth, is_detour = brute_force(problem)
    assert score_by(Method.EXACT_ON_POINTS, problem) == pytest.approx(truth, rel=1e-6)
    assert score_by(Method.MILP, problem) == pytest.approx(truth, rel=1e-6)
    return truth, is_detour


def hypervolume(cost, power, most_cost, least_power):
    """The area that a front dominates, up to `most_cost` and down to `least_power`."""
    width = np.diff(np.minimum(np.append(cost, np.inf), most_cost))
    return float(width @ np.maximum(power - least_power, 0))
