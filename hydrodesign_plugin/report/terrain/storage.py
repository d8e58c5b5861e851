"""The report of an elevation–area–capacity curve."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import numeral, tr
from ...terrain.pools.flood import Flood, Wall
from ...terrain.pools.storage import POLYNOMIAL_DEGREE, DeadStorage, PoolCurve, WallSize
from ..axes import Scale, area_scale, volume_scale
from ..canvas import BLUE, EARTH, GREEN, GREY, RED, SAND, SKY, dress, legend, picture
from ..page import Block, Heading, Listing, Report
from .pool_plan import plan_of_pool, wall_name


def _volume_unit(curve: PoolCurve) -> Scale:
    return volume_scale(curve.volume[-1])


def _area_unit(curve: PoolCurve) -> Scale:
    return area_scale(curve.area[-1])


def storage_report(
    flood: Flood,
    curve: PoolCurve,
    dead: DeadStorage | None,
    sizes: Sequence[WallSize] = (),
    crs_name: str = "",
) -> Report:
    if flood.spill or flood.walls:
        summary = tr(
            "Only ground connected to the pool is flooded. The dam's height and length include no "
            "freeboard or foundation."
        )
    else:
        summary = tr("Every cell below each level is counted, connected or not.")
    title = tr("Elevation–area–capacity curve")
    blocks: list[Block] = [
        picture(title, partial(_draw, flood, curve, dead, sizes), 5.4),
        *(plan_of_pool(flood, curve.level[-1], sizes, crs_name) if flood.seed is not None else []),
        *(_walls(sizes) if len(sizes) > 1 else []),
        Heading(tr("Fitted polynomials")),
        tr(
            "a₀ + a₁V + a₂V² + a₃V³ + a₄V⁴, with V in hm³. They hold only within the table's range."
        ),
        _polynomials(curve),
        Heading(tr("Table")),
        _table(curve),
    ]
    return Report(title, summary, _figures(curve, dead), blocks)


def _walls(sizes: Sequence[WallSize]) -> list[Block]:
    columns = [
        ("", None),
        (tr("Crest length (m)"), ",.1f"),
        (tr("Dam height (m)"), ",.2f"),
    ]
    return [
        Heading(tr("Dams and dikes")),
        tr(
            "These walls close one pool, and are measured at the top level. Elsewhere in this "
            "report, the crest length is their sum, and the height is that of the highest."
        ),
        Listing(columns, [(wall_name(one), one.crest_length, one.height) for one in sizes]),
    ]


def _figures(curve: PoolCurve, dead: DeadStorage | None) -> list[tuple[str, str]]:
    volume_unit, area_unit = _volume_unit(curve), _area_unit(curve)

    figures = [
        (tr("Top level"), numeral(curve.level[-1], ",.2f", "m")),
        (tr("Volume"), volume_unit(curve.volume[-1])),
        (tr("Area"), numeral(curve.area[-1] / area_unit.size, ",.4g", area_unit.symbol)),
    ]
    if dead:
        figures.append((tr("Live storage"), volume_unit(curve.live_volume(dead)[-1])))
    if curve.crest_length is not None and curve.dam_height is not None:
        figures += [
            (tr("Dam height"), numeral(curve.dam_height[-1], ",.1f", "m")),
            (tr("Crest length"), numeral(curve.crest_length[-1], ",.0f", "m")),
        ]
    return figures


def _table(curve: PoolCurve) -> Listing:
    volume, area = _volume_unit(curve), _area_unit(curve)
    columns = {
        (tr("Elevation (m)"), ",.2f"): curve.level,
        (tr("Area ({unit})", unit=area.symbol), area.spec): curve.area / area.size,
        (tr("Volume ({unit})", unit=volume.symbol), volume.spec): curve.volume / volume.size,
    }
    if curve.crest_length is not None and curve.dam_height is not None:
        columns[tr("Crest length (m)"), ",.1f"] = curve.crest_length
        columns[tr("Dam height (m)"), ",.2f"] = curve.dam_height
    return Listing(list(columns), list(zip(*columns.values())))


def _polynomials(curve: PoolCurve) -> Listing:
    def row(name: str, values: Array) -> tuple[object, ...]:
        polynomial = curve.polynomial(values)
        terms = np.pad(polynomial.coef, (0, POLYNOMIAL_DEGREE + 1 - len(polynomial.coef)))
        largest_error = np.abs(polynomial(curve.volume / si.HM3) - values).max()
        return (name, *terms, largest_error)

    terms = [(f"a{index}", ".6g") for index in "₀₁₂₃₄"]
    return Listing(
        [("", None), *terms, (tr("Largest error"), ".3g")],
        [
            row(tr("Area ({unit})", unit="km²"), curve.area / si.KM2),
            row(tr("Elevation (m)"), curve.level),
        ],
    )


def _draw(
    flood: Flood, curve: PoolCurve, dead: DeadStorage | None, sizes: Sequence[WallSize], figure: Any
) -> None:
    """The curves, and beside them the valley's section at each wall."""
    panels = figure.subplots(1, 2 if flood.walls else 1, sharey=True, squeeze=False)[0]
    volume_axes, area_axes = panels[0], panels[0].twiny()
    _draw_curves(volume_axes, area_axes, curve)
    if flood.walls:
        _draw_sections(panels[1], flood.walls, sizes, curve.level[-1])
    _, top_of_plot = volume_axes.get_ylim()
    for panel in panels:
        if dead:
            panel.axhline(dead.level, color=GREY, ls=":", label=tr("Dead storage"))
        if flood.spill and flood.spill.level < top_of_plot:
            panel.axhline(flood.spill.level, color=RED, ls="--", lw=1, label=tr("Spills elsewhere"))
    legend(volume_axes, area_axes, columns=2, above=1.13)


