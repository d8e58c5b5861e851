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
from ..canvas import BLUE, EARTH, INK, RED, dress, legend, picture
from ..page import Picture
from .map_styles import PART_COLOURS, ROLE_MARKS

POINTS_PER_MM = 2.2  # of a mark in a plot, for each of its size on QGIS's map
BREACH = {"color": "#F0E442", "lw": 9, "solid_capstyle": "round", "zorder": 2.5}

_SHAPE, _MARGIN, _LEAST_MARGIN = 1.75, 0.2, 15.0  # width over height; of the extent; m
_PIXELS, _CONTOURS = 420, 18
_LABEL_BOX = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": "none", "alpha": 0.85}


def plan_plot(appraisal: Appraisal) -> Picture:
    """In metres from the powerhouse, with the map's north upwards."""
    scheme, site = appraisal.scheme, appraisal.scheme.site
    origin = site.to_map(np.array(scheme.structure(Role.POWERHOUSE).place))

    def local(points: Array) -> Array:
        return site.metric.local_metres(points, origin)

    def trace(places: Any) -> Array:
        return local(site.to_map(np.array(places))).T

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        lines = [local(site.line_on_map(span.start, span.end)[:, :2]) for span in scheme.spans]
        low, high = _view(np.concatenate(lines))
        if isinstance(site, DemSite):
            _draw_relief(axes, site, scheme.structure(Role.POWERHOUSE).place, low, high)
        river_label = tr("River") if isinstance(site, DemSite) else tr("Surveyed line")
        axes.plot(
            *trace(site.river_place(site.river.chainage)), color=BLUE, lw=1.6, label=river_label
        )
        area = site.exclusions.area
        for polygon in getattr(area, "geoms", [area]) if area is not None else ():
            for ring in (polygon.exterior, *polygon.interiors):
                outline = local(np.array(ring.coords)[:, :2]).T
                axes.plot(*outline, color=RED, lw=1, ls="-.", label=tr("Edge of excluded land"))
        chute = trace([scheme.structure(Role.FOREBAY).place, scheme.spillway_end])
        axes.plot(*chute, ":", color=BLUE, lw=1.6, label=tr("Spillway"))
        if (village := scheme.brief.village) is not None:
            end = local(np.array([village.real, village.imag]))
            axes.plot([0, end[0]], [0, end[1]], "--", color=INK, lw=1, label=tr("Power line"))
            if ((low <= end) & (end <= high)).all():
                axes.plot(*end, "*", color="white", mec=INK, ms=13, label=tr("Village"))
        for breach in appraisal.verdict.breaches:
            axes.plot(*trace(breach.places), label=tr("Broken rule"), **BREACH)
        for span, line in zip(scheme.spans, lines):
            axes.plot(
                *line.T, color=PART_COLOURS[span.part], lw=2.6, label=span.part.label, zorder=3
            )
        places = trace([one.place for one in scheme.structures]).T
        draw_structures(axes, scheme, places)
        _name_structures(axes, scheme, places, np.concatenate(lines).mean(axis=0))
        dress(axes, tr("East of the powerhouse (m)"), tr("North of the powerhouse (m)"))
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.grid(not isinstance(site, DemSite))
        legend(axes)

    return picture(tr("Map of the scheme"), draw, 7.2)


def _view(points: Array) -> tuple[Array, Array]:
    middle, size = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
    height = max(size[1], size[0] / _SHAPE)
    half = (height / 2 + max(_MARGIN * height, _LEAST_MARGIN)) * np.array([_SHAPE, 1])
    return middle - half, middle + half


def _draw_relief(axes: Any, site: DemSite, origin: complex, low: Array, high: Array) -> None:
    from matplotlib.colors import LightSource

    x = np.linspace(low[0], high[0], _PIXELS)
    y = np.linspace(high[1], low[1], int(_PIXELS / _SHAPE))
    places = origin + x + 1j * y[:, None]
    ground = site.ground(places)
    # Slopes over a whole cell hide the facets between the cells' centres.
    reach = site.cell_size / 2
    east, north = (
        (site.ground(places + step) - site.ground(places - step)) / (2 * reach)
        for step in (reach, 1j * reach)
    )
    normal = np.stack([-east, -north, np.ones(east.shape)], axis=-1)
    light = normal @ LightSource(315, 45).direction / np.linalg.norm(normal, axis=-1)
    axes.imshow(light, cmap="gray", vmin=-0.9, vmax=1.0, extent=(low[0], high[0], low[1], high[1]))
    contours = axes.contour(x, y, ground, _CONTOURS, colors=EARTH, linewidths=0.5, alpha=0.8)
    axes.clabel(contours, contours.levels[::3], fmt=lambda level: numeral(level, "g"), fontsize=7)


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
            "bbox": _LABEL_BOX,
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
