"""A DEM of a lake's bed and its banks, from soundings and the level of the water."""

from __future__ import annotations

import numpy as np

from ....arrays import Array
from ....i18n import tr
from ....libraries import Point, Polygon, prep, unary_union
from ....monitor import Monitor
from ....report.terrain.lake import lake_report
from ....terrain.lakes.bed import bed_alone, bed_in_land
from ....terrain.lakes.soundings import check_spread
from ...core.crs import NO_CRS, Crs, utm_code
from ...core.features import FeatureSource
from ...core.inputs import optional_layer, optional_raster
from ...core.outputs import REPORT, FigureOutput, Geometry, RasterOutput
from ...core.results import Raster, Results
from ...core.study import Study
from ...core.values import optional_number
from ..dem import RasterSettings, open_dem
from .sources import Soundings, SoundingSettings, read_soundings

_SOUNDINGS_TRIED = 500  # in each polygon of the shoreline


class SoundingsToDemSettings(SoundingSettings, RasterSettings):
    # It is needed, but a dialog would fill a required number with 0, which is a possible level.
    water_level = optional_number(
        tr("Water level (m)"),
        tr("The elevation of the surface on the day of the soundings, in the DEM's datum."),
        minimum=-500.0,
        maximum=9000.0,
    )
    dem = optional_raster(
        tr("DEM of the land"),
        tr("The bed is set into it. It gives the shoreline, and the storage above the water."),
    )
    shoreline = optional_layer(
        tr("Shoreline"),
        tr(
            "The lake on the day of the soundings, with holes for islands. Empty: found on the DEM."
        ),
        Geometry.POLYGON,
    )
    cell_size = optional_number(
        tr("Cell size (m)"), tr("Empty: that of the DEM, or one to suit the lake."), positive=True
    )


def soundings_to_dem(settings: SoundingsToDemSettings, monitor: Monitor) -> Results:
    level, land, shoreline = settings.water_level, settings.dem, settings.shoreline
    if level is None:
        raise SoundingsToDemSettings.water_level.error(
            tr(
                "is needed to turn depths into elevations. Read it from the lake's gauge, or from "
                "a DEM at the shore. For volumes alone, any level will do."
            )
        )
    cell_size = settings.cell_size
    site_crs = next((one.crs for one in (land, shoreline) if one and one.crs.is_known), NO_CRS)
    soundings = read_soundings(settings, level, site_crs, monitor.part(0, 0.3))
    crs = land.crs if land else _planar_crs(soundings, settings, monitor)
    places = soundings.crs.transform(soundings.points[:, :2], crs, monitor)
    if not np.isfinite(places).all():
        raise SoundingSettings.crs.error(
            tr("cannot hold these coordinates. Choose the CRS that the survey was made in.")
        )
    points = np.column_stack([places, soundings.points[:, 2]])
    rings = _rings(shoreline, crs, places, monitor) if shoreline else []
    monitor = monitor.part(0.3, 0.9)
    if land:
        dem = open_dem(land, settings, monitor)
        bed = bed_in_land(points, rings, level, dem, cell_size, monitor)
    else:
        if not rings:
            check_spread(places, soundings.name)
        metric = crs.metric_of_points(np.vstack([places, *rings]), soundings.name, monitor)
        bed = bed_alone(points, rings, level, metric, cell_size, monitor)
    return Results(
        rasters={"OUTPUT": Raster(bed.grid.elevation, bed.grid.frame.transform, crs)},
        figures={
            "VOLUME": bed.volume,
            "AREA": bed.area,
            "MAX_DEPTH": bed.depth.max(),
            "POINT_COUNT": len(bed.soundings),
        },
        report=lambda: lake_report(bed, crs.name),
    )


def _planar_crs(soundings: Soundings, settings: SoundingsToDemSettings, monitor: Monitor) -> Crs:
    """Soundings in degrees go to the chosen CRS, or else to UTM."""
    if not soundings.crs.is_geographic:
        return soundings.crs
    utm = utm_code(*np.median(soundings.points[:, :2], axis=0))
    crs = settings.crs if settings.crs.is_planar else settings.door.parse_crs(utm)
    monitor.info(
        tr(
            "{source} is in degrees, so the DEM is made in {crs}.",
            source=soundings.name,
            crs=crs.name,
        )
    )
    return crs


def _rings(shoreline: FeatureSource, crs: Crs, places: Array, monitor: Monitor) -> list[Array]:
    """The outlines and islands of the polygons that hold soundings. A layer may have many lakes."""
    whole = unary_union(list(shoreline.read_polygons()))
    some = [Point(place) for place in places[:: len(places) // _SOUNDINGS_TRIED + 1].tolist()]
    polygons = [] if whole.is_empty else list(getattr(whole, "geoms", [whole]))
    rings, left_out = [], 0
    for polygon in polygons:
        monitor.progress(0)
        own = [
            shoreline.moved_into(crs, np.array(ring.coords)[:, :2], monitor)
            for ring in (polygon.exterior, *polygon.interiors)
        ]
        if any(map(prep(Polygon(own[0], own[1:])).intersects, some)):
            rings += own
        else:
            left_out += 1
    if not rings:
        raise SoundingsToDemSettings.shoreline.error(
            tr(
                "has no polygon round the soundings. Draw the lake as one, and check the CRS of "
                "both."
            )
        )
    if left_out:
        monitor.warn(
            tr(
                "{count:,} polygon(s) of the shoreline hold no soundings, and are left out.",
                count=left_out,
            )
        )
    return rings


STUDY = Study(
    id="soundingstodem",
    title=tr("Soundings to DEM"),
    help=(
        tr(
            "Makes a DEM of a lake's bed from depths and the water level, ready for a storage "
            "curve."
        ),
        tr(
            "The depth is 0 at the shoreline, which is given as a polygon or found on a DEM of the "
            "land. With that DEM, the result is one DEM of the bed and the land."
        ),
        tr("False echoes, and soundings outside the lake, are left out with a warning."),
    ),
    settings=SoundingsToDemSettings,
    outputs=(
        RasterOutput("OUTPUT", tr("DEM"), tr("Elevations in metres.")),
        REPORT,
        FigureOutput("VOLUME", tr("Volume at the water level (m³)")),
        FigureOutput("AREA", tr("Area at the water level (m²)")),
        FigureOutput("MAX_DEPTH", tr("Greatest depth (m)")),
        FigureOutput("POINT_COUNT", tr("Points used"), int),
    ),
    workflow=soundings_to_dem,
)
