"""A screening that ranks by the cost of a whole scheme."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any, cast

from ... import si
from ...errors import NoLayoutError
from ...hydraulics.pipes import Catalogue
from ...hydrology.regime import FlowRegime
from ...i18n import tr
from ...monitor import Monitor
from ...penstock.model.problem import Objective
from ...penstock.studies.screening import DEFAULT_LENGTH
from ...report.scheme.ranking import ranking_report
from ...scheme.appraisal import Grade, head_error, usual_level_error
from ...scheme.checker.rules import check_scheme_rules
from ...scheme.model.brief import SchemeBrief
from ...scheme.screening.ranking import RankedSite, Ranker, SchemeScreening
from ...scheme.screening.summary import SiteLimits
from ...terrain.drainage.region import find_streams
from ...terrain.drainage.tiled.runner import TileRunner
from ...terrain.raster.grid import Grid
from ..core.crs import Crs
from ..core.door import Door
from ..core.results import Layer, Results
from ..penstock.brief import read_demand
from ..penstock.places import read_excluded
from ..scheme.price_input import PriceInput, read_pipes, read_prices
from ..scheme.scheme_layers import layer_of, line_rows, structure_rows, waterway_rows
from ..scheme.scheme_warnings import warn_of_poor_value, warn_of_scope, warn_of_the_route
from ..scheme.terms import Supplies, TermsSettings, read_scheme_brief
from ..terrain.regions.region import open_region
from .outputs import LINES, SCHEMES, STRUCTURES, WATERWAY
from .settings import SCHEME_TERMS, ScreenSitesSettings, read_villages

_DOUBTFUL_HEAD = 1 / 3  # its likely error, as a share of it
_SHARED = (
    "MIN_POWER MAX_LOSS MAX_SUPPORT MAX_EXCAVATION CLOSURE_TIME CATALOGUE DECIMAL_MARK ENCODING"
)
# The name in a screening of each setting that it hands on to Design a scheme.
_OWN_NAMES = {name: name for name in (*SCHEME_TERMS, *_SHARED.split())}
_OWN_NAMES["MAX_VELOCITY"] = "VELOCITY_LIMIT"


class _DesignSettings(TermsSettings, PriceInput):
    """Those of Design a scheme that a brief is made from."""


class _DesignDoor:
    """Shows a screening's settings as those of Design a scheme. The rest keep their defaults."""

    def __init__(self, settings: ScreenSitesSettings) -> None:
        self._settings = settings

    def __getattr__(self, name: str) -> Any:
        return getattr(self._settings.door, name)

    def value(self, name: str) -> Any:
        if name == "PIPE_MATERIAL":
            return self._settings.pipe_material and self._settings.door.value(name)
        return self._settings.door.value(_OWN_NAMES[name]) if name in _OWN_NAMES else None


def rank_by_whole_scheme(settings: ScreenSitesSettings, monitor: Monitor) -> Results:
    overview, brief, sites = find_whole_schemes(settings, monitor)
    if not sites:
        raise no_whole_scheme_error()
    crs = settings.dem.crs
    schemes = whole_scheme_layer(sites, crs)
    layers = {SCHEMES.name: schemes}
    designs = [(rank, site.scheme) for rank, site in enumerate(sites, start=1) if site.scheme]
    for output, rows_of in (
        (LINES, line_rows),
        (WATERWAY, waterway_rows),
        (STRUCTURES, structure_rows),
    ):
        rows = [{**row, "rank": rank} for rank, scheme in designs for row in rows_of(scheme)]
        layers[output.name] = layer_of(output, rows, crs)
    return Results(
        layers=layers,
        figures={"COUNT": len(sites), "TOTAL_POWER": sum(schemes.columns["power_kw"])},
        report=lambda: ranking_report(
            overview, sites, brief.prices.currency, schemes.columns, crs.name
        ),
        detail=sites,
    )


def no_whole_scheme_error() -> NoLayoutError:
    return NoLayoutError(
        tr(
            "No reach has a whole scheme that gives this power within the rules and limits. Ask "
            "for less, allow a longer waterway, a higher cost or a greater distance to a village, "
            "or check the specific runoff and the excluded areas. On one reach, 'Design a scheme' "
            "says which rule prevents one."
        )
    )


