"""The panel's settings. They are the parameters of Design a scheme, and a survey to import."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem

from ...scheme.model.dem_site import DemSite
from ...workflows.core.values import Choice
from ...workflows.scheme.design_scheme import DesignSchemeSettings
from ...workflows.scheme.editing.draft import Draft

Values = dict[str, Any]  # by name; one that is not given is left out

SURVEY, SURVEY_CRS = "SURVEY", "SURVEY_CRS"
# Each gives the site in its own way, so a new one clears the others.
SITE = ("START", "END", "RIVER", "PROFILE", SURVEY, SURVEY_CRS)
PLACES = ("VILLAGE", "INTAKE", "POWERHOUSE")


def point_text(x: float, y: float, crs: Any) -> str:
    """As Processing writes a point."""
    definition = crs.authid() or (f"WKT:{crs.toWkt()}" if crs.isValid() else "")
    return f"{float(x)!r},{float(y)!r}" + (f" [{definition}]" if definition else "")


def point_in(text: str) -> tuple[list[float], Any]:
    """The x and y of such a text, and its CRS."""
    numbers, _, definition = text.partition("[")
    crs = QgsCoordinateReferenceSystem(definition.strip().removesuffix("]"))
    return [float(number) for number in numbers.split(",")], crs


def values_in(draft: Draft, path: Path) -> Values:
    """What a scheme's own file says. It does not name its DEM or its record of flows."""
    declared, site = DesignSchemeSettings.declared(), draft.stored.site
    values = {name: value for name, value in draft.settings.items() if value is not None}
    for name, value in values.items():
        if isinstance(setting := declared[name], Choice):
            values[name] = setting.options.index(setting.chosen(value))
    crs = QgsCoordinateReferenceSystem.fromWkt(draft.crs)
    if isinstance(site, DemSite):
        (values["END"], values["START"]) = (point_text(x, y, crs) for x, y in draft.river[[0, -1]])
    else:
        values["PROFILE"] = f"{path}|layername=river"
        values["INTAKE_AT_TOP"] = math.isclose(draft.line.intake, site.river.length, abs_tol=0.01)
    if (village := draft.stored.supplies.village) is not None:
        values["VILLAGE"] = point_text(village.real, village.imag, crs)
    if site.exclusions.area is not None:
        values["EXCLUDED"] = f"{path}|layername=excluded"
    return values | {"PRICES": f"{path}|layername=prices_used"}


def terms_in(values: Values, draft: Draft) -> Values:
    """Those that a route can take with no new search."""
    terms = {name: values.get(name) for name in draft.settings}
    if values.keys() & {"MIP_REGION", "MONTHLY_RATIOS"}:  # then it is not the dry-season flow
        del terms["RIVER_FLOW"]
    return terms
