"""The panel's few settings, as a brief for the engine and as parameters for the algorithms."""

from __future__ import annotations

from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any, cast

from qgis.core import QgsMapLayerProxyModel
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QWidget

from ..i18n import tr
from ..monitor import Monitor
from ..penstock.model.problem import Brief
from ..workflows.core.door import Door
from ..workflows.core.values import Number
from ..workflows.penstock.brief import read_brief, read_demand
from ..workflows.penstock.penstock_layout import PenstockLayoutSettings
from ..workflows.terrain.dem import ELEVATION_UNITS, ZUnitSettings

_LARGEST = 1e6  # a box is as wide as its largest number


@dataclass(frozen=True)
class _NumberBox:
    setting: Number[Any]
    decimals: int
    example: float = 0.0  # shown at first, if the setting has no default
    short_label: str = ""
    zero_means: str = ""  # if 0 may be chosen, to leave the setting out

    def make(self) -> QDoubleSpinBox:
        setting, box = self.setting, QDoubleSpinBox()
        must_be_positive = (setting.positive or self.example) and not self.zero_means
        least = 10**-self.decimals if must_be_positive else setting.minimum
        box.setDecimals(self.decimals)
        box.setRange(least, min(setting.maximum, _LARGEST))
        box.setValue(self.example if setting.dialog_default is None else setting.dialog_default)
        box.setSpecialValueText(self.zero_means)
        return box


_NUMBER_BOXES = (
    _NumberBox(PenstockLayoutSettings.min_power, decimals=1, example=10),
    _NumberBox(PenstockLayoutSettings.river_flow, decimals=1, example=60),
    _NumberBox(PenstockLayoutSettings.flow_share, decimals=0, short_label=tr("Share taken (%)")),
    _NumberBox(PenstockLayoutSettings.efficiency, decimals=0),
    _NumberBox(PenstockLayoutSettings.max_loss, decimals=1, zero_means=tr("None")),
    _NumberBox(PenstockLayoutSettings.velocity_limit, decimals=1, zero_means=tr("None")),
    _NumberBox(PenstockLayoutSettings.max_support, decimals=1),
    _NumberBox(PenstockLayoutSettings.max_excavation, decimals=1),
    _NumberBox(PenstockLayoutSettings.diameter, decimals=3, zero_means=tr("Sized")),
)


class Form(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        rows = QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(2)
        self.dem, self.z_unit = QgsMapLayerComboBox(), QComboBox()
        self.dem.setFilters(QgsMapLayerProxyModel.Filter.RasterLayer)
        self.z_unit.addItems([tr("The data's own unit"), *(unit.label for unit in ELEVATION_UNITS)])
        rows.addRow(tr("DEM"), self.dem)
        rows.addRow(ZUnitSettings.z_unit.label, self.z_unit)
        self.numbers = {}  # by the name of the parameter
        for number in _NUMBER_BOXES:
            box = self.numbers[number.setting.name] = number.make()
            box.valueChanged.connect(lambda _: self.changed.emit())
            rows.addRow(number.short_label or number.setting.label, box)
        self.numbers["DIAMETER"].setSingleStep(0.01)

    def parameters(self) -> dict[str, Any]:
        """For the algorithm Penstock layout."""
        return {
            name: None if box.specialValueText() and not box.value() else box.value()
            for name, box in self.numbers.items()
        }

    def brief(self) -> Brief:
        """The very brief that Penstock layout makes of these parameters."""
        door = SimpleNamespace(value=self.parameters().get)  # numbers need no more of a door
        settings = PenstockLayoutSettings(cast(Door, door))
        return read_brief(settings, *read_demand(settings), Monitor())
