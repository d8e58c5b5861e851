"""The top level at which a dam and its plant pay best."""

from __future__ import annotations

from functools import partial

from ...dam.heights import LEAST_DEPTH, HeightProblem, sweep_heights
from ...dam.site import DamSite
from ...errors import InputError
from ...hydrology.record import FlowRecord
from ...i18n import tr
from ...monitor import Monitor
from ...report.dam.height import height_report
from ..core.cases import SeparateSettings, for_each_case, outputs_by_case
from ..core.inputs import layer
from ..core.origins import Origin, origins_of
from ..core.outputs import Geometry
from ..core.results import Results
from ..core.study import Study
from ..core.values import Number, optional_number
from ..hydrology.records import read_inflow
from ..plant.warnings import add_plant_warnings
from ..reservoir.operation_warnings import add_reservoir_warnings
from ..reservoir.shared_inputs import HIGHEST_LEVEL, LOWEST_LEVEL
from ..terrain.dem import DemSettings, open_dem
from ..terrain.pools import (
    Barrier,
    DamSettings,
    PoolSite,
    warn_of_dry_point,
    warn_of_repairs_in_pool,
)
from .catchment_settings import (
    CatchmentSettings,
    read_catchment,
    read_design_flood,
    read_sediment,
)
from .outputs import OUTPUTS, best_figures, best_pools, best_structure, levels_layer
from .station_settings import StationSettings, read_site_reservoir, read_station_rules
from .warnings import add_height_warnings
from .works_settings import WorksSettings, read_dam_rules

_ROOM_FOR_THE_CREST = 50.0  # m above the highest top level, for the surcharge and the freeboard


def _level(label: str, help_text: str) -> Number[float | None]:
    return optional_number(label, help_text, minimum=LOWEST_LEVEL, maximum=HIGHEST_LEVEL)


class DamHeightSettings(
    DemSettings, StationSettings, CatchmentSettings, WorksSettings, SeparateSettings
):
    CASES = "DAM"

    dam = layer(
        DamSettings.dam.label,
        tr("Drawn across the valley, and well up both banks. Add a line for each dike."),
        Geometry.LINE,
    )
    pool_point = DamSettings.pool_point
    level_from = _level(tr("Lowest top level (m)"), tr("Empty: 2 m above the river at the dam."))
    level_to = _level(tr("Highest top level (m)"), tr("Empty: as high as the site holds water."))
    level_step = optional_number(
        tr("Step between top levels (m)"),
        tr("Empty: up to 20 round levels, and then closer ones beside the best."),
        positive=True,
    )


def dam_height(settings: DamHeightSettings, monitor: Monitor) -> Results:
    record = read_inflow(settings, monitor)
    monitor = monitor.part(0.05, 1)
    dem = open_dem(settings.dem, settings, monitor)
    site = PoolSite(dem, settings.dem.crs, settings.dam, settings.pool_point)
    origins = origins_of(settings.dam, settings.name_field, monitor)
    highest = None if settings.varies(DamHeightSettings.level_to) else _highest_crest(settings)
    barriers = site.barriers(highest, monitor.part(0, 0.1), settings.separate)
    cases = {Origin() if key is None else origins[key]: one for key, one in barriers.items()}
    return for_each_case(cases, partial(_one_dam, site, record), settings, monitor.part(0.1, 1))


