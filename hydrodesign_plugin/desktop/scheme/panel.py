"""The dock: its buttons and pages, and what joins them to the map and the project."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QSize, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import (
    QDockWidget,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QInputDialog,
    QLabel,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QTabBar,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from ...i18n import tr
from ..manual.opening import open_manual
from .comparison import ComparisonPage
from .desk import Desk
from .editor import SchemeEditor
from .filing import folder_for_schemes, unused
from .form import SchemeForm
from .keys import UndoKeys
from .plan import DragTool, PlanView
from .section import SectionView
from .site import SiteChooser
from .summary import SummaryView

SITE_PAGE, ROUTE_PAGE, COMPARE_PAGE = range(3)
_FRAME = 5  # lines of text: the height of the title, the buttons and the hint
_HEIGHT_SHARE = 0.39  # of the window, at first
_SUMMARY_WIDTH = 18  # at most, in lines of text


class SchemePanel(QDockWidget):
    def __init__(self, canvas: Any, parent: Any = None) -> None:
        super().__init__(parent)
        self.setObjectName("HydroDesignSchemePanel")
        self.canvas, self.editor, self.form = canvas, SchemeEditor(self), SchemeForm()
        self.desk, self.site = Desk(self.editor, self), SiteChooser(self.form, canvas, self)
        self.section, self.summary = SectionView(self.editor), SummaryView(self.editor)
        self.comparison, self.plan = ComparisonPage(self.desk), PlanView(canvas, self.editor)
        self.tool, self._keys = DragTool(self.plan), UndoKeys(self.editor)
        self.tabs, self.pages, self.toolbar = QTabBar(), QStackedWidget(), QToolBar()
        self.hint, self.progress, self.stop = QLabel(), QProgressBar(), QPushButton(tr("Cancel"))
        self._group_check = QTimer(self)  # it waits, since a group that is dragged is also removed
        self._group_check.setSingleShot(True)
        self._is_faded = False
        self._add_actions()
        self._arrange()
        self._connect()
        self._refresh()

    def present(self) -> None:
        """Show the panel, with the project's scheme."""
        self.show()
        self.raise_()
        if self.desk.path is None:
            self.desk.reopen()
        self._take_map()

    def dispose(self) -> None:
        project = QgsProject.instance()
        project.cleared.disconnect(self._on_cleared)
        project.layerTreeRoot().removedChildren.disconnect(self._on_tree_changed)
        self._group_check.stop()
        self.desk.close()
        for part in (self.site, self.editor.worker, self.comparison.worker):
            part.dispose()
        self.blockSignals(True)
        self.canvas.unsetMapTool(self.tool)
        self.tool.deleteLater()
        self.canvas.scene().removeItem(self.plan)

    def dock_in(self, window: Any) -> None:
        """Under the map. Left to Qt, it would take most of a small screen."""
        window.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self)
        height = max(
            self.form.sizeHint().height() + _FRAME * self.fontMetrics().height(),
            int(_HEIGHT_SHARE * window.height()),
        )
        window.resizeDocks([self], [height], Qt.Orientation.Vertical)

    def _add_actions(self) -> None:
        def add(icon: str, text: str, slot: Callable[[], Any], is_named: bool = False) -> Any:
            action = self.toolbar.addAction(QgsApplication.getThemeIcon(f"/{icon}.svg"), text)
            action.triggered.connect(lambda: slot())
            if is_named:
                button = self.toolbar.widgetForAction(action)
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            return action

        desk, editor = self.desk, self.editor
        self.open = add("mActionFileOpen", tr("Open a saved scheme"), self._choose_scheme)
        self.save = add("mActionFileSave", tr("Save the scheme"), desk.save)
        self.save_as = add("mActionFileSaveAs", tr("Save as an alternative…"), self._choose_name)
        self.toolbar.addSeparator()
        self.undo = add("mActionUndo", tr("Undo (Ctrl+Z)"), editor.undo)
        self.redo = add("mActionRedo", tr("Redo"), editor.redo)
        self.drag = add("mActionVertexTool", tr("Drag the scheme on the map"), self._take_map)
        self.zoom = add("mActionZoomToLayer", tr("Zoom to the scheme"), self._zoom)
        self.toolbar.addSeparator()
        self.report = add("mActionNewReport", tr("Report"), desk.make_report, True)
        self.pack = add("mActionSharingExport", tr("Field pack"), desk.make_field_pack, True)
        self.help = add("mActionHelpContents", tr("Help"), lambda: open_manual("panel"))
        self.drag.setCheckable(True)
        self.tool.setAction(self.drag)

    def _arrange(self) -> None:
        line, scroll, middle = self.fontMetrics().height(), QScrollArea(), QHBoxLayout()
        scroll.setWidget(self.form)
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        pages = (tr("Site"), scroll), (tr("Route"), self.section), (tr("Compare"), self.comparison)
        for title, page in pages:
            self.tabs.addTab(title)
            self.pages.addWidget(page)
        self.tabs.setDrawBase(False)
        self.tabs.setUsesScrollButtons(False)
        self.toolbar.setIconSize(QSize(line + 3, line + 3))
        middle.addWidget(self.pages, 2)
        middle.addWidget(self.summary, 1)
        self.hint.setWordWrap(True)
        self.hint.setTextFormat(Qt.TextFormat.PlainText)
        top, foot, whole = QHBoxLayout(), QHBoxLayout(), QVBoxLayout()
        top.addWidget(self.tabs)
        top.addWidget(self.toolbar, 1)
        foot.addWidget(self.hint, 1)
        foot.addWidget(self.progress, 1)
        foot.addWidget(self.stop)
        whole.setContentsMargins(3, 0, 3, 2)
        whole.setSpacing(2)
        whole.addLayout(top)
        whole.addLayout(middle, 1)
        whole.addLayout(foot)
        self.setWidget(QWidget())
        self.widget().setLayout(whole)

    def _connect(self) -> None:
        editor, desk, project = self.editor, self.desk, QgsProject.instance()
        self.form.design.clicked.connect(self._design)
        self.form.apply.clicked.connect(self._apply)
        self.comparison.save_as.clicked.connect(self._choose_name)
        for runner in (desk.runner, self.site.runner):
            runner.busy.connect(self._on_busy)
            runner.progressed.connect(self._show_progress)
            self.stop.clicked.connect(runner.cancel)
        self.site.reported.connect(self._on_site_read)
        desk.reported.connect(self._add_messages)
        desk.designed.connect(self._zoom)
        desk.made.connect(self._open_result)
        editor.opened.connect(self._on_opened)
        editor.stepped.connect(self._on_step)
        editor.moved.connect(self._on_move)
        editor.appraised.connect(self.plan.redraw)
        editor.pointed.connect(self.plan.set_cursor)
        self.site.began.connect(self.summary.clear_messages)
        for signal in (self.site.changed, self.comparison.changed, desk.filed):
            signal.connect(self._refresh)
        self.tabs.currentChanged.connect(self._on_page)
        self.visibilityChanged.connect(self._on_visibility)
        self.installEventFilter(self._keys)
        self.tool.activated.connect(lambda: self.canvas.installEventFilter(self._keys))
        self.tool.deactivated.connect(lambda: self.canvas.removeEventFilter(self._keys))
        self._group_check.timeout.connect(self._check_group)
        project.cleared.connect(self._on_cleared)
        project.layerTreeRoot().removedChildren.connect(self._on_tree_changed)

    def _refresh(self) -> None:
        editor, desk, page = self.editor, self.desk, self.tabs.currentIndex()
        is_running = desk.runner.is_running or self.site.runner.is_running
        has_scheme, is_idle = editor.draft is not None, not desk.runner.is_running
        title = desk.name + " *" * editor.is_modified if has_scheme else tr("Scheme panel")
        self.setWindowTitle(f"HydroDesign: {title}")
        for one in (self.save_as, self.comparison.save_as, self.report, self.pack, self.form.apply):
            one.setEnabled(has_scheme and is_idle)
        for one in (self.open, self.form, self.comparison):
            one.setEnabled(is_idle)
        self.save.setEnabled(editor.is_modified and is_idle)
        self.undo.setEnabled(editor.can_undo)
        self.redo.setEnabled(editor.can_redo)
        self.drag.setEnabled(self.plan.crs is not None)
        self.zoom.setEnabled(has_scheme)
        self.progress.setVisible(is_running)
        self.stop.setVisible(is_running)
        self.hint.setText(tr("Working…") if is_running else self.site.hint or self._advice(page))
        self._share_width()
        others = self.comparison.sketches if page == COMPARE_PAGE and has_scheme else []
        self.plan.show_sketches(self.site.sketches() if page == SITE_PAGE else others)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _share_width(self) -> None:
        """In a narrow panel, the summary gives way to the form unless it has a message."""
        page, summary, line = self.tabs.currentIndex(), self.summary, self.fontMetrics().height()
        room = _SUMMARY_WIDTH * line
        if page == SITE_PAGE:
            room = min(room, self.width() - self.form.minimumSizeHint().width() - line)
        summary.setMaximumWidth(max(room, summary.minimumWidth()))
        if page == COMPARE_PAGE:
            summary.setVisible(bool(summary.errors))
        else:
            summary.setVisible(room >= summary.minimumWidth() or summary.has_messages)

    def _advice(self, page: int) -> str:
        if page == COMPARE_PAGE:
            return tr("Each design, and each alternative that you save, is listed here.")
        if page == ROUTE_PAGE and self.editor.draft:
            return tr("Drag a point. Double-click to add a bend; right-click to remove one.")
        if self.site.is_chosen:
            return tr("Give the demand and the flow, and design the scheme.")
        return tr("Choose a DEM, then pick a river with two clicks on the map.")

    def _design(self) -> None:
        if self.site.is_chosen:
            self.summary.clear_messages()
            self.site.runner.cancel()
            self.desk.design(self.form.values())
        else:
            self._add_messages([tr("Pick a river or load a survey first.")], ())

    def _apply(self) -> None:
        self.summary.clear_messages()
        self.desk.apply(self.form.values())
        if not self.summary.errors:
            self.tabs.setCurrentIndex(ROUTE_PAGE)

    def _choose_scheme(self) -> None:
        folder, kinds = str(folder_for_schemes(self.desk.path)), "GeoPackage (*.gpkg)"
        if path := QFileDialog.getOpenFileName(self, self.open.text(), folder, kinds)[0]:
            self.summary.clear_messages()
            self.desk.open(Path(path))
            self._zoom()

    def _choose_name(self) -> None:
        if self.desk.path:
            offer, _ = unused(self.desk.path.parent, self.desk.name, ".gpkg")
            name, is_accepted = QInputDialog.getText(
                self, "HydroDesign", tr("Name of the alternative"), text=offer
            )
            if is_accepted:
                self.desk.save_as(name.strip() or offer)

    def _take_map(self) -> None:
        if self.plan.crs is not None and self.isVisible():
            self.canvas.setMapTool(self.tool)
        else:
            self.canvas.unsetMapTool(self.tool)
        self.drag.setChecked(self.canvas.mapTool() is self.tool)

    def _zoom(self) -> None:
        self.section.show_whole()
        self.plan.zoom_to_scheme()

    def _on_opened(self) -> None:
        has_scheme = self.editor.draft is not None
        self.site.take(self.desk.values, self.editor.draft)
        self.summary.name = self.desk.name
        self.summary.clear_messages()
        if not has_scheme or self.tabs.currentIndex() != COMPARE_PAGE:
            self.tabs.setCurrentIndex(ROUTE_PAGE if has_scheme else SITE_PAGE)
        self._take_map()

    def _on_move(self) -> None:
        self.plan.redraw()
        if not self._is_faded:
            self._fade()

    def _fade(self) -> None:
        self._is_faded = self.editor.is_modified and self.isVisible()
        self.desk.group.fade(self._is_faded)

    def _on_step(self) -> None:
        self._fade()
        self.summary.clear_messages(keeps_warnings=True)
        self._refresh()

    def _on_page(self, page: int) -> None:
        self.pages.setCurrentIndex(page)
        self._refresh()

    def _on_visibility(self, is_visible: bool) -> None:
        self.plan.setVisible(is_visible)
        self._fade()
        if not self.isVisible():
            self.site.picker.stop()
            self.canvas.unsetMapTool(self.tool)

    def _on_busy(self, is_busy: bool) -> None:
        self.progress.reset()
        self._refresh()

    def _show_progress(self, percent: float) -> None:
        self.progress.setValue(int(percent))

    def _add_messages(self, errors: Sequence[str], warnings: Sequence[str]) -> None:
        self.summary.add_messages(errors, warnings)
        self._refresh()

    def _on_site_read(self, errors: Sequence[str], notes: Sequence[str]) -> None:
        self.summary.add_notes(notes)
        self._add_messages(errors, ())

    def _open_result(self, path: Path) -> None:
        self.summary.clear_messages(keeps_warnings=True)
        self.summary.add_notes([tr("Saved as {path}", path=path)])
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))

    def _on_cleared(self) -> None:
        """The next project brings the panel back, if it has a scheme."""
        had_scheme = self.desk.path is not None
        self.desk.close()
        if had_scheme:
            self.hide()

    def _on_tree_changed(self, *_: object) -> None:
        self._group_check.start(0)

    def _check_group(self) -> None:
        if self.desk.path and self.desk.group.node is None:
            self.desk.close()
