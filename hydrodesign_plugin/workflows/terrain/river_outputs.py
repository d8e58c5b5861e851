"""The outputs of the studies that make a river profile."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...i18n import tr
from ...report.maps import Backdrop
from ...report.terrain.river import river_report
from ...terrain.raster.grid import Dem
from ...terrain.rivers.profile import Profile
from ...terrain.rivers.river import River
from ..core.crs import Crs
from ..core.outputs import REPORT, Field, FigureOutput, Geometry, LayerOutput
from ..core.results import Layer, Results

_CELL_SIZE = Field(float, "The DEM's cell size in m, by which later steps judge its detail.")
_CARRIED = tr("It ends with the fields of the river's own layer.")

PROFILE_POINTS = LayerOutput(
    "OUTPUT",
    tr("Profile points"),
    tr("Chainage, and corrected and raw elevation. Give this layer to Penstock layout.")
    + " "
    + _CARRIED,
    {
        "chainage_m": Field(float, "The distance up the river from the lower end, in m."),
        "elevation_m": Field(float, "The corrected level in m, which never rises downstream."),
        "raw_elevation_m": Field(float, "The level in m as the DEM or the survey has it."),
        "cell_size_m": _CELL_SIZE,
    },
    Geometry.POINT_Z,
)
RIVER_OUTPUTS = (
    PROFILE_POINTS,
    LayerOutput(
        "LINE",
        tr("River line"),
        tr("The river as one 3D line, drawn upstream.") + " " + _CARRIED,
        {
            "length_m": Field(float, "The length on the map, in m."),
            "drop_m": Field(float, "The fall from the upper end to the lower, in m."),
            "cell_size_m": _CELL_SIZE,
        },
        Geometry.LINE_Z,
    ),
    REPORT,
    FigureOutput("LENGTH", tr("Length (m)")),
    FigureOutput("DROP", tr("Drop (m)")),
)


def profile_points(profile: Profile, raw_elevation: Array, crs: Crs) -> Layer:
    columns = {
        "chainage_m": profile.chainage,
        "elevation_m": profile.elevation,
        "raw_elevation_m": raw_elevation,
        "cell_size_m": [profile.cell_size] * len(profile.chainage),
    }
    points = None if profile.plan is None else np.column_stack([profile.plan, profile.elevation])
    return Layer(columns, points, crs)


def river_results(river: River, crs: Crs, dem: Dem | None = None, has_map: bool = True) -> Results:
    profile = river.profile
    backdrop = Backdrop(profile.metric, crs.name, dem) if has_map else None
    line = {
        "length_m": [profile.length],
        "drop_m": [profile.drop],
        "cell_size_m": [profile.cell_size],
    }
    return Results(
        layers={
            "LINE": Layer(line, [river.line], crs),
            "OUTPUT": profile_points(profile, river.raw_elevation, crs),
        },
        figures={"LENGTH": profile.length, "DROP": profile.drop},
        report=lambda: river_report(river, backdrop),
        detail=river,
    )
