"""A study: its settings and outputs, and the workflow that leads from one to the other."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from .outputs import Output
from .results import Results, plain_value
from .settings import Settings


@dataclass(frozen=True)
class Study:
    id: str  # of the Processing algorithm, and of the command
    title: str
    help: tuple[str, ...]  # paragraphs; the first is a summary
    settings: type[Settings]
    outputs: Sequence[Output]
    workflow: Callable[[Any, Monitor], Results]  # its name is that of the Python function
    needs_qgis: bool = False  # to write its outputs, so that it has no other door

    def output(self, name: str) -> Any:
        return {output.name: output for output in self.outputs}[name]

    def run(self, settings: Settings, monitor: Monitor) -> Results:
        settings.check(monitor)
        try:
            results = self.workflow(settings, monitor)
        finally:
            monitor.end()
        figures = {name: plain_value(value) for name, value in results.figures.items()}
        return replace(results, figures=figures)


def out_of_memory() -> InputError:
    """What a door tells its user in place of a MemoryError."""
    return InputError(tr("The computer ran out of memory. Use a smaller area or larger cells."))
