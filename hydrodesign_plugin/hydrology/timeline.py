"""Unbroken runs of calendar days, months or years."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..i18n import tr

DAY = 86_400.0  # s
YEAR_DAYS = 365.25
MAX_STEPS = 110_000  # 300 years of days
UNDATED_START = np.datetime64("2001-01-01")


class Step(Enum):
    """The value is the length in months."""

    DAY, MONTH, YEAR = 0, 1, 12

    @property
    def adjective(self) -> str:
        return {0: tr("daily"), 1: tr("monthly"), 12: tr("annual")}[self.value]

    @property
    def plural(self) -> str:
        return {0: tr("days"), 1: tr("months"), 12: tr("years")}[self.value]


@dataclass(frozen=True)
class Timeline:
    step: Step
    start: np.datetime64  # a day; the first of a month, unless the step is a day
    count: int
    is_dated: bool = True  # False: the table gave no years, so they are nominal

    @cached_property
    def edges(self) -> Array:
        """The day on which each step starts, and the day after the last."""
        ticks = np.arange(self.count + 1)
        if self.step is Step.DAY:
            return self.start.astype("M8[D]") + ticks
        return (self.start.astype("M8[M]") + ticks * self.step.value).astype("M8[D]")

    @property
    def starts(self) -> Array:
        return self.edges[:-1]

    @cached_property
    def days(self) -> Array:
        return np.diff(self.edges).astype(float)

    @property
    def seconds(self) -> Array:
        return self.days * DAY

    @cached_property
    def month_numbers(self) -> Array:
        """Months since January 1970."""
        return self.starts.astype("M8[M]").astype(int)

    @property
    def months(self) -> Array:
        """0 for January."""
        return self.month_numbers % 12

    @property
    def years(self) -> Array:
        return self.month_numbers // 12 + 1970

    @property
    def length(self) -> float:
        """In years; a whole number for whole calendar years."""
        return float(self.year_shares.sum())

    @cached_property
    def year_shares(self) -> Array:
        """Each step's part of a year, with every month a twelfth."""
        if self.step is not Step.DAY:
            return np.full(self.count, self.step.value / 12)
        month = self.starts.astype("M8[M]")
        return 1 / (12 * ((month + 1).astype("M8[D]") - month.astype("M8[D]")).astype(float))

    def part(self, first: int, stop: int) -> Timeline:
        return replace(self, start=self.edges[first], count=stop - first)

    def label(self, index: int) -> str:
        """`1985-03-17`, `1985-03` or `1985`, by the step; `1985/86` for a water year."""
        if self.step is Step.YEAR and self.months[index]:
            return f"{self.years[index]}/{(self.years[index] + 1) % 100:02}"
        return str(self.starts[index])[: {0: 10, 1: 7, 12: 4}[self.step.value]]

    def span(self, first: int = 0, stop: int | None = None) -> str:
        last = (self.count if stop is None else stop) - 1
        if last == first:
            return self.label(first)
        return tr("{first} to {last}", first=self.label(first), last=self.label(last))

    def spread(self, by_month: Array) -> Array:
        """Twelve monthly totals, January first, as the total of each step."""
        if self.step is Step.YEAR:
            return np.full(self.count, by_month.sum())
        return by_month[self.months] * 12 * self.year_shares
