"""A field's alias and decimals, which follow from its name. Its values are stored in full."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ...i18n import tr
from .aliases import ALIASES

# By the end of a field's name: the unit, and the decimals that it needs.
_UNITS = {
    "m": ("m", 2),
    "mm": ("mm", 1),
    "m2": ("m²", 0),
    "ha": ("ha", 2),
    "km2": ("km²", 2),
    "m3": ("m³", 2),
    "hm3": ("hm³", 3),
    "ms": ("m/s", 2),
    "ls": ("L/s", 1),
    "m3s": ("m³/s", 4),
    "kw": ("kW", 1),
    "mw": ("MW", 3),
    "kva": ("kVA", 0),
    "mwh": ("MWh", 2),
    "gwh": ("GWh", 3),
    "v": ("V", 0),
    "kn": ("kN", 1),
    "deg": ("°", 1),
    "pct": ("%", 1),
    "h": ("h", 2),
    "years": (tr("years"), 1),
}
_PRICES_PER_UNIT = ("cost_per_kw", "marginal_per_kw", "lcoe_mwh")  # whose ends are not their units
_PLAIN_DECIMALS = 2  # of money, and of other numbers with no unit
_OWN_DECIMALS = {
    **dict.fromkeys(["easting", "northing", "value", "limit", "margin", "levelised_cost"], 3),
    **dict.fromkeys(["bore_m", "diameter_m", "pipe_diameter", "roughness_mm", "manning_n"], 4),
    **dict.fromkeys(["pipe_level_m", "invert_level_m", "ground_level_m"], 3),
    **dict.fromkeys(["longitude", "latitude", "friction_k"], 7),
    "price": 4,
}
_NO_LIMIT = 1e300


class Display(NamedTuple):
    alias: str
    decimals: int | None  # None if it is no real number

    @property
    def range_options(self) -> Mapping[str, object]:
        """Of QGIS's Range widget, which is the one that rounds."""
        limits = {"Min": -_NO_LIMIT, "Max": _NO_LIMIT, "AllowNull": True}
        return {**limits, "Precision": self.decimals, "Step": 1.0, "Style": "SpinBox"}


def display_of(name: str, kind: type, label: str = "") -> Display | None:
    """None for a field that is not ours. A `label` has its unit, and stands in for the alias."""
    stem, _, end = name.rpartition("_")
    unit, decimals = "", _PLAIN_DECIMALS
    if stem and end in _UNITS and name not in _PRICES_PER_UNIT:
        unit, decimals = _UNITS[end]
    words = ALIASES.get(name) or (ALIASES.get(stem) if unit else None)
    if not (label or words):
        return None
    alias = label or (f"{words} ({unit})" if unit else str(words))
    return Display(alias, _OWN_DECIMALS.get(name, decimals) if kind is float else None)
