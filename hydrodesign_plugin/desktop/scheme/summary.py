"""The figures, the rules and the messages, in one text that scrolls."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from qgis.PyQt.QtWidgets import QTextBrowser

from ... import si
from ...i18n import numeral, tr
from ...report.canvas import GREEN, RED
from ...scheme.model.scheme import Part
from ...workflows.scheme.editing.outcome import DraftOutcome
from .editor import SchemeEditor

_LEAST_CHANGE = 0.5  # of cost; a smaller one would be shown as 0


class SummaryView(QTextBrowser):
    def __init__(self, editor: SchemeEditor) -> None:
        super().__init__()
        self._editor = editor
        self.errors: list[str] = []
        self.name = ""  # of the scheme on screen
        self._warnings: list[str] = []  # of its design; its own come with its reckoning
        self._notes: list[str] = []
        self.setMinimumWidth(12 * self.fontMetrics().height())
        editor.appraised.connect(self.refresh)
        self.refresh()

    @property
    def has_messages(self) -> bool:
        return bool(self.errors or self._warnings or self._notes)

    def add_messages(self, errors: Sequence[str], warnings: Sequence[str]) -> None:
        self.errors += [error for error in errors if error not in self.errors]
        self._warnings += warnings
        self.refresh()
        self.verticalScrollBar().setValue(0)

    def add_notes(self, notes: Sequence[str]) -> None:
        """They are not about the scheme on screen, and stand above it."""
        self._notes += [note for note in notes if note not in self._notes]
        self.add_messages((), ())

    def clear_messages(self, keeps_warnings: bool = False) -> None:
        self.errors, self._notes = [], []
        self._warnings = self._warnings if keeps_warnings else []
        self.refresh()

    def refresh(self) -> None:
        reckoning, saved = self._editor.reckoning, self._editor.saved
        blocks = [_coloured(error, RED) for error in self.errors]
        blocks += map(escape, self._notes)
        if blocks and reckoning:
            heading = tr("Still on screen: {name}", name=self.name)
            blocks[-1] += "<hr>"
            blocks.append(f"<b>{escape(heading)}</b>")
        if reckoning and reckoning.outcome:
            blocks += _figures(reckoning.outcome, saved.outcome if saved else None)
        elif reckoning:
            blocks += [_coloured(tr("This route cannot be built."), RED), escape(reckoning.problem)]
        elif not blocks:
            blocks += _welcome()
        if warnings := [*(reckoning.warnings if reckoning else ()), *self._warnings]:
            blocks += [f"<b>{escape(tr('Warnings'))}</b>", *map(escape, dict.fromkeys(warnings))]
        position = self.verticalScrollBar().value()
        self.setHtml("".join(f'<p style="margin:0 0 4px 0">{block}</p>' for block in blocks))
        self.verticalScrollBar().setValue(position)


def pipe_names(outcome: DraftOutcome) -> str:
    pipes = (name for part, name, *_ in outcome.pipes if name and part == Part.PENSTOCK)
    return "; ".join(dict.fromkeys(pipes)).replace(" PN ", " PN\u00a0")


def _welcome() -> list[str]:
    steps = (
        tr("Choose a DEM and pick a river on the map, or load a survey."),
        tr("Give the demand and the river's dry-season flow, and design the scheme."),
        tr("Drag the scheme on the map or in its section, and see the cost change."),
    )
    numbered = (f"{number}. {escape(step)}" for number, step in enumerate(steps, 1))
    return [f"<b>{escape(tr('Design a scheme'))}</b>", *numbered]


def _figures(outcome: DraftOutcome, saved: DraftOutcome | None) -> list[str]:
    scheme = outcome.scheme
    cost = numeral(scheme.cost, ",.0f", outcome.currency)
    headline = f'<span style="font-size:x-large"><b>{escape(cost)}</b></span>'
    if saved and abs(change := scheme.cost - saved.scheme.cost) >= _LEAST_CHANGE:
        text = tr("{change:+,.0f} since saved", change=change)
        if change < 0 and outcome.broken:  # that is no saving
            headline += "<br>" + escape(text)
        else:
            headline += "<br>" + _coloured(text, RED if change > 0 else GREEN)
    water = tr(
        "{power:,.1f} kW from {flow:,.1f} L/s and {head:,.1f} m of gross head",
        power=scheme.power / si.KW,
        flow=scheme.flow / si.LITRE,
        head=scheme.gross_head,
    )
    verdict = [_coloured("✗ " + check.fault, RED) for check in outcome.broken]
    lengths = (
        f"{part.label}: {numeral(scheme.length_of(part), ',.0f', 'm')}"
        + (f", {pipe_names(outcome)}" if part == Part.PENSTOCK else "")
        for part in (Part.CANAL, Part.HEADRACE_PIPE, Part.PENSTOCK)
        if scheme.spans_of(part)
    )
    turbine = f"{tr('Turbine')}: {scheme.machines.kind.turbine.label}"
    return [
        headline,
        escape(water),
        *(verdict or [_coloured("✓ " + tr("Keeps every rule"), GREEN)]),
        "<br>".join(map(escape, (*lengths, turbine))),
    ]


def _coloured(text: str, colour: str) -> str:
    lines = escape(text).replace("\n", "<br>")
    return f'<b style="color:{colour}">{lines}</b>'
