"""The report of synthetic flows, which compares their statistics with the real record's."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...hydrology.record import FlowRecord
from ...hydrology.statistics import seasons
from ...hydrology.synthetic import FlowModel
from ...hydrology.timeline import MONTH_NAMES, Timeline
from ...i18n import numeral, tr
from ..axes import Scale, flow_scale, percent
from ..canvas import INK, SKY, dress, legend, picture
from ..page import Heading, Listing, Picture, Report
from .plots import hydrograph


@dataclass(frozen=True)
class _Statistic:
    """A real and a synthetic value for each season, in the unit of the label."""

    label: str
    spec: str
    real: Array
    synthetic: Array


def synthetic_report(model: FlowModel, timeline: Timeline, flows: Array) -> Report:
    """`flows` has a row for each record."""
    unit = flow_scale(model.record.mean_flow)
    names = [MONTH_NAMES[m] for m in timeline.months[:12]] if model.period > 1 else [tr("Year")]
    statistics = _statistics(model, flows, unit)
    return Report(
        tr("Synthetic flows"),
        tr(
            "The synthetic statistics come nearer the real ones the more years are "
            "made. Each correlation is with the step before."
        ),
        [
            (tr("Records"), numeral(len(flows), ",")),
            (tr("Years in each"), numeral(timeline.length, ",.0f")),
            (tr("Real mean"), unit(model.record.mean_flow)),
            (tr("Synthetic mean"), unit(FlowRecord(timeline, flows.mean(axis=0)).mean_flow)),
            (tr("Lowest"), unit(flows.min())),
        ],
        [
            _picture(names, statistics),
            _listing(names, statistics),
            Heading(tr("Droughts")),
            _drought_listing(model, flows, unit),
            Heading(tr("The first record")),
            hydrograph(FlowRecord(timeline, flows[0])),
        ],
    )


def _statistics(model: FlowModel, flows: Array, unit: Scale) -> list[_Statistic]:
    real, made, size = model.seasons, seasons(flows, model.period), unit.size
    return [
        _Statistic(*unit.column(tr("Mean")), real.mean / size, made.mean / size),
        _Statistic(*unit.column(tr("Deviation")), real.deviation / size, made.deviation / size),
        _Statistic(tr("Correlation"), ".2f", real.correlation, made.correlation),
    ]


def _drought_listing(model: FlowModel, flows: Array, unit: Scale) -> Listing:
    def column(records: Array) -> list[str]:
        years = model.annual_statistics(records)
        variation = years.deviation[0] / years.mean[0] if years.mean[0] else np.nan
        low = unit(np.quantile(records, 0.05))
        return [
            percent(variation),
            numeral(years.correlation[0], ".2f"),
            low,
            percent(np.mean(records == 0)),
        ]

    names = [
        tr("Variation of the years"),
        tr("Correlation with the year before"),
        tr("Flow that 95% of the steps exceed"),
        tr("Steps with no flow"),
    ]
    return Listing(
        [("", None), (tr("Real"), "s"), (tr("Synthetic"), "s")],
        list(zip(names, column(model.record.flow[None]), column(flows))),
    )


def _picture(names: list[str], statistics: list[_Statistic]) -> Picture:
    def draw(figure: Any) -> None:
        for axes, statistic in zip(figure.subplots(1, len(statistics)), statistics):
            axes.bar(names, statistic.real, color=SKY, label=tr("Real"))
            axes.plot(names, statistic.synthetic, "o", color=INK, ms=4, label=tr("Synthetic"))
            axes.tick_params("x", labelrotation=90)
            dress(axes, "", statistic.label)
            legend(axes)

    return picture(tr("Real and synthetic statistics"), draw, 3.4)


def _listing(names: list[str], statistics: list[_Statistic]) -> Listing:
    headings: list[tuple[str, str | None]] = [("", None)]
    columns: list[Any] = [names]
    for statistic in statistics:
        headings += [(statistic.label, statistic.spec), (tr("Synthetic"), statistic.spec)]
        columns += [statistic.real, statistic.synthetic]
    return Listing(headings, list(zip(*columns)))
