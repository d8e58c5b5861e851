"""The CRS and the units of a point cloud, from whichever of its records can be read."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ...tables.survey.las import LasFile
from ...tables.survey.las_records import Declaration
from ...units import METRE, Unit, choose_z_unit
from ..core.crs import NO_CRS, Crs
from ..core.door import Door
from .drawings.units import foot_of, plan_scale, warn_of_unknown_crs

_SAME_PLACE = 1e-3  # degrees, which is more than datums differ


def cloud_reference(
    las: LasFile, chosen: Crs, z_unit: Unit | None, door: Door, monitor: Monitor
) -> tuple[Crs, Array]:
    """The horizontal CRS, and the factors that bring x and y into it, and z into metres."""
    source, declarations = las.path.name, las.header.declarations
    systems = [_horizontal(one, door) for one in declarations]
    readable = [(crs, one) for crs, one in zip(systems, declarations) if crs.is_known]
    stated_unit = next((one.unit for one in declarations if one.unit), None)
    crs, unit = (readable[0][0], readable[0][1].unit) if readable else (NO_CRS, stated_unit)
    if readable:
        monitor.info(tr("{source} declares the CRS {crs}.", source=source, crs=crs.name))
    elif not chosen.is_known and any(one.crs or one.is_projected for one in declarations):
        warn_of_unknown_crs(source, monitor)
    plane = crs if crs.is_known else chosen
    across = plan_scale(unit, plane, source, monitor)
    for other, declaration in readable[1:]:
        scale = plan_scale(declaration.unit, other, source, Monitor())
        places = [
            system.to_lonlat(las.header.middle[None] * factor, monitor)
            for system, factor in ((crs, across), (other, scale))
        ]
        if np.abs(places[0] - places[1]).max() > _SAME_PLACE:
            monitor.warn(
                tr(
                    "{source} also declares {other}, which is another place. {crs} was used, as "
                    "its header says. Check where the DEM lies.",
                    source=source,
                    other=other.name,
                    crs=crs.name,
                )
            )
    vertical = next(filter(None, (_vertical_unit(one, door) for one in declarations)), "")
    across_unit = unit or foot_of(plane) or METRE
    if not (vertical or z_unit) and across_unit != METRE:
        monitor.warn(
            tr(
                "{source} declares no unit for its elevations. They were taken in {unit}, like its "
                "coordinates. If they are in metres, choose that unit.",
                source=source,
                unit=across_unit.name,
            )
        )
        return crs, np.array([across, across, across_unit.to_si])
    return crs, np.array(
        [across, across, choose_z_unit(z_unit, vertical, False, source, monitor).to_si]
    )


def _horizontal(declaration: Declaration, door: Door) -> Crs:
    if not declaration.geotiff:
        return door.parse_3d_crs(declaration.crs)[0]
    folder = Path(tempfile.mkdtemp())
    try:
        (folder / "keys.tif").write_bytes(declaration.geotiff)
        crs = door.open_raster(folder / "keys.tif", "").crs
    except InputError:
        return NO_CRS
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    # GDAL makes a site grid of keys that it cannot understand.
    return crs if crs.is_on_earth and crs.is_planar == declaration.is_projected else NO_CRS


def _vertical_unit(declaration: Declaration, door: Door) -> str:
    """A stated unit counts first: many clouds in feet give the code of a datum in metres."""
    definition = declaration.vertical_crs or declaration.crs
    return declaration.vertical_unit or door.parse_3d_crs(definition)[1]
