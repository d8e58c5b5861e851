"""A flow record's statistics, duration curve, droughts and tests."""

from __future__ import annotations

from ... import si
from ...hydrology import homogeneity
from ...hydrology.analysis import FlowAnalysis, analyse_record
from ...hydrology.duration_curve import DurationCurve
from ...hydrology.record import NEARLY_COMPLETE, require_water, warn_if_short
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...report.hydrology.analysis import analysis_report, curve_report
from ..core.inputs import table
from ..core.outputs import REPORT, FigureOutput
from ..core.results import Results
from ..core.study import Study
from .analysis_layers import ANALYSIS_LAYERS, analysis_layers, curve_layer
from .records import RECORD_OR_CURVE, FlowRecordSettings, read_unordered_flows

_FIGURES = (
    FigureOutput("MEAN_FLOW", tr("Mean flow (m³/s)")),
    FigureOutput("Q50", tr("Flow exceeded 50% of the time (m³/s)")),
    FigureOutput("Q90", tr("Flow exceeded 90% of the time (m³/s)")),
    FigureOutput("Q95", tr("Flow exceeded 95% of the time (m³/s)")),
    FigureOutput("ANNUAL_VOLUME", tr("Mean volume of the whole years (hm³)")),
    FigureOutput("VARIATION", tr("Coefficient of variation of the years")),
    FigureOutput("SKEW", tr("Skew of the years")),
    FigureOutput("HURST", tr("Hurst coefficient")),
    FigureOutput("TREND", tr("Trend (hm³ a year, each year)")),
    FigureOutput("STEPS", tr("Time steps"), int),
)


class AnalysisSettings(FlowRecordSettings):
    inflow = table(FlowRecordSettings.inflow.label, RECORD_OR_CURVE)


def analyse_flows(settings: AnalysisSettings, monitor: Monitor) -> Results:
    record = read_unordered_flows(settings.inflow, settings, monitor)
    if isinstance(record, DurationCurve):
        return _of_curve(record, monitor)
    record.require_water()
    warn_if_short(record, monitor)
    found = analyse_record(record)
    _describe_years_with_gaps(found, monitor)
    _warn_of_failed_tests(found, monitor)
    figures = {
        "MEAN_FLOW": record.mean_flow,
        "Q50": found.exceeded(0.5),
        "Q90": found.exceeded(0.9),
        "Q95": found.exceeded(0.95),
        "ANNUAL_VOLUME": found.annual.mean / si.HM3,
        "VARIATION": found.annual.variation,
        "SKEW": found.annual.skew,
        "HURST": found.hurst,
        "TREND": found.slope / si.HM3,
        "STEPS": int(record.coverage.is_known.sum()),
    }
    return Results(analysis_layers(found), figures, lambda: analysis_report(found), detail=found)


def _of_curve(curve: DurationCurve, monitor: Monitor) -> Results:
    require_water(curve.values, curve.source)
    monitor.info(
        tr(
            "A duration curve has no time order, so it gives only the mean and the flows that are "
            "exceeded. Months, years, tests and droughts need a record."
        )
    )
    figures = {
        **dict.fromkeys(figure.name for figure in _FIGURES),
        **{f"Q{n}": float(curve.within(n * si.PER_CENT)) for n in (50, 90, 95)},
        "MEAN_FLOW": curve.mean,
    }
    return Results(
        {"OUTPUT": curve_layer(curve)}, figures, lambda: curve_report(curve), detail=curve
    )


def _describe_years_with_gaps(found: FlowAnalysis, monitor: Monitor) -> None:
    if not found.record.has_gaps:
        return
    monitor.info(
        tr(
            "The figures of years, the spread of months and the droughts use only months with "
            "{share:.0%} of their days or more, and years with twelve such months. Years used: "
            "{count}. A gap ends a drought, so the true one may be longer.",
            share=NEARLY_COMPLETE,
            count=found.year_count,
        )
    )
    if found.tested and found.tested.timeline.count < found.year_count:
        monitor.info(
            tr(
                "The tests, the trend and Hurst's coefficient use the longest unbroken run of "
                "years, {span}.",
                span=found.tested.timeline.span(),
            )
        )


def _warn_of_failed_tests(found: FlowAnalysis, monitor: Monitor) -> None:
    if not found.findings:
        monitor.info(
            tr(
                "The tests of the record need {least} whole years in a row that differ, and were "
                "not made.",
                least=homogeneity.LEAST_YEARS,
            )
        )
    for finding in found.findings:
        if not finding.passes:
            monitor.warn(
                f"{finding.name}: {numeral(finding.statistic, '.3g')}. {finding.otherwise}"
            )


STUDY = Study(
    id="analyseflows",
    title=tr("Analyse flows"),
    help=(
        tr("Gives a flow record's statistics, duration curve and droughts, and tests it."),
        tr(
            "The tests show whether the years look like one random population: Helmert's, runs, "
            "trend and persistence. They need ten whole years. Q95, the flow exceeded 95% of the "
            "time, is a common choice for the river flow of a plant with no storage."
        ),
    ),
    settings=AnalysisSettings,
    outputs=(*ANALYSIS_LAYERS, REPORT, *_FIGURES),
    workflow=analyse_flows,
)
