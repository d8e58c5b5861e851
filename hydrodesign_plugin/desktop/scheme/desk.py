"""The scheme's files: design, open and save them, and make their reports and field packs."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils, QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QMessageBox

from ...errors import HydroDesignError
from ...i18n import tr
from ...monitor import Monitor
from ...workflows.scheme.editing.draft import Draft
from ...workflows.scheme.site_input import MEASURED_LEVELS
from ..runner import Runner
from .editor import Reckoning, SchemeEditor
from .filing import file_name, folder_for_schemes, unused
from .group import SchemeGroup
from .site import with_survey_profile
from .values import SURVEY, Values, terms_in, values_in


def name_of(draft: Draft, path: Path) -> str:
    return draft.settings["NAME"] or path.stem


class Desk(QObject):
    reported = pyqtSignal(list, list)  # errors and warnings
    filed = pyqtSignal()  # the scheme on screen, or the list of alternatives, has changed
    designed = pyqtSignal()
    made = pyqtSignal(object)  # the path of a report or a field pack

    def __init__(self, editor: SchemeEditor, parent: Any) -> None:
        super().__init__(parent)
        self.editor, self.runner = editor, Runner(parent)
        self.group = SchemeGroup(QgsProject.instance())
        self.path: Path | None = None
        self.name = ""
        self._is_closing = False
        self._warnings: list[str] = []  # of the runs since a design began
        self.runner.ended.connect(self._on_run_ended)

    @property
    def values(self) -> Values:
        """Of the scheme on screen: as the project remembers them, or else as its file has them."""
        if self.path is None:
            return {}
        draft = self.editor.settled
        own = values_in(draft, self.path)
        if not (remembered := self.group.schemes.get(self.path)):
            return own | {"NAME": self.name}
        terms = {name: own.get(name) for name in terms_in(remembered, draft)}
        if "RIVER_FLOW" not in remembered:  # it came from a record
            terms.pop("RIVER_FLOW", None)
        return remembered | terms | {"NAME": self.name}

    def design(self, values: Values) -> None:
        if not self.may_leave():
            return
        folder = folder_for_schemes(self.path)
        name, path = unused(folder, values.get("NAME") or tr("Scheme"), ".gpkg")
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            self._fail(
                tr("{folder} cannot be made. Save the project in another folder.", folder=folder)
            )
            return

        def on_found() -> None:
            warnings = self._warnings
            self.open(path, values)
            # The scheme's own warnings come again with each appraisal, while they still hold.
            own = self.editor.saved.warnings if self.editor.saved else ()
            self.reported.emit([], [warning for warning in warnings if warning not in own])
            self.designed.emit()

        def search(**site: Any) -> None:
            parameters = {**values, **site, "NAME": name, "SCHEME": str(path)}
            self.runner.start("designscheme", parameters, (), on_found)

        self._warnings = []
        if SURVEY in values:  # its import has turned the elevations into metres
            with_survey_profile(
                self.runner,
                values,
                lambda points, line: search(
                    PROFILE=points, Z_UNIT=None, ELEVATION_COLUMN=MEASURED_LEVELS
                ),
            )
        else:
            search()

    def open(self, path: Path, values: Values | None = None) -> None:
        """`values` designed it."""
        if not self.may_leave():
            return
        try:
            draft = Draft.open(path, Monitor())
        except HydroDesignError as error:
            self._fail(str(error))
            return
        schemes = self.group.schemes
        self.path, self.name = path, name_of(draft, path)
        schemes[path] = values or schemes.get(path, {})
        self.group.show(path, self.name, schemes, draft.has_map)
        self.editor.open(Reckoning.of(draft, Monitor()))
        self.filed.emit()

    def reopen(self) -> None:
        """The scheme that the project had on screen."""
        if (path := self.group.path) and path.is_file():
            self.open(path)
        elif path:
            self._fail(
                tr(
                    "This project's scheme file is missing: {path}. Put it back and open the "
                    "project again, or press Open and find it.",
                    path=path,
                )
            )
            self.filed.emit()

    def close(self) -> None:
        """It cannot be put off, but edits can still be saved."""
        if self._is_closing:  # events arrive while the question waits
            return
        self._is_closing = True
        self.runner.cancel()
        while not self.may_leave(is_optional=False):
            pass  # the save failed, so ask again
        self._is_closing = False
        self.path, self.name = None, ""
        self.editor.open(None)
        self.filed.emit()

    def forget(self, path: Path) -> None:
        """Take an alternative off the list. Its file stays."""
        self.group.remember({one: its for one, its in self.group.schemes.items() if one != path})
        self.filed.emit()

    def may_leave(self, is_optional: bool = True) -> bool:
        """Whether the scheme on screen has no edits, once the user has saved or discarded them."""
        self.editor.give_up_drag()
        if not self.editor.is_modified:
            return True
        kinds = QMessageBox.StandardButton
        buttons = kinds.Save | kinds.Discard
        answer = QMessageBox.question(
            self.parent(),
            "HydroDesign",
            tr("Save your edits to {name}?", name=self.name),
            buttons | kinds.Cancel if is_optional else buttons,
            kinds.Save,
        )
        if answer == kinds.Save:
            self.save()
        elif answer == kinds.Discard:
            self.editor.revert()
        return not self.editor.is_modified

    def apply(self, values: Values) -> None:
        try:
            self.editor.change(lambda draft: draft.with_settings(terms_in(values, draft)))
        except HydroDesignError as error:
            self._fail(str(error))

    def save(self) -> None:
        draft = self.editor.settled

        def on_saved() -> None:
            self.editor.mark_saved(Reckoning.of(draft, Monitor()))
            self.filed.emit()

        if self.path:
            self._write(self.name, self.path, on_saved)

    def save_as(self, name: str) -> None:
        """The first file stays as it was last saved."""
        if self.path is None:
            return
        name, path = unused(self.path.parent, name, ".gpkg")
        values = self.group.schemes.get(self.path)

        def on_saved() -> None:
            self.editor.revert()
            self.open(path, values)

        self._write(name, path, on_saved)

    def make_report(self) -> None:
        if self.path and (scheme := self._snapshot(self.name)):
            page = self.path.with_name(tr("{name} - report", name=file_name(self.name)) + ".html")
            parameters = {"SCHEME": scheme, "REPORT": str(page)}
            self.runner.start("checkscheme", parameters, (), lambda: self.made.emit(page))

    def make_field_pack(self) -> None:
        """In a new folder, since an earlier pack may hold what was found at its stakes."""
        if self.path and (scheme := self._snapshot(self.name)):
            _, folder = unused(self.path.parent, tr("{name} - field pack", name=self.name))
            parameters = {"SCHEME": scheme, "TITLE": self.name, "FOLDER": str(folder)}
            self.runner.start("fieldpack", parameters, (), lambda: self.made.emit(folder))

    def _fail(self, text: str) -> None:
        self.reported.emit([text], [])

    def _on_run_ended(self, errors: list[str], warnings: list[str]) -> None:
        self._warnings = self._warnings + warnings
        if errors:
            self.reported.emit(errors, warnings)

    def _write(self, name: str, path: Path, on_saved: Callable[[], None]) -> None:
        """Through Check a scheme, whose writer can replace a file that is on the map."""
        if scheme := self._snapshot(name):
            parameters = {"SCHEME": scheme, "NEW_SCHEME": str(path)}
            self.runner.start("checkscheme", parameters, (), on_saved, waits=True)

    def _snapshot(self, name: str) -> str:
        """A temporary scheme file of what is on screen; empty if that cannot be built."""
        path = Path(
            QgsProcessingUtils.generateTempFilename(self.path.name if self.path else "scheme.gpkg")
        )
        try:
            self.editor.settled.with_settings({"NAME": name}).appraise(Monitor()).save(path)
        except HydroDesignError as error:
            self._fail(str(error))
            return ""
        return str(path)
