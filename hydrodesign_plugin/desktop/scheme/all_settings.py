"""Every parameter of Design a scheme, with Processing's own widgets. It runs nothing."""

from __future__ import annotations

from typing import Any
from unicodedata import normalize

from qgis.core import NULL, QgsApplication, QgsProcessingContext, QgsProject
from qgis.gui import (
    QgsFilterLineEdit,
    QgsGui,
    QgsProcessingGui,
    QgsProcessingParameterWidgetContext,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...i18n import tr
from ..boxes import FewDecimals, WheelGuard
from .values import Values


def _plain(text: str) -> str:
    """Small letters with no accents, so that "maxima" finds "Máxima"."""
    return normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


class AllSettings(QDialog):
    """It is not modal, because its points are picked on the map."""

    def __init__(self, values: Values, canvas: Any, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("All settings of the scheme"))
        self._algorithm = QgsApplication.processingRegistry().createAlgorithmById(
            "hydrodesign:designscheme"
        )
        self._context, surroundings = QgsProcessingContext(), QgsProcessingParameterWidgetContext()
        self._context.setProject(QgsProject.instance())
        surroundings.setProject(QgsProject.instance())
        surroundings.setMapCanvas(canvas)
        self.wrappers = {}
        self.finder = QgsFilterLineEdit()
        self._labelled: list[tuple[str, Any]] = []  # each widget, after its label in plain letters
        rows = QVBoxLayout()
        for parameter in self._algorithm.parameterDefinitions():
            if parameter.isDestination():
                continue
            wrapper = QgsGui.processingGuiRegistry().createParameterWidgetWrapper(
                parameter, QgsProcessingGui.WidgetType.Standard
            )
            wrapper.setParent(self)
            wrapper.setDialog(self)
            wrapper.setWidgetContext(surroundings)
            widget, label = wrapper.createWrappedWidget(self._context), wrapper.createWrappedLabel()
            if label:
                label.setText(parameter.description())  # QGIS would call the DEM optional
                label.setWordWrap(True)
            for one in (label, widget) if label else (widget,):
                rows.addWidget(one)
                self._labelled.append((_plain(parameter.description()), one))
            if parameter.name() in values or parameter.defaultValue() is None:
                wrapper.setParameterValue(values.get(parameter.name()), self._context)
            self.wrappers[parameter.name()] = wrapper
        self._arrange(rows)
        self._at_first = self.values()
        self.finder.textChanged.connect(self._show_matches)

    def values(self) -> Values:
        found = {name: wrapper.parameterValue() for name, wrapper in self.wrappers.items()}
        return {name: None if value == NULL else value for name, value in found.items()}

    def changes(self) -> Values:
        """Only these, since the widgets round what they are given."""
        values = self.values().items()
        return {name: value for name, value in values if value != self._at_first[name]}

    def keyPressEvent(self, event: Any) -> None:
        """Enter after a search must not close the dialog."""
        if not (self.finder.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _show_matches(self, text: str) -> None:
        wanted = _plain(text).split()
        for label, widget in self._labelled:
            widget.setVisible(all(word in label for word in wanted))

    def _arrange(self, rows: Any) -> None:
        kinds = QDialogButtonBox.StandardButton
        scroll, buttons = QScrollArea(), QDialogButtonBox(kinds.Ok | kinds.Cancel)
        page = QWidget()
        rows.addStretch()
        page.setLayout(rows)
        WheelGuard(page)
        for box in page.findChildren(QDoubleSpinBox):
            FewDecimals(box, self)
        self.finder.setPlaceholderText(tr("Find a setting"))
        self.finder.setShowSearchIcon(True)
        scroll.setWidget(page)
        scroll.setWidgetResizable(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        whole = QVBoxLayout(self)
        for widget in (self.finder, scroll, buttons):
            whole.addWidget(widget)
        self.finder.setFocus()
        line = self.fontMetrics().height()
        self.resize(34 * line, min(36 * line, int(0.8 * self.screen().availableSize().height())))
