"""One run of an algorithm: its raw parameter values, its context and its log."""

from __future__ import annotations

from typing import Any

from qgis.core import NULL, QgsProcessingFeedback, QgsProcessingOutputLayerDefinition, QgsProperty

from ...hydrodesign_plugin.errors import CancelledError, SettingError
from ...hydrodesign_plugin.monitor import Monitor, Note
from ..parameters.definitions import plain_label


def is_null(value: Any) -> bool:
    return value is None or (type(value) is type(NULL) and value == NULL)


class Job:
    """Use it in a `with` block, and reach QGIS's objects only through it."""

    def __init__(
        self, algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any = None
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self.monitor = Monitor(self._on_progress, self._on_note)
        self._feedback = feedback or QgsProcessingFeedback()
        self._percent, self._is_stopped = 0, False

    def __enter__(self) -> Job:
        return self

    def __exit__(self, *error: object) -> None:
        # The job may live on until the garbage collector finds it, in any thread. If that
        # destroyed the context, and so its layers, QGIS would crash.
        self._is_stopped = True
        self.algorithm = self.context = self._feedback = None
        self.parameters = {}

    def _on_progress(self, fraction: float) -> None:
        # Work that was abandoned may still call here after the run has ended.
        self._is_stopped = self._is_stopped or self._feedback.isCanceled()
        if self._is_stopped:
            raise CancelledError
        if int(100 * fraction) > self._percent:
            self._percent = int(100 * fraction)
            self._feedback.setProgress(self._percent)

    def _on_note(self, note: Note) -> None:
        if not self._is_stopped:
            (self._feedback.pushWarning if note.is_warning else self._feedback.pushInfo)(note.text)

    def definition(self, name: str) -> Any:
        return self.algorithm.parameterDefinition(name)

    def label(self, name: str) -> str:
        return plain_label(self.definition(name))

    def value(self, name: str) -> Any:
        """As given, with any expression evaluated; None if it was left empty."""
        value = self.parameters.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        text = value
        if isinstance(value, QgsProcessingOutputLayerDefinition):  # the batch dialog's may be empty
            text = value.sink.valueAsString(self.context.expressionContext())[0]
        is_blank = isinstance(text, str) and not text.strip()
        return None if is_blank or is_null(value) else value

    def is_set(self, name: str) -> bool:
        return self.value(name) is not None

    def error(self, name: str, problem: str) -> SettingError:
        return SettingError(self.label(name), problem)
