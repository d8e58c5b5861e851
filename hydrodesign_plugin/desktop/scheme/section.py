"""The long section, in which the scheme is dragged."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, Qt

from ...arrays import Array, cumulative
from ...i18n import tr
from ...report.canvas import BLUE
from ...report.scheme.map_styles import PART_COLOURS
from ...scheme.model.scheme import Role
from ...workflows.scheme.editing.draft import Draft
from ...workflows.scheme.editing.views import Handle
from ..plot import ChainagePlot, pen
from .editor import SchemeEditor
from .painting import (
    LEAST_DRAG,
    handle_at,
    handles_on_screen,
    paint_breach,
    paint_handles,
    paint_stretch,
    stretches_on_screen,
)

_MARGIN, _WIDEST_MARGIN = 0.08, 0.6  # beyond each end, as shares of the waterway's length
_SNAP = 6  # pixels within which a dragged bend keeps its depth


class SectionView(ChainagePlot):
    """A drag moves a handle, or else the view. A double click adds a bend, and a right click
    removes one."""

    def __init__(self, editor: SchemeEditor) -> None:
        super().__init__(tr("Distance from the intake (m)"))
        self._editor = editor
        self._pressed_at: Any = None
        self._view_at_press = self.view
        self._has_moved = False
        self._is_whole = True
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(300, 8 * self.fontMetrics().height())
        editor.opened.connect(self.show_whole)
        editor.stepped.connect(self._refit)
        editor.moved.connect(self.update)
        editor.appraised.connect(self.update)
        editor.pointed.connect(self.set_cursor)

    def show_whole(self) -> None:
        if draft := self._editor.draft:
            self.show_range(-_MARGIN * _length(draft), (1 + _MARGIN) * _length(draft))
        self._is_whole = True

    def show_range(self, start: float, end: float) -> None:
        if draft := self._editor.draft:
            low, high = -_WIDEST_MARGIN * _length(draft), (1 + _WIDEST_MARGIN) * _length(draft)
            width = min(end - start, high - low)
            start = float(np.clip(start, low, high - width))
            self.view, self._is_whole = (start, start + width), False
            along = np.linspace(*self.view, 300)
            water = np.interp(along, *_in_section(draft.handles))
            self.fit_levels(np.r_[_ground_at(draft, along), water])
        self.update()

    def handle_pixels(self) -> Array:
        return np.column_stack(self.to_pixels(*_in_section(handles_on_screen(self._editor))))

    def _refit(self) -> None:
        if self._is_whole:
            self.show_whole()

    def paintEvent(self, event: Any) -> None:
        editor, draft = self._editor, self._editor.draft
        if draft is None:
            self.paint_hint(tr("The long section of your scheme will be shown here."))
            return
        start, end = np.clip(self.view, 0, _length(draft))
        along = np.linspace(start, end, int(self.area().width() / 2))
        painter = self.paint_ground(along, _ground_at(draft, along))
        if outcome := editor.outcome:
            for breach in outcome.breaches:
                chainages = breach.start + cumulative(np.abs(np.diff(breach.places)))
                paint_breach(painter, np.column_stack(self.to_pixels(chainages, breach.levels)))
            self.stroke(painter, *outcome.grade_line, pen(BLUE, 1, dashed=True))
        stretches = stretches_on_screen(editor)
        for stretch in stretches:
            paint_stretch(painter, stretch, self.path(stretch.chainages, stretch.levels))
        paint_handles(painter, draft.handles, self.handle_pixels())
        if (at := self.cursor_at) is not None:
            level = float(_ground_at(draft, at))
            self.paint_cursor(painter, at, level, Qt.AlignmentFlag.AlignLeft)
        parts = {one.part.label: pen(PART_COLOURS[one.part], 3) for one in stretches}
        self._paint_legend(painter, {**parts, tr("Grade line"): pen(BLUE, 1, dashed=True)})

    def _paint_legend(self, painter: Any, pens: dict[str, Any]) -> None:
        line = self.fontMetrics().height()
        painter.setClipping(False)
        for label, (x, y) in self.legend_places(list(pens)).items():
            painter.setPen(pens[label])
            painter.drawLine(QPointF(x + 0.6 * line, y), QPointF(x + 1.6 * line, y))
            painter.setPen(self.ink)
            painter.drawText(QPointF(x + 2 * line, y + 0.3 * line), label)

    def legend_places(self, labels: list[str]) -> dict[str, tuple[float, float]]:
        """Above the plot. The rest goes on below, at the right, where the ground is low."""
        metrics, right = self.fontMetrics(), self.area().right()
        line = metrics.height()
        rows: list[dict[str, float]] = [{}]
        for label in labels:
            width = metrics.horizontalAdvance(label) + 2 * line
            if rows[-1] and sum(rows[-1].values()) + width > right:
                rows.append({})
            rows[-1][label] = width
        places = {}
        for number, row in enumerate(rows):
            x = right - sum(row.values())
            for label, width in row.items():
                places[label] = x, (0.6 + number) * line
                x += width
        return places

    def area(self) -> Any:
        """With room above it for the legend."""
        return super().area().adjusted(0, 0.7 * self.fontMetrics().height(), 0, 0)

    def _handle_at(self, event: Any) -> Handle | None:
        draft = self._editor.draft
        return handle_at(draft.handles, self.handle_pixels(), event.pos()) if draft else None

    def mousePressEvent(self, event: Any) -> None:
        handle = self._handle_at(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at, self._view_at_press, self._has_moved = event.pos(), self.view, False
            if handle:
                self._editor.take_hold(handle)
        elif event.button() == Qt.MouseButton.RightButton and handle and not self._editor.held:
            self._editor.change(lambda draft: draft.without_bend(handle))

    def mouseDoubleClickEvent(self, event: Any) -> None:
        is_left = event.button() == Qt.MouseButton.LeftButton
        if self._editor.draft and is_left and not self._handle_at(event):
            chainage = self.chainage_at(event.pos().x())
            level = float(np.interp(chainage, *_in_section(self._editor.draft.handles)))
            self._editor.change(lambda draft: draft.with_bend_in_section(chainage, level))

    def mouseMoveEvent(self, event: Any) -> None:
        editor, mouse = self._editor, event.pos()
        if editor.draft is None:
            return
        if self._pressed_at is None:
            handle, chainage = self._handle_at(event), self.chainage_at(mouse.x())
            self.setCursor(Qt.CursorShape.SizeAllCursor if handle else Qt.CursorShape.ArrowCursor)
            self.setToolTip(handle.role.label if handle else "")
            editor.pointed.emit(chainage if 0 <= chainage <= _length(editor.draft) else None)
        elif self._has_moved or (mouse - self._pressed_at).manhattanLength() >= LEAST_DRAG:
            self._has_moved = True
            editor.pointed.emit(None)
            start, end = self._view_at_press
            shift = (mouse.x() - self._pressed_at.x()) * (end - start) / self.area().width()
            if editor.held:
                self._drag(editor.held, shift, mouse.y())
            else:
                self.show_range(start - shift, end - shift)

    def _drag(self, handle: Handle, shift: float, y: float) -> None:
        editor, chainage = self._editor, handle.chainage + shift
        before, now = _ground_at(editor.settled, np.array([handle.chainage, chainage]))
        level = handle.level + now - before
        if not abs(self.to_pixels(chainage, level)[1] - y) <= _SNAP:
            level = self.level_at(y)
        editor.drag(lambda draft, held: draft.moved_in_section(held, chainage, level))
        if handle.role == Role.INTAKE and editor.draft:
            # Distances count from the intake, so the view moves to keep the rest still.
            growth = _length(editor.draft) - _length(editor.settled)
            self.view = self._view_at_press[0] + growth, self._view_at_press[1] + growth

    def mouseReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at = None
            self._editor.let_go()

    def wheelEvent(self, event: Any) -> None:
        if self._pressed_at is None:
            super().wheelEvent(event)

    def leaveEvent(self, event: Any) -> None:
        self._editor.pointed.emit(None)


def _length(draft: Draft) -> float:
    return draft.handles[-1].chainage


def _ground_at(draft: Draft, chainage: Any) -> Any:
    return np.interp(chainage, draft.ground.chainages, draft.ground.levels)


def _in_section(handles: Sequence[Handle]) -> tuple[Array, Array]:
    return np.array([one.chainage for one in handles]), np.array([one.level for one in handles])
