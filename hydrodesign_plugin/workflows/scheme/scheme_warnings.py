"""What a reader of a scheme must be told."""

from __future__ import annotations

from typing import cast

import numpy as np

from ... import si
from ...hydraulics.friction import bore_area
from ...hydrology.timeline import MONTH_NAMES
from ...i18n import tr
from ...libraries import LineString
from ...monitor import Monitor
from ...scheme.appraisal import Appraisal, Grade
from ...scheme.checker.verdict import Verdict
from ...scheme.model.dem_site import DemSite
from ...scheme.model.prices import Item
from ...scheme.model.scheme import Part, Scheme
from ...scheme.model.site import CHANNEL_HALF_WIDTH, as_pairs
from ...tables.scheme.prices import DOLLARS
from ..terrain.dem import warn_of_repairs_on_route
from .site_input import SiteInput

_MOST_FLOODED = 0.25  # of the waterway
_DEAR_KW = 12_000.0  # US$; about twice the dearest of Khennas and Barnett (2000)
_SILTING_VELOCITY = 0.5  # m/s
_WIDE_GAP = 25.0  # m between two points of a survey
_NEAR_THE_TOP = 15.0  # m along a surveyed line
_NOTABLE_CLIFF = 10.0  # m
_NOTABLY_SHORT = 0.005  # of the time
_LARGEST_VILLAGE_SCHEME = 500 * si.KW


def add_scheme_warnings(appraisal: Appraisal, monitor: Monitor) -> None:
    _of_broken_rules(appraisal, monitor)
    _of_the_ground(appraisal, monitor)
    scheme, service = appraisal.scheme, appraisal.service
    if service.months and service.months.short:
        names = ", ".join(MONTH_NAMES[month] for month in service.months.short)
        monitor.warn(
            tr(
                "The village goes short of power for {share:.0%} of the year, mostly in: {months}.",
                share=service.short_share,
                months=names,
            )
        )
    elif service.short_share > _NOTABLY_SHORT:
        monitor.warn(
            tr(
                "The village goes short of power for {share:.0%} of the year.",
                share=service.short_share,
            )
        )
    warn_of_poor_value(scheme, monitor)
    warn_of_scope(scheme.brief.power, scheme.line is not None, monitor)


def warn_of_scope(power: float, has_village: bool, monitor: Monitor) -> None:
    if not has_village:
        monitor.warn(tr("No village is given, so the cost has no power line."))
    if power > _LARGEST_VILLAGE_SCHEME:
        monitor.warn(
            tr("The rules and prices are those of schemes up to 500 kW, and this one is larger.")
        )


def warn_of_poor_value(scheme: Scheme, monitor: Monitor) -> None:
    dollars_a_kw = scheme.cost / scheme.brief.prices[Item.US_DOLLAR] / (scheme.power / si.KW)
    is_in_dollars = (
        scheme.brief.prices.currency == DOLLARS or scheme.brief.prices[Item.US_DOLLAR] != 1
    )
    if is_in_dollars and dollars_a_kw > _DEAR_KW:
        monitor.warn(
            tr(
                "At {cost:,.0f} US$ a kW, this is far dearer than most built schemes. Compare a "
                "steeper reach, solar power and the grid.",
                cost=dollars_a_kw,
            )
        )
    widest = max(span.pipe.bore for span in scheme.spans if span.pipe)
    if (velocity := scheme.flow / bore_area(widest)) < _SILTING_VELOCITY:
        monitor.warn(
            tr(
                "The water moves at only {velocity:.2f} m/s in a pipe, so silt may settle there. "
                "Plan to flush it.",
                velocity=velocity,
            )
        )


def _of_broken_rules(appraisal: Appraisal, monitor: Monitor) -> None:
    for check in appraisal.verdict.checks:
        if not check.passes:
            monitor.warn(tr("A rule is broken. {fault}.", fault=check.fault))


def _of_the_ground(appraisal: Appraisal, monitor: Monitor) -> None:
    scheme, verdict, grade = appraisal.scheme, appraisal.verdict, appraisal.grade
    if grade != Grade.SURVEYED:
        monitor.warn(
            tr(
                "Grade: {grade}, from cells of {size:.3g} m. The head of {head:.1f} m may be "
                "wrong by {error:.1f} m. {advice}",
                grade=grade.label,
                size=scheme.site.cell_size,
                head=scheme.gross_head,
                error=appraisal.head_error,
                advice=grade.advice,
            )
        )
    if not isinstance(scheme.site, DemSite):
        monitor.warn(
            tr(
                "A profile shows no banks. If this line is the river's bed, move the works on to a "
                "bank above the floods, and survey that line. No work is priced against floods or "
                "checked for its hillside."
            )
        )
        points = scheme.site.river.chainage
        if (below := points[-1] - scheme.spans[0].start.real) > _NEAR_THE_TOP:
            monitor.warn(
                tr(
                    "The intake is {distance:,.0f} m down the line from its top. The river must "
                    "really pass there. If the line has water only at its top, design again with "
                    "'{setting}'.",
                    distance=below,
                    setting=SiteInput.intake_at_top.label,
                )
            )
        is_under = (points[1:] > scheme.spans[-1].end.real) & (
            points[:-1] < scheme.spans[0].start.real
        )
        if (gap := np.diff(points)[is_under].max()) > _WIDE_GAP:
            monitor.warn(
                tr(
                    "The profile's points are up to {gap:,.0f} m apart under the waterway. "
                    "Between them its cuts and supports are not known. Survey more points before "
                    "staking out.",
                    gap=gap,
                )
            )
        return
    warn_of_the_route(scheme, verdict, monitor)


def warn_of_the_route(scheme: Scheme, verdict: Verdict, monitor: Monitor) -> None:
    """Of a scheme on a DEM."""
    site = cast(DemSite, scheme.site)
    places = np.array([scheme.spans[0].start, *(span.end for span in scheme.spans)])
    warn_of_repairs_on_route(site.grid, site.to_map(places), monitor)
    if verdict.flooded_share > _MOST_FLOODED:
        monitor.warn(
            tr(
                "{share:.0%} of the waterway lies under flood level. It is priced as protected "
                "work, but floods may still take it.",
                share=verdict.flooded_share,
            )
        )
    if verdict.cliff_length > _NOTABLE_CLIFF:
        monitor.warn(
            tr(
                "{length:.0f} m of the waterway is on ground steeper than 45°. Check for rockfall "
                "and slides, and that people can work there.",
                length=verdict.cliff_length,
            )
        )
    if crossings := _river_crossings(scheme):
        monitor.warn(
            tr(
                "The waterway crosses the river {count} time(s). Each crossing is priced as "
                "gabions in the bed, and may need a bridge.",
                count=crossings,
            )
        )


def _river_crossings(scheme: Scheme) -> int:
    site, spans = scheme.site, scheme.spans_of(Part.CANAL, Part.HEADRACE_PIPE, Part.PENSTOCK)
    waterway = LineString(
        [(span.start.real, span.start.imag) for span in spans]
        + [(spans[-1].end.real, spans[-1].end.imag)]
    )
    met = waterway.intersection(LineString(as_pairs(site.river_place(site.river.chainage))))
    places = [complex(*one.coords[0]) for one in getattr(met, "geoms", [met]) if not one.is_empty]
    return sum(abs(place - spans[0].start) > 2 * CHANNEL_HALF_WIDTH for place in places)