def _draw_curves(volume_axes: Any, area_axes: Any, curve: PoolCurve) -> None:
    volume_unit, area_unit = _volume_unit(curve), _area_unit(curve)
    volume, area = curve.volume / volume_unit.size, curve.area / area_unit.size
    volume_axes.plot(volume, curve.level, color=BLUE, lw=2, label=tr("Volume"))
    area_axes.plot(area, curve.level, color=GREEN, lw=2, ls="-.", label=tr("Area"))
    area_axes.set_xlim(1.05 * area[-1] or 1, 0)  # by custom, area grows from the right
    area_axes.set_xlabel(tr("Area ({unit})", unit=area_unit.symbol), color=GREEN)
    volume_axes.set_xlim(left=0)
    volume_axes.locator_params(axis="x", nbins=5)
    dress(volume_axes, tr("Volume ({unit})", unit=volume_unit.symbol), tr("Elevation (m)"))
    volume_axes.xaxis.label.set_color(BLUE)
    height = np.ptp(curve.level) or 1
    volume_axes.set_ylim(curve.level[0] - 0.05 * height, curve.level[-1] + 0.15 * height)


def _draw_sections(
    axes: Any, walls: Sequence[Wall], sizes: Sequence[WallSize], top_level: float
) -> None:
    """Side by side, each under its name."""
    start, gap = 0.0, 0.05 * sum(wall.dam.chainage[-1] for wall in walls)
    for wall, size in zip(walls, sizes):
        distance = start + wall.dam.chainage
        _draw_section(axes, wall, distance, top_level)
        if len(walls) > 1:
            place = {"transform": axes.get_xaxis_transform(), "ha": "center", "va": "top"}
            axes.text(
                distance.mean(), 1.0, wall_name(size).replace(" (", "\n("), size="small", **place
            )
        start = distance[-1] + gap
    dress(axes, tr("Distance along the dam (m)"), "")
    legend(axes, columns=1)


def _draw_section(axes: Any, wall: Wall, distance: Array, top_level: float) -> None:
    bottom_of_plot, _ = axes.get_ylim()
    axes.fill_between(distance, bottom_of_plot, wall.dam.ground, color=SAND, lw=0)
    axes.fill_between(
        distance,
        wall.dam.ground,
        top_level,
        where=wall.joining_level < top_level,
        color=SKY,
        alpha=0.5,
        lw=0,
        label=tr("Pool at the top level"),
    )
    axes.plot(distance, wall.dam.ground, color=EARTH, label=tr("Ground under the dam"))
