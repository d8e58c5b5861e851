"""The report of flood routing."""

from __future__ import annotations

from typing import Any

from ... import si
from ...i18n import numeral, tr
from ...reservoir.floods.routing import RoutedFlood
from ..axes import Scale, flow_scale, volume_scale
from ..canvas import BLUE, GREY, ORANGE, RED, dress, legend, picture
from ..page import Heading, Listing, Picture, Report


def routing_report(routed: RoutedFlood) -> Report:
    inflow, outflow = routed.inflow, routed.outflow
    flow, volume = flow_scale(inflow.peak), volume_scale(inflow.volume)
    volumes = {
        tr("Inflow"): inflow.volume,
        tr("Over the spillway"): outflow.volume,
        tr("Still above the crest at the end"): routed.storage[-1] - routed.storage[0],
        tr("Most that is held above the crest"): routed.storage.max() - routed.storage[0],
    }
    return Report(
        tr("Flood routing"),
        tr(
            "The pool lowers the flood's peak by {share:.0%}, and delays it by {hours:,.1f} hours. "
            "The dam must stand above the highest level by its freeboard for waves.",
            share=1 - outflow.peak / inflow.peak,
            hours=max(outflow.peak_time - inflow.peak_time, 0) / si.HOUR,
        ),
        [
            (tr("Highest level"), numeral(routed.peak_level, ",.2f", "m")),
            (tr("Rise over the crest"), numeral(routed.surcharge, ",.2f", "m")),
            (tr("Peak inflow"), flow(inflow.peak)),
            (tr("Peak outflow"), flow(outflow.peak)),
        ],
        [
            _picture(routed, flow),
            Heading(tr("Water balance")),
            Listing(
                [("", None), volume.column(tr("Volume"))],
                [(name, value / volume.size) for name, value in volumes.items()],
            ),
        ],
    )


def _picture(routed: RoutedFlood, unit: Scale) -> Picture:
    hours = routed.inflow.time / si.HOUR

    def draw(figure: Any) -> None:
        upper, lower = figure.subplots(2, sharex=True)
        upper.plot(hours, routed.inflow.flow / unit.size, color=BLUE, label=tr("Inflow"))
        upper.plot(hours, routed.outflow.flow / unit.size, color=ORANGE, label=tr("Outflow"))
        upper.set(xlim=hours[[0, -1]], ylim=(0, None))
        lower.plot(hours, routed.level, color=BLUE, label=tr("Level"))
        lower.axhline(
            routed.spillway.crest_level, color=GREY, ls="--", label=tr("Spillway's crest")
        )
        if routed.is_above_curve:
            top = routed.curve.level[-1]
            lower.axhline(top, color=RED, ls=":", label=tr("Top of the storage curve"))
        dress(upper, "", unit.label(tr("Flow")))
        dress(lower, tr("Time (hours)"), tr("Level (m)"))
        legend(upper)
        legend(lower)
        figure.align_ylabels()

    return picture(tr("Flows and level during the flood"), draw, height=6)