def find_whole_schemes(
    settings: ScreenSitesSettings,
    monitor: Monitor,
    catalogue: Catalogue | None = None,
    runner: TileRunner | None = None,
) -> tuple[Grid, SchemeBrief, list[RankedSite]]:
    """An overview of the DEM, the brief, and the sites in order of rank.

    A `catalogue` takes the place of the one that the settings name.
    """
    brief = read_whole_brief(settings, catalogue, monitor)
    dem = open_region(settings, monitor)
    screening = SchemeScreening(
        brief=brief,
        runoff=settings.specific_runoff,
        flow_share=settings.flow_share,
        limits=SiteLimits(
            max_length=settings.max_length or DEFAULT_LENGTH,
            max_cost=settings.max_cost or math.inf,
            max_distance=settings.max_distance or math.inf,
        ),
        designs=settings.full_designs,
        excluded=read_excluded(settings, settings.dem.crs, dem.frame.extent, monitor),
        villages=read_villages(settings, False, monitor),
    )
    network = find_streams(dem, settings.min_catchment, monitor.part(0, 0.1), runner)
    sites = Ranker(dem, network, screening).ranked(monitor.part(0.1, 0.98))
    if sites:
        cell_size = dem.frame.cell_sides[1]
        if (grade := Grade.of_cells(cell_size)) != Grade.SURVEYED:
            monitor.warn(
                tr(
                    "Grade: {grade}, from cells of {size:.3g} m. {advice}",
                    grade=grade.label,
                    size=cell_size,
                    advice=grade.advice,
                )
            )
        warn_of_scope(brief.power, screening.villages is not None, monitor)
    return network.overview, brief, sites


def read_whole_brief(
    settings: ScreenSitesSettings, catalogue: Catalogue | None, monitor: Monitor
) -> SchemeBrief:
    """With no flow and no village, because each reach has its own."""
    if settings.objective != Objective.LEAST_COST:
        raise ScreenSitesSettings.objective.error(
            tr(
                "must be the least cost to rank whole schemes. Choose that, or rank by the price "
                "of the pipe."
            )
        )
    read_demand(settings)  # refuses a missing power in the screening's own words
    design = _DesignSettings(cast(Door, _DesignDoor(settings)))
    prices = read_prices(design, design.sheet, monitor)
    pipes = catalogue or read_pipes(design, prices, monitor)
    brief = read_scheme_brief(design, Supplies(FlowRegime.steady(0.0), prices, pipes, None))
    settings.used |= {
        own: design.used[name] for name, own in _OWN_NAMES.items() if name in design.used
    }
    monitor.info(tr("Each scheme has the efficiency of its own machines, by their type and size."))
    return brief


def whole_scheme_layer(sites: Sequence[RankedSite], crs: Crs) -> Layer:
    rows = [{"rank": rank, **_row(site, crs)} for rank, site in enumerate(sites, start=1)]
    return layer_of(SCHEMES, rows, crs)


def _row(site: RankedSite, crs: Crs) -> dict[str, Any]:
    summary, village, notes = site.summary, site.summary.village, Monitor()
    error = head_error(usual_level_error(site.river.network.frame.cell_sides[1]))
    if error > _DOUBTFUL_HEAD * summary.gross_head:
        notes.warn(
            tr(
                "The head of {head:.1f} m may be wrong by {error:.1f} m, so this fall may be only "
                "an error of the DEM.",
                head=summary.gross_head,
                error=error,
            )
        )
    if site.scheme:
        warn_of_the_route(site.scheme, check_scheme_rules(site.scheme), notes)
        warn_of_poor_value(site.scheme, notes)
    return {
        "shape": summary.line[::-1],
        "cost_per_kw": summary.cost_per_kw,
        "cost": summary.cost,
        "power_kw": summary.power / si.KW,
        "flow_ls": summary.flow / si.LITRE,
        "gross_head_m": summary.gross_head,
        "length_m": summary.length,
        "diameter_m": summary.bore,
        "node_count": len(summary.line) if site.scheme else None,
        "catchment_km2": site.catchment / si.KM2,
        "river_flow_ls": site.river_flow / si.LITRE,
        "village_m": summary.village_distance,
        "basis": "design" if site.scheme else "estimate",
        "estimated_cost": site.estimate,
        "headrace_m": summary.headrace_length,
        "turbine": next(
            one.word for one in TermsSettings.turbine.options if one.value == summary.turbine
        ),
        "start_point": _typed(complex(*site.river.line[-1, :2]), crs),
        "end_point": _typed(complex(*site.river.line[0, :2]), crs),
        "village_point": None if village is None else _typed(village, crs),
        "warnings": " ".join(note.text for note in notes.notes) or None,
    }


def _typed(point: complex, crs: Crs) -> str:
    """A point as every door takes it, such as `512300,4100250 [EPSG:32611]`."""
    has_code = re.fullmatch(r"\w+:\w+", crs.name)
    return f"{point.real:.10g},{point.imag:.10g}" + (f" [{crs.name}]" if has_code else "")
