"""The cheapest machine, pipes and gradient for a route."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...hydraulics.friction import bore_area, velocity_head
from ...i18n import tr
from ..model.brief import SchemeBrief
from ..model.prices import combined, times
from ..model.scheme import Part, Scheme, SchemeRoute
from ..model.site import Site
from ..parts.canal import canal_earthworks, size_canal
from ..parts.intake import INTAKE_LOSS
from .assembly import Assembly
from .estimate import Estimates, Outlines, estimate, length_shares
from .menu import GRADIENTS, USUAL_CANAL_HEIGHT, USUAL_SLOPE, Choices, SizingMenu
from .route_ground import RouteGround
from .short_of_power import gives_up_too_much, is_too_wide
from .waterway import Conveyance, convey

_LEAST_HEAD = 0.5  # m
_DOUBT = 0.004  # the share by which an estimate may be wrong about a rule
_AS_BAD = 0.25  # shares by which rules are broken count as the same within this
_DEARER = 0.015  # the share of the cost by which an estimate may rank two choices wrongly
_MOST_TRIED, _MOST_PRICED = 14, 3


@dataclass(frozen=True)
class Sized:
    scheme: Scheme
    shortfall: float  # 0 if the sizing sees no broken rule; else the sum of the shares and metres


@dataclass(frozen=True)
class _Trial:
    choices: Choices
    water: Conveyance
    shortfalls: list[float]  # one for each rule: a share, or metres

    @property
    def broken(self) -> int:
        return np.count_nonzero(self.shortfalls)


def size_route(
    site: Site, menu: SizingMenu, route: SchemeRoute, must_pass: bool = False, bore: float = 0.0
) -> Sized | None:
    """The cheapest that keeps the rules; else the nearest to that, or None if it `must_pass`.

    `bore` is that of the penstock before an edit.
    """
    brief = menu.brief
    ground = RouteGround(site, brief, route)
    if not ground.ends.gross_head > _LEAST_HEAD:
        raise InputError(
            tr("The route does not fall from its intake to its powerhouse. Check it and the DEM.")
        )
    crossing = max(ground.longest_crossing() - brief.rules.longest_crossing, 0)
    if crossing and must_pass:
        return None
    estimates = estimate(menu, _outline(route, ground))
    cost, doubt = estimates.cost[0], np.maximum(estimates.shortfall[0] - _DOUBT, 0)
    cost = cost + _headrace_surcharges(brief, route, ground, estimates)
    if not must_pass:
        doubt[is_too_wide(estimates, bore)] = np.inf
    if doubt.min() > 0:  # no choice keeps every rule, so the cheapest kilowatts are taken
        short = estimates.power_shortfall[0]
        cost = cost / np.maximum(1 - short, _DOUBT)
        doubt = 1 + np.ceil(np.maximum(doubt - short, 0) / _AS_BAD)
        doubt += 0.5 * gives_up_too_much(short, doubt == doubt.min(), _DOUBT)
    tried: dict[tuple[object, ...], _Trial] = {}
    passed: list[Scheme] = []
    off_the_ground, enough = set(), np.inf
    for flat in np.lexsort([cost.ravel(), doubt.ravel()]):
        index = np.unravel_index(flat, cost.shape)
        is_done = len(tried) == _MOST_TRIED or len(passed) == _MOST_PRICED or cost[index] > enough
        if is_done or np.isinf(doubt[index]) or (doubt[index] and (passed or must_pass)):
            break
        choices = estimates.choices(0, *map(int, index))
        headrace = choices.gradient * route.is_canal.any(), choices.headrace_pipe
        key = (*index[:2], *headrace)
        if key in tried or headrace in off_the_ground:
            continue
        water = convey(brief, route, ground.ends, choices, float(estimates.flow[0][index]))
        if astray := _headrace_shortfall(brief, ground, water):
            off_the_ground.add(headrace)
        tried[key] = _Trial(choices, water, [astray, *_shortfalls(brief, ground, choices, water)])
        if not tried[key].broken:
            passed.append(Assembly(site, brief, route, ground, choices, water).scheme())
            enough = min(enough, cost[index] + _DEARER * passed[0].cost)
    if passed:
        return Sized(min(passed, key=lambda scheme: scheme.cost), crossing)
    if must_pass:
        return None
    # A dearer choice is worth it only if it mends a rule, and not if it just breaks one by less.
    best = min(tried.values(), key=lambda trial: trial.broken)
    scheme = Assembly(site, brief, route, ground, best.choices, best.water).scheme()
    return Sized(scheme, sum(best.shortfalls) + crossing)


def _outline(route: SchemeRoute, ground: RouteGround) -> Outlines:
    ends, samples = ground.ends, ground.penstock.samples
    levels = np.array([ground.levels[-2], *route.bend_levels, ends.turbine_level])
    heads = ends.intake_level - samples.between(levels[:-1], levels[1:])
    lengths = samples.widths * np.hypot(1, np.diff(levels) / samples.runs)[samples.span]
    runs, is_pipe = np.abs(np.diff(route.headrace)), ~route.is_canal
    inlets = np.count_nonzero(is_pipe & np.append(True, route.is_canal)[:-1])
    figures = {
        "gross_head": ends.gross_head,
        "canal_length": runs[route.is_canal].sum(),
        "pipe_length": runs[is_pipe].sum(),
        "pipe_stretches": inlets + is_pipe[ends.basin : ends.basin + 1].sum(),
        "penstock_length": lengths.sum(),
        "greatest_head": ends.intake_level - levels.min(),
    }
    return Outlines(
        **{name: np.array([value]) for name, value in figures.items()},
        length_shares=length_shares(heads[None], lengths[None]),
    )


def _headrace_surcharges(
    brief: SchemeBrief, route: SchemeRoute, ground: RouteGround, estimates: Estimates
) -> Array:
    """For each gradient, the cost of a canal's earthworks here, less that on a usual hillside."""
    surcharges = np.zeros(estimates.cost.shape[-1])
    if not (ground.headrace and route.is_canal.any()):
        return surcharges
    transect, flow = ground.headrace, brief.usual_flow(ground.ends.gross_head)
    along = np.cumsum(transect.samples.widths)
    for index, gradient in enumerate(GRADIENTS.tolist()):
        section = size_canal(flow, gradient, brief.lining)
        height = ground.ends.intake_level - INTAKE_LOSS - gradient * along - transect.ground
        here = canal_earthworks(section, height, transect.conditions.slope)
        usual = times(canal_earthworks(section, USUAL_CANAL_HEIGHT, USUAL_SLOPE), -1)
        surcharges[index] = brief.prices.cost(
            transect.totals(combined(here, usual), route.is_canal)
        )
    return surcharges


