"""Flows at an ungauged site, from gauges nearby (Huerta Loera 2010, eq. 3.7 to 3.11)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..i18n import tr
from ..monitor import Monitor
from .record import FlowRecord

_SIMILAR = (0.5, 1.5)  # ratios of catchment areas


@dataclass(frozen=True)
class Catchment:
    area: float  # m²
    rain: float | None = None  # m a year


@dataclass(frozen=True)
class Gauge:
    record: FlowRecord
    catchment: Catchment
    weight: float = 1.0

    def factor(self, site: Catchment) -> float:
        """The ratio of the volumes of rain, if known; else of the areas."""
        own = self.catchment
        return site.area / own.area * (site.rain / own.rain if site.rain and own.rain else 1)


def transfer(site: Catchment, gauges: Sequence[Gauge], monitor: Monitor) -> FlowRecord:
    """The weighted mean of the scaled records, over the time they share, in the longest step."""
    if len({one.rain is None for one in (site, *(gauge.catchment for gauge in gauges))}) > 1:
        raise InputError(tr("Give the mean rainfall of the site and of every gauge, or of none."))
    for gauge in gauges:
        _review(site, gauge, monitor)
    records = [gauge.record for gauge in gauges]
    if len({record.timeline.is_dated for record in records}) > 1:
        raise InputError(tr("To be combined, every gauge's record needs its dates."))
    coarsest = max(records, key=lambda record: record.timeline.step.value).timeline
    start = max(record.timeline.edges[0] for record in records)
    end = min(record.timeline.edges[-1] for record in records)
    shared = np.flatnonzero((coarsest.starts >= start) & (coarsest.edges[1:] <= end))
    if not len(shared):
        raise InputError(
            tr(
                "The gauges' records share no time: {spans}. Use them one at a time.",
                spans="; ".join(f"{one.source}, {one.timeline.span()}" for one in records),
            )
        )
    timeline = coarsest.part(int(shared[0]), int(shared[-1]) + 1)
    if any(record.timeline != timeline for record in records):
        monitor.warn(
            tr(
                "Only the time that all gauges share is used, {span}, in {steps}.",
                span=timeline.span(),
                steps=timeline.step.plural,
            )
        )
    flows = [gauge.factor(site) * gauge.record.over(timeline) for gauge in gauges]
    flow = np.average(flows, axis=0, weights=[gauge.weight for gauge in gauges])
    return FlowRecord(timeline, flow, tr("Site"))


def _review(site: Catchment, gauge: Gauge, monitor: Monitor) -> None:
    ratio, source = site.area / gauge.catchment.area, gauge.record.source
    if not _SIMILAR[0] <= ratio <= _SIMILAR[1]:
        monitor.warn(
            tr(
                "The site's catchment is {ratio:.3g} times that of {source}. Catchments so unlike "
                "seldom flow in proportion, least of all in the dry season. Measure low flows at "
                "the site before building on this.",
                ratio=ratio,
                source=source,
            )
        )
    runoff = gauge.record.annual_volume / gauge.catchment.area
    if runoff > (gauge.catchment.rain or 8.0):  # m; few catchments on Earth shed more
        monitor.warn(
            tr(
                "{source} amounts to {runoff:,.0f} mm a year over its catchment, more than its "
                "rain can give. Check the flow unit and the area.",
                source=source,
                runoff=runoff * 1e3,
            )
        )
