"""The settings with which any study takes a DEM, and the DEM in metres that they give."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import SettingError
from ...i18n import tr
from ...monitor import Monitor
from ...terrain.lines import points_along
from ...terrain.raster.grid import Dem, Frame, Grid, Window, describe_place
from ...terrain.raster.mosaic import RawReader
from ...terrain.raster.repair import Repairer
from ...terrain.raster.voids import blank_voids
from ...units import FOOT, METRE, US_FOOT, Unit, choose_z_unit
from ..core.crs import Crs
from ..core.inputs import raster
from ..core.rasters import RasterSource
from ..core.settings import Settings
from ..core.values import Choice, Option, Switch, whole_number

_STRIP = 4_000_000  # cells read between two looks at the cancel button
_SAMPLES_IN_A_CELL = 4

ELEVATION_UNITS: list[Option[Unit | None]] = [
    Option("m", tr("Metres"), METRE),
    Option("ft", tr("Feet"), FOOT),
    Option("ftUS", tr("US survey feet"), US_FOOT),
]


class ZUnitSettings(Settings):
    z_unit: Choice[Unit | None] = Choice(
        tr("Unit of the elevations"),
        tr(
            "Many files in feet do not say so. The log states the unit used; results are in metres."
        ),
        [Option("auto", tr("As declared by the data, else metres"), None), *ELEVATION_UNITS],
    )


class BandSettings(Settings):
    band = whole_number(tr("Band"), tr("The raster band that holds the elevations."), 1, minimum=1)
    zero_is_ground = Switch(
        tr("Cells at exactly 0 are always ground"),
        tr("Otherwise a block of zeros that meets the land as a wall is taken as nodata."),
    )
    repair_dem = Switch(
        tr("Repair small voids, seams and spikes"),
        tr("They are repaired as the DEM is read, and reported. The file is not changed."),
        True,
    )


class RasterSettings(ZUnitSettings, BandSettings):
    """How to read a DEM. The study declares the raster itself."""


class DemSettings(RasterSettings):
    dem = raster(
        tr("Elevation model (DEM)"),
        tr("Ground elevations, in any CRS. Lengths are measured on the ground."),
    )


def open_dem(
    source: RasterSource, settings: RasterSettings, monitor: Monitor, keeps_gaps: bool = False
) -> Dem:
    """The raster's elevations in metres, read a window at a time. Its CRS is `source.crs`.

    Its blemishes are repaired, and reported when the study ends. With `keeps_gaps`, none is filled.
    """
    return open_dem_in(settings.z_unit, source, settings, monitor, keeps_gaps)


def open_dem_in(
    z_unit: Unit | None,
    source: RasterSource,
    settings: BandSettings,
    monitor: Monitor,
    keeps_gaps: bool = False,
) -> Dem:
    """As `open_dem`, for a study whose Z_UNIT is that of another input."""
    return open_raw_dem(z_unit, source, settings, monitor).repaired(settings, monitor, keeps_gaps)


@dataclass(frozen=True)
class RawDem:
    """Elevations in metres, with NaN for every void, before any repair."""

    frame: Frame
    read: RawReader
    dtype: type
    has_deliberate_gaps: bool

    def repaired(self, settings: BandSettings, monitor: Monitor, keeps_gaps: bool = False) -> Dem:
        if not settings.repair_dem:
            return Dem(self.frame, lambda window: self.read(window)[0])
        keeps_gaps = keeps_gaps or self.has_deliberate_gaps
        repairer = Repairer(self.frame, self.read, keeps_gaps, settings.zero_is_ground, monitor)
        monitor.at_end.append(repairer.report)
        return replace(repairer.dem, read_unrepaired=lambda window: self.read(window)[0])


def open_raw_dem(
    z_unit: Unit | None, source: RasterSource, settings: BandSettings, monitor: Monitor
) -> RawDem:
    if source.is_picture:
        raise SettingError(
            source.label, tr("is a picture, not a grid of elevations. Choose a DEM.")
        )
    if settings.band > source.band_count:
        raise BandSettings.band.error(
            tr("is not in the DEM, which has {count}.", count=source.band_count)
        )
    band = source.open_band(settings.band)
    frame = ground_frame(band.shape, band.transform, source.crs, source.name, monitor)
    unit = choose_z_unit(z_unit, band.unit, source.crs.is_in_feet, source.name, monitor)
    zero_is_ground = settings.zero_is_ground

    def read(window: Window) -> tuple[Array, Array]:
        values: Array = np.empty((window.rows, window.columns), band.dtype)
        step = max(_STRIP // window.columns, 1)
        for top in range(0, window.rows, step):
            monitor.progress(0)
            rows = min(step, window.rows - top)
            values[top : top + rows] = band.read(
                Window(window.row + top, window.column, rows, window.columns)
            )
        for low, high in band.nodata_ranges:
            values[(values >= low) & (values <= high)] = np.nan
        undeclared = blank_voids(values, zero_is_ground, monitor)
        values *= unit.to_si
        return values, undeclared

    return RawDem(frame, read, band.dtype, band.has_deliberate_gaps)


def ground_frame(
    shape: tuple[int, int], transform: tuple[float, ...], crs: Crs, name: str, monitor: Monitor
) -> Frame:
    """A frame that measures metres on the ground."""
    in_map_units = Frame(shape, transform)
    metric = crs.metric(in_map_units.extent, in_map_units.cell_sides[1], name, monitor)
    return Frame(shape, transform, metric)


def warn_of_repairs_on_route(grid: Grid, line: Array, monitor: Monitor) -> None:
    if not len(grid.repaired):
        return
    along = grid.frame.metric.chainage(line)
    count = max(round(_SAMPLES_IN_A_CELL * along[-1] / grid.frame.cell_sides[0]), 1)
    step = along[-1] / count
    points = points_along(line, along, step * (np.arange(count) + 0.5))
    places = points[grid.frame.shares_cell(points, grid.repaired)]
    if len(places):
        monitor.warn(
            tr(
                "{length:,.0f} m of the route stands on repaired cells of the DEM, as at {place}. "
                "Their ground is an estimate, so levels and costs there are uncertain. Survey "
                "that part.",
                length=step * len(places),
                place=describe_place(places[len(places) // 2]),
            )
        )
