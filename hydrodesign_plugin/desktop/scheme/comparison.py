"""The saved alternatives, side by side."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ... import si
from ...errors import CancelledError, HydroDesignError
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...report.canvas import EARTH, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY
from ...scheme.model.scheme import Part
from ...workflows.scheme.editing.draft import Draft
from .desk import Desk, name_of
from .editor import Reckoning
from .plan import MapSketch, crs_of
from .summary import pipe_names
from .worker import Worker

_COLOURS = (ORANGE, PURPLE, SKY, EARTH, GREY, INK)
_HEADINGS = (
    tr("Scheme"),
    tr("Cost"),
    tr("Power (kW)"),
    tr("Gross head (m)"),
    tr("Flow (L/s)"),
    tr("Headrace (m)"),
    tr("Penstock (m)"),
    tr("Rules"),
    tr("Pipes"),
)
_NUMBERS, _RULES = range(1, 7), 7  # columns


class _Alternative(NamedTuple):
    path: Path | None  # None for the edits on screen
    name: str
    reckoning: Reckoning | None
    problem: str = ""


class ComparisonPage(QWidget):
    changed = pyqtSignal()  # its sketches

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._read: dict[tuple[Path, float], _Alternative] = {}  # by file and its time
        self._rows: list[_Alternative] = []
        self.sketches: list[MapSketch] = []
        self.worker = Worker(self._read_files, self)
        self.table = QTableWidget(0, len(_HEADINGS))
        self.switch = QPushButton(tr("Switch to this one"))
        self.save_as = QPushButton(tr("Save as an alternative…"))
        self.remove = QPushButton(tr("Remove from the list"))
        self.remove.setToolTip(tr("Its file is not deleted."))
        self._arrange()
        self.worker.answered.connect(self._show)
        self.table.itemSelectionChanged.connect(self._enable_buttons)
        self.table.cellDoubleClicked.connect(self.switch.click)
        self.switch.clicked.connect(lambda: desk.open(self._chosen()))
        self.remove.clicked.connect(lambda: desk.forget(self._chosen()))
        desk.filed.connect(self.refresh)
        desk.editor.appraised.connect(self.refresh)
        self._enable_buttons()

    def refresh(self) -> None:
        if self.isVisible():
            self.worker.ask(list(self._desk.group.schemes))

    def showEvent(self, event: Any) -> None:
        self.refresh()

    def _arrange(self) -> None:
        table, header = self.table, self.table.horizontalHeader()
        table.setHorizontalHeaderLabels([text.replace(" (", "\n(") for text in _HEADINGS])
        table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        table.setWordWrap(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(int(1.4 * self.fontMetrics().height()))
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setHighlightSections(False)
        buttons, whole = QHBoxLayout(), QVBoxLayout(self)
        for button in (self.switch, self.save_as, self.remove):
            buttons.addWidget(button)
        buttons.addStretch()
        whole.setContentsMargins(0, 0, 0, 0)
        whole.setSpacing(3)
        whole.addWidget(table)
        whole.addLayout(buttons)

    def _read_files(self, paths: Sequence[Path], monitor: Monitor) -> list[_Alternative]:
        """In the worker's thread."""
        keys = [(path, path.stat().st_mtime if path.is_file() else 0.0) for path in paths]
        self._read = {key: self._read.get(key) or _alternative(key[0], monitor) for key in keys}
        return list(self._read.values())

    def _show(self, paths: Sequence[Path], saved: list[_Alternative]) -> None:
        editor = self._desk.editor
        edited = _Alternative(None, tr("On screen, not saved"), editor.reckoning)
        self._rows, self.sketches = [*saved, *[edited] * editor.is_modified], []
        on_screen = None if editor.is_modified else self._desk.path
        self.table.setRowCount(len(self._rows))
        for row, (one, colour) in enumerate(zip(self._rows, cycle(_COLOURS))):
            items = [QTableWidgetItem(text) for text in _cells(one)]
            items[0].setToolTip(str(one.path or ""))
            for column in _NUMBERS:
                items[column].setTextAlignment(
                    Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                )
            outcome = one.reckoning and one.reckoning.outcome
            items[_RULES].setForeground(QColor(GREEN if outcome and not outcome.broken else RED))
            if outcome:
                items[_RULES].setToolTip("\n".join(check.rule.label for check in outcome.broken))
            if one.path == on_screen:
                font = self.font()
                font.setBold(True)
                items[0].setFont(font)
            elif one.reckoning and (draft := one.reckoning.draft).has_map:
                items[0].setData(Qt.ItemDataRole.DecorationRole, QColor(colour))
                points = np.vstack([stretch.points for stretch in draft.stretches])
                self.sketches.append(MapSketch(points, crs_of(draft.crs), colour, one.name))
            for column, item in enumerate(items):
                self.table.setItem(row, column, item)
        self._enable_buttons()
        self.changed.emit()

    def _chosen(self) -> Any:
        """The path of the selected alternative, unless it is the one on screen."""
        rows = [index.row() for index in self.table.selectionModel().selectedRows()]
        path = self._rows[rows[0]].path if rows and rows[0] < len(self._rows) else None
        return None if path == self._desk.path else path

    def _enable_buttons(self) -> None:
        for button in (self.switch, self.remove):
            button.setEnabled(self._chosen() is not None)


def _alternative(path: Path, monitor: Monitor) -> _Alternative:
    own = Monitor(monitor.on_progress)  # for its own warnings
    try:
        draft = Draft.open(path, own)
    except CancelledError:
        raise
    except HydroDesignError as error:
        return _Alternative(path, path.stem, None, str(error))
    return _Alternative(path, name_of(draft, path), Reckoning.of(draft, own))


def _cells(alternative: _Alternative) -> list[str]:
    reckoning = alternative.reckoning
    if not (reckoning and (outcome := reckoning.outcome)):
        problem = reckoning.problem if reckoning else alternative.problem
        return [alternative.name, *[""] * len(_NUMBERS), "✗", problem]
    scheme, broken = outcome.scheme, len(outcome.broken)
    return [
        alternative.name,
        numeral(scheme.cost, ",.0f", outcome.currency),
        numeral(scheme.power / si.KW, ",.1f"),
        numeral(scheme.gross_head, ",.1f"),
        numeral(scheme.flow / si.LITRE, ",.1f"),
        numeral(scheme.length_of(Part.CANAL, Part.HEADRACE_PIPE), ",.0f"),
        numeral(scheme.length_of(Part.PENSTOCK), ",.0f"),
        "✗ " + tr("{count} broken", count=broken) if broken else "✓ " + tr("All kept"),
        pipe_names(outcome),
    ]
