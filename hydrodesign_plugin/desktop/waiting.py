"""Run algorithms one after another behind a progress window, while QGIS keeps drawing."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEventLoop, Qt
from qgis.PyQt.QtWidgets import QProgressDialog

from ..errors import CancelledError, HydroDesignError
from ..i18n import tr
from .runner import Runner

_WIDTH = 26  # in lines of text


class WaitingWindow(QProgressDialog):
    def __init__(self, title: str, parent: Any) -> None:
        super().__init__(tr("Preparing the ground…"), tr("Cancel"), 0, 100, parent)
        self.setWindowTitle(title)
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setAutoReset(False)  # each algorithm fills the bar again
        self.setMinimumWidth(_WIDTH * self.fontMetrics().height())
        self._runner, self._loop, self._problems = Runner(self), QEventLoop(self), ""
        self._runner.progressed.connect(lambda percent: self.setValue(int(percent)))
        self._runner.reported.connect(self._end)
        self.canceled.connect(self._runner.cancel)
        self.canceled.connect(self._loop.quit)
        self.show()
        QgsApplication.processEvents()

    def run(self, algorithm: str, **parameters: Any) -> None:
        """Returns when the algorithm has succeeded."""
        definition = QgsApplication.processingRegistry().algorithmById(f"hydrodesign:{algorithm}")
        self.setLabelText(f"{definition.displayName()}…")
        successes = []
        if not self.wasCanceled():
            self._runner.start(algorithm, parameters, (), lambda: successes.append(algorithm))
            self._loop.exec()
        if self.wasCanceled():
            raise CancelledError
        if not successes:
            raise HydroDesignError(self._problems)

    def _end(self, problems: str) -> None:
        self._problems = problems
        self._loop.quit()
