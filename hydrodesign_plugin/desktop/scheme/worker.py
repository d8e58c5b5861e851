"""Calculations in a thread, of which only the newest request matters."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal

from ...errors import CancelledError
from ...monitor import Monitor


class Worker(QObject):
    """`work` gets a request and a monitor. It must not touch Qt or QGIS."""

    answered = pyqtSignal(object, object)  # the request and its result, on the main thread
    _ended = pyqtSignal(object, object, object)

    def __init__(self, work: Callable[[Any, Monitor], Any], parent: Any) -> None:
        super().__init__(parent)
        self._work = work
        self._waiting: Any = None
        self._thread: threading.Thread | None = None
        self._cancelled = threading.Event()
        self._ended.connect(self._on_end, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._thread is not None

    def ask(self, request: Any) -> None:
        """It replaces any request that waits. One that has begun still ends, unless cancelled."""
        self._waiting = request
        if self._thread is None:
            self._begin()

    def cancel(self) -> None:
        self._waiting = None
        self._cancelled.set()

    def dispose(self) -> None:
        self.cancel()
        if self._thread is not None:
            self._thread.join()

    def _begin(self) -> None:
        request, self._waiting = self._waiting, None
        self._cancelled.clear()
        self._thread = threading.Thread(target=self._run, args=(request,), daemon=True)
        self._thread.start()

    def _run(self, request: Any) -> None:
        try:
            self._ended.emit(request, self._work(request, Monitor(self._on_progress)), None)
        except Exception as error:
            self._ended.emit(request, None, error)

    def _on_progress(self, fraction: float) -> None:
        if self._cancelled.is_set():
            raise CancelledError

    def _on_end(self, request: Any, result: Any, fault: Exception | None) -> None:
        is_wanted, self._thread = not self._cancelled.is_set(), None
        if self._waiting is not None:
            self._begin()
        if is_wanted and fault:
            raise fault  # here, where QGIS shows it
        if is_wanted:
            self.answered.emit(request, result)
