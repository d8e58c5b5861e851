"""A screening that ranks by the price of the pipe alone."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ... import si
from ...monitor import Monitor
from ...penstock.model.problem import Brief
from ...penstock.studies.screening import ScreenedSite, Screening, no_scheme_error, screen
from ...report.penstock.screening import screening_report
from ...terrain.drainage.region import find_streams
from ...terrain.drainage.tiled.runner import TileRunner
from ...terrain.raster.grid import Grid
from ..core.crs import Crs
from ..core.results import Layer, Results
from ..penstock.brief import brief_for_any_flow, read_demand
from ..penstock.layout_results import summary_columns
from ..penstock.places import read_excluded
from ..terrain.regions.region import open_region
from .settings import ScreenSitesSettings, read_villages


def rank_by_pipe_price(settings: ScreenSitesSettings, monitor: Monitor) -> Results:
    brief = brief_for_any_flow(settings, *read_demand(settings), monitor)
    brief = replace(brief, line_price=settings.line_price)
    grid, sites = find_sites(settings, brief, monitor)
    if not sites:
        quiet = Monitor(monitor.part(1, 1).on_progress)
        raise no_scheme_error(brief, lambda other: bool(find_sites(settings, other, quiet)[1]))
    return Results(
        layers={"OUTPUT": scheme_layer(sites, settings.dem.crs)},
        figures={
            "COUNT": len(sites),
            "TOTAL_POWER": sum(site.layout.power for site in sites) / si.KW,
        },
        report=partial(screening_report, grid, sites, settings.dem.crs.name),
        detail=sites,
    )


def find_sites(
    settings: ScreenSitesSettings, brief: Brief, monitor: Monitor, runner: TileRunner | None = None
) -> tuple[Grid, list[ScreenedSite]]:
    """An overview of the DEM, and its sites in order of rank. Each reach has its own flow limit."""
    dem, crs = open_region(settings, monitor), settings.dem.crs
    villages = read_villages(settings, bool(brief.line_price), monitor)
    screening = Screening(
        brief=brief,
        runoff=settings.specific_runoff,
        flow_share=settings.flow_share,
        min_catchment=settings.min_catchment,
        excluded=read_excluded(settings, crs, dem.frame.extent, monitor),
        villages=villages,
        max_distance=settings.max_distance or math.inf,
    )
    network = find_streams(dem, screening.min_catchment, monitor.part(0, 0.15), runner)
    return network.overview, screen(network, screening, monitor.part(0.15, 0.95))


def scheme_layer(sites: Sequence[ScreenedSite], crs: Crs) -> Layer:
    columns = {
        "rank": range(1, len(sites) + 1),
        "cost_per_kw": [site.cost_per_kw for site in sites],
        **summary_columns([site.layout for site in sites]),
        "catchment_km2": [site.catchment / si.KM2 for site in sites],
        "river_flow_ls": [site.river_flow / si.LITRE for site in sites],
        "village_m": [site.layout.line_length or None for site in sites],
    }
    return Layer(columns, [site.nodes for site in sites], crs)
