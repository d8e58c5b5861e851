"""Editing nodes on the profile plot with the mouse."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import Qt, pyqtSignal

from ..arrays import Array
from .plot import ProfilePlot

_GRIP = 10  # pixels from a node within which the mouse takes hold of it
_CLOSEST = 0.1  # m between two nodes


class NodeEditor(ProfilePlot):
    """Drag moves a node, a double click adds one, a right click removes one, the wheel zooms."""

    edited = pyqtSignal()
    hovered = pyqtSignal(object)  # a chainage, or None

    def __init__(self) -> None:
        super().__init__()
        self._held: int | None = None
        self.setMouseTracking(True)

    def set_nodes(self, nodes: Array) -> None:
        self.nodes, self.checked = nodes, None
        self.edited.emit()
        self.update()

    def _node_at(self, event: Any) -> int | None:
        if self.profile is None or not len(self.nodes):
            return None
        x, y = self.to_pixels(self.nodes, self.profile.ground(self.nodes))
        distances = np.hypot(x - event.pos().x(), y - event.pos().y())
        return int(distances.argmin()) if distances.min() <= _GRIP else None

    def mousePressEvent(self, event: Any) -> None:
        node = self._node_at(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._held = node
        elif event.button() == Qt.MouseButton.RightButton and node is not None:
            self._held = None
            self.set_nodes(np.delete(self.nodes, node))

    def mouseDoubleClickEvent(self, event: Any) -> None:
        chainage = self.chainage_at(event.pos().x())
        is_free = (
            np.abs(self.nodes - chainage).min(initial=np.inf) > _CLOSEST
            and self._node_at(event) is None
        )
        if self.profile and event.button() == Qt.MouseButton.LeftButton and is_free:
            self.set_nodes(np.sort(np.append(self.nodes, chainage)))

    def mouseMoveEvent(self, event: Any) -> None:
        if self.profile is None:
            return
        chainage = self.chainage_at(event.pos().x())
        if self._held is not None and self._held < len(self.nodes):
            chainage = self.move_node(self._held, chainage)
        is_gripped = self._held is not None or self._node_at(event) is not None
        self.setCursor(Qt.CursorShape.SizeHorCursor if is_gripped else Qt.CursorShape.ArrowCursor)
        self.set_cursor(chainage)
        self.hovered.emit(chainage)

    def move_node(self, index: int, chainage: float) -> float:
        """Towards `chainage`, but never past a neighbour. Gives the chainage that it reaches."""
        nodes = self.nodes.copy()
        lowest = nodes[index - 1] + _CLOSEST if index > 0 else -np.inf
        highest = nodes[index + 1] - _CLOSEST if index < len(nodes) - 1 else np.inf
        nodes[index] = np.clip(chainage, lowest, highest)
        self.set_nodes(nodes)
        return float(nodes[index])

    def mouseReleaseEvent(self, event: Any) -> None:
        self._held = None

    def leaveEvent(self, event: Any) -> None:
        self.set_cursor(None)
        self.hovered.emit(None)
