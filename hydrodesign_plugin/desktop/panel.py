"""The panel of a penstock alone: pick a river, edit or optimise its nodes, and save them."""

from __future__ import annotations

from collections import Counter
from html import escape
from typing import Any

import numpy as np
from qgis.core import QgsProject, QgsReferencedPointXY
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import (
    QDockWidget,
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from .. import si
from ..arrays import Array
from ..errors import HydroDesignError
from ..i18n import tr
from ..penstock.model.problem import Problem
from ..penstock.model.violations import VIOLATION_KINDS, CheckedLayout, find_violations
from ..report.canvas import GREEN, RED
from ..terrain.rivers.profile import Profile
from .editor import NodeEditor
from .form import Form
from .overlay import Overlay
from .runner import Runner

_VIEW_MARGIN = 0.4  # shown on each side of an optimised layout, as a share of its run
_HEIGHT, _SUMMARY_WIDTH = 15, 10  # in lines of text


class Panel(QDockWidget):
    def __init__(self, canvas: Any, parent: Any = None) -> None:
        super().__init__(tr("HydroDesign: penstock"), parent)
        self.setObjectName("HydroDesignPanel")
        self.form, self.plot = Form(), NodeEditor()
        self.overlay, self.runner = Overlay(canvas, self), Runner(self)
        self.pick = QPushButton(tr("Pick a river"))
        self.optimise = QPushButton(tr("Optimise"))
        self.save = QPushButton(tr("Save as layers"))
        self.stop = QPushButton(tr("Cancel"))
        self.progress, self.summary = QProgressBar(), QTextBrowser()
        self._ends: dict[str, Any] = {}  # the two clicks, as parameters of River profile
        self._river: Any = None  # the profile layer
        self._figures: list[str] = []  # paragraphs of HTML
        self._notes: list[str] = []
        self._arrange()
        self._connect()
        self._enable_buttons()

    def _connect(self) -> None:
        self.pick.clicked.connect(self._start_picking)
        self.optimise.clicked.connect(self._optimise)
        self.save.clicked.connect(self._save)
        self.stop.clicked.connect(self.runner.cancel)
        self.overlay.picked.connect(self._on_picked)
        self.overlay.hovered.connect(self.plot.set_cursor)
        self.plot.hovered.connect(self.overlay.show_cursor)
        self.plot.edited.connect(self._check_nodes)
        self.form.changed.connect(self._check_nodes)
        self.form.dem.layerChanged.connect(lambda _: self._trace())
        self.form.z_unit.currentIndexChanged.connect(lambda _: self._trace())
        self.runner.busy.connect(lambda _: self._enable_buttons())
        self.runner.progressed.connect(self._show_progress)
        self.runner.reported.connect(self._show_notes)
        self.visibilityChanged.connect(self.overlay.set_visible)
        QgsProject.instance().cleared.connect(self._forget)

    def _arrange(self) -> None:
        buttons, middle, whole = QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        for widget in (self.pick, self.optimise, self.save, self.progress, self.stop):
            buttons.addWidget(widget)
        buttons.addStretch()
        middle.addLayout(buttons)
        middle.addWidget(self.plot, 1)
        # Both sides scroll, so no text is cut off, and the plot keeps its place under the mouse.
        form = QScrollArea()
        form.setWidget(self.form)
        form.setFrameShape(QFrame.Shape.NoFrame)
        form.setFixedWidth(self.form.width() + form.verticalScrollBar().sizeHint().width())
        self.summary.setMinimumWidth(_SUMMARY_WIDTH * self.fontMetrics().height())
        whole.addWidget(form)
        whole.addLayout(middle, 1)
        whole.addWidget(self.summary)
        whole.setContentsMargins(3, 0, 3, 2)
        self.setWidget(QWidget())
        self.widget().setLayout(whole)

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), _HEIGHT * self.fontMetrics().height())

    def dispose(self) -> None:
        self.runner.cancel()
        QgsProject.instance().cleared.disconnect(self._forget)
        self.overlay.dispose()

    def _enable_buttons(self) -> None:
        is_idle = not self.runner.is_running
        self.pick.setEnabled(is_idle and self.form.dem.currentLayer() is not None)
        self.optimise.setEnabled(is_idle and self.plot.profile is not None)
        self.save.setEnabled(is_idle and self.plot.checked is not None)
        for widget in (self.progress, self.stop):
            widget.setVisible(not is_idle)

    def _show_progress(self, percent: float) -> None:
        self.progress.setValue(int(percent))

    def _show_notes(self, text: str) -> None:
        self._notes = escape(text).splitlines()
        self._show_summary()

    def _show_summary(self) -> None:
        self.summary.setHtml("".join(f"<p>{one}</p>" for one in (*self._figures, *self._notes)))

    def _start_picking(self) -> None:
        self._show_notes(tr("Click two points on the river. A right click gives up."))
        self.overlay.start_picking()

    def _on_picked(self, start: Any, end: Any) -> None:
        crs = self.overlay.canvas.mapSettings().destinationCrs()
        self._ends = {
            "START": QgsReferencedPointXY(start, crs),
            "END": QgsReferencedPointXY(end, crs),
        }
        self.show_river(None)
        self._trace()

    def _trace(self) -> None:
        """Also when the DEM or its unit changes. The nodes stay, if the river's course does."""
        dem, before, nodes = self.form.dem.currentLayer(), self.plot.profile, self.plot.nodes
        self.runner.cancel()
        self.show_river(None)

        def show(layer: Any) -> None:
            self.show_river(layer)
            if before and before.length == _profile_in(layer).length:
                self._show_nodes(nodes)

        if dem and self._ends:
            source = {"DEM": dem, "Z_UNIT": self.form.z_unit.currentIndex()}
            self.runner.start("riverprofile", {**source, **self._ends}, ("OUTPUT",), show)

    def _forget(self) -> None:
        self._ends = {}
        self._trace()
        self._show_notes("")

    def show_river(self, layer: Any) -> None:
        """`layer` holds the points of a river profile. None clears the panel."""
        self._river = layer
        self.plot.profile = None if layer is None else _profile_in(layer)
        self.plot.show_range(0, np.inf)
        self.overlay.show_river(self.plot.profile, None if layer is None else layer.crs())
        self.plot.set_nodes(np.zeros(0))

    def _optimise(self) -> None:
        self.runner.start(
            "penstocklayout",
            {"PROFILE": self._river, **self.form.parameters()},
            ("NODES",),
            self._show_layout,
        )

    def _show_layout(self, layer: Any) -> None:
        self._show_nodes(np.array([feature["chainage_m"] for feature in layer.getFeatures()]))

    def _show_nodes(self, nodes: Array) -> None:
        if len(nodes) > 1:
            margin = _VIEW_MARGIN * (nodes[-1] - nodes[0])
            self.plot.show_range(nodes[0] - margin, nodes[-1] + margin)
        self.plot.set_nodes(nodes)

    def _save(self) -> None:
        nodes = ", ".join(f"{chainage:.12f}" for chainage in self.plot.nodes)
        parameters = {"PROFILE": self._river, "NODE_CHAINAGES": nodes, **self.form.parameters()}
        self.runner.start(
            "penstocklayout", parameters, ("NODES", "PENSTOCK", "QUANTITIES"), self._add_layers
        )

    def _add_layers(self, *layers: Any) -> None:
        river = self._river.clone()
        river.setName(tr("Profile points"))
        QgsProject.instance().addMapLayers([*layers, river])

    def _check_nodes(self) -> None:
        profile, nodes = self.plot.profile, self.plot.nodes
        self.plot.checked = None
        self._figures = [tr("Press Optimise, or double-click to place nodes.")] if profile else []
        if profile and len(nodes) > 1:
            try:
                self.plot.checked = find_violations(Problem(profile, self.form.brief()), nodes)
                self._figures = _summary(self.plot.checked)
            except HydroDesignError as error:
                self._figures = [escape(str(error))]
        self._show_summary()
        self.overlay.show_nodes(nodes)
        self.plot.update()
        self._enable_buttons()


