"""The report of a record that was imported: what was read, what is missing and what is suspect."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import runs
from ...hydrology.completeness import Completeness
from ...hydrology.record import FlowRecord
from ...hydrology.suspects import Suspect
from ...i18n import numeral, tr
from ..axes import Scale, flow_scale, percent
from ..page import Block, Heading, Listing, Report
from .imported_plots import checked_hydrograph, completeness_picture

_ROWS_LISTED = 20


@dataclass(frozen=True)
class ImportedRecord:
    record: FlowRecord  # with its gaps filled, if the user chose that
    as_read: FlowRecord  # the same steps, with NaN in every gap
    column: str
    unit: str  # of the file
    station: str
    suspects: Sequence[Suspect]
    completeness: Completeness

    @property
    def gaps(self) -> list[tuple[int, int]]:
        return runs(np.isnan(self.as_read.flow))

    @property
    def missing_steps(self) -> int:
        return int(np.isnan(self.as_read.flow).sum())


def import_report(found: ImportedRecord) -> Report:
    record, timeline = found.record, found.record.timeline
    unit = flow_scale(record.mean_flow)
    share_missing = found.missing_steps / timeline.count
    return Report(
        tr("Imported flows"),
        tr("Check the unit and the plot against what you know of the river, before you design."),
        [
            (tr("Mean"), unit(record.mean_flow)),
            (timeline.step.plural.capitalize(), numeral(timeline.count, ",")),
            (tr("No value"), f"{numeral(found.missing_steps, ',')} ({percent(share_missing)})"),
            (tr("Years with no gap"), numeral(found.completeness.complete_years, ",")),
            (tr("Suspect values"), numeral(len(found.suspects), ",")),
        ],
        [
            _what_was_read(found),
            Heading(tr("Flow over time")),
            checked_hydrograph(record, found.gaps, found.suspects, unit),
            Heading(tr("Completeness")),
            completeness_picture(found.completeness),
            Heading(tr("Suspect values")),
            *_suspects(found),
            Heading(tr("Gaps")),
            *_gaps(found),
            Heading(tr("Year by year")),
            tr("The flows are those that were read, so an incomplete year's may not be typical."),
            _years(found.completeness, unit),
        ],
    )


def _what_was_read(found: ImportedRecord) -> Listing:
    timeline = found.record.timeline
    facts = {
        tr("File"): found.record.source,
        tr("Station"): found.station,
        tr("Flow column"): found.column,
        tr("Unit in the file"): found.unit,
        tr("Time step"): timeline.step.adjective,
        tr("Period"): timeline.span(),
    }
    given = {label: text for label, text in facts.items() if text}
    return Listing([(label, None) for label in given], [list(given.values())])


def _suspects(found: ImportedRecord) -> list[Block]:
    if not found.suspects:
        return [tr("No spike, dip, stuck gauge or change of unit was found.")]
    gravest = sorted(found.suspects, key=lambda one: not one.is_grave)[:_ROWS_LISTED]
    if_grave = tr("If wrong, it spoils a design.")
    rows = [
        (
            found.record.timeline.span(one.first, one.stop),
            f"{one.kind.label}. {one.reason} {if_grave if one.is_grave else ''}".strip(),
        )
        for one in sorted(gravest, key=lambda one: one.first)
    ]
    return [
        tr(
            "They stay in the clean record. To leave one out, empty its cell in the file, give its "
            "value as a missing code, or choose other dates."
        ),
        Listing([(tr("Period"), "s"), (tr("Reason"), None)], rows),  # a format keeps dates whole
        *_more(len(found.suspects), tr("Suspect values")),
    ]


def _gaps(found: ImportedRecord) -> list[Block]:
    timeline, gaps = found.record.timeline, found.gaps
    if not gaps:
        return [tr("The record has no gap.")]
    longest = sorted(gaps, key=lambda gap: gap[0] - gap[1])[:_ROWS_LISTED]
    columns = [(tr("Period"), None), (timeline.step.plural.capitalize(), ",d")]
    rows = [(timeline.span(first, stop), stop - first) for first, stop in sorted(longest)]
    return [Listing(columns, rows), *_more(len(gaps), tr("Gaps"))]


def _more(count: int, output: str) -> list[Block]:
    text = tr(
        "These are the {shown} that matter most. The output '{output}' has all {count:,}.",
        shown=_ROWS_LISTED,
        output=output,
        count=count,
    )
    return [text] if count > _ROWS_LISTED else []


def _years(found: Completeness, unit: Scale) -> Listing:
    columns = [(tr("Year"), None), (tr("Days with a value"), ".1%")]
    columns += [unit.column(name) for name in (tr("Mean"), tr("Lowest"), tr("Highest"))]
    rows = []
    for year, (share, flows) in enumerate(zip(found.year_shares, found.flows)):
        shown = flows / unit.size if len(flows) else np.array([np.nan])
        rows.append((found.years.label(year), share, shown.mean(), shown.min(), shown.max()))
    return Listing(columns, rows)
