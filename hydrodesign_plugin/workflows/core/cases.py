"""Many rivers or dams in one run: each has its own settings and name, and a bad one is skipped."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import ClassVar, TypeVar

from ...errors import CancelledError, HydroDesignError, InputError
from ...i18n import tr
from ...monitor import Monitor
from ...report.page import Block, Heading, Listing, Report
from .origins import CARRIED, FID, SOURCE_ID, SOURCE_NAME, Origin
from .outputs import Field, FigureOutput, LayerOutput, Output
from .results import Layer, Results, stack_layers
from .settings import Settings, VariesByFeatureError
from .values import Switch, Text

T = TypeVar("T")
S = TypeVar("S", bound="CaseSettings")

_MOST_REPORTED = 30  # features shown in full in the report
_MOST_NAMED = 4  # in its title block
_SOURCE_ID = {SOURCE_ID: Field(int, "The id of the feature in the input layer, in 64 bits.")}
_SOURCE_NAME = {SOURCE_NAME: Field(str, "The name of that feature, if it has one.")}
_NOT_CARRIED = (SOURCE_ID, SOURCE_NAME, "source_nam")  # the results have these already
# Some format takes each of these for its key or its geometry.
_RESERVED = "id fid gid ogc_fid objectid pkuid geom geometry shape wkt crs map_crs x y z".split()


class CaseSettings(Settings):
    stop_on_failure = Switch(
        tr("Fail if any feature fails"),
        tr("Then nothing is written. Otherwise that feature is skipped, with a warning."),
    )


class SeparateSettings(CaseSettings):
    """For a study whose cases are the lines of a layer."""

    REFUSES_GAPS: ClassVar[bool] = True  # between pieces that nearly join; else it warns of them

    separate = Switch(
        tr("Take each feature on its own"),
        tr("Otherwise features that join end to end into one line are taken as that line."),
    )
    name_field = Text(
        tr("Field with the names"),
        tr("Each feature's name, for the results and the warnings. Empty: recognised by name."),
    )


def outputs_by_case(*outputs: Output) -> list[Output]:
    """The outputs of a study that uses `for_each_case`, from those of one case."""
    figures = {
        one.name.lower(): Field(str if one.type is str else float, f"{one.label}.", one.label)
        for one in outputs
        if isinstance(one, FigureOutput)
    }
    error = {"error": Field(str, "Why the feature gave no result.")}
    summary = LayerOutput(
        "SUMMARY",
        tr("Summary by feature"),
        tr("With several features: each one's figures, or why it failed."),
        {**_SOURCE_ID, **figures, **error, **_SOURCE_NAME},
        by_default=False,
    )
    with_ids = [
        replace(one, fields={**one.fields, **_SOURCE_ID, **_SOURCE_NAME})
        if isinstance(one, LayerOutput)
        else one
        for one in outputs
    ]
    return [*with_ids, summary, FigureOutput("FAILED", tr("Features that failed"), int)]


def once_if_shared(
    read: Callable[[S, Monitor], T], settings: S, monitor: Monitor
) -> Callable[[S, Monitor], T]:
    """`read` for each case. Unless it needs a feature's own numbers, it is done now, for all."""
    try:
        shared = read(settings, monitor)
    except VariesByFeatureError:
        return read
    return lambda own, log: shared


def for_each_case(
    cases: Mapping[Origin, T],
    compute: Callable[[T, S, Monitor], Results],
    settings: S,
    monitor: Monitor,
    carries_fields: bool = False,
) -> Results:
    """Join the results of the cases. The figures and files are those of the first that succeeds.

    `compute` gets the settings of its own feature. With `carries_fields`, the layers end with the
    features' fields, for a later step to use.
    """
    done, failed = {}, {}
    for index, (origin, case) in enumerate(cases.items()):
        own = monitor
        if len(cases) > 1:
            own = monitor.part(index / len(cases), (index + 1) / len(cases)).about(origin.title)
            own.progress(0)
        try:
            done[origin] = compute(case, settings.for_feature(origin, own), own)
        except HydroDesignError as error:
            if len(cases) == 1 or isinstance(error, CancelledError):
                raise
            if settings.stop_on_failure:
                raise InputError(f"{origin.title}: {error}") from error
            own.warn(tr("Skipped. {reason}", reason=error))
            failed[origin] = str(error)
    if not done:
        reasons = " ".join(f"{one.title}: {reason}" for one, reason in list(failed.items())[:3])
        raise InputError(
            tr(
                "None of the {count} features gave a result. {reasons}",
                count=len(cases),
                reasons=reasons,
            )
        )
    joined, first = _joined(list(cases), done, failed, carries_fields), next(iter(done))
    if len(cases) == 1:
        report = joined.report
        return replace(joined, report=lambda: _named_report(report(), first)) if report else joined
    monitor.info(
        tr(
            "The numeric outputs are those of {feature}. To get them for all, ask for the output "
            "'Summary by feature'.",
            feature=first.title,
        )
    )
    return replace(joined, report=lambda: _report(done, failed, monitor))


