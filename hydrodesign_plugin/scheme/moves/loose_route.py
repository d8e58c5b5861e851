"""A route that is being changed by hand, before anything is sized."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, cumulative
from ..model.brief import HeadraceKind, SchemeBrief
from ..model.scheme import Part, Role, Scheme
from ..model.site import Site
from ..parts.intake import INTAKE_LOSS
from ..parts.pipework import COVER, usual_height
from ..sizing.drawn import DrawnLine
from ..sizing.menu import USUAL_CANAL_HEIGHT
from ..sizing.route_ground import divide_headrace, with_basin_place

_ROOM = 0.65  # of the limits of height and depth; the rest is for the ground between two points


@dataclass(frozen=True)
class Habits:
    """How a scheme was laid. Its new lengths are laid in the same way."""

    kind: HeadraceKind
    flow: float  # m³/s
    bore: float  # m, of the penstock
    gradient: float  # of the water in the headrace
    water_height: float  # m above the ground, of that water
    mouth_depth: float  # m, from the forebay's water down to the penstock
    pipe_height: float  # m above the ground, of the penstock

    @classmethod
    def of(cls, scheme: Scheme) -> Habits:
        rules, first = scheme.brief.rules, scheme.spans_of(Part.PENSTOCK)[0]
        forebay, run = scheme.structure(Role.FOREBAY).level, chainages(scheme.route.headrace)[-1]
        fall = scheme.structure(Role.INTAKE).level - INTAKE_LOSS - forebay
        mouth, deepest = forebay - first.start_level, _ROOM * rules.max_excavation
        usual = usual_height(first.pipe) if first.pipe else -COVER
        return cls(
            kind=scheme.route.kind,
            flow=scheme.flow,
            bore=first.pipe.bore if first.pipe else 0.0,
            gradient=fall / run if run else 0.0,
            water_height=max(USUAL_CANAL_HEIGHT, mouth - deepest),
            mouth_depth=mouth,
            pipe_height=float(np.clip(usual, -deepest, _ROOM * rules.max_support)),
        )


@dataclass(frozen=True, eq=False)
class LooseRoute:
    """Its points are counted from the intake, through the forebay, to the powerhouse."""

    site: Site
    brief: SchemeBrief
    habits: Habits
    headrace: Array  # as for a SchemeRoute
    is_canal: Array | None  # None for a new headrace, which is divided when it is sized
    penstock: Array
    bend_levels: Array

    @classmethod
    def of(cls, scheme: Scheme) -> LooseRoute:
        return cls(scheme.site, scheme.brief, Habits.of(scheme), **vars(scheme.route))

    @property
    def forebay(self) -> int:
        """The number of its point: 0 if there is no headrace."""
        return len(self.headrace) - 1

    @cached_property
    def places(self) -> Array:
        return np.concatenate([self.headrace, self.penstock[1:]])

    @cached_property
    def chainages(self) -> Array:
        return chainages(self.places)

    @cached_property
    def intake(self) -> float:
        """Its chainage on the river."""
        return float(self.site.nearest_river(self.headrace[:1])[0][0])

    @property
    def intake_level(self) -> float:
        return float(self.site.river_level(self.intake)) + self.brief.rules.weir_height

    def water_level(self, along: Array) -> Array:
        """So many metres down the headrace. The sizing settles it exactly."""
        return self.intake_level - INTAKE_LOSS - self.habits.gradient * along

    @cached_property
    def levels(self) -> Array:
        """Of the water as far as the forebay, and then of the penstock's centreline."""
        water = self.water_level(self.chainages[1 : self.forebay + 1])
        turbine = self.site.ground(self.penstock[-1:])
        return np.concatenate([[self.intake_level], water, self.bend_levels, turbine])

    @property
    def penstock_levels(self) -> Array:
        mouth = self.water_level(self.chainages[self.forebay]) - self.habits.mouth_depth
        return np.append(mouth, self.levels[self.forebay + 1 :])

    def drawn_line(self) -> DrawnLine:
        site, headrace, is_canal = self.site, self.headrace, self.is_canal
        if is_canal is None:
            headrace = with_basin_place(headrace, site, self.brief, self.habits.flow)
            is_canal = np.zeros(len(headrace) - 1, bool)
            if self.habits.kind == HeadraceKind.CANAL:
                headrace, is_canal = divide_headrace(headrace, site, self.brief)
        parts = [Part.CANAL if one else Part.HEADRACE_PIPE for one in is_canal]
        heights = self.penstock_levels - site.ground(self.penstock)
        return DrawnLine(
            np.concatenate([headrace, self.penstock[1:]]),
            np.append(np.full(len(parts), np.nan), heights),
            parts + [Part.PENSTOCK] * (len(self.penstock) - 1),
            self.habits.bore,
        )


def chainages(line: Array) -> Array:
    return cumulative(np.abs(np.diff(line)))


def nearest_along(line: Array, place: complex) -> float:
    """The chainage of the point of a line that is nearest to `place`."""
    starts, steps = line[:-1], np.diff(line)
    share = np.clip(((place - starts) / steps).real, 0, 1)
    span = np.abs(starts + share * steps - place).argmin()
    return float(chainages(line)[span] + share[span] * abs(steps[span]))


def place_along(line: Array, chainage: float) -> complex:
    return complex(np.interp(chainage, chainages(line), line))
