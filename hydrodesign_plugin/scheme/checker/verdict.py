"""What the checker finds."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from ... import si
from ...arrays import Array
from ...i18n import numeral, tr

_ROUNDING = 1e-6  # of a limit, or of 1 if that is more


class Rule(Enum):
    """Its words, the unit in which it is shown with that unit's size, and which way it binds."""

    POWER = tr("Power at the generator"), "kW", si.KW, False
    FLOW = tr("Flow taken from the river"), "L/s", si.LITRE, True
    INTAKE_LEVEL = tr("Intake's water above the river"), "m", 1.0, True
    FLOOD_HEIGHT = tr("Turbine above the river"), "m", 1.0, False
    LOSS = tr("All losses, of the gross head"), "%", si.PER_CENT, True
    VELOCITY = tr("Velocity in a pipe"), "m/s", 1.0, True
    SUPPORT = tr("Height above the ground"), "m", 1.0, True
    EXCAVATION = tr("Depth under the ground"), "m", 1.0, True
    NO_GROUND = tr("Waterway where the ground is not known"), "m", 1.0, True
    GRADE_LINE = tr("Height of the grade line above a pipe"), "m", 1.0, False
    VALVES = tr("High and low points with no valve"), "", 1.0, True
    PRESSURE = tr("Static head and surge, of the pipe's rating"), "%", si.PER_CENT, True
    CANAL_CAPACITY = tr("Capacity of the canal"), "L/s", si.LITRE, False
    CANAL_SILTING = tr("Least velocity in the canal"), "m/s", 1.0, False
    CANAL_SCOUR = tr("Greatest velocity in the canal"), "m/s", 1.0, True
    HILLSIDE = tr("Hillside under the canal"), "°", si.DEGREE, True
    CROSSING = tr("Longest crossing under flood level"), "m", 1.0, True
    TANKS = tr("Ground of the tanks above flood level"), "m", 1.0, False
    EXCLUDED = tr("Works on excluded land"), "", 1.0, True
    TURBINE = tr("Turbines outside their range of head and flow"), "", 1.0, True
    VOLTAGE_DROP = tr("Voltage drop in the line"), "%", si.PER_CENT, True
    CANAL_OVER_RIVER = (
        tr("Canal's bed above flood level, where it crosses the river"),
        "m",
        1.0,
        False,
    )
    INTAKE_RISE = tr("Intake's ground above the lowest ground upstream"), "m", 1.0, True

    def __init__(self, label: str, unit: str, size: float, is_greatest: bool) -> None:
        self.label, self.unit, self.size, self.is_greatest = label, unit, size, is_greatest

    @property
    def key(self) -> str:
        return self.name.lower()

    def show(self, value: float) -> str:
        """A value in SI, with its unit."""
        if not self.unit:
            return numeral(value, ".0f")
        space = "" if self.unit in ("%", "°") else " "
        return f"{numeral(value / self.size, ',.2f')}{space}{self.unit}"


@dataclass(frozen=True)
class RuleCheck:
    rule: Rule
    value: float  # the worst, in SI
    limit: float

    @property
    def margin(self) -> float:
        """Negative if the rule is broken."""
        return self.limit - self.value if self.rule.is_greatest else self.value - self.limit

    @property
    def passes(self) -> bool:
        return bool(self.margin >= -_ROUNDING * max(abs(self.limit), 1))

    @property
    def fault(self) -> str:
        """In words, for a rule that is broken. It has no full stop."""
        rule, show = self.rule, self.rule.show
        by = show(-self.margin)
        plain = {
            Rule.GRADE_LINE: tr("A pipe rises {height} above its grade line", height=by),
            Rule.TANKS: tr("The ground of a tank is {height} under flood level", height=by),
            Rule.CANAL_OVER_RIVER: tr(
                "An open canal crosses the river, with its bed {height} under flood level",
                height=by,
            ),
            Rule.EXCLUDED: tr("The works enter excluded land"),
            Rule.TURBINE: tr("The turbine does not suit this head and flow"),
            Rule.VALVES: tr("A high or low point of a pipe has no valve"),
            Rule.NO_GROUND: tr("The ground is not known under {length} of the waterway", length=by),
        }
        if rule in plain:
            return plain[rule]
        words = {"rule": rule.label, "value": show(self.value), "limit": show(self.limit)}
        if rule.is_greatest:
            return tr("{rule}: {value} (must be at most {limit})", **words)
        return tr("{rule}: {value} (must be at least {limit})", **words)


@dataclass(frozen=True)
class Breach:
    """A stretch of the waterway that breaks a rule."""

    check: RuleCheck  # of this stretch alone
    places: Array
    levels: Array
    start: float  # m along the waterway on the map, from the intake
    end: float


@dataclass(frozen=True)
class Verdict:
    checks: tuple[RuleCheck, ...]  # of the rules that apply
    breaches: tuple[Breach, ...]
    flooded_share: float  # of the waterway above the turbine
    cliff_length: float  # m of it on ground over 45°

    @property
    def passes(self) -> bool:
        return all(check.passes for check in self.checks)
