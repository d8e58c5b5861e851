"""One run of an algorithm: checked parameter values, the log, and a record of the inputs."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    NULL,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProperty,
)

from ...hydrodesign_plugin.arrays import Array
from ...hydrodesign_plugin.errors import CancelledError, InputError
from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.monitor import Monitor, Note


def is_null(value: Any) -> bool:
    return value is None or (type(value) is type(NULL) and value == NULL)


class Job:
    def __init__(
        self, algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self.feedback = feedback or QgsProcessingFeedback()
        self.monitor = Monitor(self._on_progress, self._on_note)
        self._shown: dict[str, str] = {}
        self._percent, self._is_cancelled = 0, False

    def _on_progress(self, fraction: float) -> None:
        # Once cancelled, the feedback may be gone while work that was abandoned still calls here.
        self._is_cancelled = self._is_cancelled or self.feedback.isCanceled()
        if self._is_cancelled:
            raise CancelledError
        if int(100 * fraction) > self._percent:
            self._percent = int(100 * fraction)
            self.feedback.setProgress(self._percent)

    def _on_note(self, note: Note) -> None:
        if not self._is_cancelled:
            (self.feedback.pushWarning if note.is_warning else self.feedback.pushInfo)(note.text)

    def definition(self, name: str) -> Any:
        return self.algorithm.parameterDefinition(name)

    def label(self, name: str) -> str:
        return self.definition(name).description()

    def value(self, name: str) -> Any:
        """As given, or the default, with any expression evaluated; None if it is not set."""
        for value in (self.parameters.get(name), self.definition(name).defaultValue()):
            if isinstance(value, QgsProperty):
                value = value.value(self.context.expressionContext())[0]
            if (
                isinstance(value, QgsProcessingOutputLayerDefinition)
                and not value.sink.valueAsString(self.context.expressionContext())[0]
            ):
                continue  # as the batch dialog gives a destination that was left empty
            if not is_null(value) and not (isinstance(value, str) and not value.strip()):
                return value
        return None

    def is_set(self, name: str) -> bool:
        return self.value(name) is not None

    def record(self, name: str, shown: str) -> None:
        self._shown[name] = shown

    def inputs(self) -> list[tuple[str, str]]:
        """Each parameter that was read, and its value, in the dialog's order."""
        is_advanced = QgsProcessingParameterDefinition.Flag.FlagAdvanced
        ordered = sorted(
            self.algorithm.parameterDefinitions(), key=lambda one: bool(one.flags() & is_advanced)
        )
        return [
            (one.description(), self._shown[one.name()])
            for one in ordered
            if one.name() in self._shown
        ]

    def optional_number(
        self, name: str, scale: float = 1.0, positive: bool = False
    ) -> float | None:
        """The value times `scale`. Models skip QGIS's check of the range, so it is made here."""
        given, definition = self.value(name), self.definition(name)
        if given is None:
            return None
        try:
            value = float(given)
        except (TypeError, ValueError):
            value = math.nan
        low, high = definition.minimum(), definition.maximum()
        if not low <= value <= high:
            raise self.error(
                name, tr("must be a number from {low:g} to {high:g}.", low=low, high=high)
            )
        if positive and value < 1e-9:
            raise self.error(name, tr("must be more than 0."))
        self.record(name, f"{value:.10g}")
        return value * scale

    def number(self, name: str, scale: float = 1.0, positive: bool = False) -> float:
        value = self.optional_number(name, scale, positive)
        if value is None:
            raise self.error(name, tr("is needed. Give it a value."))
        return value

    def choice(self, name: str) -> int:
        options = self.definition(name).options()
        try:
            index = int(self.value(name))
        except (TypeError, ValueError):
            index = -1
        if not 0 <= index < len(options):
            raise self.error(name, tr("must be a choice from 0 to {last}.", last=len(options) - 1))
        self.record(name, options[index])
        return index

    def switch(self, name: str) -> bool:
        is_on = self.algorithm.parameterAsBoolean(self.parameters, name, self.context)
        self.record(name, tr("yes") if is_on else tr("no"))
        return is_on

    def text(self, name: str) -> str:
        value = self.value(name)
        if value is None:
            return ""
        shown = (
            ", ".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value).strip()
        )
        self.record(name, shown)
        return shown

    def numbers(self, name: str) -> list[float]:
        """A typed list. `0,08; 0,10` and `0,08 0,10` have decimal commas."""
        listed = self.text(name)
        is_comma_separated = "." in listed or re.search(r"\d,\d+,\d", listed)
        if not is_comma_separated and re.search(r"(?<![\d,])0,\d|;|\d,\d+,? ", listed):
            listed = re.sub(r"(?<=\d),(?=\d)", ".", listed)
        items = [item for item in re.split(r"[,;\s]+", listed) if item]
        if not all(re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", item, re.ASCII) for item in items):
            raise self.error(name, tr("must be numbers separated by commas or semicolons."))
        return [float(item) for item in items]

    def path(self, name: str) -> Path:
        path = Path(self.algorithm.parameterAsFile(self.parameters, name, self.context))
        self.record(name, path.name)
        return path

    def crs(self, name: str) -> Any:
        """An invalid CRS if none is given."""
        crs = self.algorithm.parameterAsCrs(self.parameters, name, self.context)
        if self.is_set(name) and isinstance(self.value(name), str) and not crs.isValid():
            raise self.error(name, tr("is not a CRS that QGIS knows. Give its EPSG code."))
        if crs.isValid():
            self.record(name, crs.authid() or crs.description())
        return crs

    def point(self, name: str, crs: Any) -> Array | None:
        """A map point, moved into `crs`."""
        if not self.is_set(name):
            return None
        point = self.algorithm.parameterAsPoint(self.parameters, name, self.context, crs)
        if point.isEmpty() or not np.isfinite([point.x(), point.y()]).all():
            raise self.error(
                name, tr("is not a point. Pick it on the map, or type x,y [EPSG:code].")
            )
        self.record(name, f"{point.x():.10g}, {point.y():.10g} {crs.authid()}")
        return np.array([point.x(), point.y()])

    def error(self, name: str, problem: str) -> InputError:
        return InputError(f"'{self.label(name)}' {problem}")
