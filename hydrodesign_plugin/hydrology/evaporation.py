"""Evaporation from a reservoir (Huerta Loera 2010, section 3.3.2)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Values
from ..i18n import tr
from .timeline import Timeline

PAN_FACTORS = {  # table 3.2
    tr("Class A"): 0.70,
    tr("Sunken, screened"): 0.91,
    tr("Colorado sunken"): 0.83,
    tr("BPI sunken"): 0.91,
    tr("Australian"): 0.90,
    tr("Piche"): 0.80,
}
_MM_OF_MERCURY = 133.322  # Pa


@dataclass(frozen=True)
class PoolClimate:
    """Metres in each step."""

    timeline: Timeline
    evaporation: Array
    rain: Array

    @property
    def net(self) -> Array:
        return self.evaporation - self.rain


def saturation_pressure(temperature: Values) -> Array:
    """Pa over water at so many °C, by Tetens's formula."""
    return 610.8 * np.exp(17.27 * temperature / (temperature + 237.3))


def dalton_hiriart(
    water_temperature: Values,
    air_temperature: Values,
    humidity: Values,
    wind: Values,
    wind_height: float = 2.0,
) -> Array:
    """Metres a day (eq. 3.17 and 3.18), from °C, a share of saturation, and m/s. Dew is 0."""
    wind_kmh = 3.6 * wind * (2 / wind_height) ** 0.143
    lack = saturation_pressure(water_temperature) - humidity * saturation_pressure(air_temperature)
    millimetres = (
        4.833 / (1070 - water_temperature) * (70 + 1.86 * wind_kmh) * lack / _MM_OF_MERCURY
    )
    return np.maximum(millimetres, 0) / 1e3