def _one_dam(
    pool_site: PoolSite,
    record: FlowRecord,
    barrier: Barrier,
    settings: DamHeightSettings,
    monitor: Monitor,
) -> Results:
    site = _measure_site(pool_site, barrier, settings, monitor.part(0, 0.15))
    reservoir = read_site_reservoir(settings, record, site.curve, monitor.part(0.15, 0.2))
    catchment = read_catchment(settings, record, monitor)
    design_flood = read_design_flood(settings, record, catchment, monitor)
    problem = HeightProblem(
        site=site,
        dam=read_dam_rules(settings, design_flood),
        sediment=read_sediment(settings, catchment),
        reservoir=reservoir,
        station=read_station_rules(settings, site.river_level, monitor.part(0.15, 0.2)),
    )
    lowest, highest = _range_of_levels(settings, problem, monitor)
    sweep = sweep_heights(problem, lowest, highest, settings.level_step, monitor.part(0.2, 0.9))
    if not any(one.energy for one in sweep.alternatives):
        raise InputError(
            tr("No level gives any energy. Check the inflow, the evaporation and the turbine.")
        )
    if not any(one.sells for one in sweep.alternatives):
        raise InputError(
            tr(
                "No pool fills within the plant's life. Try lower levels, and check the inflow, "
                "the evaporation and the minimum release."
            )
        )
    best, monitor = sweep.best, monitor.part(0.9, 1)
    add_height_warnings(sweep, monitor)
    warn_of_dry_point(site.flood, pool_site.point, best.level, monitor)
    warn_of_repairs_in_pool(site.flood, best.level, monitor)
    add_reservoir_warnings(best.station.run.reservoir, best.station.run.plant, monitor)
    add_plant_warnings(best.station.valuation, monitor)
    layers = {"OUTPUT": levels_layer(sweep)}
    if settings.door.wants("POOLS"):  # first, so that QGIS draws the dam over them
        layers["POOLS"] = best_pools(sweep, pool_site.crs, monitor)
    layers["STRUCTURE"] = best_structure(sweep, pool_site.crs)
    return Results(
        layers,
        best_figures(sweep),
        report=lambda: height_report(sweep, pool_site.crs.name),
        detail=sweep,
    )


def _highest_crest(settings: DamHeightSettings) -> float | None:
    return None if settings.level_to is None else settings.level_to + _ROOM_FOR_THE_CREST


def _measure_site(
    pool_site: PoolSite, barrier: Barrier, settings: DamHeightSettings, monitor: Monitor
) -> DamSite:
    highest = _highest_crest(settings)
    flood = pool_site.flood(barrier, highest, monitor.part(0, 0.8))
    return DamSite.of(flood, highest, monitor.part(0.8, 1))


def _range_of_levels(
    settings: DamHeightSettings, problem: HeightProblem, monitor: Monitor
) -> tuple[float, float]:
    lowest, asked = problem.lowest_level, settings.level_from
    if asked is not None and asked < lowest:
        monitor.warn(
            tr(
                "The levels begin at {level:,.2f} m, which is {depth:g} m above the river. They "
                "are elevations, and not heights.",
                level=lowest,
                depth=LEAST_DEPTH,
            )
        )
    elif asked is not None:
        lowest = asked
    highest = settings.level_to
    if highest is not None and highest < lowest:
        raise InputError(
            tr(
                "The highest top level, {highest:,.2f} m, is below the lowest, {lowest:,.2f} m. "
                "Give rising elevations, in metres.",
                highest=highest,
                lowest=lowest,
            )
        )
    limit = problem.site.highest_crest
    return lowest, max(limit if highest is None else min(highest, limit), lowest)


STUDY = Study(
    id="damheight",
    title=tr("Dam height"),
    help=(
        tr("Finds how high to build a dam, from a DEM, a dam line and an inflow record."),
        tr(
            "At each top level it sizes and prices the dam, its spillway and the flooded land. It "
            "sets storage aside for sediment, chooses the best plant, and operates the reservoir "
            "with that plant. The best level has the greatest NPV."
        ),
        tr(
            "The crest stands above the top level by the flood's surcharge and the freeboard. So "
            "draw the line well up both banks."
        ),
        tr(
            "This is a first estimate, to compare heights and sites. It knows nothing of the "
            "geology, and its default prices are rough. The report lists what it assumes."
        ),
    ),
    settings=DamHeightSettings,
    outputs=outputs_by_case(*OUTPUTS),
    workflow=dam_height,
)
