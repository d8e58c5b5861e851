"""Read and check a penstock for its field pack."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import tr
from ...monitor import Monitor
from ...penstock.model.problem import Brief
from ...penstock.routing.map_check import PipeLimits, check_on_map
from ...penstock.studies.stakeout import Stakes, stake_out
from ...terrain.raster.grid import Grid
from ..core.features import FeatureSource
from ..core.origins import SOURCE_NAME
from ..core.rasters import RasterSource
from ..core.results import Raster
from ..penstock.on_the_map import warn_of_ground
from ..stored_rows import StoredRow
from ..terrain.dem import RasterSettings, open_dem
from .pack_settings import FieldPackSettings
from .pack_warnings import warn_of_coarse_levels, warn_of_hydraulics, warn_of_no_dem
from .penstock_contents import PenstockPack
from .placing import crs_for_staking, lonlat_of, relief_window, rivers_near
from .stored_bill import bill_rows, read_bill, warn_of_billed_trench
from .stored_layout import StoredLayout, read_layout

_SAME_LENGTH = 0.05  # m, which the sheet would not show


def penstock_pack(
    source: FeatureSource, penstock: FeatureSource, settings: FieldPackSettings, monitor: Monitor
) -> PenstockPack:
    """`source` is the layer of nodes."""
    layout = read_layout(source, penstock, monitor)
    nodes = layout.points.copy()
    own_metric = source.crs.metric_of_points(nodes[:, :2], source.label, monitor)
    crs = crs_for_staking(source.crs, own_metric, nodes[:, :2], settings.door, monitor)
    nodes[:, :2] = source.crs.transform(nodes[:, :2], crs, monitor)
    metric = crs.metric_of_points(nodes[:, :2], source.label, monitor)
    stakes = stake_out(nodes, layout.labels, metric, settings.spacing)
    bill = read_bill(settings.quantities, layout, monitor) if settings.quantities else []
    pack = PenstockPack(
        name=layout.nodes[0].text(SOURCE_NAME),
        given_title=settings.title,
        project="",
        stakes=stakes,
        crs=crs,
        lonlat=lonlat_of(stakes.points[:, :2], crs, monitor),
        ground=None,
        relief=None,
        warnings=(),
        pipes=layout.pipes,
        given_bill=bill_rows(bill),
        length_along_river=_length_along_river(layout, stakes),
        power=layout.of_the_whole("power_kw") * si.KW,
        flow=layout.of_the_whole("flow_ls") * si.LITRE,
        rivers=rivers_near(settings.river, nodes[:, :2], crs, monitor) if settings.river else [],
    )
    if settings.dem:
        pack = _on_the_ground(pack, layout, bill, settings.dem, settings, monitor)
    else:
        warn_of_no_dem(monitor)
    warn_of_hydraulics(layout, monitor)
    return pack


def _length_along_river(layout: StoredLayout, stakes: Stakes) -> float:
    """The design's own straight lengths decide, since the pack's CRS may have another scale."""
    length, straight = (layout.of_spans(field).sum() for field in ("length_m", "straight_m"))
    if np.isnan(straight):
        runs = np.diff(stakes.chainage[stakes.is_node])
        straight = np.hypot(runs, np.diff(layout.points[:, 2])).sum()
    return float(length) if length - straight > _SAME_LENGTH else np.nan


def _on_the_ground(
    pack: PenstockPack,
    layout: StoredLayout,
    bill: list[StoredRow],
    source: RasterSource,
    settings: FieldPackSettings,
    monitor: Monitor,
) -> PenstockPack:
    """The pack with the DEM around it, and with what the check on that DEM finds."""
    places = pack.crs.transform(pack.nodes[:, :2], source.crs, monitor)
    grid = _read_relief(source, places, settings, monitor)
    nodes = np.column_stack([places, pack.nodes[:, 2]])
    check = check_on_map(grid, nodes, _limits(settings, layout), layout.pressure)
    trench = check.cut * layout.of_the_whole("trench_m", Brief.trench_width)
    warn_of_ground(check, monitor)
    warn_of_billed_trench(bill, trench, monitor)
    warn_of_coarse_levels(grid.frame.cell_sides[1], check.limits, monitor)
    # The DEM's CRS may measure the spans a little differently from the pack's.
    in_pack = partial(np.interp, xp=check.chainage, fp=pack.node_chainage)
    return replace(
        pack,
        ground=np.column_stack([in_pack(check.ground.chainage), check.ground.elevation]),
        relief=Raster(grid.elevation, grid.frame.transform, source.crs),
        violations=[
            replace(one, start=float(in_pack(one.start)), end=float(in_pack(one.end)))
            for one in check.violations
        ],
    )


def _read_relief(
    source: RasterSource, places: Array, settings: RasterSettings, monitor: Monitor
) -> Grid:
    dem = open_dem(source, settings, monitor)
    dem.frame.check_covers(places, tr("The route"))
    return dem.read(relief_window(dem.frame, places))


def _limits(settings: FieldPackSettings, layout: StoredLayout) -> PipeLimits:
    support, excavation = settings.max_support, settings.max_excavation
    if support is None:
        support = layout.of_the_whole("support_limit_m", Brief.max_support)
    if excavation is None:
        excavation = layout.of_the_whole("cut_limit_m", Brief.max_excavation)
    return PipeLimits(support, excavation)
