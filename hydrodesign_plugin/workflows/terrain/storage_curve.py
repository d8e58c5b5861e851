"""A reservoir's area and volume at each level, from a DEM."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np

from ... import si
from ...arrays import Array
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...report.terrain.storage import storage_report
from ...terrain.pools.flood import Flood
from ...terrain.pools.levels import check_level_count, choose_levels
from ...terrain.pools.storage import (
    DeadStorage,
    PoolCurve,
    WallSize,
    level_holding,
    pool_curve,
    volume_at,
)
from ..core.cases import SeparateSettings, for_each_case, outputs_by_case
from ..core.crs import Crs
from ..core.origins import Origin, origins_of
from ..core.outputs import REPORT, Field, FigureOutput, Geometry, LayerOutput
from ..core.results import Layer, Results
from ..core.study import Study
from ..core.values import Number, NumberList, Switch, optional_number
from .dem import DemSettings, open_dem
from .pools import (
    POOL_FIELDS,
    Barrier,
    DamSettings,
    PoolSite,
    pools_layer,
    warn_of_dry_point,
    warn_of_repairs_in_pool,
)


def _optional_level(label: str, help_text: str) -> Number[float | None]:
    """From below the deepest sea to above the highest mountain."""
    return optional_number(label, help_text, minimum=-12_000.0, maximum=10_000.0)


class StorageCurveSettings(DemSettings, DamSettings, SeparateSettings):
    CASES = "DAM"

    min_level = _optional_level(
        tr("Lowest level (m)"),
        tr("Where the table begins. Volumes count from the bed. Empty: the bed."),
    )
    max_level = _optional_level(
        tr("Highest level (m)"), tr("Empty: as high as the site holds water.")
    )
    step = optional_number(
        tr("Step (m)"),
        tr("Between levels. Empty: a round step that gives up to 50."),
        positive=True,
    )
    dead_level = _optional_level(
        tr("Dead storage level (m)"),
        tr("Water below it cannot be drawn off, and is left out of the live volume."),
    )
    dead_volume = optional_number(
        tr("Or the dead storage volume (m³)"),
        tr("Such as the sediment expected in the dam's life."),
        maximum=1e15,
    )
    pool_levels = NumberList(
        tr("Levels of the pools (m)"),
        tr("Separated by commas. Empty: the top level, and the dead storage."),
    )
    one_pool = Switch(
        tr("All the lines close one pool"),
        tr("Otherwise the ground decides which lines are the dams and dikes of one pool."),
    )


def storage_curve(settings: StorageCurveSettings, monitor: Monitor) -> Results:
    dem = open_dem(settings.dem, settings, monitor)
    site = PoolSite(dem, settings.dem.crs, settings.dam, settings.pool_point)
    if settings.separate and settings.one_pool:
        raise StorageCurveSettings.one_pool.error(
            tr(
                "is ticked together with '{other}'. Clear one.",
                other=SeparateSettings.separate.label,
            )
        )
    features = site.dam_features(monitor, settings.separate)
    origins = origins_of(settings.dam, settings.name_field, monitor) if settings.dam else {}
    deciding = 0.7 if len(features) > 1 else 0.0  # its share of the work
    barriers: Mapping[int | None, Barrier]
    if len(features) > 1 and settings.one_pool:
        barriers = {min(features): Barrier(features)}
    else:
        barriers = _find_barriers(site, settings, monitor.part(0, deciding))
        if not settings.separate:
            _say_what_was_decided(site, barriers, origins, monitor)
    cases = {Origin() if key is None else origins[key]: one for key, one in barriers.items()}
    return for_each_case(
        cases, partial(_one_curve, site, origins), settings, monitor.part(deciding, 1)
    )


def _find_barriers(
    site: PoolSite, settings: StorageCurveSettings, monitor: Monitor
) -> Mapping[int | None, Barrier]:
    if not settings.varies(StorageCurveSettings.max_level):
        return site.barriers(settings.max_level, monitor, settings.separate)
    # Each pool is flooded again, to the level of its own main dam.
    found = site.barriers(None, monitor, settings.separate)
    return {key: Barrier(one.features) for key, one in found.items()}


def _say_what_was_decided(
    site: PoolSite,
    barriers: Mapping[int | None, Barrier],
    origins: Mapping[int, Origin],
    monitor: Monitor,
) -> None:
    for barrier in barriers.values():
        is_one_line = len(barriers) == 1 and len(site.walls(barrier, monitor)) == 1
        if len(barrier.features) > 1 and not is_one_line:
            monitor.info(
                tr(
                    "Features {ids} close one pool, so they have one curve. For a curve of each, "
                    "tick '{separate}'.",
                    ids=", ".join(origins[key].mention for key in sorted(barrier.features)),
                    separate=SeparateSettings.separate.label,
                )
            )
    if len(barriers) > 1:
        monitor.info(
            tr(
                "The lines are taken as {count} separate sites, each with its own curve. If they "
                "are the walls of one reservoir, tick '{one_pool}'.",
                count=len(barriers),
                one_pool=StorageCurveSettings.one_pool.label,
            )
        )


def _one_curve(
    site: PoolSite,
    origins: Mapping[int, Origin],
    barrier: Barrier,
    settings: StorageCurveSettings,
    monitor: Monitor,
) -> Results:
    lowest, highest, step = settings.min_level, settings.max_level, settings.step
    if step and lowest is not None and highest is not None:
        check_level_count(highest - lowest, step)  # before the slow work
    flood = site.flood(barrier, highest, monitor.part(0, 0.7))
    monitor = monitor.part(0.7, 0.9)
    curve = pool_curve(flood, choose_levels(flood, lowest, highest, step, monitor), monitor)
    dead = _dead_storage(settings, flood, curve, monitor)
    warn_of_dry_point(flood, site.point, curve.level[-1], monitor)
    warn_of_repairs_in_pool(flood, curve.level[-1], monitor)
    lines = site.walls(barrier, monitor)
    sizes = [WallSize.of(key, wall, curve.level[-1]) for (key, _), wall in zip(lines, flood.walls)]
    if len(sizes) > 1:
        _log_walls(sizes, origins, monitor)
    layers = {}
    if settings.door.wants("POOLS"):  # first, so that QGIS draws the spill point over them
        levels = _pool_levels(settings, curve, dead, monitor)
        layers["POOLS"] = pools_layer(flood, levels, site.crs, monitor)
    layers |= {"OUTPUT": _curve_layer(curve, dead), "SPILL": _spill_layer(flood, site.crs)}
    layers["WALLS"] = _walls_layer(sizes, [line for _, line in lines], site.crs)
    area_terms = curve.polynomial(curve.area / si.KM2).coef
    figures = {
        "TOP_LEVEL": curve.level[-1],
        "TOP_VOLUME": curve.volume[-1],
        "TOP_AREA": curve.area[-1],
        "LIVE_VOLUME": curve.live_volume(dead)[-1],
        "BOTTOM_LEVEL": dead.level if dead else curve.level[0],
        "SPILL_LEVEL": flood.spill.level if flood.spill else None,
        "POLYNOMIAL": ", ".join(f"{term:.10g}" for term in area_terms),
    }
    return Results(
        layers, figures, report=lambda: storage_report(flood, curve, dead, sizes, site.crs.name)
    )


def _log_walls(sizes: list[WallSize], origins: Mapping[int, Origin], monitor: Monitor) -> None:
    for size in sizes:
        if size.height:
            monitor.info(
                tr(
                    "The wall of feature {id} has a crest of {length:,.0f} m, and is {height:,.1f} "
                    "m high.",
                    id=origins[size.feature].mention,
                    length=size.crest_length,
                    height=size.height,
                )
            )
        else:
            monitor.warn(
                tr(
                    "At the top level the pool does not reach the wall of feature {id}.",
                    id=origins[size.feature].mention,
                )
            )


def _walls_layer(sizes: list[WallSize], lines: list[Array], crs: Crs) -> Layer:
    columns = {
        "wall_id": [size.feature for size in sizes],
        "crest_length_m": [size.crest_length for size in sizes],
        "dam_height_m": [size.height for size in sizes],
    }
    return Layer(columns, lines, crs)


def _dead_storage(
    settings: StorageCurveSettings, flood: Flood, curve: PoolCurve, monitor: Monitor
) -> DeadStorage | None:
    level, volume, top = settings.dead_level, settings.dead_volume, curve.level[-1]
    if level is not None and volume is not None:
        raise StorageCurveSettings.dead_level.error(
            tr("is given together with a volume. Clear one.")
        )
    if level is not None:
        setting = StorageCurveSettings.dead_level
        dead = DeadStorage(level, volume_at(flood, level, monitor))
    elif volume is not None:
        setting = StorageCurveSettings.dead_volume
        dead = DeadStorage(level_holding(flood, volume, top, monitor), volume)
    else:
        return None
    if dead.volume >= curve.volume[-1]:
        raise setting.error(
            tr("leaves no live storage under the top level, {top:,.2f} m. Lower it.", top=top)
        )
    return dead


def _pool_levels(
    settings: StorageCurveSettings, curve: PoolCurve, dead: DeadStorage | None, monitor: Monitor
) -> dict[str, float]:
    """The level of each pool to be drawn, by its label."""
    top, chosen = float(curve.level[-1]), settings.pool_levels
    if not chosen:
        return {tr("Top level"): top} | ({tr("Dead storage"): dead.level} if dead else {})
    if max(chosen) > top:
        monitor.warn(tr("Pools above the top level, {top:,.2f} m, are not drawn.", top=top))
    return {numeral(level, "g", "m"): level for level in chosen if level <= top}


def _curve_layer(curve: PoolCurve, dead: DeadStorage | None) -> Layer:
    no_dam = [None] * len(curve.level)
    return Layer(
        {
            "elevation_m": curve.level,
            "area_m2": curve.area,
            "volume_m3": curve.volume,
            "live_m3": curve.live_volume(dead),
            "crest_length_m": no_dam if curve.crest_length is None else curve.crest_length,
            "dam_height_m": no_dam if curve.dam_height is None else curve.dam_height,
        }
    )


def _spill_layer(flood: Flood, crs: Crs) -> Layer:
    spills = [flood.spill] if flood.spill else []
    columns = {
        "kind": [spill.kind.value for spill in spills],
        "elevation_m": [spill.level for spill in spills],
        "note": [spill.describe() for spill in spills],
    }
    return Layer(columns, [np.append(spill.place, spill.level) for spill in spills], crs)


_OUTPUTS = outputs_by_case(
    LayerOutput(
        "OUTPUT",
        tr("Curve"),
        tr("Area, volume, crest length and dam height at each level."),
        {
            **{name: POOL_FIELDS[name] for name in ("elevation_m", "area_m2", "volume_m3")},
            "live_m3": Field(float, "The volume above the dead storage, in m³."),
            "crest_length_m": Field(
                float, "The length in m of all the walls, built to this level."
            ),
            "dam_height_m": Field(
                float, "The height in m of the highest, with no freeboard or foundation."
            ),
        },
    ),
    LayerOutput(
        "POOLS",
        tr("Pools"),
        tr("The flooded ground at chosen levels."),
        POOL_FIELDS,
        Geometry.POLYGON,
    ),
    LayerOutput(
        "SPILL",
        tr("Spill point"),
        tr("Where the pool would first spill elsewhere."),
        {
            "kind": Field(str, "`dam_end`, `saddle`, or `edge` for the edge of the DEM's data."),
            "elevation_m": Field(float, "The level in m at which the pool spills."),
            "note": Field(str, "What happens there, and what a higher pool would need."),
        },
        Geometry.POINT_Z,
    ),
    LayerOutput(
        "WALLS",
        tr("Dams and dikes"),
        tr("The crest length and height of each wall at the top level."),
        {
            "wall_id": Field(int, "The id of the wall's feature in the input layer."),
            "crest_length_m": Field(float, "The length in m that the pool stands against."),
            "dam_height_m": Field(float, "Its height in m, with no freeboard or foundation."),
        },
        Geometry.LINE,
        by_default=False,
    ),
    REPORT,
    FigureOutput("TOP_LEVEL", tr("Top level (m)")),
    FigureOutput("TOP_VOLUME", tr("Volume at the top level (m³)")),
    FigureOutput("TOP_AREA", tr("Area at the top level (m²)")),
    FigureOutput("LIVE_VOLUME", tr("Live storage (m³)")),
    FigureOutput(
        "BOTTOM_LEVEL", tr("Level of the dead storage, else of the table's first row (m)")
    ),
    FigureOutput("SPILL_LEVEL", tr("Level at which it spills elsewhere (m)")),
    FigureOutput("POLYNOMIAL", tr("Area in km² from volume in hm³: a₀ to a₄"), str),
)

STUDY = Study(
    id="storagecurve",
    title=tr("Elevation–area–capacity curve"),
    help=(
        tr("Gives a reservoir's area and volume at each level, from a DEM and a dam line."),
        tr(
            "The upstream side is found, and only ground connected to it is flooded. The curve "
            "stops where the pool would spill round the dam, over a saddle or off the DEM, and "
            "that place is shown."
        ),
        tr(
            "A dam may cross several rivers. Dams and dikes that close one pool get one curve, and "
            "separate sites get one each. The log says what was decided."
        ),
        tr(
            "For a lake, give a pool point and no dam. With neither, every cell below each level "
            "is counted."
        ),
    ),
    settings=StorageCurveSettings,
    outputs=_OUTPUTS,
    workflow=storage_curve,
)
