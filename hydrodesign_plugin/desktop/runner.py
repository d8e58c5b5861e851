"""Run one algorithm at a time in the background."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgorithm,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
)
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QProgressDialog

from ..i18n import tr

# A task needs its context and parameters until it ends, even if the panel is gone by then.
_RUNNING: dict[Any, Any] = {}


class _Log(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self.notes: list[str] = []

    def pushInfo(self, text: str) -> None:
        self.notes.append(text)

    def pushWarning(self, text: str) -> None:
        self.warnings.append(text)

    def reportError(self, text: str, fatal: bool = False) -> None:
        self.errors.append(text.strip())


class Runner(QObject):
    progressed = pyqtSignal(float)
    busy = pyqtSignal(bool)
    ended = pyqtSignal(list, list)  # a run's errors and its warnings, before its `on_success`
    reported = pyqtSignal(str)  # the same as one text, after it
    noted = pyqtSignal(list)  # the rest of its log, just after `ended`

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._log: _Log | None = None

    @property
    def is_running(self) -> bool:
        return self._log is not None

    def start(
        self,
        algorithm: str,
        parameters: dict[str, Any],
        layers: tuple[str, ...],
        on_success: Callable[..., None],
        waits: bool = False,
    ) -> None:
        """`on_success` gets the outputs that `layers` names, as scratch layers.

        With `waits`, the run has ended when this returns.
        """
        self.cancel()
        log, context = _Log(), QgsProcessingContext()
        context.setProject(QgsProject.instance())
        parameters = {**parameters, **dict.fromkeys(layers, "TEMPORARY_OUTPUT")}
        definition = QgsApplication.processingRegistry().algorithmById(f"hydrodesign:{algorithm}")

        def finish(succeeded: bool, results: dict[str, Any]) -> None:
            _RUNNING.pop(log)
            if self._log is not log:  # it was cancelled, or another run has begun
                return
            self._log = None
            self.busy.emit(False)
            self.ended.emit(log.errors, log.warnings)
            self.noted.emit(log.notes)
            if succeeded:
                on_success(*(context.takeResultLayer(results[name]) for name in layers))
            self.reported.emit("\n".join([*log.warnings, *log.errors]))

        self._log = log
        _RUNNING[log] = context, parameters
        log.progressChanged.connect(self.progressed)
        self.busy.emit(True)
        if waits or definition.flags() & QgsProcessingAlgorithm.Flag.FlagNoThreading:
            finish(*self._run_here(definition, parameters, context, log))
        else:
            task = QgsProcessingAlgRunnerTask(definition, parameters, context, log)
            task.executed.connect(finish)
            QgsApplication.taskManager().addTask(task)

    def _run_here(
        self, definition: Any, parameters: dict[str, Any], context: Any, log: _Log
    ) -> tuple[bool, dict[str, Any]]:
        """On the main thread. A modal dialog keeps the project as it is, and hears Cancel."""
        dialog = QProgressDialog(definition.displayName(), tr("Cancel"), 0, 100)
        dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
        dialog.canceled.connect(self.cancel)
        log.progressChanged.connect(lambda percent: dialog.setValue(int(percent)))
        dialog.show()
        QgsApplication.processEvents()
        results, succeeded = definition.create().run(parameters, context, log)
        dialog.hide()
        dialog.deleteLater()
        return succeeded, results

    def cancel(self) -> None:
        if self._log is not None:
            self._log.cancel()
            self._log = None
            self.busy.emit(False)