def _profile_in(layer: Any) -> Profile:
    points = list(layer.getFeatures())
    return Profile(
        chainage=np.array([point["chainage_m"] for point in points]),
        elevation=np.array([point["elevation_m"] for point in points]),
        plan=np.array([tuple(point.geometry().asPoint()) for point in points]),
    )


def _summary(checked: CheckedLayout) -> list[str]:
    """The figures, and under them what is wrong, as HTML."""
    layout = checked.layout
    figures = tr(
        "{power:,.2f} kW; cost {cost:,.0f}; head {head:,.1f} m; {length:,.0f} m of {bore:.0f} mm "
        "pipe; {flow:,.1f} L/s",
        power=layout.power / si.KW,
        cost=layout.cost,
        head=layout.gross_head,
        length=layout.length,
        bore=layout.diameter / si.MM,
        flow=layout.flow / si.LITRE,
    )
    counts = Counter(violation.kind for violation in checked.violations)
    faults = [
        *(f"{VIOLATION_KINDS[kind]} ({count})." for kind, count in counts.items()),
        *checked.shortfalls,
    ]
    verdict = escape(" ".join(faults) or tr("Within every limit."))
    colour = RED if faults else GREEN
    hint = escape(tr("Drag a node; double-click to add one; right-click to remove it."))
    return [f"<b>{escape(figures)}</b>", f'<span style="color:{colour}">{verdict}</span>', hint]
