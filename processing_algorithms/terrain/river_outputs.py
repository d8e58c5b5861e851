"""The outputs of the algorithms that make a river profile."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...hydrodesign_plugin.i18n import tr
from ...hydrodesign_plugin.report.river import river_report
from ...hydrodesign_plugin.terrain.river import River
from ..common import parameters, styles
from ..common.writer import LINE_Z, POINT_Z, Layer, Results


def declare() -> Iterator[Any]:
    yield parameters.sink(
        "OUTPUT",
        tr("Profile points"),
        tr("Chainage, and corrected and raw elevation. Give this layer to Penstock layout."),
        parameters.POINTS,
    )
    yield parameters.sink(
        "LINE", tr("River line"), tr("The river as one 3D line, drawn upstream."), parameters.LINES
    )
    yield parameters.report()
    yield parameters.FigureOutput("LENGTH", tr("Length (m)"))
    yield parameters.FigureOutput("DROP", tr("Drop (m)"))


def results(river: River, crs: Any) -> Results:
    profile = river.profile
    points = {
        "chainage_m": (float, profile.chainage),
        "elevation_m": (float, profile.elevation),
        "raw_elevation_m": (float, river.raw_elevation),
        "cell_size_m": (float, [profile.cell_size] * len(profile.chainage)),
    }
    line = {
        "length_m": (float, [profile.length]),
        "drop_m": (float, [profile.drop]),
        "cell_size_m": (float, [profile.cell_size]),
    }
    shapes = None if profile.plan is None else np.column_stack([profile.plan, profile.elevation])
    return Results(
        {
            "LINE": Layer(line, [river.line], LINE_Z, crs, styles.river_line),
            "OUTPUT": Layer(points, shapes, POINT_Z, crs, styles.profile_points),
        },
        {"LENGTH": profile.length, "DROP": profile.drop},
        lambda: river_report(river),
    )
