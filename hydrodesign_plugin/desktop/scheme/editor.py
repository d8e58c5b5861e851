"""The scheme on screen: its drafts, with undo, and the newest figures."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...errors import CancelledError, HydroDesignError
from ...monitor import Monitor
from ...workflows.scheme.editing.draft import Draft
from ...workflows.scheme.editing.outcome import DraftOutcome
from ...workflows.scheme.editing.views import Handle
from ...workflows.scheme.scheme_warnings import add_scheme_warnings
from .worker import Worker


@dataclass(frozen=True)
class Reckoning:
    """What became of a draft: an outcome with its warnings, or else why it cannot be built."""

    draft: Draft
    outcome: DraftOutcome | None
    warnings: tuple[str, ...] = ()
    problem: str = ""

    @classmethod
    def of(cls, draft: Draft, monitor: Monitor) -> Reckoning:
        try:
            outcome = draft.appraise(monitor)
        except CancelledError:
            raise
        except HydroDesignError as error:
            return cls(draft, None, problem=str(error))
        add_scheme_warnings(outcome.appraisal, monitor)
        return cls(draft, outcome, tuple(note.text for note in monitor.notes if note.is_warning))


class SchemeEditor(QObject):
    """The map and the section both edit through it, and both follow its signals."""

    opened = pyqtSignal()  # another scheme, or none
    moved = pyqtSignal()  # `draft` has changed
    appraised = pyqtSignal()  # `reckoning` has changed
    stepped = pyqtSignal()  # an edit was finished, undone, redone or saved
    pointed = pyqtSignal(object)  # the chainage under the mouse in either view, or None

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.draft: Draft | None = None
        self.reckoning: Reckoning | None = None  # during a drag, of a slightly earlier draft
        self.saved: Reckoning | None = None
        self.held: Handle | None = None  # as it was when the drag began
        self._history: list[Draft] = []
        self._step = 0
        self.worker = Worker(Reckoning.of, self)
        self.worker.answered.connect(self._on_answer)

    @property
    def settled(self) -> Draft:
        """The draft without the drag that is under way."""
        return self._history[self._step]

    @property
    def is_modified(self) -> bool:
        return self.saved is not None and self.draft is not self.saved.draft

    @property
    def can_undo(self) -> bool:
        return self._step > 0

    @property
    def can_redo(self) -> bool:
        return self._step < len(self._history) - 1

    @property
    def outcome(self) -> DraftOutcome | None:
        return self.reckoning.outcome if self.reckoning else None

    def open(self, saved: Reckoning | None) -> None:
        self.worker.cancel()
        self.reckoning = self.saved = saved
        self.draft, self.held = saved.draft if saved else None, None
        self._history, self._step = [saved.draft] if saved else [], 0
        for signal in (self.opened, self.moved, self.appraised, self.stepped):
            signal.emit()
        self.pointed.emit(None)

    def mark_saved(self, reckoning: Reckoning) -> None:
        self.reckoning = self.saved = reckoning
        self.appraised.emit()
        self.stepped.emit()

    def change(self, edit: Callable[[Draft], Draft]) -> None:
        """One step for Undo."""
        self._finish(edit(self.settled))

    def revert(self) -> None:
        """To the saved scheme. Undo brings the edits back."""
        if self.saved:
            self._finish(self.saved.draft)

    def take_hold(self, handle: Handle) -> None:
        self.held = handle

    def drag(self, move: Callable[[Draft, Handle], Draft]) -> None:
        # Earlier requests are left to end, or a moving mouse would never get any figures.
        if self.held:
            self._show(move(self.settled, self.held))

    def let_go(self) -> None:
        if self.held and self.draft:
            self._finish(self.draft)

    def give_up_drag(self) -> None:
        if self.held:
            self._finish(self.settled)

    def undo(self) -> None:
        if self.held:
            self.give_up_drag()
        elif self.can_undo:
            self._step -= 1
            self._finish(self.settled)

    def redo(self) -> None:
        if self.can_redo and not self.held:
            self._step += 1
            self._finish(self.settled)

    def _finish(self, draft: Draft) -> None:
        self.held = None
        if draft is not self.settled:
            self._step += 1
            self._history[self._step :] = [draft]
        if draft is not self.draft:
            self.worker.cancel()
            self._show(draft)
        self.stepped.emit()

    def _show(self, draft: Draft) -> None:
        if draft is not self.draft:
            self.draft = draft
            self.worker.ask(draft)
            self.moved.emit()

    def _on_answer(self, draft: Draft, reckoning: Reckoning) -> None:
        self.reckoning = reckoning
        self.appraised.emit()
