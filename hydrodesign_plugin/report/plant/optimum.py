"""The report of an optimised plant: the search first, and then the plant itself."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...plant.objective import PlantObjective
from ...plant.offers import NamedValuations
from ...plant.optimise import OptimisedPlant, scores_around
from ..canvas import ORANGE, RED, dress, legend, picture
from ..page import Block, Heading, Report
from .evaluation import describe_plant, plant_report
from .finance import side_by_side
from .plots import plain_ticks


def describe_optimum(optimised: OptimisedPlant) -> str:
    return f"{describe_plant(optimised.best)} {_describe_gain(optimised)}"


def _describe_gain(optimised: OptimisedPlant) -> str:
    gain = optimised.gain
    if optimised.objective == PlantObjective.NPV:
        text = tr(
            "Against a design on the mean head and flow, the NPV changes by {gain:+,.0f~3}",
            gain=gain,
        )
    else:
        text = tr(
            "Against a design on the mean head and flow, the energy changes by {gain:+,.1f} MWh "
            "per year",
            gain=gain / si.MWH,
        )
    return text + (
        "."
        if optimised.relative_gain is None
        else f" ({numeral(optimised.relative_gain, '+.1%')})."
    )


def optimum_report(optimised: OptimisedPlant, offers: NamedValuations, monitor: Monitor) -> Report:
    best, grid = optimised.best, scores_around(optimised, monitor)
    blocks: list[Block] = [
        Heading(tr("The optimum beside the customary design")),
        side_by_side(tr("Design"), [(tr("Optimum"), best), (tr("Customary"), optimised.customary)]),
        picture(
            tr("The objective over design head and flow"),
            lambda figure: _draw_scores(figure, optimised, *grid),
            5.4,
        ),
        tr(
            "Searched: {least_head:,.4g} to {most_head:,.4g} m, and {least_flow:,.4g} to "
            "{most_flow:,.4g} m³/s. White is where the plant never runs.",
            least_head=optimised.heads_searched[0],
            most_head=optimised.heads_searched[1],
            least_flow=optimised.flows_searched[0],
            most_flow=optimised.flows_searched[1],
        ),
    ]
    if len(optimised.candidates) > 1:
        ranks = [(str(rank), one) for rank, one in enumerate(optimised.candidates, start=1)]
        blocks += [Heading(tr("The best of each type and number")), side_by_side(tr("Rank"), ranks)]
    report = plant_report(best, offers, monitor)
    return replace(
        report,
        title=tr("Plant with the greatest NPV")
        if optimised.objective == PlantObjective.NPV
        else tr("Plant with the most energy"),
        summary=describe_optimum(optimised),
        blocks=[*blocks, *report.blocks],
    )


def _draw_scores(
    figure: Any, optimised: OptimisedPlant, heads: Array, flows: Array, scores: Array
) -> None:
    axes, is_npv = figure.subplots(), optimised.objective == PlantObjective.NPV
    label, unit = (tr("NPV"), 1.0) if is_npv else (tr("Energy (MWh per year)"), si.MWH)
    top = optimised.objective.score(optimised.best) / unit
    shown = np.ma.masked_invalid(scores / unit)
    known = np.append(shown.compressed(), top)
    # The deepest losses would take up the whole scale.
    lowest = min(np.percentile(known, 10), top - 1e-3 * abs(top) - 1e-9)
    mesh = axes.pcolormesh(flows, heads, shown, shading="nearest", cmap="viridis", vmin=lowest)
    mesh.set_clim(lowest, known.max())
    plain_ticks(figure.colorbar(mesh, ax=axes, label=label, extend="min").ax.yaxis)
    if known.max() > np.percentile(known, 50) and min(shown.shape) > 1:
        levels = np.unique(np.percentile(known, [50, 75, 90, 97]))
        axes.contour(flows, heads, shown, levels, colors="white", linewidths=0.6, linestyles="-")
    for valuation, marker, size, colour, name in (
        (optimised.customary, "s", 9, ORANGE, tr("Customary design, on the means")),
        (optimised.best, "*", 18, RED, tr("Optimum")),
    ):
        plant = valuation.plant
        axes.plot(
            plant.design_flow,
            plant.design_head,
            marker,
            ms=size,
            color=colour,
            mec="white",
            label=name,
        )
    dress(axes, tr("Design flow (m³/s)"), tr("Design head (m)"))
    axes.grid(False)
    plain_ticks(axes.xaxis)
    legend(axes)
