"""What can be gained over an intake and a powerhouse that were chosen on site."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ... import si
from ...i18n import tr
from ...monitor import Monitor
from ...penstock.model.problem import Problem
from ...penstock.model.warnings import add_layout_warnings
from ...penstock.studies.comparison import compare_with_reference
from ...penstock.studies.solve import Method
from ...report.penstock.alternatives import comparison_report
from ..core.cases import outputs_by_case
from ..core.crs import Crs
from ..core.outputs import REPORT, Field, FigureOutput, LayerOutput
from ..core.results import Layer, Results, stack_layers
from ..core.study import Study
from ..core.values import Choice, options_of
from ..rivers.profiles import ProblemSettings, for_each_problem, read_basin
from ..rivers.runoff import Basin
from .brief import read_least_cost
from .brief_settings import power_needed
from .layout_outputs import END_FIELDS, LAYOUT_LAYERS, SUMMARY_FIELDS
from .layout_results import end_columns, layout_layers, summary_columns, with_later_fields_last
from .on_the_map import backdrop_of
from .search_settings import EXACT_ANYWHERE, EXACT_ON_POINTS, SearchSettings, exact_options

_CASE = {"case": Field(str, "`reference`, `shortest` or `strongest`. It is never translated.")}


class PenstockCompareSettings(ProblemSettings, SearchSettings):
    min_power = power_needed(tr("Sizes the reference pipe. Not needed if its diameter is given."))
    method = Choice(
        tr("Method"),
        tr("Where nodes may stand."),
        options_of({Method.EXACT: EXACT_ANYWHERE, Method.EXACT_ON_POINTS: EXACT_ON_POINTS}),
    )


def penstock_compare(settings: PenstockCompareSettings, monitor: Monitor) -> Results:
    basin, is_continuous = read_basin(settings, monitor), settings.method.is_continuous
    return for_each_problem(
        settings,
        read_least_cost,
        basin,
        is_continuous,
        not settings.has_pins(),
        partial(_compared, basin),
        monitor,
    )


def _compared(
    basin: Basin | None,
    problem: Problem,
    crs: Crs,
    settings: PenstockCompareSettings,
    monitor: Monitor,
) -> Results:
    is_continuous = settings.method.is_continuous
    comparison = compare_with_reference(
        problem, is_continuous, exact_options(settings), monitor.part(0.02, 0.9)
    )
    profile = comparison.reference.problem.profile  # with the ground that the method used
    layouts, layers_by_case = [], {}
    for case, name, solution in comparison.cases():
        add_layout_warnings(profile, solution.layout, monitor.about(name))
        layouts.append(solution.layout)
        layers_by_case[case] = layout_layers(profile, solution.layout, crs)
    summary = {"case": list(layers_by_case), **summary_columns(layouts), **end_columns(layouts)}
    return Results(
        layers={
            **with_later_fields_last(stack_layers("case", layers_by_case)),
            "OUTPUT": Layer(summary),
        },
        figures={
            "REFERENCE_POWER": comparison.reference.layout.power / si.KW,
            "LENGTH_SAVED": comparison.length_saved,
            "POWER_GAINED": comparison.power_gained / si.KW,
        },
        report=lambda: comparison_report(comparison, backdrop_of(profile, crs, basin)),
        detail=comparison,
    )


STUDY = Study(
    id="penstockcompare",
    title=tr("Compare with a reference design"),
    help=(
        tr("Shows what can be gained over an intake and powerhouse that were chosen on site."),
        tr(
            "Give both ends, and either the pipe's diameter or the power needed. The reference is "
            "the cheapest pipe between them, at its full flow. With the same size of pipe and the "
            "ends free, it then finds the shortest pipe with that power, and the most power with "
            "no more pipe."
        ),
    ),
    settings=PenstockCompareSettings,
    outputs=outputs_by_case(
        LayerOutput(
            "OUTPUT",
            tr("Comparison"),
            tr("A row for each case. The other layers have the same 'case' field."),
            {**_CASE, **SUMMARY_FIELDS, **END_FIELDS},
        ),
        *(replace(layer, fields={**layer.fields, **_CASE}) for layer in LAYOUT_LAYERS),
        REPORT,
        FigureOutput("REFERENCE_POWER", tr("Power of the reference (kW)")),
        FigureOutput("LENGTH_SAVED", tr("Pipe saved for the same power (m)")),
        FigureOutput("POWER_GAINED", tr("Power gained with the same pipe (kW)")),
    ),
    workflow=penstock_compare,
)
