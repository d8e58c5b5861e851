"""The panel's keys. QGIS has the same shortcuts, so they are taken only where they are watched."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtGui import QKeySequence

from .editor import SchemeEditor


class UndoKeys(QObject):
    """Install it as the event filter of a widget."""

    def __init__(self, editor: SchemeEditor) -> None:
        super().__init__(editor)
        self._editor = editor

    def eventFilter(self, watched: Any, event: Any) -> bool:
        is_key = event.type() in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)
        if not (is_key and (command := self._command(event))):
            return False
        event.accept()  # a shortcut that is overridden comes again, as a key press
        if event.type() == QEvent.Type.KeyPress:
            command()
        return True

    def _command(self, event: Any) -> Callable[[], None] | None:
        editor = self._editor
        if editor.held and event.key() == Qt.Key.Key_Escape:
            return editor.give_up_drag
        if editor.draft and event.matches(QKeySequence.StandardKey.Undo):
            return editor.undo
        if editor.draft and event.matches(QKeySequence.StandardKey.Redo):
            return editor.redo
        return None