def _headrace_shortfall(brief: SchemeBrief, ground: RouteGround, water: Conveyance) -> float:
    if not ground.headrace:
        return 0.0
    levels = np.array([(span.start_level, span.end_level) for span in water.headrace])
    return ground.headrace.beyond_limits(levels[:, 0], levels[:, 1], brief.rules)


def _shortfalls(
    brief: SchemeBrief, ground: RouteGround, choices: Choices, water: Conveyance
) -> list[float]:
    rules, ends, flow, levels = brief.rules, ground.ends, water.flow, water.penstock_levels
    net_head = max(water.net_head, ends.gross_head / 100)
    power_share = brief.power_of(choices.machine, flow, net_head) / brief.power
    shares = [
        1 - power_share,
        1 - net_head / ends.gross_head - rules.max_loss,
        ground.penstock.beyond_limits(levels[:-1], levels[1:], rules),
        float(not brief.suits(choices.machine, net_head, flow)),
        float(any(span.section and not span.section.suits(flow) for span in water.headrace)),
    ]
    energy_level, worst = water.water_levels[-1], [0.0, 0.0, 0.0]
    for span in (*water.headrace, *water.penstock):
        if not span.pipe:
            continue
        velocity = flow / bore_area(span.pipe.bore)
        pressure = ends.intake_level - min(span.start_level, span.end_level) + span.surge
        above_grade = 0.0
        if span.part == Part.PENSTOCK:
            energy_level -= span.head_loss
            crown = span.end_level + span.pipe.bore / 2
            above_grade = crown - (energy_level - velocity_head(velocity))
        broken = velocity / rules.max_velocity - 1, pressure / span.pipe.rating - 1, above_grade
        worst = [max(one, float(other)) for one, other in zip(worst, broken)]
    return [max(share, 0) for share in (*shares, *worst)]
