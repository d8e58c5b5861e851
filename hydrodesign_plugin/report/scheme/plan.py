"""The scheme on the map."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from ...arrays import Array
from ...i18n import numeral, tr
from ...scheme.appraisal import Appraisal
from ...scheme.model.dem_site import DemSite
from ...scheme.model.marks import MAIN_ROLES
from ...scheme.model.scheme import Role, Scheme
from ...terrain.raster.grid import Dem
from ..canvas import BLUE, INK, RED
from ..maps import LABEL_BOX, Backdrop, MapView, map_picture
from ..page import Picture
from .map_styles import PART_COLOURS, ROLE_MARKS

POINTS_PER_MM = 2.2  # of a mark in a plot, for each of its size on QGIS's map
BREACH = {"color": "#F0E442", "lw": 9, "solid_capstyle": "round", "zorder": 2.5}


def plan_plot(appraisal: Appraisal, crs_name: str) -> Picture:
    scheme, site = appraisal.scheme, appraisal.scheme.site
    lines = [site.line_on_map(span.start, span.end)[:, :2] for span in scheme.spans]
    dem = Dem.of(site.grid) if isinstance(site, DemSite) else None

    def draw(plan: MapView) -> None:
        axes = plan.axes

        def trace(places: Any) -> Array:
            return plan.local(site.to_map(np.array(places)))

        river_label = tr("River") if dem else tr("Surveyed line")
        axes.plot(
            *trace(site.river_place(site.river.chainage)), color=BLUE, lw=1.6, label=river_label
        )
        area = site.exclusions.area
        for polygon in getattr(area, "geoms", [area]) if area is not None else ():
            for ring in (polygon.exterior, *polygon.interiors):
                outline = plan.local(np.array(ring.coords))
                axes.plot(*outline, color=RED, lw=1, ls="-.", label=tr("Edge of excluded land"))
        chute = trace([scheme.structure(Role.FOREBAY).place, scheme.spillway_end])
        axes.plot(*chute, ":", color=BLUE, lw=1.6, label=tr("Spillway"))
        if (village := scheme.brief.village) is not None:
            start = trace(scheme.structure(Role.POWERHOUSE).place)
            end = plan.local(np.array([village.real, village.imag]))
            axes.plot(*zip(start, end), "--", color=INK, lw=1, label=tr("Power line"))
            if axes.viewLim.contains(*end):
                axes.plot(*end, "*", color="white", mec=INK, ms=13, label=tr("Village"))
        for breach in appraisal.verdict.breaches:
            axes.plot(*trace(breach.places), label=tr("Broken rule"), **BREACH)
        for span, line in zip(scheme.spans, lines):
            style = {"color": PART_COLOURS[span.part], "lw": 2.6, "zorder": 3}
            axes.plot(*plan.local(line), label=span.part.label, **style)
        places = trace([one.place for one in scheme.structures]).T
        draw_structures(axes, scheme, places)
        _name_structures(axes, scheme, places, plan.local(np.vstack(lines)).mean(axis=1))

    backdrop = Backdrop(site.metric, crs_name, dem)
    return map_picture(tr("Map of the scheme"), backdrop, np.vstack(lines), draw, 6.8)


def draw_structures(axes: Any, scheme: Scheme, places: Array) -> None:
    """`places` has the two coordinates of each structure in this plot."""
    for role, mark in ROLE_MARKS.items():
        if own := [place for one, place in zip(scheme.structures, places) if one.role == role]:
            style = {"color": mark.colour, "mec": INK, "mew": 0.7, "ms": POINTS_PER_MM * mark.size}
            axes.plot(
                *np.array(own).T,
                mark.letter,
                label=role.label,
                zorder=4 + (role in MAIN_ROLES),
                **style,
            )


def _name_structures(axes: Any, scheme: Scheme, places: Array, middle: Array) -> None:
    """Structures that stand close together share one label, on the side away from the scheme."""
    near = 0.15 * np.ptp(places, axis=0).max()
    groups: dict[tuple[float, float], list[str]] = defaultdict(list)
    for one, place in zip(scheme.structures, places):
        if one.role in MAIN_ROLES and one.role != Role.OUTFALL:
            key = next((key for key in groups if np.hypot(*(place - key)) < near), tuple(place))
            groups[key].append(f"{one.role.label}, {numeral(one.level, ',.1f')} m")
    for place, names in groups.items():
        upwards = 1 if place[1] >= middle[1] else -1
        style = {
            "textcoords": "offset points",
            "fontsize": 8.5,
            "color": INK,
            "bbox": LABEL_BOX,
            "zorder": 6,
        }
        axes.annotate(
            "\n".join(names),
            place,
            (0, 16 * upwards),
            ha="center",
            va="bottom" if upwards > 0 else "top",
            **style,
        )
