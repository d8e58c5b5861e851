"""Head lost in pipes, as a resistance R with loss = R·Q²."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Values

WATER_DENSITY = 1000.0  # kg/m³
WATER_VISCOSITY = 1.004e-6  # m²/s at 20 °C
GRAVITY = 9.81
SQUARE_ENTRANCE_LOSS = 0.5  # velocity heads, of a square-edged mouth

_LOWEST_REYNOLDS = 2000.0  # no penstock runs laminar; below this the factor is held
_TWO_OVER_LN10 = 2 / np.log(10)


def bore_area(diameter: Values) -> Values:
    return np.pi / 4 * diameter * diameter


def colebrook(reynolds: Values, relative_roughness: Values) -> tuple[Array, Array]:
    """Darcy's friction factor, and the power of the flow that the loss grows with (1.75 to 2)."""
    viscous, rough = 2.51 / np.maximum(reynolds, _LOWEST_REYNOLDS), relative_roughness / 3.7
    x = -_TWO_OVER_LN10 * np.log(rough + 7 * viscous)  # 1/√f
    for _ in range(2):  # Newton's method: from this start, two steps give seven digits
        inside = rough + viscous * x
        slope = _TWO_OVER_LN10 * viscous / inside
        x = x - (x + _TWO_OVER_LN10 * np.log(inside)) / (1 + slope)
    return 1 / (x * x), 2 / (1 + slope)


def darcy_coefficient(
    flow: Values, diameter: Values, roughness: Values, gravity: float = GRAVITY
) -> tuple[Array, Array]:
    """k in loss = k·L·Q²/D⁵ by Darcy–Weisbach, and the exponent of `colebrook`."""
    reynolds = flow / diameter * (4 / (np.pi * WATER_VISCOSITY))
    factor, exponent = colebrook(reynolds, np.minimum(roughness / diameter, 0.5))
    return factor * (8 / (np.pi**2 * gravity)), exponent


def fitting_resistance(loss_factor: Values, diameter: Values, gravity: float = GRAVITY) -> Values:
    """Of a fitting that loses `loss_factor` velocity heads."""
    return loss_factor / (2 * gravity * bore_area(diameter) ** 2)


def mitre_loss_factor(deflection: Array) -> Array:
    """Velocity heads lost at a sharp bend of `deflection` radians, by Weisbach's formula."""
    squared = np.sin(deflection / 2) ** 2
    return 0.946 * squared + 2.047 * squared * squared
