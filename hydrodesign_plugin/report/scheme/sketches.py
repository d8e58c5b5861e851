"""Dimensioned sketches of the settling basin, the canal and the forebay. Sizes are in metres."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ... import si
from ...i18n import numeral, tr
from ...scheme.model.scheme import Part, Role, Scheme, SchemeSpan
from ...scheme.parts.canal import FREEBOARD
from ...scheme.parts.tanks import RACK_ANGLE, WALL, Tank
from ..canvas import EARTH, INK, RED, SKY, picture
from ..page import Picture

_STONE, _WATER = "#c9c4bb", "#cfe9f8"
_TEXT = {"fontsize": 9, "color": INK}
_Point = tuple[float, float]


def _frame(axes: Any, title: str, width: float, height: float) -> float:
    """Room round a drawing that runs from (0, 0). Gives the distance of dimensions from it."""
    gap = 0.09 * max(width, 1.6 * height)
    axes.set(
        xlim=(-WALL - 2.6 * gap, width + WALL + 3.4 * gap),
        ylim=(-WALL - 2 * gap, height + WALL + 1.3 * gap),
        aspect="equal",
    )
    axes.set_title(title, fontsize=10.5, color=INK)
    axes.axis("off")
    return gap


def _shape(axes: Any, corners: Sequence[_Point], colour: str, edge: str = INK) -> None:
    axes.fill(*np.array(corners).T, color=colour, ec=edge, lw=0.8)


def _box(
    axes: Any, left: float, bottom: float, right: float, top: float, colour: str, edge: str = INK
) -> None:
    _shape(axes, [(left, bottom), (right, bottom), (right, top), (left, top)], colour, edge)


def _across(axes: Any, left: float, right: float, y: float, is_above: bool = False) -> None:
    axes.plot([left, right], [y, y], color=INK, lw=0.7, marker="|", ms=7)
    offset, side = (3, "bottom") if is_above else (-4, "top")
    axes.annotate(
        numeral(right - left, ".2f"),
        ((left + right) / 2, y),
        (0, offset),
        textcoords="offset points",
        ha="center",
        va=side,
        **_TEXT,
    )


def _upright(axes: Any, x: float, bottom: float, top: float, is_left: bool = False) -> None:
    axes.plot([x, x], [bottom, top], color=INK, lw=0.7, marker="_", ms=7)
    offset, side = (-5, "right") if is_left else (5, "left")
    axes.annotate(
        numeral(top - bottom, ".2f"),
        (x, (bottom + top) / 2),
        (offset, 0),
        textcoords="offset points",
        ha=side,
        va="center",
        **_TEXT,
    )


def _tank_section(axes: Any, tank: Tank, title: str) -> float:
    gap, water = _frame(axes, title, tank.length, tank.depth), tank.depth - FREEBOARD
    _box(axes, -WALL, -WALL, tank.length + WALL, tank.depth, _STONE)
    _box(axes, 0, 0, tank.length, tank.depth + 0.01, "white", "white")
    _box(axes, 0, 0, tank.length, water, _WATER, SKY)
    _box(axes, 0, 0, tank.length, tank.silt_depth, "#dcc9a3", EARTH)
    axes.plot([0, 0, tank.length, tank.length], [tank.depth, 0, 0, tank.depth], color=INK, lw=0.8)
    axes.text(tank.length / 2, tank.silt_depth / 2, tr("Silt"), ha="center", va="center", **_TEXT)
    _across(axes, 0, tank.length, -WALL - gap / 2)
    for bottom, top in ((0, tank.silt_depth), (tank.silt_depth, water), (water, tank.depth)):
        _upright(axes, -WALL - gap / 2, bottom, top, is_left=True)
    return gap


def _tank_plan(axes: Any, tank: Tank, title: str) -> float:
    gap = _frame(axes, title, tank.length, tank.width)
    _box(axes, -WALL, -WALL, tank.length + WALL, tank.width + WALL, _STONE)
    _box(axes, 0, 0, tank.length, tank.width, _WATER)
    _across(axes, 0, tank.length, -WALL - gap / 2)
    _upright(axes, -WALL - gap / 2, 0, tank.width, is_left=True)
    arrow = {"arrowstyle": "->", "color": INK}
    axes.annotate(
        "",
        (0.45 * tank.length, tank.width / 2),
        (0.1 * tank.length, tank.width / 2),
        arrowprops=arrow,
    )
    return gap


def basin_sketch(scheme: Scheme) -> Picture:
    def draw(figure: Any) -> None:
        plan, section = figure.subplots(1, 2)
        _tank_plan(plan, scheme.basin, tr("Settling basin: plan (m)"))
        _tank_section(section, scheme.basin, tr("Settling basin: long section (m)"))

    return picture(tr("Sketch of the settling basin"), draw, 3.0)


def forebay_sketch(scheme: Scheme) -> Picture:
    tank, pipe = scheme.forebay, scheme.spans_of(Part.PENSTOCK)[0].pipe
    bore, water = pipe.bore if pipe else 0.0, tank.depth - FREEBOARD
    mouth = water - tank.flow_depth

    def draw(figure: Any) -> None:
        plan, section = figure.subplots(1, 2)
        gap = _tank_plan(plan, tank, tr("Forebay: plan (m)"))
        rack = tank.length - min(tank.flow_depth / np.tan(RACK_ANGLE) + bore, tank.length / 2)
        plan.plot([rack, rack], [0, tank.width], ":", color=INK, lw=2)
        _box(
            plan,
            tank.length,
            (tank.width - bore) / 2,
            tank.length + WALL + gap,
            (tank.width + bore) / 2,
            RED,
        )
        crest = scheme.structure(Role.FOREBAY).sizes["spillway_m"]
        _box(plan, 0, tank.width, crest, tank.width + WALL, SKY)
        plan.text(
            tank.length / 2,
            tank.width + WALL + gap / 4,
            tr("Spillway crest: {length:.2f} m", length=crest),
            ha="center",
            va="bottom",
            **_TEXT,
        )
        gap = _tank_section(section, tank, tr("Forebay: long section (m)"))
        section.plot(
            [rack, rack + tank.flow_depth / np.tan(RACK_ANGLE)],
            [mouth, water],
            ":",
            color=INK,
            lw=2,
        )
        section.annotate(tr("Rack"), (rack, (mouth + water) / 2), ha="right", va="center", **_TEXT)
        _box(section, tank.length, mouth, tank.length + WALL + gap, mouth + bore, RED)
        _upright(section, tank.length + WALL + gap / 2, mouth + bore, water)
        section.text(
            tank.length + WALL + gap / 3,
            mouth - gap / 6,
            f"Ø {numeral(bore / si.MM, '.0f')} mm",
            va="top",
            **_TEXT,
        )

    return picture(tr("Sketch of the forebay"), draw, 3.4)


def canal_sketch(span: SchemeSpan) -> Picture | None:
    if not (section := span.section):
        return None
    wall, thick = section.depth + FREEBOARD, section.lining.thickness
    top = section.width(wall)

    def outline(height: float, grown: float = 0.0) -> list[_Point]:
        bed, upper = section.bed / 2 + grown, section.width(height) / 2 + grown
        return [
            (top / 2 + x, y)
            for x, y in ((-upper, height), (-bed, -grown), (bed, -grown), (upper, height))
        ]

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        title = tr("Canal: cross-section (m), falling 1 in {run:,.0f}", run=span.run / span.fall)
        gap = _frame(axes, title, top, wall)
        axes.set_ylim(-thick - 2 * gap, wall + 2 * gap)
        _shape(axes, [*outline(wall, thick), *outline(wall)[::-1]], _STONE)
        _shape(axes, outline(section.depth), _WATER)
        _across(axes, (top - section.bed) / 2, (top + section.bed) / 2, -thick - gap / 2)
        _across(axes, 0, top, wall + gap / 2, is_above=True)
        for bottom, upper in ((0, section.depth), (section.depth, wall)):
            _upright(axes, top + thick + gap / 2, bottom, upper)
        axes.text(
            -thick,
            wall / 4,
            f"{section.lining.label}\n{numeral(thick, '.2f')} m",
            ha="right",
            va="center",
            **_TEXT,
        )

    return picture(tr("Sketch of the canal"), draw, 2.8)
