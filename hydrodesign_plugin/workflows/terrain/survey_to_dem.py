"""A DEM from points, contours, a point cloud or a surface model."""

from __future__ import annotations

from ...i18n import tr
from ...monitor import Monitor
from ...report.terrain.surface import surface_report
from ...terrain.surfaces.from_drawing import surface_from_drawing
from ...terrain.surfaces.from_points import surface_from_points
from ...terrain.surfaces.ground_filter import GroundFilter
from ...terrain.surfaces.surface import Surface
from ..core.outputs import REPORT, FigureOutput, RasterOutput
from ..core.results import Raster, Results
from ..core.study import Study
from ..core.values import Switch, number, optional_number
from .surface_sources import SurfaceSource, SurfaceSourceSettings, read_surface_source

_CLOUD_GAP = 20.0  # m; a cloud's ground has gaps this wide under trees and houses
_MAX_STRANDED_SHARE = 0.2


class SurveyToDemSettings(SurfaceSourceSettings):
    cell_size = optional_number(
        tr("Cell size (m)"), tr("Empty: to suit the spacing of the points."), positive=True
    )
    max_edge = optional_number(
        tr("Longest edge (m)"),
        tr("Of a triangle. Empty: several times the usual one."),
        positive=True,
    )
    ground_filter = Switch(
        tr("Remove trees and roofs"), tr("For a cloud with no ground class, or a surface model.")
    )
    object_size = number(
        tr("Widest object (m)"),
        tr("The ground filter removes roofs and clumps of trees up to this width."),
        GroundFilter.object_size,
        minimum=1,
        maximum=200,
    )
    ground_tolerance = number(
        tr("Ground tolerance (m)"),
        tr("Points this near the filter's ground are kept, and more on slopes."),
        GroundFilter.tolerance,
        minimum=0.01,
        maximum=10,
    )


def survey_to_dem(settings: SurveyToDemSettings, monitor: Monitor) -> Results:
    cell_size, max_edge = settings.cell_size, settings.max_edge  # refused before the slow work
    source = read_surface_source(settings, monitor)
    ground_filter = _ground_filter(source, settings, monitor)
    gridding = monitor.part(0.05, 0.9)
    if source.parts or len(source.faces):
        surface = surface_from_drawing(source.parts, source.faces, cell_size, max_edge, gridding)
    else:
        surface = surface_from_points(
            source.cloud,
            cell_size=cell_size,
            max_edge=max_edge,
            ground_filter=ground_filter,
            monitor=gridding,
            least_default_edge=_CLOUD_GAP if source.is_dense else 0.0,
        )
    _add_surface_notes(surface, monitor)
    plane = source.plane
    transform = tuple(term / plane.metres_per_unit for term in surface.grid.frame.transform)
    return Results(
        rasters={"OUTPUT": Raster(surface.grid.elevation, transform, plane.dem_crs)},
        figures={
            "POINT_COUNT": surface.points_used,
            "DENSITY": surface.density,
            "GAP_AREA": surface.gap_area,
            "RMSE": surface.rmse,
        },
        report=lambda: surface_report(surface, plane.dem_crs.name, plane.metres_per_unit),
    )


def _ground_filter(
    source: SurfaceSource, settings: SurveyToDemSettings, monitor: Monitor
) -> GroundFilter | None:
    if settings.ground_filter and not source.is_classified:
        return GroundFilter(object_size=settings.object_size, tolerance=settings.ground_tolerance)
    if source.is_dense and not source.is_classified:
        monitor.warn(
            tr(
                "The data have no ground class, so any trees and roofs are in the DEM. Tick "
                "'Remove trees and roofs' to take them out."
            )
        )
    return None


def _add_surface_notes(surface: Surface, monitor: Monitor) -> None:
    monitor.info(
        tr(
            "Cells of {cell:g} m; longest edge {edge:.3g} m.",
            cell=surface.cell_size,
            edge=surface.max_edge,
        )
    )
    if surface.stranded_share > _MAX_STRANDED_SHARE:
        monitor.warn(
            tr(
                "{share:.0%} of the surveyed cells are in no triangle. Raise the longest edge to "
                "join them.",
                share=surface.stranded_share,
            )
        )


STUDY = Study(
    id="surveytodem",
    title=tr("Survey to DEM"),
    help=(
        tr(
            "Makes a DEM in metres from points, contours, a point cloud or a drone's surface model."
        ),
        tr(
            "A drawing's points, breaklines, contours and triangles are used together. The log "
            "lists each layer as used or left out, and you can choose among them."
        ),
        tr(
            "A cloud's ground class is used where it has one. Otherwise the ground filter can "
            "remove trees and roofs. No filter can find the ground under a closed canopy that the "
            "camera never saw through: check the report's map."
        ),
        tr(
            "Triangles longer than a limit are left empty, so that unsurveyed ground is not "
            "invented."
        ),
    ),
    settings=SurveyToDemSettings,
    outputs=(
        RasterOutput("OUTPUT", tr("DEM"), tr("Elevations in metres.")),
        REPORT,
        FigureOutput("POINT_COUNT", tr("Points used"), int),
        FigureOutput("DENSITY", tr("Density (points per m²)")),
        FigureOutput("GAP_AREA", tr("Area of enclosed gaps (m²)")),
        FigureOutput("RMSE", tr("RMS error at withheld points (m)")),
    ),
    workflow=survey_to_dem,
)
