"""An open, lined canal."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

from ... import si
from ...arrays import Values
from ...hydraulics.friction import manning_slope
from ...hydraulics.water import GRAVITY
from ...i18n import tr
from ...libraries import brentq
from ..model.prices import Item, Quantities, combined
from .earthworks import bench, digging

FREEBOARD = 0.3  # m (CW p. 53)
LEAST_VELOCITY = 0.3  # m/s, under which silt settles (AEPC 3.3.5.1)
GREATEST_FROUDE = 0.8  # faster water is unsteady, and jumps at bends
SPARE_CAPACITY = 1.1  # AEPC 3.3.5.1
TRANSITION_BOX = 1.2  # m³ of masonry where a canal meets a pipe, deep enough to drown its mouth

_NARROWEST_BED = 0.2  # m, which a shovel can clean
_BED_STEP, _DEPTH_STEP = 0.05, 0.001  # m
_PATH = 0.5  # m beside the canal, to walk on
_DEEPEST = 50.0  # m; only a bound for the solver


@dataclass(frozen=True)
class Lining:
    word: str  # in Python, the command and the scheme file
    label: str
    manning_n: float
    max_velocity: float  # m/s
    side_slope: float  # horizontal over vertical
    thickness: float  # m
    item: Item
    max_flow: float = math.inf  # m³/s
    steepest_hillside: float = math.pi / 2  # rad


# Manning's n and the velocities are from CW's table 4.1, and the limit of 30 L/s from AEPC.
LININGS = (
    Lining("concrete", tr("Concrete"), 0.017, 1.5, 0.5, 0.10, Item.CONCRETE),
    Lining("masonry", tr("Dressed stone in cement"), 0.020, 2.0, 0.0, 0.25, Item.MASONRY),
    Lining("dry-stone", tr("Dry or mud masonry"), 0.035, 1.0, 0.5, 0.30, Item.DRY_MASONRY),
    Lining("clay", tr("Clay"), 0.020, 0.8, 1.0, 0.10, Item.CLAY_LINING, 0.03, 20 * si.DEGREE),
)


@dataclass(frozen=True)
class CanalSection:
    bed: float  # m wide
    depth: float  # m of water
    lining: Lining

    @property
    def area(self) -> float:
        return (self.bed + self.lining.side_slope * self.depth) * self.depth

    @property
    def hydraulic_radius(self) -> float:
        return self.area / self.perimeter(self.depth)

    def width(self, height: float) -> float:
        """Between the sides, at a height above the bed."""
        return self.bed + 2 * self.lining.side_slope * height

    def perimeter(self, height: float) -> float:
        return self.bed + 2 * height * math.hypot(1, self.lining.side_slope)

    def capacity(self, gradient: float) -> float:
        """In m³/s, by Manning's Q = A·R^(2/3)·√S/n."""
        slope_at_unit_speed = manning_slope(1.0, self.hydraulic_radius, self.lining.manning_n)
        return self.area * math.sqrt(gradient / slope_at_unit_speed)

    def froude(self, flow: float) -> float:
        """v/√(g·A/T), where T is the width of the water's surface."""
        return flow / self.area / math.sqrt(GRAVITY * self.area / self.width(self.depth))

    def suits(self, flow: float) -> bool:
        """Whether the water is fast enough to carry silt, and slow enough to spare the lining."""
        full = SPARE_CAPACITY * flow
        return (
            flow / self.area >= LEAST_VELOCITY
            and full / self.area <= self.lining.max_velocity
            and self.froude(full) <= GREATEST_FROUDE
            and flow <= self.lining.max_flow
        )


def best_section(area: float, side_slope: float) -> tuple[float, float]:
    """The bed's width and the water's depth in m that carry the most in `area` m².

    With X = 2·√(1 + z²) − 2·z, the depth is y = √(A/(X + z)) and the bed is X·y.

    >>> [round(size, 3) for size in best_section(0.285, 0.5)]
    [0.501, 0.405]

    CW, example 4.2.
    """
    ratio = 2 * math.hypot(1, side_slope) - 2 * side_slope
    depth = math.sqrt(area / (ratio + side_slope))
    return ratio * depth, depth


@lru_cache(maxsize=1024)  # each appraisal of a dragged scheme asks for the same few hundred
def size_canal(flow: float, gradient: float, lining: Lining) -> CanalSection:
    """The best section with a bed of a round width, which carries `flow` with some to spare."""
    wanted = SPARE_CAPACITY * flow
    # The capacity of a best section grows as its area to the power of 4/3.
    of_unit_area = CanalSection(*best_section(1.0, lining.side_slope), lining).capacity(gradient)
    ideal_bed, _ = best_section((wanted / of_unit_area) ** 0.75, lining.side_slope)
    bed = max(round(round(ideal_bed / _BED_STEP) * _BED_STEP, 2), _NARROWEST_BED)
    depth = brentq(
        lambda depth: CanalSection(bed, depth, lining).capacity(gradient) - wanted, 1e-9, _DEEPEST
    )
    return CanalSection(bed, round(math.ceil(depth / _DEPTH_STEP) * _DEPTH_STEP, 3), lining)


def canal_lining(section: CanalSection) -> Quantities:
    """For each metre."""
    lining = section.lining
    girth = section.perimeter(section.depth + FREEBOARD) + 2 * lining.thickness
    return {lining.item: girth * lining.thickness}


def canal_earthworks(section: CanalSection, height: Values, slope: Values) -> Quantities:
    """For each metre: a bench level with the canal's top, and the channel dug in it.

    `height` is that of the water's surface above the ground, in m.
    """
    wall, thickness = section.depth + FREEBOARD, section.lining.thickness
    channel = (section.width(wall / 2) + 2 * thickness) * (wall + thickness)
    width = section.width(wall) + 2 * thickness + _PATH
    return combined(bench(width, height + FREEBOARD, slope), digging(channel, slope))
