"""What works on this computer and by what means, and which packages the rest needs."""

from __future__ import annotations

import sys
from dataclasses import dataclass

from ..errors import MissingPackageError, can_import
from ..i18n import tr
from ..penstock.search.milp_solver import SCIPY, solver_name
from ..programs import find_pdal


@dataclass(frozen=True)
class Ability:
    work: str
    package: str  # that would give it
    means: str  # empty if it does not work


def abilities() -> list[Ability]:
    laz = _loaded("laspy", "lazrs") or ("PDAL" if find_pdal() else "")
    return [
        Ability(tr("Most calculations"), "scipy", _loaded("SciPy", "scipy.optimize")),
        Ability(
            tr("Pools, routes and excluded areas"),
            "shapely",
            _loaded("Shapely", "shapely.geometry"),
        ),
        Ability(tr("Reports, and the sample project"), "matplotlib", _loaded("Matplotlib")),
        Ability(tr("Excel workbooks"), "openpyxl", _loaded("openpyxl") or "GDAL"),
        Ability(tr("LAS point clouds"), "", "HydroDesign"),
        Ability(tr("LAZ and COPC point clouds"), "laspy", laz),
        Ability(tr("Raw files of total stations"), "totalopenstation", _loaded("totalopenstation")),
        Ability(tr("The MILP method"), "pulp", _milp_means()),
        Ability(tr("The genetic algorithms"), "deap", _loaded("DEAP", "deap.tools")),
    ]


def _loaded(name: str, *needed: str) -> str:
    """The package's name and version, if it loads after the modules that it needs."""
    if not can_import(*needed, name.lower()):
        return ""
    return f"{name} {getattr(sys.modules[name.lower()], '__version__', '')}".strip()


def _milp_means() -> str:
    try:
        return _loaded("SciPy" if solver_name() == SCIPY else "PuLP")
    except MissingPackageError:
        return ""
