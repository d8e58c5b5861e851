"""Many rivers or dams in one run: each result keeps its feature's id, and a bad one is skipped."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ...hydrodesign_plugin.errors import CancelledError, HydroDesignError, InputError
from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.report.page import Block, Heading, Listing, Report
from . import parameters
from .job import Job
from .results import Layer, Results, stacked
from .tables import SOURCE_ID

T = TypeVar("T")
_REPORTED = 30  # features shown in full in the report


def separate_parameter() -> Any:
    help_text = tr("Otherwise features that join end to end into one line are taken as that line.")
    return parameters.advanced(
        parameters.switch("SEPARATE", tr("Take each feature on its own"), help_text)
    )[0]


def declare() -> Iterator[Any]:
    yield parameters.sink(
        "SUMMARY",
        tr("Summary by feature"),
        tr("With several features: each one's figures, or why it failed."),
        by_default=False,
    )
    yield parameters.FigureOutput("FAILED", tr("Features that failed"))


def for_each(job: Job, cases: Mapping[Any, T], compute: Callable[[Job, T], Results]) -> Results:
    """Join the results of the cases. The numeric outputs are those of the first that succeeds."""
    done, failed = {}, {}
    for index, (key, case) in enumerate(cases.items()):
        own = copy.copy(job)
        if len(cases) > 1:
            own.monitor = job.monitor.part(index / len(cases), (index + 1) / len(cases)).about(
                _name(key)
            )
        try:
            done[key] = compute(own, case)
        except HydroDesignError as error:
            if len(cases) == 1 or isinstance(error, CancelledError):
                raise
            own.monitor.warn(tr("Skipped. {reason}", reason=error))
            failed[key] = str(error)
    if not done:
        reasons = " ".join(f"{_name(key)}: {reason}" for key, reason in list(failed.items())[:3])
        raise InputError(
            tr(
                "None of the {count} features gave a result. {reasons}",
                count=len(cases),
                reasons=reasons,
            )
        )
    first = next(iter(done.values()))
    layers = stacked(SOURCE_ID, {key: results.layers for key, results in done.items()}, int)
    layers["SUMMARY"] = _summary(cases, done, failed)
    joined = replace(first, layers=layers, figures={**first.figures, "FAILED": len(failed)})
    if len(cases) == 1:
        return joined
    job.monitor.info(
        tr(
            "The numeric outputs are those of {feature}. The summary table has them for all.",
            feature=_name(next(iter(done))),
        )
    )
    return replace(joined, report=lambda: _report(job, done, failed))


def _name(key: Any) -> str:
    return tr("Feature {id}", id=key)


def _summary(cases: Mapping[Any, Any], done: dict[Any, Results], failed: dict[Any, str]) -> Layer:
    columns: dict[str, Any] = {SOURCE_ID: (int, list(cases))}
    for name in next(iter(done.values())).figures:
        values = [done[key].figures[name] if key in done else None for key in cases]
        columns[name.lower()] = (
            str if any(isinstance(value, str) for value in values) else float,
            values,
        )
    return Layer({**columns, "error": (str, [failed.get(key) for key in cases])})


def _report(job: Job, done: dict[Any, Results], failed: dict[Any, str]) -> Report:
    reports = {}
    for key, results in list(done.items())[:_REPORTED]:
        job.monitor.progress(0)
        if results.report:
            reports[key] = results.report()
    blocks: list[Block] = []
    for key, report in reports.items():
        figures = Listing(
            [(label, "s") for label, _ in report.figures], [[value for _, value in report.figures]]
        )
        blocks += [Heading(_name(key)), report.summary, figures, *report.blocks]
    return Report(
        next(iter(reports.values())).title,
        tr("The first {count} results are shown; the layers hold them all.", count=len(reports))
        if len(reports) < len(done)
        else "",
        [(tr("Results"), str(len(done))), (tr("Features that failed"), str(len(failed)))],
        blocks,
    )
