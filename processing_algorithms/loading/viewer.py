"""Our reports in Processing's Results Viewer, which offers no way to name its entries.

So its `addResult` is wrapped while the plugin is loaded. That also mends the batch dialog of QGIS
3.22, which calls it without the time that it needs, and then never ends its run.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any


class ResultsViewer:
    def __init__(self) -> None:
        self._list: Any = None
        self._names: dict[str, Callable[[], str]] = {}  # by the path of a report

    def attach(self) -> None:
        from processing.core.ProcessingResults import resultsList

        self._list = resultsList
        self._list.addResult = self._add

    def detach(self) -> None:
        if self._list is not None:
            vars(self._list).pop("addResult", None)
        self._list, self._names = None, {}

    def expect(self, path: str, name: Callable[[], str]) -> None:
        if self._list is not None:
            self._names[path] = name

    def entries(self) -> list[tuple[str, str]]:
        """The name and the path of each."""
        listed = [] if self._list is None else self._list.getResults()
        return [(one.name, one.filename) for one in listed]

    def _add(self, icon: Any, name: str, timestamp: Any = None, result: str = "") -> None:
        name = self._names.pop(result, lambda: name)()
        type(self._list).addResult(self._list, icon, name, timestamp or time.localtime(), result)


VIEWER = ResultsViewer()
