"""Why a reach has no scheme, and the most power that it can give."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ... import si
from ...errors import NoLayoutError
from ...hydraulics.power import water_power
from ...i18n import tr
from ...monitor import Monitor
from ..model.brief import HeadraceKind, SchemeBrief
from ..model.site import Site
from .cheapest import SchemeOptions, SchemeSearch
from .ends import Pins

_LEAST_POWER = 100.0  # W
_FIRST_TRY, _NEAR_ENOUGH, _MOST_TRIES = 0.9, 1.04, 9  # shares of a power; and searches
_AMPLE_FLOW = 1.0  # m³/s for each kW, which makes the flow's limit bind nowhere

_Trial = tuple[Site, SchemeBrief, SchemeOptions]


def no_scheme_error(
    site: Site,
    brief: SchemeBrief,
    kinds: Sequence[HeadraceKind],
    options: SchemeOptions,
    monitor: Monitor,
) -> NoLayoutError:
    options = replace(options, density=min(options.density, 1.0))
    cause, ceiling = _binding_rule(site, brief, kinds, options, monitor.part(0, 0.5))
    most = _most_power(site, brief, kinds, options, min(ceiling, brief.power), monitor.part(0.5, 1))
    outlook = tr("No scheme of any power was found under these rules.")
    if most:
        outlook = tr("The most that this reach can give is about {power:g} kW.", power=most / si.KW)
    return NoLayoutError(
        tr(
            "No scheme gives {power:g} kW. {cause} {outlook}",
            power=round(brief.power / si.KW, 3),
            cause=cause,
            outlook=outlook,
        )
    )


def _exists(trial: _Trial, kinds: Sequence[HeadraceKind], monitor: Monitor) -> bool:
    search = SchemeSearch(*trial, monitor)
    return any(search.promising(kind, monitor) for kind in kinds)


def _binding_rule(
    site: Site,
    brief: SchemeBrief,
    kinds: Sequence[HeadraceKind],
    options: SchemeOptions,
    monitor: Monitor,
) -> tuple[str, float]:
    """The rule in words, and a power in W that the reach cannot pass."""
    rules, efficiency = brief.rules, max(map(brief.efficiency_of, brief.machines))
    whole_head = max(site.river.drop + rules.weir_height - rules.flood_height, 0)
    ceiling = water_power(brief.max_flow, whole_head, efficiency)
    too_little = tr(
        "There is too little flow or head: {flow:.3g} L/s may be taken, and the reach has at most "
        "{head:.1f} m of gross head. Give a longer reach, or raise the share of the flow.",
        flow=brief.max_flow / si.LITRE,
        head=whole_head,
    )
    if ceiling * (1 - rules.max_loss / 2) < brief.power:
        return too_little, ceiling
    trials = list(_relaxed(site, brief, options))
    if len(kinds) == 1 and _exists((site, brief, options), list(HeadraceKind), monitor.part(0, 0)):
        return tr(
            "The chosen kind of headrace does not fit here. Choose the cheapest kind."
        ), ceiling
    for done, (cause, trial) in enumerate(trials):
        if _exists(trial, kinds, monitor.part(done / len(trials), done / len(trials))):
            return cause or too_little, ceiling
    return tr(
        "No single rule is the cause. Check the river, the elevations' unit and the pipes."
    ), ceiling


def _relaxed(
    site: Site, brief: SchemeBrief, options: SchemeOptions
) -> Iterator[tuple[str, _Trial]]:
    """Each rule in words, with the problem as it would be without that rule."""

    def with_rules(**changes: float) -> _Trial:
        return site, replace(brief, rules=replace(brief.rules, **changes)), options

    if options.pins != Pins():
        cause = tr("The pinned intake or powerhouse prevents it. Move it, or clear it.")
        yield cause, (site, brief, replace(options, pins=Pins()))
    if site.exclusions.area is not None:
        yield (
            tr("The excluded areas are in the way. Open a way through them."),
            (site.without_exclusions(), brief, options),
        )
    if brief.turbine is not None:
        cause = tr("The chosen type of turbine suits no head and flow here. Clear it.")
        yield cause, (site, replace(brief, turbine=None), options)
    if brief.village is not None:
        cause = tr(
            "The voltage would drop too much: the village is too far. Check its place and its CRS."
        )
        yield cause, (site, replace(brief, village=None), options)
    rules = brief.rules
    yield (
        tr(
            "The limit of {share:g}% on losses is too strict. Raise it, or offer wider pipes.",
            share=rules.max_loss / si.PER_CENT,
        ),
        with_rules(max_loss=max(0.33, rules.max_loss)),
    )
    yield (
        tr(
            "The limit of {speed:g} m/s in a pipe is too strict. Raise it, or offer wider pipes.",
            speed=rules.max_velocity,
        ),
        with_rules(max_velocity=max(10.0, rules.max_velocity)),
    )
    strong = tuple(replace(pipe, rating=1e4) for pipe in brief.catalogue.pipes)
    yield (
        tr("No pipe holds the head and the surge. Offer stronger pipes."),
        (site, replace(brief, catalogue=replace(brief.catalogue, pipes=strong)), options),
    )
    yield (
        tr("The ground is too rough for the limits of support and excavation. Raise them."),
        with_rules(
            max_support=max(4.0, 2 * rules.max_support),
            max_excavation=max(4.0, 2 * rules.max_excavation),
        ),
    )
    yield (
        tr(
            "The floods leave no room: too little ground stands {height:g} m above the river. "
            "Check it on site.",
            height=rules.flood_height,
        ),
        with_rules(flood_height=0.0, longest_crossing=math.inf),
    )
    yield (
        "",
        (
            site,
            replace(brief, max_flow=max(3 * brief.max_flow, _AMPLE_FLOW * brief.power / si.KW)),
            options,
        ),
    )


def _most_power(
    site: Site,
    brief: SchemeBrief,
    kinds: Sequence[HeadraceKind],
    options: SchemeOptions,
    ceiling: float,
    monitor: Monitor,
) -> float:
    """A round power in W for which a scheme was found, near the greatest; 0 if there is none."""
    found, failed, share = 0.0, ceiling, _FIRST_TRY
    for done in range(_MOST_TRIES):
        power = _rounded_down(math.sqrt(found * failed) if found else share * failed)
        if power < _LEAST_POWER or power <= found or failed < _NEAR_ENOUGH * found:
            break
        part = monitor.part(done / _MOST_TRIES, done / _MOST_TRIES)
        if _exists((site, replace(brief, power=power), options), kinds, part):
            found = power
        else:
            failed, share = power, max(share * share, 0.3)
    return found


def _rounded_down(power: float) -> float:
    """To three figures."""
    step = 10.0 ** (math.floor(math.log10(max(power, 1.0))) - 2)
    return math.floor(power / step) * step
