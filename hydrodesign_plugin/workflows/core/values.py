"""Settings that are typed or chosen: numbers, choices, switches and text."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Generic, TypeVar

import numpy as np

from ... import si
from ...i18n import numeral, tr
from .door import Door
from .origins import Formula
from .settings import Setting

T = TypeVar("T")
V = TypeVar("V", covariant=True)
E = TypeVar("E", bound=Enum)

_LARGEST, _LARGEST_WHOLE = 1e12, 2**31 - 1
_AS_GOOD_AS_ZERO = 1e-9
_NEAR_DEFAULT = 3.0  # times larger or smaller


class Number(Setting[T]):
    """`default`, `minimum` and `maximum` are in the label's unit, whose size in SI is `unit`."""

    may_vary = True

    def __init__(
        self,
        label: str,
        help_text: str,
        default: float | None,
        is_required: bool,
        unit: float = 1.0,
        minimum: float = 0.0,
        maximum: float = _LARGEST,
        positive: bool = False,
        is_whole: bool = False,
    ) -> None:
        super().__init__(label, help_text, is_required)
        if default is not None:  # dividing by a unit may leave 94.80000000000001
            self.default = int(default) if is_whole else float(f"{default:.12g}")
        self.unit, self.minimum, self.maximum = unit, minimum, maximum
        self.positive, self.is_whole = positive, is_whole

    def given(self, door: Door) -> Any:
        given = super().given(door)
        return Formula.typed(given) or given

    def check(self, door: Door) -> None:
        if (given := self.given(door)) is not None:
            self._in_range(given)

    def doubt(self, door: Door) -> str:
        if (given := self.given(door)) is None:
            return ""
        value = self._in_range(given)
        if self.is_whole and not value.is_integer():
            return tr("must be a whole number, so {whole} is used.", whole=int(value))
        if self._looks_like_a_fraction(value):
            return tr(
                "is in per cent, so {value:g} means {value:g}%. For {meant:g}%, write {meant:g}.",
                value=value,
                meant=value / si.PER_CENT,
            )
        return ""

    def _looks_like_a_fraction(self, value: float) -> bool:
        """Whether a percentage would be near its usual value if it were 100 times as large."""
        usual = self.default or self.offered
        if self.unit != si.PER_CENT or not usual or value >= 1:
            return False
        return 1 / _NEAR_DEFAULT <= value / si.PER_CENT / usual <= _NEAR_DEFAULT

    def read(self, given: Any, door: Door) -> tuple[float, str]:
        value = self._in_range(given)
        # Refused only here, as a dialog may leave 0 in a setting that is not used.
        if self.positive and value < _AS_GOOD_AS_ZERO:
            raise self.error(tr("must be more than 0."))
        return int(value) if self.is_whole else value * self.unit, numeral(value, ".10g")

    def _in_range(self, given: Any) -> float:
        try:
            value = float(given)
        except (TypeError, ValueError):
            value = math.nan
        low, high = self.minimum, self.maximum
        if not low <= value <= high:
            raise self.error(tr("must be a number from {low:g} to {high:g}.", low=low, high=high))
        return value


def number(
    label: str,
    help_text: str,
    default: float | None = None,
    *,
    unit: float = 1.0,
    minimum: float = 0.0,
    maximum: float = _LARGEST,
    positive: bool = False,
) -> Number[float]:
    """With no default, the user must give it. `positive` refuses 0."""
    return Number(label, help_text, default, default is None, unit, minimum, maximum, positive)


def optional_number(
    label: str,
    help_text: str,
    *,
    unit: float = 1.0,
    minimum: float = 0.0,
    maximum: float = _LARGEST,
    positive: bool = False,
) -> Number[float | None]:
    return Number(label, help_text, None, False, unit, minimum, maximum, positive)


def whole_number(
    label: str, help_text: str, default: int, *, minimum: int = 0, maximum: int = _LARGEST_WHOLE
) -> Number[int]:
    return Number(label, help_text, default, False, 1, minimum, maximum, is_whole=True)


def optional_whole_number(
    label: str, help_text: str, *, minimum: int = 0, maximum: int = _LARGEST_WHOLE
) -> Number[int | None]:
    return Number(label, help_text, None, False, 1, minimum, maximum, is_whole=True)


@dataclass(frozen=True)
class Option(Generic[V]):
    word: str  # in Python and the command; never translated
    label: str
    value: V  # for the engine


def options_of(labels: Mapping[E, str]) -> list[Option[E]]:
    """An option for each member of an enum. `LEAST_COST` gets the word `least-cost`."""
    return [
        Option(member.name.lower().replace("_", "-"), label, member)
        for member, label in labels.items()
    ]


class Choice(Setting[T]):
    """Given by its position from 0, or by its word. Released options never change places."""

    def __init__(
        self, label: str, help_text: str, options: Sequence[Option[T]], default: int | None = 0
    ) -> None:
        """With a default of None, it may be left empty."""
        super().__init__(label, help_text)
        self.options, self.default = options, default

    def check(self, door: Door) -> None:
        if (given := self.given(door)) is not None:
            self.chosen(given)

    def read(self, given: Any, door: Door) -> tuple[T, str]:
        option = self.chosen(given)
        return option.value, option.label

    def chosen(self, given: Any) -> Option[T]:
        words = [option.word for option in self.options]
        try:
            index = words.index(given) if given in words else int(given)
        except (TypeError, ValueError, OverflowError):
            index = -1
        if not 0 <= index < len(words):
            raise self.error(
                tr(
                    "must be a choice from 0 to {last}: {words}.",
                    last=len(words) - 1,
                    words=", ".join(words),
                )
            )
        return self.options[index]


class Switch(Setting[bool]):
    def __init__(self, label: str, help_text: str, default: bool = False) -> None:
        super().__init__(label, help_text)
        self.default = default

    def read(self, given: Any, door: Door) -> tuple[bool, str]:
        is_on = given.lower() not in ("0", "false", "no") if isinstance(given, str) else bool(given)
        return is_on, tr("yes") if is_on else tr("no")


class Text(Setting[str]):
    left_out = ""

    def read(self, given: Any, door: Door) -> tuple[str, str]:
        return _as_text(given), _as_text(given)


class NumberList(Setting[Sequence[float]]):
    """Numbers typed on one line, with decimal points or decimal commas."""

    left_out = ()

    def read(self, given: Any, door: Door) -> tuple[list[float], str]:
        typed = _as_text(given)
        items = [item for item in re.split(r"[,;\s]+", with_decimal_points(typed)) if item]
        if not all(re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", item, re.ASCII) for item in items):
            raise self.error(tr("must be numbers separated by commas or semicolons."))
        return [float(item) for item in items], typed


def with_decimal_points(typed: str) -> str:
    """A list of numbers, with points in place of any decimal commas.

    >>> with_decimal_points("0,08; 0,10"), with_decimal_points("10,20,30")
    ('0.08; 0.10', '10,20,30')
    """
    commas_separate = "." in typed or re.search(r"\d,\d+,\d", typed)
    # A leading zero, a semicolon or a space between the numbers shows that commas are decimal.
    commas_look_decimal = re.search(r"(?<![\d,])0,\d|;|\d,\d+,? ", typed)
    if commas_look_decimal and not commas_separate:
        return re.sub(r"(?<=\d),(?=\d)", ".", typed)
    return typed


def _as_text(given: Any) -> str:
    is_list = isinstance(given, (list, tuple, np.ndarray))
    return ", ".join(map(str, given)) if is_list else str(given).strip()
