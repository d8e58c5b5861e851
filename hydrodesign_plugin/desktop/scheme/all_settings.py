"""Every parameter of Design a scheme, with Processing's own widgets. It runs nothing."""

from __future__ import annotations

from typing import Any

from qgis.core import NULL, QgsApplication, QgsProcessingContext, QgsProject
from qgis.gui import QgsGui, QgsProcessingGui, QgsProcessingParameterWidgetContext
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QScrollArea, QVBoxLayout, QWidget

from ...i18n import tr
from .values import Values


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
                label.setWordWrap(True)
                rows.addWidget(label)
            rows.addWidget(widget)
            if parameter.name() in values or parameter.defaultValue() is None:
                wrapper.setParameterValue(values.get(parameter.name()), self._context)
            self.wrappers[parameter.name()] = wrapper
        self._arrange(rows)
        self._at_first = self.values()

    def values(self) -> Values:
        found = {name: wrapper.parameterValue() for name, wrapper in self.wrappers.items()}
        return {name: None if value == NULL else value for name, value in found.items()}

    def changes(self) -> Values:
        """Only these, since the widgets round what they are given."""
        values = self.values().items()
        return {name: value for name, value in values if value != self._at_first[name]}

    def _arrange(self, rows: Any) -> None:
        kinds = QDialogButtonBox.StandardButton
        scroll, buttons = QScrollArea(), QDialogButtonBox(kinds.Ok | kinds.Cancel)
        page = QWidget()
        page.setLayout(rows)
        scroll.setWidget(page)
        scroll.setWidgetResizable(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        whole = QVBoxLayout(self)
        whole.addWidget(scroll)
        whole.addWidget(buttons)
        line = self.fontMetrics().height()
        self.resize(34 * line, min(36 * line, int(0.8 * self.screen().availableSize().height())))
