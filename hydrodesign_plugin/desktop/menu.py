"""HydroDesign's menu and toolbar button."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProcessingException, QgsProject
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QAction

from ..errors import CancelledError, HydroDesignError
from ..i18n import tr
from ..shipped import FORMS
from .installer import InstallerDialog
from .manual.opening import open_manual
from .panel import Panel
from .sample import SAMPLE_PROJECT, VALLEY_PROJECT, Run, build_sample, build_valley
from .scheme.group import SchemeGroup
from .scheme.panel import SchemePanel
from .waiting import WaitingWindow

_MENU = "&HydroDesign"


class Menu:
    def __init__(self, iface: Any, icon: str) -> None:
        self.iface = iface
        self.panel: Panel | None = None
        self.scheme_panel: SchemePanel | None = None
        self._dialogs: list[Any] = []  # Python would destroy an open one that nothing holds
        self.actions = []
        for text, slot in (
            (tr("Scheme panel"), self.show_scheme_panel),
            (tr("Design a scheme"), self.design_scheme),
            (tr("Penstock panel"), self.show_panel),
            (tr("Open the sample project"), self.open_sample),
            (tr("Open the made-up valley"), self.open_valley),
            (tr("Blank field books"), self.open_forms),
            (tr("Check installation"), self.check_installation),
            (tr("Help"), open_manual),
        ):
            action = QAction(text, iface.mainWindow())
            action.triggered.connect(lambda _=False, slot=slot: slot())
            iface.addPluginToMenu(_MENU, action)
            self.actions.append(action)
        self._panel_action = self.actions[0]
        self._panel_action.setIcon(QIcon(icon))
        iface.addToolBarIcon(self._panel_action)
        self._help_action = QAction(QIcon(icon), "HydroDesign", iface.mainWindow())
        self._help_action.triggered.connect(lambda: open_manual())
        iface.pluginHelpMenu().addAction(self._help_action)
        iface.projectRead.connect(self._reopen_scheme)

    def remove(self) -> None:
        self.iface.projectRead.disconnect(self._reopen_scheme)
        self.iface.pluginHelpMenu().removeAction(self._help_action)
        self._help_action.deleteLater()
        self.iface.removeToolBarIcon(self._panel_action)
        for action in self.actions:
            self.iface.removePluginMenu(_MENU, action)
            action.deleteLater()
        for panel in (self.panel, self.scheme_panel):
            if panel:
                panel.dispose()
                self.iface.removeDockWidget(panel)
                panel.deleteLater()

    def show_scheme_panel(self) -> None:
        if self.panel:  # first: side by side, even for a moment, they would widen the window
            self.panel.hide()
        if self.scheme_panel is None:
            self.scheme_panel = SchemePanel(self.iface.mapCanvas(), self.iface.mainWindow())
            self.scheme_panel.dock_in(self.iface.mainWindow())
        self.scheme_panel.present()

    def _reopen_scheme(self) -> None:
        if SchemeGroup(QgsProject.instance()).node is not None:
            self.show_scheme_panel()

    def design_scheme(self) -> None:
        from qgis import processing

        self._dialogs.append(processing.createAlgorithmDialog("hydrodesign:designscheme"))
        self._dialogs[-1].show()  # not modal, because its points are picked on the map

    def show_panel(self) -> None:
        if self.scheme_panel:
            self.scheme_panel.hide()
        if self.panel is None:
            self.panel = Panel(self.iface.mapCanvas(), self.iface.mainWindow())
            self.iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.panel)
        self.panel.show()
        self.panel.raise_()

    def check_installation(self) -> None:
        self._dialogs.append(InstallerDialog(self.iface.mainWindow()))
        self._dialogs[-1].show()

    def open_forms(self) -> None:
        """Copies are opened, as an update of the plugin deletes what was saved in its folder."""
        folder = Path(QgsApplication.qgisSettingsDirPath()) / "hydrodesign-forms"
        try:
            folder.mkdir(exist_ok=True)
            for form in FORMS.iterdir():
                if not (folder / form.name).exists():  # it may have been filled in
                    shutil.copyfile(form, folder / form.name)
        except OSError:
            folder = FORMS
        self.iface.messageBar().pushInfo(
            "HydroDesign", tr("The forms are in {folder}", folder=folder)
        )
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(folder)))

    def open_sample(self) -> None:
        self._open(Path("real-ground", SAMPLE_PROJECT), build_sample)

    def open_valley(self) -> None:
        self._open(Path("made-up-valley", VALLEY_PROJECT), build_valley)

    def _open(self, name: Path, build: Callable[[Path, Run], None]) -> None:
        """A sample is made once, in the user's profile, so that their changes to it are kept."""
        project = Path(QgsApplication.qgisSettingsDirPath()) / "hydrodesign-sample" / name
        if not project.exists():
            window = WaitingWindow(tr("Making the sample"), self.iface.mainWindow())
            try:
                build(project.parent, window.run)
            except CancelledError:
                return
            except (HydroDesignError, ImportError, OSError, QgsProcessingException) as error:
                self.iface.messageBar().pushCritical(
                    "HydroDesign", tr("The sample could not be made: {error}", error=error)
                )
                return
            finally:
                window.hide()
                window.deleteLater()
        # On its own, addProject would drop unsaved changes without a question.
        if self.iface.newProject(promptToSaveFlag=True):
            self.iface.addProject(str(project))
