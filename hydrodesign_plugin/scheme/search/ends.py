"""The places where an intake or a powerhouse could stand, and what each costs there."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ..model.brief import SchemeBrief
from ..model.dem_site import DemSite
from ..model.site import HIGHEST_BED, Site
from ..parts import powerhouse
from ..parts.intake import weir
from ..parts.power_line import DETOUR, line_costs, line_kinds
from ..sizing.tailrace import tailrace_levels, tailrace_section, tailrace_works
from .atlas import Clearance

WIDEST_FLOOD_PLAIN = 250.0  # m from the river, within which a powerhouse is sought

_LOWEST_BED = -0.5  # m of ground above the river at an intake; less is a pit of the DEM
_SPARE_FREEBOARD, _SPARE_CUT = 0.05, 0.25  # m
_RAY_STEPS, _HALVINGS = 20, 5
_FARTHER_UP_THE_BANK = np.array([0.0, 4.0, 12.0, 30.0])  # m
_NEARBY_ROWS, _LOW_BANK = 49, 3.0  # of a fine grid; and m above flood level
_TAILRACE_SAMPLES, _PRICED_EVERY = 25, 6
_INTAKE_PLAY, _POWERHOUSE_PLAY = 15.0, 40.0  # m by which a pin may move, if it cannot be built on


@dataclass(frozen=True)
class Pins:
    """Where the user wants the ends."""

    intake: float | None = None  # a chainage of the river
    powerhouse: complex | None = None


@dataclass(frozen=True)
class Spots:
    """Arrays, with a value for each spot. One spot that is picked by its position has numbers."""

    place: Any
    level: Any  # of an intake's water, or of a turbine
    cost: Any  # of all that depends on the place
    chainage: Any  # of the river, at the intake or the outfall

    def __getitem__(self, index: Any) -> Spots:
        return Spots(*(np.asarray(values)[index] for values in vars(self).values()))

    def __len__(self) -> int:
        return len(self.place)


def intake_spots(site: Site, brief: SchemeBrief, clearance: Clearance, chainage: Array) -> Spots:
    """At those of the chainages where an intake can stand."""
    place, river, rules = site.river_place(chainage), site.river_level(chainage), brief.rules
    length, bed = site.weir_length(chainage, rules.weir_height), site.ground(place) - river
    cost = brief.prices.cost(weir(length, rules.weir_height, rules.flood_height))
    is_fit = (bed >= _LOWEST_BED) & (bed <= HIGHEST_BED) & site.has_water(chainage)
    is_fit &= (clearance.at(place) > length / 2 + 1) & clearance.is_outside(place)
    return Spots(place, river + rules.weir_height, cost, chainage)[is_fit]


def pinned_intake(site: Site, brief: SchemeBrief, clearance: Clearance, pin: float) -> Spots:
    """The spot at a chainage. If nothing can stand there, the nearest on each side of it."""
    offsets = np.arange(-_INTAKE_PLAY, _INTAKE_PLAY + 1)
    spots = intake_spots(site, brief, clearance, np.clip(pin + offsets, 0, site.river.length))
    below, above = np.flatnonzero(spots.chainage <= pin), np.flatnonzero(spots.chainage >= pin)
    nearest = np.concatenate([below[-1:], above[:1]])
    return spots[nearest[:1] if pin in spots.chainage else nearest]


def powerhouse_spots(
    site: Site, brief: SchemeBrief, clearance: Clearance, spacing: float, pin: complex | None
) -> Spots:
    if pin is not None and len(pinned := _priced(site, brief, clearance, np.array([pin]))):
        return pinned
    stations = stations_along(site, spacing)
    places = _on_the_banks(site, brief, stations) if isinstance(site, DemSite) else stations + 0j
    if pin is None:
        return _priced(site, brief, clearance, places)
    spots = _priced(site, brief, clearance, places[np.abs(places - pin) <= _POWERHOUSE_PLAY])
    return spots[np.argsort(np.abs(spots.place - pin))[:1]]


def powerhouses_near(
    site: Site, brief: SchemeBrief, clearance: Clearance, place: complex, reach: float
) -> Spots:
    """On a fine grid that extends `reach` m from a place, and at the place itself."""
    offsets = np.linspace(-reach, reach, _NEARBY_ROWS)
    if not isinstance(site, DemSite):
        return _priced(
            site, brief, clearance, np.clip(place.real + offsets / 4, 0, site.river.length) + 0j
        )
    places = (place + offsets + 1j * offsets[:, None]).ravel()
    height = site.ground(places) - site.river_level(site.nearest_river(places)[0])
    is_low = (height >= brief.rules.flood_height) & (height < brief.rules.flood_height + _LOW_BANK)
    return _priced(site, brief, clearance, np.append(places[is_low], place))


def stations_along(site: Site, spacing: float) -> Array:
    return np.linspace(0, site.river.length, int(site.river.length / spacing) + 2)


def _on_the_banks(site: DemSite, brief: SchemeBrief, stations: Array) -> Array:
    """On each side of each station: the first ground above the floods, and some beyond."""
    setback = powerhouse.setback(brief.power)
    river = np.tile(site.river_place(stations), 2)
    outwards = np.outer([1j, -1j], site.downstream(stations)).ravel()

    def is_safe(places: Array) -> Array:
        chainage, distance = site.nearest_river(places)
        height = site.ground(places) - site.river_level(chainage)
        return (height >= brief.rules.flood_height + 2 * _SPARE_FREEBOARD) & (distance >= setback)

    offsets = np.geomspace(setback, WIDEST_FLOOD_PLAIN, _RAY_STEPS)
    first = np.full(len(river), -1)
    for step, offset in enumerate(offsets):
        rays = np.flatnonzero(first < 0)
        first[rays[is_safe(river[rays] + outwards[rays] * offset)]] = step
    river, outwards, first = river[first >= 0], outwards[first >= 0], first[first >= 0]
    near, far = offsets[np.maximum(first - 1, 0)], offsets[first]
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        is_above = is_safe(river + outwards * middle)
        near, far = np.where(is_above, near, middle), np.where(is_above, middle, far)
    return (river[:, None] + outwards[:, None] * (far[:, None] + _FARTHER_UP_THE_BANK)).ravel()


def _priced(site: Site, brief: SchemeBrief, clearance: Clearance, places: Array) -> Spots:
    """Those of the places that keep the rules, with the cost of building, tailrace and line."""
    rules, prices = brief.rules, brief.prices
    level, conditions = site.ground(places), site.conditions(places, rules.flood_height)
    outfall = site.outfall(places, rules.flood_height)
    river, river_level = site.river_place(outfall), site.river_level(outfall)
    share = np.linspace(0, 1, _TAILRACE_SAMPLES)
    line, run = places[:, None] + (river - places)[:, None] * share, np.abs(river - places)
    ground = site.ground(line)
    height = tailrace_levels(ground, run[:, None] * share, river_level) - ground

    half_diagonal = np.hypot(*powerhouse.floor_plan(brief.power)) / 2
    is_fit = (
        (level - river_level >= rules.flood_height)
        & (conditions.freeboard >= _SPARE_FREEBOARD)
        & (conditions.river_distance >= powerhouse.setback(brief.power))
        & (height.max(axis=1) <= max(rules.max_support - _SPARE_CUT, 0))
        & (height.min(axis=1) >= -rules.max_excavation + min(_SPARE_CUT, rules.max_excavation / 5))
        & (clearance.at(places) > half_diagonal + 1)
        & clearance.spares(places, river)
    )
    priced = slice(_PRICED_EVERY // 2, None, _PRICED_EVERY)
    beside = site.conditions(line[is_fit, priced], rules.flood_height)
    section = tailrace_section(brief.usual_flow(max(site.river.drop / 3, brief.least_head)))
    per_metre = prices.cost(tailrace_works(section, height[is_fit, priced], beside))
    cost = prices.cost(powerhouse.building(brief.power, conditions[is_fit]))
    cost = cost + per_metre.mean(axis=1) * np.hypot(run, level - river_level)[is_fit]
    if brief.village is not None:
        cost = cost + cheapest_line(brief, site.distance_to(brief.village, places[is_fit]))
    return Spots(places[is_fit], level[is_fit], cost, outfall[is_fit])[np.isfinite(cost)]


def cheapest_line(brief: SchemeBrief, distance: Array) -> Array:
    """Its cost for each distance to a village; infinite where the voltage would drop too far."""
    kinds = line_kinds(brief.power, brief.voltage)
    costs = line_costs(kinds, DETOUR * distance, brief.rules.max_voltage_drop, brief.prices)
    return costs.min(axis=0, initial=np.inf)
