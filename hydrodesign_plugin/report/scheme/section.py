"""The long section of a scheme, and its power through the year."""

from __future__ import annotations

from itertools import groupby
from typing import Any

import numpy as np

from ... import si
from ...arrays import Array
from ...hydrology.timeline import MONTH_NAMES
from ...i18n import tr
from ...scheme.appraisal import Appraisal
from ...scheme.checker.walk import Walk, river_beside
from ...scheme.model.dem_site import DemSite
from ...scheme.model.marks import chainages_of, span_chainages
from ...scheme.model.scheme import Part, Role, Scheme
from ...scheme.service import Months
from ..canvas import BLUE, EARTH, GREEN, GREY, INK, ORANGE, SAND, SKY, dress, legend, picture
from ..page import Picture
from .map_styles import PART_COLOURS
from .plan import BREACH, draw_structures

_ROOM = 0.08  # of the relief, above and below


def section_plot(appraisal: Appraisal) -> Picture:
    """The ground and the waterway; and below them, the waterway's height above the ground."""
    scheme, walk = appraisal.scheme, Walk.over(appraisal.scheme)
    rules = scheme.brief.rules

    def draw(figure: Any) -> None:
        upper, lower = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": [3, 1.1]})
        low, high = np.nanmin([walk.ground, walk.levels]), np.nanmax([walk.ground, walk.levels])
        floor, top = (
            low - _ROOM * (high - low),
            max(high, scheme.structures[0].level) + _ROOM * (high - low),
        )
        upper.fill_between(walk.along, floor, walk.ground, color=SAND, lw=0)
        upper.plot(walk.along, walk.ground, color=EARTH, lw=1, label=tr("Ground"))
        if isinstance(scheme.site, DemSite):
            flood = river_beside(scheme.site, walk.places) + rules.flood_height
            upper.plot(
                walk.along,
                flood,
                ":",
                color=GREY,
                lw=1.2,
                label=tr("Flood level of the nearest river"),
            )
        for breach in appraisal.verdict.breaches:
            is_in = (walk.along >= breach.start) & (walk.along <= breach.end)
            upper.plot(walk.along[is_in], walk.levels[is_in], label=tr("Broken rule"), **BREACH)
        for part, colour in PART_COLOURS.items():
            if (is_on := walk.on(part)).any():
                levels = np.where(is_on, walk.levels, np.nan)
                upper.plot(walk.along, levels, color=colour, lw=2, label=part.label, zorder=3)
                lower.plot(walk.along, levels - walk.ground, color=colour, lw=1.4)
        upper.plot(*grade_line(scheme), "--", color=BLUE, lw=1.2, label=tr("Hydraulic grade line"))
        places = np.array([one.place for one in scheme.structures])
        levels = np.array([one.level for one in scheme.structures])
        draw_structures(
            upper, scheme, np.column_stack([chainages_of(places, scheme.spans), levels])
        )
        lower.axhline(0, color=EARTH, lw=1)
        for limit in (rules.max_support, -rules.max_excavation):
            lower.axhline(limit, color=GREY, ls="--", lw=1, label=tr("Limits"))
        upper.set_ylim(floor, top)
        dress(upper, "", tr("Elevation (m)"))
        dress(lower, tr("Distance from the intake (m)"), tr("Above the ground (m)"))
        legend(upper, lower, columns=4)

    return picture(tr("Long section of the ground and the waterway"), draw, 6.6)


def grade_line(scheme: Scheme) -> tuple[Array, Array]:
    """Its chainages and levels, along the penstock."""
    spans, chainage = scheme.spans, span_chainages(scheme.spans)
    first = next(index for index, span in enumerate(spans) if span.part == Part.PENSTOCK)
    losses = np.cumsum([0, *(span.head_loss for span in scheme.spans_of(Part.PENSTOCK))])
    levels = scheme.structure(Role.FOREBAY).level - losses
    return chainage[first : first + len(levels)], levels


def pipe_lengths(scheme: Scheme) -> list[tuple[Part, str, float, float, float]]:
    """Each length of one kind: its part, its pipe's name, its two chainages and its length."""
    chainage, found = span_chainages(scheme.spans), []
    numbered = groupby(enumerate(scheme.spans), lambda pair: (pair[1].part, pair[1].pipe))
    for (part, pipe), group in numbered:
        indices, spans = zip(*group)
        length = sum(span.length for span in spans)
        found.append(
            (
                part,
                pipe.name if pipe else "",
                chainage[indices[0]],
                chainage[indices[-1] + 1],
                length,
            )
        )
    return found


def months_plot(months: Months, scheme: Scheme, flow_share: float) -> Picture:
    def draw(figure: Any) -> None:
        water, power = figure.subplots(1, 2)
        water.bar(MONTH_NAMES, months.river_flow / si.LITRE, color=SKY, label=tr("Mean river flow"))
        needed = scheme.flow / flow_share / si.LITRE
        water.axhline(needed, color=INK, ls="--", lw=1.2, label=tr("Needed for full power"))
        dress(water, "", tr("Flow (L/s)"))
        for colour, label, is_short in (
            (GREEN, tr("Mean power"), False),
            (ORANGE, tr("A month that goes short"), True),
        ):
            kept = np.isin(np.arange(12), months.short) == is_short
            if kept.any():
                power.bar(MONTH_NAMES, kept * months.power / si.KW, color=colour, label=label)
        dress(power, "", tr("Power (kW)"))
        for axes in (water, power):
            axes.tick_params(axis="x", labelsize=8.5)
            legend(axes, columns=2)

    return picture(tr("The river's flow and the scheme's power, in each month"), draw, 3.2)