def as_only_case(results: Results) -> Results:
    """The outputs of `for_each_case`, for a result that comes from no feature."""
    origin = Origin()
    return _joined([origin], {origin: results}, {}, carries_fields=False)


def _joined(
    origins: list[Origin],
    done: dict[Origin, Results],
    failed: dict[Origin, str],
    carries_fields: bool,
) -> Results:
    first = next(iter(done.values()))
    layers = stack_layers(SOURCE_ID, {origin: one.layers for origin, one in done.items()})
    layers = {name: _labelled(layer, carries_fields) for name, layer in layers.items()}
    layers["SUMMARY"] = _labelled(_summary(origins, done, failed), carries_fields=False)
    figures = {**first.figures, "FAILED": len(failed)}
    site = first.name or origins[0].name if len(origins) == 1 else ""
    return replace(first, layers=layers, figures=figures, name=site)


def _labelled(layer: Layer, carries_fields: bool) -> Layer:
    """A layer whose `source_id` holds each row's origin gets the id and the name in its place."""
    origins: list[Origin] = layer.columns[SOURCE_ID]
    ids, names = [one.id for one in origins], [one.name or None for one in origins]
    layer = layer.with_columns({SOURCE_ID: ids, SOURCE_NAME: names}, {})
    for name, kind in origins[0].types.items() if carries_fields and origins else ():
        taken = {*map(str.lower, layer.columns), *_RESERVED}
        free = [one for one in (name, CARRIED + name) if one.lower() not in taken]
        values = [origin.fields[name] for origin in origins]
        repeats_ids = name.lower() == FID and values == ids
        if free and name.lower() not in _NOT_CARRIED and not repeats_ids:
            layer = layer.with_columns({free[0]: values}, {free[0]: kind})
    return layer


def _summary(
    origins: list[Origin], done: dict[Origin, Results], failed: dict[Origin, str]
) -> Layer:
    figures = {
        name.lower(): [done[one].figures[name] if one in done else None for one in origins]
        for name in next(iter(done.values())).figures
    }
    return Layer({SOURCE_ID: origins, **figures, "error": [failed.get(one) for one in origins]})


def _named_report(report: Report, origin: Origin) -> Report:
    title = report.title if origin.name in report.title else f"{report.title}: {origin.name}"
    return replace(report, title=title, name=report.name or origin.name)


def _report(done: dict[Origin, Results], failed: dict[Origin, str], monitor: Monitor) -> Report:
    reports = {}
    for origin, results in list(done.items())[:_MOST_REPORTED]:
        monitor.progress(0)
        if results.report:
            reports[origin] = results.report()
    blocks: list[Block] = []
    for origin, report in reports.items():
        figures = Listing([(tr("Item"), None), (tr("Value"), "s")], report.figures)
        blocks += [Heading(origin.title), report.summary, figures, *report.blocks]
    summary = ""
    if len(reports) < len(done):
        summary = tr(
            "The first {count} results are shown; the layers hold them all.", count=len(reports)
        )
    counts = [(tr("Results"), str(len(done))), (tr("Features that failed"), str(len(failed)))]
    title, *others = {report.title for report in reports.values()}
    is_ones_own = others or any(one.name and one.name in title for one in reports)
    title = tr("Results by feature") if is_ones_own else title
    names = [one.name for one in done if one.name]
    name = ", ".join(names[:_MOST_NAMED]) + "…" * (len(names) > _MOST_NAMED)
    return Report(title, summary, counts, blocks, name, next(iter(reports.values())).currency)
