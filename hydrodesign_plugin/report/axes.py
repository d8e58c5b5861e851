"""Units and time axes that suit both a village pond and a national scheme."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import si
from ..arrays import Array
from ..hydrology.timeline import Timeline
from ..i18n import numeral
from .canvas import dress

ESTIMATE = ",.0f~3"  # the format of estimated money, which is never better than three figures

_PIXELS = 2500  # more than any plot is wide
_FIGURES = 4  # significant figures of a typical value
_CROWDED = 1500  # steps, above which a line is drawn thinner


@dataclass(frozen=True)
class Scale:
    """A unit in which to show values. Call it with a value in SI.

    >>> energy_scale(9e9)(9e9), flow_scale(0.08)(0.08), power_scale(2.5e7).label("Power")
    ('2.500 MWh', '80.00 L/s', 'Power (MW)')
    """

    symbol: str
    size: float  # in SI
    spec: str  # the format of a number

    def __call__(self, value: Any) -> str:
        return numeral(value / self.size, self.spec, self.symbol) if np.isfinite(value) else "–"

    def column(self, name: str) -> tuple[str, str]:
        """The heading and the format of a column in a `Listing`."""
        return self.label(name), self.spec

    def label(self, name: str) -> str:
        return f"{name} ({self.symbol})"


def _scale(typical: float, *units: tuple[str, float]) -> Scale:
    """The largest unit that is no larger than the typical value. `units` go from large to small."""
    symbol, size = next((unit for unit in units if typical >= unit[1]), units[-1])
    digits = math.floor(math.log10(typical / size)) + 1 if typical > 0 else 3
    decimals = min(max(_FIGURES - digits, 0), _FIGURES)
    return Scale(symbol, size, f",.{decimals}f~{_FIGURES}")


def energy_scale(typical: float) -> Scale:
    return _scale(typical, ("GWh", si.GWH), ("MWh", si.MWH), ("kWh", si.KWH))


def power_scale(typical: float) -> Scale:
    return _scale(typical, ("MW", si.MW), ("kW", si.KW))


def volume_scale(typical: float) -> Scale:
    return _scale(typical, ("hm³", si.HM3), ("m³", 1.0))


def area_scale(typical: float) -> Scale:
    return _scale(typical, ("km²", si.KM2), ("ha", si.HECTARE))


def flow_scale(typical: float) -> Scale:
    return _scale(typical, ("m³/s", 1.0), ("L/s", si.LITRE))


def percent(share: float) -> str:
    return numeral(share, ".1%") if np.isfinite(share) else "–"


def _at_edges(values: Array) -> Array:
    """The values with the last one repeated, so that there is one for each edge of a timeline."""
    return np.append(values, values[-1])


def draw_steps(axes: Any, timeline: Timeline, values: Array, **style: Any) -> None:
    width = 0.6 if timeline.count > _CROWDED else 1.0
    kept = outline(values)
    axes.plot(
        timeline.edges[kept],
        _at_edges(values)[kept],
        drawstyle="steps-post",
        **{"lw": width, **style},
    )


def fill_steps(axes: Any, timeline: Timeline, low: Array, high: Array, **style: Any) -> None:
    kept = np.union1d(outline(low), outline(high))
    axes.fill_between(
        timeline.edges[kept],
        _at_edges(low)[kept],
        _at_edges(high)[kept],
        step="post",
        **{"lw": 0, **style},
    )


def dress_time(axes: Any, timeline: Timeline, y_label: str) -> None:
    """Label a plot whose horizontal axis is the timeline."""
    from matplotlib.dates import AutoDateLocator, DateFormatter

    dress(axes, "", y_label)
    axes.set_xlim(timeline.edges[0], timeline.edges[-1])
    axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=9))
    axes.xaxis.set_major_formatter(DateFormatter(_date_format(timeline.length)))


def _date_format(years: float) -> str:
    """The shortest form in which three ticks or more get different labels."""
    if years >= 3.2:
        return "%Y"
    return "%Y-%m" if years > 0.4 else "%Y-%m-%d"


def outline(values: Array) -> Array:
    """Which edges of a record to draw: each pixel's first, lowest and highest step, and the end.

    Centuries of days would otherwise keep Matplotlib, and so the cancel button, busy for seconds.
    """
    width = len(values) // _PIXELS + 1
    columns = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    first = np.arange(len(columns)) * width
    is_gap = np.isnan(columns)  # which must not hide the pixel's other steps
    lowest = np.where(is_gap, np.inf, columns).argmin(axis=1)
    highest = np.where(is_gap, -np.inf, columns).argmax(axis=1)
    return np.unique(np.r_[first, first + lowest, first + highest, len(values)])
