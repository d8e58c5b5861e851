"""Run a study without QGIS, and hand over what it found."""

from __future__ import annotations

import json
import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..i18n import tr
from ..monitor import Monitor, Note
from ..report.page import render
from ..workflows.core.outputs import FigureOutput, LayerOutput, RasterOutput
from ..workflows.core.study import Study, out_of_memory
from .frames import data_frame
from .reading.door import FileDoor, file_and_layer
from .saving import save_frame, save_raster, staging
from .signatures import attribute_name

LOG = logging.getLogger("hydrodesign")
_SUMMARY = "figures.json"


def logging_monitor() -> Monitor:
    def log(note: Note) -> None:
        LOG.log(logging.WARNING if note.is_warning else logging.INFO, "%s", note.text)

    return Monitor(on_note=log)


class StudyResult:
    """What a study found. Each output is also an attribute, with its name in lower case."""

    def __init__(self, study: Study, values: Mapping[str, Any]) -> None:
        """Run `study` with these settings, whose names are in lower case."""
        self._study, self._monitor = study, logging_monitor()
        self._settings = study.settings(FileDoor(values))
        self._inputs = input_paths(values)
        try:
            self._results = results = study.run(self._settings, self._monitor)
        except MemoryError as error:
            raise out_of_memory() from error
        for output in study.outputs:
            name, attribute = output.name, attribute_name(output.name)
            if isinstance(output, FigureOutput):
                setattr(self, attribute, results.figures.get(name))
            elif isinstance(output, RasterOutput):
                setattr(self, attribute, results.rasters.get(name))
            elif isinstance(output, LayerOutput):
                layer = results.layers.get(name)
                setattr(self, attribute, data_frame(layer, output) if layer else None)

    @property
    def figures(self) -> dict[str, Any]:
        """The single values, by name. Each is None where it does not apply."""
        names = (one.name for one in self._study.outputs if isinstance(one, FigureOutput))
        return {name.lower(): self._results.figures.get(name) for name in names}

    @property
    def warnings(self) -> list[str]:
        return [note.text for note in self._monitor.notes if note.is_warning]

    @property
    def notes(self) -> list[str]:
        """What was read and done."""
        return [note.text for note in self._monitor.notes if not note.is_warning]

    def report(self) -> str:
        """The self-contained HTML report."""
        if self._results.report is None:
            raise InputError(tr("{study} makes no report.", study=self._study.title))
        return render(self._results.report(), self._settings.listed(), self._monitor.notes)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write a file for each layer and raster, with `report.html` and `figures.json`.

        They replace the files of an earlier run of the same study, and no other file.
        """
        folder = Path(folder)
        earlier = self._files_of_earlier_run(folder)
        with staging(folder, self._inputs, replaceable=earlier) as scratch:
            for name in self._results.layers:
                save_frame(getattr(self, attribute_name(name)), scratch, name.lower())
            for name, raster in self._results.rasters.items():
                save_raster(raster, scratch / f"{name.lower()}.tif")
            for name, write in self._results.files.items():
                write(scratch / f"{name.lower()}.{self._study.output(name).suffix}")
            if self._results.report:
                (scratch / "report.html").write_text(self.report(), encoding="utf-8")
            files = sorted([_SUMMARY, *(path.name for path in scratch.iterdir())])
            summary = {"study": self._study.id, "files": files, "warnings": self.warnings}
            text = json.dumps({**self.figures, **summary}, indent=2)
            (scratch / _SUMMARY).write_text(text + "\n", encoding="utf-8")

    def _files_of_earlier_run(self, folder: Path) -> set[str]:
        try:
            summary = json.loads((folder / _SUMMARY).read_text(encoding="utf-8"))
            return set(summary["files"]) if summary["study"] == self._study.id else set()
        except (OSError, ValueError, LookupError, TypeError):  # there is none, or it is not ours
            return set()

    def __repr__(self) -> str:
        return f"<{self._study.title}: {self.figures}, {len(self.warnings)} warning(s)>"


def input_paths(values: Mapping[str, Any]) -> list[Path]:
    """The files that settings name, which no output may replace."""
    named = (value for value in values.values() if isinstance(value, (str, os.PathLike)))
    return [path.resolve() for path, _ in map(file_and_layer, named) if os.path.isfile(path)]
