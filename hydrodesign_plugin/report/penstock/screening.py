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
from ..axes import ESTIMATE
from ..canvas import BLUE, INK, dress, picture
from ..maps import Backdrop, MapView
from ..page import OF_THE_PRICES, Heading, Listing, Picture, Report

_MOST_LISTED, _MOST_NUMBERED = 100, 10  # schemes in the table, and with their rank on the map
_NUMBERS_ACROSS = 35  # as many ranks as fit side by side on the map
_COLOURED_PERCENTILE = 90  # dearer schemes share one colour, or they would take the whole scale


def screening_report(grid: Grid, sites: Sequence[ScreenedSite], crs_name: str) -> Report:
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
            (tr("Least cost per kW"), numeral(costs[0], ESTIMATE)),
        ],
        [
            site_map(
                grid,
                crs_name,
                np.array([site.nodes[0] for site in sites]),
                costs,
                tr("Cost per kW"),
            ),
            supply_curve(kilowatts, costs, tr("Cost per kW")),
            Heading(tr("The best schemes")),
            _site_table(sites[:_MOST_LISTED]),
        ],
        currency=OF_THE_PRICES,
    )


def site_map(
    grid: Grid, crs_name: str, powerhouses: Array, costs: Array, cost_label: str
) -> Picture:
    extent = np.reshape(grid.frame.extent, (2, 2))
    middle = extent.mean(axis=0)
    (west, south), (east, north) = grid.frame.metric.local_metres(extent, middle)
    width, height = east - west, north - south

    def draw(figure: Any) -> None:
        plan = MapView(figure.subplots(), Backdrop.of(grid, crs_name), middle)
        axes, places = plan.axes, plan.local(powerhouses).T
        axes.set(xlim=(west, east), ylim=(south, north))
        plan.draw_relief(has_contours=False)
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
        axes.set(anchor="C")
        plan.finish(inches_wide=min(8, 7.4 * width / height))

    inches_high = float(np.clip(8.6 * height / width + 0.6, 3, 8))
    return picture(tr("Map of the schemes"), draw, inches_high)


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
        (tr("Cost per kW"), ESTIMATE),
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
