"""The report of flows that are transferred to a site."""

from __future__ import annotations

from collections.abc import Sequence

from ... import si
from ...hydrology.duration_curve import DurationCurve
from ...hydrology.record import FlowRecord
from ...hydrology.statistics import flow_exceeded
from ...hydrology.transfer import AnyGauge, Catchment
from ...i18n import numeral, tr
from ..axes import Scale, flow_scale
from ..page import Heading, Listing, Report
from .analysis import curve_report
from .plots import hydrograph


def transfer_report(site: Catchment, gauges: Sequence[AnyGauge], record: FlowRecord) -> Report:
    unit = flow_scale(record.mean_flow)
    return Report(
        tr("Flows at the site"),
        tr(
            "Estimated for {span}. Check them against flows measured at the site, above all in the "
            "dry season.",
            span=record.timeline.span(),
        ),
        [
            (tr("Mean"), unit(record.mean_flow)),
            ("Q95", unit(float(flow_exceeded(record, 0.95)))),
            _runoff(site, record.annual_volume),
        ],
        [hydrograph(record), _gauge_listing(site, gauges, unit)],
    )


def curve_transfer_report(
    site: Catchment, gauges: Sequence[AnyGauge], curve: DurationCurve
) -> Report:
    report = curve_report(curve)
    return Report(
        tr("Flows at the site"),
        tr("Check them against flows measured at the site, above all in the dry season."),
        [*report.figures, _runoff(site, curve.mean * si.YEAR)],
        [
            *report.blocks,
            Heading(tr("Gauges")),
            _gauge_listing(site, gauges, flow_scale(curve.mean)),
        ],
    )


def _runoff(site: Catchment, annual_volume: float) -> tuple[str, str]:
    return tr("Runoff a year"), numeral(annual_volume / site.area / si.MM, ",.0f", "mm")


def _gauge_listing(site: Catchment, gauges: Sequence[AnyGauge], unit: Scale) -> Listing:
    total_weight = sum(gauge.weight for gauge in gauges)
    return Listing(
        [
            (tr("Gauge"), None),
            (tr("Catchment (km²)"), ",.1f"),
            (tr("Factor"), ".4f"),
            (tr("Weight"), ".0%"),
            unit.column(tr("Mean at the site, by it alone")),
        ],
        [
            (
                gauge.record.source,
                gauge.catchment.area / si.KM2,
                gauge.factor(site),
                gauge.weight / total_weight,
                gauge.factor(site) * gauge.mean_flow / unit.size,
            )
            for gauge in gauges
        ],
    )
