"""Size, price and check a stored scheme again, on an edited route or on better ground."""

from __future__ import annotations

from dataclasses import replace

from ...i18n import tr
from ...monitor import Monitor
from ...scheme.appraisal import Appraisal
from ...scheme.sizing.drawn import DrawnLine, size_drawn
from ..core.inputs import file, optional_layer, optional_raster
from ..core.outputs import Geometry
from ..core.results import Results
from ..core.study import Study
from ..stored_rows import StoredRow
from ..terrain.dem import RasterSettings, open_dem
from .new_ground import on_new_ground
from .price_input import PriceTableInput, read_prices, repriced
from .route_input import drawn_line, spans_in
from .scheme_outputs import CHECK_OUTPUTS
from .scheme_results import scheme_results
from .storage.reading import StoredScheme, read_scheme_file
from .terms import read_scheme_brief, read_service_terms

_SAME_COST = 1e-3  # as a share


class CheckSchemeSettings(RasterSettings, PriceTableInput):
    scheme = file(
        tr("Scheme file"),
        tr("The GeoPackage from Design a scheme. It holds its own ground and settings."),
    )
    route = optional_layer(
        tr("Edited or drawn route"),
        tr(
            "An edited copy of the waterway, or one line from the intake to the powerhouse. "
            "Empty: the waterway in the file."
        ),
        Geometry.LINE,
    )
    dem = optional_raster(
        tr("Better elevation model (DEM)"),
        tr(
            "Such as a survey of the route. Each bend keeps its depth. Empty: the ground in the "
            "file."
        ),
    )
    river = optional_layer(
        tr("River line on that DEM"),
        tr("Empty: the scheme's own river, which is traced again if the new cells are finer."),
        Geometry.LINE,
    )


def check_scheme(settings: CheckSchemeSettings, monitor: Monitor) -> Results:
    stored = now = read_scheme_file(settings.scheme, settings.door, monitor)
    if settings.dem:
        dem = open_dem(settings.dem, settings, monitor)
        now = on_new_ground(stored, dem, settings.dem.crs, settings.river, monitor.part(0, 0.3))
    elif settings.is_given(CheckSchemeSettings.river):
        raise CheckSchemeSettings.river.error(tr("needs a DEM. Give one, or clear it."))
    if settings.prices:
        now = _with_prices(now, settings, monitor)
    spans = spans_in(settings.route, stored.crs, monitor) if settings.route else stored.waterway
    appraisal = appraise_stored(stored, now, spans, monitor)
    if change := cost_change(stored, appraisal):
        monitor.info(change)
    return scheme_results(appraisal, now.settings, now.crs, "NEW_SCHEME", monitor)


def appraise_stored(
    stored: StoredScheme, now: StoredScheme, spans: list[StoredRow], monitor: Monitor
) -> Appraisal:
    """Along `spans`, which are in the CRS of `stored`, with the ground and prices of `now`."""
    return appraise_line(now, drawn_line(spans, stored, now, monitor), monitor)


def appraise_line(stored: StoredScheme, line: DrawnLine, monitor: Monitor) -> Appraisal:
    settings, supplies = stored.settings, stored.supplies
    scheme = size_drawn(stored.site, read_scheme_brief(settings, supplies), line, monitor)
    return Appraisal.of(
        settings.name, scheme, supplies.regime, read_service_terms(settings), settings.level_error
    )


def cost_change(stored: StoredScheme, appraisal: Appraisal) -> str:
    """In words; empty if the cost is still the one in the file."""
    scheme = appraisal.scheme
    if abs(scheme.cost - stored.cost) <= _SAME_COST * stored.cost:
        return ""
    return tr(
        "The cost was {before:,.0f} {old}, and is now {after:,.0f} {new}.",
        before=stored.cost,
        old=stored.supplies.prices.currency,
        after=scheme.cost,
        new=scheme.brief.prices.currency,
    )


def _with_prices(
    stored: StoredScheme, settings: CheckSchemeSettings, monitor: Monitor
) -> StoredScheme:
    old, new, catalogue = (
        stored.supplies.prices,
        read_prices(settings, settings.sheet, monitor),
        stored.supplies.catalogue,
    )
    if catalogue.has_indicative_prices:
        catalogue = repriced(catalogue, old, new)
    elif new.currency != old.currency:
        raise PriceTableInput.prices.error(
            tr(
                "must be in {currency}, as the scheme's own catalogue of pipes is.",
                currency=old.currency,
            )
        )
    return replace(stored, supplies=replace(stored.supplies, prices=new, catalogue=catalogue))


STUDY = Study(
    id="checkscheme",
    title=tr("Check a scheme"),
    help=(
        tr("Sizes and prices a stored scheme again, and maps where it breaks a rule."),
        tr(
            "Use it after you move the route, survey the ground or get real prices. The route "
            "stays where you put it. The pipes, the canal, the machines and the flow are chosen "
            "again."
        ),
        tr(
            "A field 'part' says which spans are canal, headrace_pipe or penstock. Without it, the "
            "forebay goes where the line leaves the level of the intake."
        ),
    ),
    settings=CheckSchemeSettings,
    outputs=CHECK_OUTPUTS,
    workflow=check_scheme,
)
