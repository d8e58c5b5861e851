"""The site of the next design: its river or survey, and its village."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QMenu

from ...arrays import Array
from ...i18n import tr
from ...report.canvas import BLUE, INK
from ...scheme.model.dem_site import DemSite
from ...terrain.lines import smooth_cell_path
from ...workflows.scheme.editing.draft import Draft
from ..overlay import PointPicker
from ..runner import Runner
from .all_settings import AllSettings
from .filing import folder_for_schemes
from .form import SchemeForm
from .plan import MapSketch, crs_of
from .values import PLACES, SITE, SURVEY, SURVEY_CRS, Values, point_in, point_text

_RIVER_WIDTH = 1.5  # pixels; a wider line hides the marks and labels of the map


def with_survey_profile(runner: Runner, values: Values, then: Callable[[Any, Any], None]) -> None:
    """`then` gets the profile's points and its line, as layers."""
    reading = {
        "INPUT": values[SURVEY],
        "CRS": crs_of(values[SURVEY_CRS]) if SURVEY_CRS in values else None,
        "Z_UNIT": values.get("Z_UNIT"),
    }

    def find_profile(points: Any) -> None:
        runner.start("surveyprofile", {"INPUT": points}, ("OUTPUT", "LINE"), then)

    runner.start("importsurvey", reading, ("OUTPUT",), find_profile)


def _river_of(draft: Draft) -> tuple[Array | None, float]:
    """Its points and its length, as they were shown when it was picked.

    A scheme keeps a traced river as the centres of its cells, whose zigzag is too long.
    """
    site = draft.stored.site
    if isinstance(site, DemSite):
        in_cell = np.array(site.grid.frame.to_cell(draft.river)) % 1
        if np.allclose(in_cell, 0.5, atol=0.01):
            line = smooth_cell_path(draft.river)
            return line, float(site.metric.chainage(line)[-1])
    return draft.river if draft.has_map else None, site.river.length


