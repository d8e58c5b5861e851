"""Better manners for the number boxes and the lists of a page that scrolls."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QComboBox


class WheelGuard(QObject):
    """The wheel scrolls the page, and changes no box that passes under the mouse."""

    def __init__(self, page: Any) -> None:
        super().__init__(page)
        for box in page.findChildren((QAbstractSpinBox, QComboBox)):
            box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            box.installEventFilter(self)

    def eventFilter(self, box: Any, event: Any) -> bool:
        if event.type() != QEvent.Type.Wheel:
            return False
        event.ignore()  # so that Qt hands it on to the page
        return True


class FewDecimals(QObject):
    """A box shows the decimals that its value needs, and has them all while it is edited."""

    def __init__(self, box: Any, parent: Any) -> None:
        super().__init__(parent)  # not the box: one that QGIS made would not keep it alive
        self._most = box.decimals()
        self._shorten(box)
        box.installEventFilter(self)

    def eventFilter(self, box: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            box.setDecimals(self._most)
        elif event.type() == QEvent.Type.FocusOut:
            box.interpretText()
            self._shorten(box)
        return False

    def _shorten(self, box: Any) -> None:
        value = box.value()
        for decimals in range(self._most):
            # The minimum is rounded too, and in an optional box it means "not set".
            reads_as_unset = box.specialValueText() and round(box.minimum(), decimals) >= value
            if round(value, decimals) == value and not reads_as_unset:
                box.setDecimals(decimals)
                return
