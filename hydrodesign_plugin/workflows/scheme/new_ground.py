"""A stored scheme on another DEM, with its river's levels taken again."""

from __future__ import annotations

import contextlib
from dataclasses import replace

import numpy as np

from ...arrays import Array, runs
from ...errors import InputError
from ...i18n import tr
from ...libraries import transform_shape
from ...monitor import Monitor
from ...scheme.model.dem_site import DemSite, ground_around
from ...terrain.raster.grid import Dem, Grid
from ...terrain.rivers.river import river_along
from ..core.crs import Crs
from ..core.features import FeatureSource
from .site_input import traced_line
from .storage.reading import StoredScheme
from .storage.stored_settings import settings_of, typed_values
from .terms import TermsSettings

_MUCH_FINER = 0.7  # of the old cells; the old line may then lie on a bank
_SAME_LEVEL = 0.01  # m


def on_new_ground(
    stored: StoredScheme, dem: Dem, crs: Crs, river: FeatureSource | None, monitor: Monitor
) -> StoredScheme:
    """The error of a level that the user gave was that of the old ground, and is dropped."""
    old = stored.site
    if old.river.plan is None:
        raise InputError(
            tr(
                "This scheme comes from a profile with no map coordinates, so no DEM can be put "
                "under it."
            )
        )

    def moved(points: Array) -> Array:
        return stored.crs.transform(points, crs, monitor)

    waterway = moved(stored.vertices)
    dem.frame.check_covers(waterway, tr("The route"))
    grid = ground_around(dem, waterway)
    if river:
        line = river_along(dem, river.parts(crs, monitor), None, None, monitor).line
    else:
        line = _own_river(stored, moved(old.river.plan), grid, monitor)
    excluded, village = old.exclusions.area, stored.supplies.village
    if excluded is not None:
        excluded = transform_shape(lambda x, y: moved(np.column_stack([x, y])).T, excluded)
    if village is not None:
        village = complex(*moved(np.array([[village.real, village.imag]]))[0])
    supplies = replace(stored.supplies, village=village)
    site = DemSite(grid, line, excluded)
    settings = settings_of({**typed_values(stored.settings), TermsSettings.level_error.name: None})
    return replace(stored, site=site, crs=crs, settings=settings, supplies=supplies)


def _own_river(stored: StoredScheme, plan: Array, grid: Grid, monitor: Monitor) -> Array:
    """The longest part of the scheme's river that the new ground covers."""
    old, dem = stored.site, Dem.of(grid)
    ground = np.where(grid.frame.covers(plan), grid.sample(plan), np.nan)
    kept = slice(*max(runs(np.isfinite(ground)), key=lambda run: run[1] - run[0], default=(0, 0)))
    if len(plan[kept]) < 2:
        raise InputError(
            tr("The DEM has no elevations along the scheme's river. Give one that covers it.")
        )
    change = np.abs(ground - old.ground(old.river_place(old.river.chainage)))[kept]
    is_finer = grid.frame.cell_sides[1] < _MUCH_FINER * (old.cell_size or 0)
    if is_finer:
        with contextlib.suppress(InputError):
            line = traced_line(dem, plan[kept][0], plan[kept][-1], Monitor(monitor.on_progress))
            monitor.info(tr("The river was traced again on the new DEM."))
            return line
        monitor.warn(
            tr(
                "The river could not be traced on the new DEM, so its old line may lie on a bank. "
                "Give a river line."
            )
        )
    elif np.nanmax(change, initial=0) < _SAME_LEVEL and np.isfinite(change).any():
        return np.column_stack([plan, old.river.elevation])[kept]
    return river_along(dem, [plan[kept]], None, None, monitor).line
