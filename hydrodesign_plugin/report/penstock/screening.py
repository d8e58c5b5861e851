"""The report of a screening."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import number_list, numeral, tr
from ...penstock.studies.screening import ScreenedSite
from ...terrain.raster.grid import Grid
from ...units import LENGTH_UNITS
from ..canvas import BLUE, INK, dress, picture
from ..page import Heading, Listing, Picture, Report

_MOST_LISTED, _MOST_NUMBERED = 100, 10  # schemes in the table, and with their rank on the map
_NUMBERS_ACROSS = 35  # as many ranks as fit side by side on the map
_COLOURED_PERCENTILE = 90  # dearer schemes share one colour, or they would take the whole scale
_KM = LENGTH_UNITS["km"].to_si


def screening_report(grid: Grid, sites: Sequence[ScreenedSite]) -> Report:
    """`grid` is an overview of the DEM, and `sites` are in order of rank."""
    costs = np.array([site.cost_per_kw for site in sites])
    kilowatts = np.array([site.layout.power / si.KW for site in sites])
    return Report(
        tr("Site screening"),
        tr(
            "Flows are estimated from catchment area, and costs are those of the penstock. Use the "
            "ranking to choose where to gauge and survey."
        ),
        [
            (tr("Schemes"), numeral(len(sites), ",")),
            (tr("Total power"), numeral(kilowatts.sum(), ",.0f", "kW")),
            (tr("Least cost per kW"), numeral(costs[0], ",.0f")),
        ],
        [
            site_map(grid, np.array([site.nodes[0] for site in sites]), costs, tr("Cost per kW")),
            supply_curve(kilowatts, costs, tr("Cost per kW")),
            Heading(tr("The best schemes")),
            _site_table(sites[:_MOST_LISTED]),
        ],
    )


def site_map(grid: Grid, powerhouses: Array, costs: Array, cost_label: str) -> Picture:
    """Places are in km from the DEM's lower left corner."""
    rows, columns = grid.frame.shape
    cell_height, cell_width = (float(grid.frame.step_length(*move)) for move in ((1, 0), (0, 1)))
    width, height = columns * cell_width / _KM, rows * cell_height / _KM
    row, column = grid.frame.to_cell(powerhouses)
    places = np.column_stack([column * cell_width, (rows - row) * cell_height]) / _KM

    def draw(figure: Any) -> None:
        axes, shading = figure.subplots(), _shading(grid, cell_height, cell_width)
        axes.imshow(shading, "gray", vmin=-2.5, vmax=1, extent=(0, width, 0, height))
        dots = axes.scatter(
            *places[::-1].T,  # the best are drawn last, on top
            s=26,
            c=costs[::-1],
            cmap="viridis_r",
            edgecolors=INK,
            linewidths=0.4,
            vmax=np.percentile(costs, _COLOURED_PERCENTILE),
        )
        _number_the_best(axes, places[:_MOST_NUMBERED], room=width / _NUMBERS_ACROSS)
        figure.colorbar(dots, ax=axes, label=cost_label, shrink=0.8, extend="max")
        axes.set(xlabel=tr("East (km)"), ylabel=tr("North (km)"), anchor="C")

    inches_high = float(np.clip(8.6 * height / width + 0.6, 3, 8))
    return picture(tr("Map of the schemes"), draw, inches_high)


def _shading(grid: Grid, cell_height: float, cell_width: float) -> Array:
    """The angle at which the ground faces a light in the north-west."""
    ground = np.pad(grid.elevation, ((0, 1), (0, 1)), mode="edge")
    rise_southwards = np.diff(ground, axis=0)[:, :-1] / cell_height
    rise_eastwards = np.diff(ground, axis=1)[:-1] / cell_width
    return np.arctan(rise_southwards + rise_eastwards)


def _number_the_best(axes: Any, places: Array, room: float) -> None:
    numbered: list[Array] = []
    for rank, place in enumerate(places, start=1):
        if all(np.linalg.norm(place - other) > room for other in numbered):
            axes.annotate(str(rank), place, (4, 4), textcoords="offset points", weight="bold")
            numbered.append(place)


def supply_curve(kilowatts: Array, costs: Array, cost_label: str) -> Picture:
    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.stairs(costs, np.append(0, np.cumsum(kilowatts)), baseline=None, color=BLUE, lw=1.8)
        axes.set_ylim(bottom=0)
        dress(axes, tr("Total power, cheapest schemes first (kW)"), cost_label)

    return picture(tr("Cost per kW against total power"), draw, 3)


def _site_table(sites: Sequence[ScreenedSite]) -> Listing:
    columns = [
        (tr("Rank"), "d"),
        (tr("Cost per kW"), ",.0f"),
        (tr("Power (kW)"), ",.1f"),
        (tr("Gross head (m)"), ",.1f"),
        (tr("Length (m)"), ",.0f"),
        (tr("River flow (L/s)"), ",.1f"),
        (tr("Powerhouse"), None),
    ]
    rows = [
        (
            rank,
            site.cost_per_kw,
            site.layout.power / si.KW,
            site.layout.gross_head,
            site.layout.length,
            site.river_flow / si.LITRE,
            number_list(numeral(one, ".7g") for one in site.nodes[0, :2]),
        )
        for rank, site in enumerate(sites, start=1)
    ]
    return Listing(columns, rows)
