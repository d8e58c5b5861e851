"""Units, under the names that files and people give them."""

from __future__ import annotations

import re
from dataclasses import dataclass

from .i18n import tr


@dataclass(frozen=True)
class Unit:
    name: str
    symbol: str
    to_si: float


def unit_key(spelling: str) -> str:
    """`m s.n.m.`, `L/s` and `US survey foot` as they are keyed in a table of units."""
    return re.sub(r"[^\w%$€£]|_", "", spelling.lower().replace("²", "2").replace("³", "3"))


def spelled(unit: Unit, spellings: str = "") -> dict[str, Unit]:
    return dict.fromkeys([unit_key(unit.symbol), *spellings.split()], unit)


METRE = Unit(tr("metres"), "m", 1.0)
FOOT = Unit(tr("feet"), "ft", 0.3048)
US_FOOT = Unit(tr("US survey feet"), "ftUS", 1200 / 3937)
MILLIMETRE = Unit(tr("millimetres"), "mm", 0.001)

LENGTH_UNITS = {
    **spelled(METRE, "mt mts metre metres meter meters metro metros msnm masl mamsl msnmm"),
    **spelled(FOOT, "foot feet pie pies intlft internationalfoot"),
    **spelled(US_FOOT, "usft footus usfoot usfeet ussurveyfoot ussurveyfeet ussurveyft"),
    **spelled(Unit(tr("kilometres"), "km", 1000.0), "kilometre kilometres kilometers kilometros"),
    **spelled(Unit(tr("decimetres"), "dm", 0.1), "decimetre decimetres decimeter decimeters"),
    **spelled(Unit(tr("centimetres"), "cm", 0.01), "centimetre centimetres centimeter centimeters"),
    **spelled(MILLIMETRE, "millimetre millimetres millimeter millimeters milimetros"),
    **spelled(Unit(tr("inches"), "in", 0.0254), "inch inches pulg pulgadas"),
    **spelled(Unit(tr("miles"), "mi", 1609.344), "mile miles millas"),
}
