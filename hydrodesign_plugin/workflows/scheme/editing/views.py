"""What the map and the long section show of a draft."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....arrays import Array
from ....scheme.model.brief import HeadraceKind
from ....scheme.model.scheme import Part, Role
from ....scheme.model.site import Site
from ....scheme.moves.loose_route import LooseRoute

_MOST_SAMPLES = 1500  # of the ground; about one for each pixel of a wide section


@dataclass(frozen=True)
class Handle:
    """A point that can be dragged."""

    number: int  # from 0 at the intake
    role: Role  # INTAKE, FOREBAY, BEND or POWERHOUSE
    point: tuple[float, float]  # on the map
    chainage: float  # m on the map, from the intake
    level: float  # m: of the water down to the forebay, and then of the pipe's centreline
    is_on_headrace: bool  # a bend there cannot be raised or lowered


@dataclass(frozen=True, eq=False)
class PartLine:
    """A length of the waterway. The arrays have a value, or a row, for each vertex."""

    part: Part
    points: Array  # x and y on the map
    chainages: Array
    levels: Array


@dataclass(frozen=True, eq=False)
class Ground:
    """Under the waterway."""

    chainages: Array
    levels: Array


def handles_of(line: LooseRoute) -> tuple[Handle, ...]:
    roles = {line.forebay: Role.FOREBAY, 0: Role.INTAKE, len(line.places) - 1: Role.POWERHOUSE}
    rows = zip(
        line.site.to_map(line.places).tolist(), line.chainages.tolist(), line.levels.tolist()
    )
    return tuple(
        Handle(
            number, roles.get(number, Role.BEND), (x, y), along, level, 0 < number < line.forebay
        )
        for number, ((x, y), along, level) in enumerate(rows)
    )


def stretches_of(line: LooseRoute) -> tuple[PartLine, ...]:
    is_canal, found = line.is_canal, []
    if is_canal is None:
        is_canal = np.full(line.forebay, line.habits.kind == HeadraceKind.CANAL)
    starts = np.flatnonzero(np.diff(is_canal.astype(int), prepend=-1)).tolist()
    for start, end in zip(starts, [*starts[1:], line.forebay]):
        part, points = Part.CANAL if is_canal[start] else Part.HEADRACE_PIPE, slice(start, end + 1)
        found.append(
            stretch(
                line.site, part, line.places[points], line.chainages[points], line.levels[points]
            )
        )
    along = line.chainages[line.forebay :]
    return *found, stretch(line.site, Part.PENSTOCK, line.penstock, along, line.penstock_levels)


def stretch(site: Site, part: Part, places: Array, chainages: Array, levels: Array) -> PartLine:
    along = np.union1d(chainages, chainages[0] + site.turns_between(places[0], places[-1]))
    points = site.to_map(np.interp(along, chainages, places))
    return PartLine(part, points, along, np.interp(along, chainages, levels))


def ground_under(line: LooseRoute) -> Ground:
    length = line.chainages[-1]
    count = min(int(length / line.site.sample_step) + 2, _MOST_SAMPLES)
    along = np.union1d(line.chainages, np.linspace(0, length, count))
    return Ground(along, line.site.ground(np.interp(along, line.chainages, line.places)))