class SiteChooser(QObject):
    """It works the form's buttons, and traces the river again when the ground changes."""

    began = pyqtSignal()  # to read a site, so that earlier messages no longer hold
    reported = pyqtSignal(list, list)  # errors, and what was read and left out
    changed = pyqtSignal()  # its sketches, its hint, or whether there is a site

    def __init__(self, form: SchemeForm, canvas: Any, parent: Any) -> None:
        super().__init__(parent)
        self.form, self.picker, self.runner = form, PointPicker(canvas), Runner(self)
        self.river: MapSketch | None = None
        self.hint = ""  # while points are being picked
        self.dialog: AllSettings | None = None
        self._clicks: list[MapSketch] = []
        surveys = QMenu(form)
        surveys.addAction(tr("Points or a field book…"), lambda: self._choose_file(SURVEY))
        surveys.addAction(
            tr("A table of chainage and elevation…"), lambda: self._choose_file("PROFILE")
        )
        form.load_survey.setMenu(surveys)
        form.pick_river.clicked.connect(self._pick_river)
        form.pick_village.clicked.connect(self._pick_village)
        form.all_settings.clicked.connect(self._open_dialog)
        form.ground_changed.connect(self._read_site)
        self.runner.ended.connect(self.reported)
        self.runner.noted.connect(self._on_notes)
        self.picker.marked.connect(self._mark)
        self.picker.deactivated.connect(self._stop_picking)
        self.take({}, None)

    @property
    def is_chosen(self) -> bool:
        return bool(self.form.values().keys() & {"START", "RIVER", "PROFILE", SURVEY})

    def sketches(self) -> list[MapSketch]:
        found = [self.river] if self.river else []
        if isinstance(village := self.form.values().get("VILLAGE"), str):
            point, crs = point_in(village)
            found.append(MapSketch(np.array([point]), crs, INK, tr("Village")))
        return found + self._clicks

    def take(self, values: Values, draft: Draft | None) -> None:
        """Those of a scheme that has been opened."""
        self.runner.cancel()
        self.picker.stop()
        self.form.set_values(values)
        self._show_nothing()
        if draft:
            points, length = _river_of(draft)
            self._show_river(points, crs_of(draft.crs), length, draft.stored.site.river.drop)

    def set_reach(self, start: Any, end: Any) -> None:
        """Between two points in the canvas's CRS."""
        self._set_site({"START": self._text_of(start), "END": self._text_of(end)})

    def set_file(self, kind: str, path: Path) -> None:
        """`kind` is SURVEY or PROFILE."""
        cleared = dict.fromkeys(("Z_UNIT", *PLACES))
        self._set_site({kind: str(path), "INTAKE_AT_TOP": kind == SURVEY, **cleared})

    def dispose(self) -> None:
        self.runner.cancel()
        self.picker.stop()
        self.picker.deleteLater()
        if self.dialog:
            self.dialog.reject()

    def _set_site(self, values: Values) -> None:
        self.form.change(
            {**dict.fromkeys((*SITE, "INTAKE", "INTAKE_AT_TOP", "POWERHOUSE")), **values}
        )
        self._read_site()

    def _read_site(self) -> None:
        values = self.form.values()
        self.runner.cancel()
        self._show_nothing()
        if self.is_chosen:
            self.began.emit()
        if SURVEY in values:
            with_survey_profile(self.runner, values, lambda points, line: self._show_line(line))
        elif values.keys() >= {"DEM", "START", "END"}:
            self.runner.start("riverprofile", values, ("LINE",), self._show_line)

    def _on_notes(self, notes: list[str]) -> None:
        if SURVEY in self.form.values():
            self.reported.emit([], notes)

    def _show_nothing(self) -> None:
        values, self.river = self.form.values(), None
        text = tr("No river is picked yet.") if not self.is_chosen else ""
        if isinstance(source := values.get(SURVEY) or values.get("PROFILE"), str):
            text = Path(source.partition("|")[0]).name
        self.form.site_text.setText(text)
        self.changed.emit()

    def _show_line(self, layer: Any) -> None:
        line = next(layer.getFeatures())
        points = np.array([(vertex.x(), vertex.y()) for vertex in line.geometry().vertices()])
        self._show_river(points, layer.crs(), line["length_m"], line["drop_m"])

    def _show_river(self, points: Array | None, crs: Any, length: float, drop: float) -> None:
        self.river = None if points is None else MapSketch(points, crs, BLUE, width=_RIVER_WIDTH)
        self.form.site_text.setText(
            tr("The river falls {drop:,.1f} m in {length:,.0f} m.", drop=drop, length=length)
        )
        self.changed.emit()

    def _choose_file(self, kind: str) -> None:
        folder = str(folder_for_schemes(None))
        if path := QFileDialog.getOpenFileName(self.form, tr("Load a survey"), folder)[0]:
            self.set_file(kind, Path(path))

    def _pick_river(self) -> None:
        if self.form.dem.value() is None:
            self.form.site_text.setText(tr("Add a DEM to the map first, or load a survey."))
        else:
            self._pick(
                2, self.set_reach, tr("Click two points on the river. A right click gives up.")
            )

    def _pick_village(self) -> None:
        def set_village(point: Any) -> None:
            self.form.change({"VILLAGE": None if point is None else self._text_of(point)})
            self.changed.emit()

        if "VILLAGE" in self.form.values():
            set_village(None)
        else:
            self._pick(1, set_village, tr("Click the village. A right click gives up."))

    def _pick(self, count: int, on_picked: Callable[..., None], hint: str) -> None:
        self.picker.pick(count, on_picked)
        self.hint, self._clicks = hint, []
        self.changed.emit()

    def _mark(self, point: Any) -> None:
        self._clicks.append(MapSketch(np.array([tuple(point)]), self._canvas_crs(), BLUE))
        self.changed.emit()

    def _stop_picking(self) -> None:
        self.hint, self._clicks = "", []
        self.changed.emit()

    def _canvas_crs(self) -> Any:
        return self.picker.canvas().mapSettings().destinationCrs()

    def _text_of(self, point: Any) -> str:
        return point_text(point.x(), point.y(), self._canvas_crs())

    def _open_dialog(self) -> None:
        if self.dialog is None:
            self.dialog = AllSettings(self.form.values(), self.picker.canvas(), self.form)
            self.dialog.finished.connect(self._close_dialog)
        self.dialog.show()
        self.dialog.raise_()

    def _close_dialog(self, is_accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        if dialog and is_accepted:
            changes = dialog.changes()
            if any(
                changes.get(name) for name in SITE
            ):  # one way to give the site clears the others
                is_reach = changes.keys() & {"START", "END"}
                others = (name for name in SITE if not (is_reach and name in ("START", "END")))
                changes = dict.fromkeys(others) | changes
            self.form.change(changes)
            if changes.keys() & {*SITE, "DEM", "Z_UNIT"}:
                self._read_site()
            self.changed.emit()
        if dialog:
            dialog.deleteLater()
