"""Each rule, measured on a finished scheme."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ... import si
from ...arrays import Array, Values, runs
from ...hydraulics.friction import bore_area, manning_slope, pipe_resistance, velocity_head
from ...hydraulics.power import water_power
from ..model.dem_site import DemSite
from ..model.scheme import Part, Role, Scheme
from ..model.site import CHANNEL_HALF_WIDTH, HIGHEST_BED, WEIR_FLOOD_REACH
from ..parts.canal import LEAST_VELOCITY
from .verdict import Breach, Rule, RuleCheck, Verdict
from .walk import Walk, ground_at, hillside_at, river_and_distance, river_beside

_SAME_PLACE = 0.01  # m
_SAME_LEVEL = 0.002  # m
_ON_THE_RIVER = 0.25  # m from its line; a crossing has a point of the walk this near
_CLIFF = 45 * si.DEGREE
_PIPES = Part.HEADRACE_PIPE, Part.PENSTOCK


def check_scheme_rules(scheme: Scheme) -> Verdict:
    return _Inspection(scheme).verdict()


class _Inspection:
    def __init__(self, scheme: Scheme) -> None:
        self.scheme, self.site, self.brief = scheme, scheme.site, scheme.brief
        self.rules, self.walk = scheme.brief.rules, Walk.over(scheme)
        self.intake, self.turbine = map(scheme.structure, (Role.INTAKE, Role.POWERHOUSE))
        self.checks: list[RuleCheck] = []
        self.breaches: list[Breach] = []

    def verdict(self) -> Verdict:
        self.check_ends()
        self.check_water()
        self.check_ground()
        self.check_pipes()
        self.check_canal()
        self.check_excluded_land()
        if line := self.scheme.line:
            self.check(Rule.VOLTAGE_DROP, line.drop, self.rules.max_voltage_drop)
        flooded_share = cliff_length = 0.0
        if isinstance(self.site, DemSite):
            flooded_share = self.check_floods(self.site)
            is_cliff = hillside_at(self.site, self.walk.places) > _CLIFF
            cliff_length = self.walk.length(is_cliff & ~self.walk.on(Part.TAILRACE))
        checks = sorted(self.checks, key=lambda check: list(Rule).index(check.rule))
        return Verdict(tuple(checks), tuple(self.breaches), flooded_share, cliff_length)

    def check(self, rule: Rule, value: float, limit: float, where: Array | None = None) -> None:
        """A rule of the whole scheme. A breach is drawn on `where`, or else on the penstock."""
        where = self.walk.on(Part.PENSTOCK) if where is None else where
        self.checks.append(check := RuleCheck(rule, float(value), limit))
        if not check.passes:
            self.breaches += [self.breach(check, *stretch) for stretch in runs(where)]

    def check_along(self, rule: Rule, values: Values, limit: float, where: Array) -> None:
        """A rule that holds at each point of the walk that is in `where`."""
        if not where.any():
            return
        sign = 1 if rule.is_greatest else -1
        badness = np.where(where, sign * np.nan_to_num(values, nan=limit), -np.inf)
        self.checks.append(RuleCheck(rule, sign * float(badness.max()), limit))
        for start, stop in runs(badness > sign * limit):
            check = RuleCheck(rule, sign * float(badness[start:stop].max()), limit)
            if not check.passes:
                self.breaches.append(self.breach(check, start, stop))

    def breach(self, check: RuleCheck, start: int, stop: int) -> Breach:
        walk = self.walk
        points = np.arange(max(start - 1, 0), min(stop + 1, len(walk.along)))
        is_kept = np.isin(walk.share[points], (0, 1)) | np.isin(points, points[[0, -1]])
        along, places, levels = (
            values[points[is_kept]] for values in (walk.along, walk.places, walk.levels)
        )
        turns = along[0] + self.site.turns_between(places[0], places[-1])
        places, levels = (
            np.insert(values, np.searchsorted(along, turns), np.interp(turns, along, values))
            for values in (places, levels)
        )
        return Breach(check, places, levels, along[0], along[-1])

    def by_span(self, values: Sequence[float]) -> Array:
        return np.array(values)[self.walk.span]

    def check_ends(self) -> None:
        walk, outfall = self.walk, self.scheme.structure(Role.OUTFALL)
        places = np.array([self.intake.place, outfall.place, self.turbine.place])
        at_intake, at_outfall, beside_turbine = river_beside(self.site, places)
        weir = self.intake.level - at_intake
        weir = self.rules.weir_height if abs(weir - self.rules.weir_height) < _SAME_LEVEL else weir
        self.check(Rule.INTAKE_LEVEL, weir, self.rules.weir_height, walk.span == 0)
        if not isinstance(self.site, DemSite):  # a river's corrected level never rises
            line = self.site.river
            lowest = line.elevation[line.chainage > self.intake.place.real].min(initial=at_intake)
            self.check(Rule.INTAKE_RISE, at_intake - lowest, HIGHEST_BED, walk.span == 0)
        river = max(at_outfall, beside_turbine) if isinstance(self.site, DemSite) else at_outfall
        floor = min(self.turbine.level, ground_at(self.site, places[2:])[0])
        last = np.arange(len(walk.span)) >= np.flatnonzero(walk.on(Part.PENSTOCK))[-2]
        self.check(Rule.FLOOD_HEIGHT, floor - river, self.rules.flood_height, last)

    def check_water(self) -> None:
        """Walk down from the intake, and take off every loss."""
        scheme, flow, forebay = self.scheme, self.scheme.flow, self.scheme.structure(Role.FOREBAY)
        energy, starts, ends = self.intake.level, [], []  # of the grade line in each span
        for span in scheme.spans:
            start = end = math.nan
            if span.part == Part.PENSTOCK:
                energy = min(energy, forebay.level)
            if span.pipe:
                speed_head = velocity_head(flow / bore_area(span.pipe.bore))
                resistance, _ = pipe_resistance(
                    flow, span.pipe.bore, span.length, 0.0, span.pipe.roughness
                )
                energy -= span.loss_factor * speed_head
                start = energy - speed_head
                energy -= float(resistance) * flow**2
                end = energy - speed_head
            elif span.part == Part.CANAL:
                energy = min(energy, span.start_level) - span.fall
            starts.append(start)
            ends.append(end)
        net_head = min(energy - self.turbine.level, scheme.net_head)
        self.check(
            Rule.POWER, water_power(flow, net_head, scheme.machines.efficiency), self.brief.power
        )
        self.check(Rule.FLOW, flow, self.brief.max_flow)
        self.check(
            Rule.LOSS, 1 - net_head / (self.intake.level - self.turbine.level), self.rules.max_loss
        )
        is_unfit = net_head <= 0 or not self.brief.suits(scheme.machines.kind, net_head, flow)
        self.check(Rule.TURBINE, is_unfit, 0)
        first, last = self.by_span(starts), self.by_span(ends)
        pressure = first + self.walk.share * (last - first) - self.walk.levels
        self.check_along(Rule.GRADE_LINE, pressure, 0.0, self.walk.on(*_PIPES))

    def check_ground(self) -> None:
        walk = self.walk
        height, is_known = walk.levels - walk.ground, np.isfinite(walk.ground)
        self.check_along(Rule.SUPPORT, height, self.rules.max_support, is_known)
        self.check_along(Rule.EXCAVATION, -height, self.rules.max_excavation, is_known)
        if not is_known.all():
            self.check(Rule.NO_GROUND, max(walk.length(~is_known), _SAME_PLACE), 0.0, ~is_known)

    def check_pipes(self) -> None:
        scheme, walk, flow = self.scheme, self.walk, self.scheme.flow
        bores = self.by_span([span.pipe.bore if span.pipe else math.nan for span in scheme.spans])
        self.check_along(
            Rule.VELOCITY, flow / bore_area(bores), self.rules.max_velocity, walk.on(*_PIPES)
        )
        penstock = scheme.spans_of(Part.PENSTOCK)
        deepest = self.intake.level - min(span.end_level for span in penstock)
        length, surge = scheme.length_of(Part.PENSTOCK), 0.0
        for pipe in {span.pipe for span in penstock if span.pipe}:
            velocity, closure = flow / bore_area(pipe.bore), self.brief.closure_time
            surge = max(
                surge,
                scheme.machines.kind.surge(velocity, pipe.wave_speed, length, deepest, closure),
            )
        head = self.intake.level - walk.levels + surge * walk.on(Part.PENSTOCK)
        ratings = self.by_span(
            [span.pipe.rating if span.pipe else math.nan for span in scheme.spans]
        )
        self.check_along(Rule.PRESSURE, head / ratings, 1.0, walk.on(*_PIPES))

        lacking = []
        for index, (before, after) in enumerate(zip(scheme.spans, scheme.spans[1:])):
            if before.part == after.part and before.pipe and (before.fall < 0) != (after.fall < 0):
                role = Role.AIR_VALVE if before.fall < 0 else Role.DRAIN_VALVE
                valves = (one.place for one in scheme.structures if one.role == role)
                if all(abs(place - before.end) > _SAME_PLACE for place in valves):
                    lacking.append(index)
        self.check(Rule.VALVES, len(lacking), 0, np.isin(walk.span, lacking) & (walk.share == 1))

    def check_canal(self) -> None:
        flow, where, lining = self.scheme.flow, self.walk.on(Part.CANAL), self.brief.lining
        areas, speeds = np.full((2, len(self.scheme.spans)), np.nan)
        for index, span in enumerate(self.scheme.spans):
            if span.part == Part.CANAL and (section := span.section):
                areas[index] = (section.bed + lining.side_slope * section.depth) * section.depth
                wetted = section.bed + 2 * section.depth * math.hypot(1, lining.side_slope)
                at_unit_speed = manning_slope(1.0, areas[index] / wetted, lining.manning_n)
                speeds[index] = math.sqrt(max(span.fall, 0) / span.run / at_unit_speed)
        area, speed = areas[self.walk.span], speeds[self.walk.span]
        self.check_along(Rule.CANAL_CAPACITY, area * speed, flow, where)
        self.check_along(Rule.CANAL_SILTING, flow / area, LEAST_VELOCITY, where)
        self.check_along(Rule.CANAL_SCOUR, speed, lining.max_velocity, where)
        if isinstance(self.site, DemSite) and where.any():
            steepest = min(self.rules.steepest_hillside, lining.steepest_hillside)
            self.check_along(
                Rule.HILLSIDE, hillside_at(self.site, self.walk.places), steepest, where
            )

    def check_floods(self, site: DemSite) -> float:
        """Gives the share of the waterway that is under flood level."""
        walk, flood = self.walk, self.rules.flood_height
        above_turbine = ~walk.on(Part.TAILRACE)
        beside, distance = river_and_distance(site, walk.places)
        self.check_canal_over_river(beside + flood, distance)
        is_flooded = above_turbine & (walk.ground < beside + flood)
        crossing = np.zeros(len(is_flooded))
        for start, stop in runs(is_flooded):
            is_lead = start == 0
            crossing[start:stop] = 0 if is_lead else walk.along[stop - 1] - walk.along[start]
        self.check_along(Rule.CROSSING, crossing, self.rules.longest_crossing, above_turbine)
        if not walk.on(Part.PENSTOCK)[0]:  # else the tanks stand beside the weir, behind a wall
            tanks = np.array(
                [self.scheme.structure(role).place for role in (Role.SETTLING_BASIN, Role.FOREBAY)]
            )
            river, at_weir = river_beside(site, tanks), self.intake.level - self.rules.weir_height
            is_by_the_weir = np.abs(tanks - self.intake.place) < WEIR_FLOOD_REACH
            river[is_by_the_weir] = np.maximum(river[is_by_the_weir], at_weir)
            freeboard = ground_at(site, tanks) - river - flood
            is_at_tank = np.abs(walk.places - tanks[freeboard.argmin()]) < _SAME_PLACE
            self.check(Rule.TANKS, freeboard.min(), 0.0, is_at_tank)
        return walk.length(is_flooded) / walk.length(above_turbine)

    def check_canal_over_river(self, flood_level: Array, distance: Array) -> None:
        """A pipe may pass under a flood. An open canal would fill with gravel."""
        walk = self.walk
        has_left = np.logical_or.accumulate(distance > CHANNEL_HALF_WIDTH)
        depths = [span.section.depth if span.section else 0.0 for span in self.scheme.spans]
        is_over = walk.on(Part.CANAL) & has_left & (distance < _ON_THE_RIVER)
        clearance = walk.levels - self.by_span(depths) - flood_level
        self.check_along(Rule.CANAL_OVER_RIVER, clearance, 0.0, is_over)

    def check_excluded_land(self) -> None:
        scheme, site = self.scheme, self.site
        if site.exclusions.area is None:
            return

        def crosses(start: complex, end: complex) -> bool:
            return start != end and site.exclusions.cross(site.line_on_map(start, end)[:, :2])

        touching = [crosses(span.start, span.end) for span in scheme.spans]
        count = sum(touching) + crosses(scheme.structure(Role.FOREBAY).place, scheme.spillway_end)
        where = self.by_span(touching)
        self.check(Rule.EXCLUDED, count, 0, where if where.any() else None)
