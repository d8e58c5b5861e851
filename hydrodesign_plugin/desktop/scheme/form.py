"""The few settings that every scheme needs."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsMapLayerProxyModel, QgsProject
from qgis.gui import QgsDoubleSpinBox, QgsMapLayerComboBox, QgsProjectionSelectionWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QWidget,
)

from ...i18n import tr
from ...workflows.scheme.design_scheme import DesignSchemeSettings
from ...workflows.terrain.dem import ELEVATION_UNITS
from ..boxes import WheelGuard
from .values import SURVEY, SURVEY_CRS, Values

_DEMANDS = ("HOUSEHOLDS", "MIN_POWER")  # in the order of their list
_NARROWEST_LIST = 9  # letters; a long name must not widen the panel


class _LayerChoice(QgsMapLayerComboBox):
    """It can also hold a value that is no layer of the project, such as a file."""

    def __init__(self, kind: Any) -> None:
        super().__init__()
        self._other: Any = None
        self.setFilters(kind)

    def value(self) -> Any:
        if layer := self.currentLayer():
            return layer.id()
        return self._other if self.currentText() in self.additionalItems() else None

    def set_value(self, value: Any) -> None:
        layer = QgsProject.instance().mapLayer(value) if isinstance(value, str) else None
        self._other = None if layer else value
        if self._other is None:
            self.setAdditionalItems([])
            self.setLayer(layer)
        else:
            name = Path(value.partition("|")[0]).name if isinstance(value, str) else tr("Selection")
            self.setAdditionalItems([name])
            self.setCurrentIndex(self.findText(name))


class SchemeForm(QWidget):
    ground_changed = pyqtSignal()  # the DEM, its unit or the survey's CRS

    def __init__(self) -> None:
        super().__init__()
        self._values: Values = {}
        self._is_filling = False
        self.dem = _LayerChoice(QgsMapLayerProxyModel.Filter.RasterLayer)
        self.dem.setExcludedProviders(["wms", "arcgismapserver"])  # pictures
        self.excluded = _LayerChoice(QgsMapLayerProxyModel.Filter.PolygonLayer)
        self.excluded.setAllowEmptyLayer(True, tr("None"))
        self.z_unit, self.demand_kind = QComboBox(), QComboBox()
        self.z_unit.addItems([tr("The data's own unit"), *(unit.label for unit in ELEVATION_UNITS)])
        self.demand_kind.addItems([tr("households"), "kW"])
        self.survey_crs, self.name = QgsProjectionSelectionWidget(), QLineEdit()
        self.survey_crs.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self.name.setPlaceholderText(tr("The village's name"))
        self.demand, self.flow = _number_box(), _number_box()
        self.demand.setDecimals(0)
        self.flow.setSuffix(" L/s")
        self.pick_river = QPushButton(tr("Pick a river"))
        self.load_survey = QPushButton(tr("Load a survey"))
        self.pick_village = QPushButton()
        self.design, self.apply = (
            QPushButton(tr("Design the scheme")),
            QPushButton(tr("Keep the route")),
        )
        self.all_settings = QPushButton(tr("All settings…"))
        self.site_text, self._ground_label = QLabel(), QLabel()
        self._explain()
        self._arrange()
        self._connect()
        WheelGuard(self)
        self.set_values({})

    def values(self) -> Values:
        dem = None if self._values.keys() & {"PROFILE", SURVEY} else self.dem.value()
        return _given({**self._values, "DEM": dem, "EXCLUDED": self.excluded.value()})

    def set_values(self, values: Mapping[str, Any]) -> None:
        """With no DEM among them, the chosen one stays."""
        values = self._values = _given({**DesignSchemeSettings.offered_values(), **values})
        self._is_filling = True
        if "DEM" in values:
            self.dem.set_value(values["DEM"])
        self.excluded.set_value(values.get("EXCLUDED"))
        self.z_unit.setCurrentIndex(values.get("Z_UNIT", 0))
        self.survey_crs.setCrs(QgsCoordinateReferenceSystem.fromWkt(values.get(SURVEY_CRS, "")))
        self.name.setText(values.get("NAME", ""))
        if values.keys() & _DEMANDS:
            self.demand_kind.setCurrentIndex(int("MIN_POWER" in values))
        demand = _DEMANDS[self.demand_kind.currentIndex()]
        for box, name in ((self.demand, demand), (self.flow, "RIVER_FLOW")):
            box.setValue(value if isinstance(value := values.get(name), (int, float)) else 0)
        self.pick_village.setText(
            tr("Remove the village") if "VILLAGE" in values else tr("Pick on the map")
        )
        self.dem.setVisible(SURVEY not in values)
        self.survey_crs.setVisible(SURVEY in values)
        self._ground_label.setText(tr("CRS") if SURVEY in values else tr("DEM"))
        self._is_filling = False

    def change(self, values: Mapping[str, Any]) -> None:
        """None clears a value."""
        self.set_values({**self.values(), **values})

    def _explain(self) -> None:
        declared = DesignSchemeSettings.declared()
        for widget, text in (
            (self.dem, declared["DEM"].help),
            (self.z_unit, declared["Z_UNIT"].help),
            (self.excluded, declared["EXCLUDED"].help),
            (self.pick_village, declared["VILLAGE"].help),
            (self.flow, declared["RIVER_FLOW"].help),
            (self.design, tr("Search for the cheapest scheme. It is saved as a new file.")),
            (self.apply, tr("Give this demand, flow and these rules to the route on screen.")),
        ):
            widget.setToolTip(text)

    def _arrange(self) -> None:
        site, need = QFormLayout(), QFormLayout()
        site.addRow(self._ground_label, _row(self.dem, self.survey_crs))
        site.addRow(tr("Elevations in"), self.z_unit)
        site.addRow(_row(self.pick_river, self.load_survey))
        site.addRow(self.site_text)
        site.addRow(tr("Village"), self.pick_village)
        site.addRow(tr("Excluded areas"), self.excluded)
        need.addRow(tr("Name"), self.name)
        need.addRow(tr("Demand"), _row(self.demand, self.demand_kind))
        need.addRow(tr("Dry-season flow"), self.flow)
        need.addRow(_row(self.all_settings, self.apply))
        need.addRow(self.design)
        columns, line = QHBoxLayout(self), self.fontMetrics().height()
        columns.setContentsMargins(4, 2, 4, 0)
        columns.setSpacing(line)
        for rows in (site, need):
            rows.setVerticalSpacing(3)
            rows.setHorizontalSpacing(6)
            columns.addLayout(rows, 1)
        self.site_text.setTextFormat(Qt.TextFormat.PlainText)
        self.site_text.setWordWrap(True)
        font = self.design.font()
        font.setBold(True)
        self.design.setFont(font)
        self.design.setMinimumHeight(2 * line)
        for box in (self.dem, self.excluded, self.z_unit):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.setMinimumContentsLength(_NARROWEST_LIST)

    def _connect(self) -> None:
        self.name.textEdited.connect(lambda text: self._note(NAME=text.strip()))
        self.flow.valueChanged.connect(lambda value: self._note(RIVER_FLOW=value or None))
        self.demand.valueChanged.connect(self._on_demand)
        self.demand_kind.currentIndexChanged.connect(self._on_demand)
        self.dem.layerChanged.connect(self._on_ground)
        self.z_unit.currentIndexChanged.connect(self._on_ground)
        self.survey_crs.crsChanged.connect(self._on_ground)

    def _note(self, **values: Any) -> None:
        if not self._is_filling:
            self._values = _given({**self._values, **values})

    def _on_demand(self, _: object) -> None:
        kind = _DEMANDS[self.demand_kind.currentIndex()]
        if self.demand.decimals() != (decimals := 0 if kind == "HOUSEHOLDS" else 1):
            self.demand.setDecimals(decimals)
        self._note(**{**dict.fromkeys(_DEMANDS), kind: self.demand.value() or None})

    def _on_ground(self, _: object) -> None:
        if not self._is_filling:
            self._note(Z_UNIT=self.z_unit.currentIndex(), SURVEY_CRS=self.survey_crs.crs().toWkt())
            self.ground_changed.emit()


def _given(values: Mapping[str, Any]) -> Values:
    return {name: value for name, value in values.items() if value is not None and value != ""}


def _number_box() -> Any:
    box = QgsDoubleSpinBox()
    box.setDecimals(1)
    box.setRange(0, 100_000)
    box.setClearValue(0, tr("Not set"))
    return box


def _row(*widgets: Any) -> Any:
    row = QHBoxLayout()
    row.setSpacing(4)
    for widget in widgets:
        row.addWidget(widget)
    return row
