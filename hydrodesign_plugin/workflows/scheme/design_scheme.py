"""The cheapest whole scheme that keeps every rule."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...hydraulics.pipes import Catalogue
from ...i18n import tr
from ...monitor import Monitor
from ...scheme.appraisal import Appraisal
from ...scheme.checker.rules import check_scheme_rules
from ...scheme.model.brief import HeadraceKind
from ...scheme.model.prices import PriceList
from ...scheme.model.scheme import Role, Scheme
from ...scheme.model.site import Site
from ...scheme.search.cheapest import SchemeOptions, cheapest_of_each_kind
from ...scheme.search.diagnosis import no_scheme_error
from ...scheme.search.ends import Pins
from ..core.cases import for_each_case, once_if_shared, outputs_by_case
from ..core.crs import Crs
from ..core.origins import Origin
from ..core.results import Results
from ..core.study import Study
from ..core.values import Choice, Option, number
from ..rivers.runoff import RunoffSettings, has_runoff
from .flow_input import RiverFlowInput, read_regime
from .price_input import PriceInput, read_pipes, read_prices
from .scheme_outputs import DESIGN_OUTPUTS, SCHEME_FILES
from .scheme_results import scheme_results
from .site_input import SiteInput, SiteReader, read_basin, read_pins, read_village, site_readers
from .storage.archive import write_archive
from .terms import Supplies, TermsSettings, read_power, read_scheme_brief, read_service_terms

_NOTABLE_MOVE = 1.0  # m


class DesignSchemeSettings(SiteInput, TermsSettings, RiverFlowInput, PriceInput, RunoffSettings):
    headrace: Choice[HeadraceKind | None] = Choice(
        tr("Headrace"),
        tr("It carries the water along the hillside, from the intake to the forebay."),
        [
            Option("cheapest", tr("The cheapest kind"), None),
            *(Option(kind.name.lower(), kind.label, kind) for kind in HeadraceKind),
        ],
    )
    density = number(
        tr("Density of the search"),
        tr("10 tries ten times as many places and schemes, and takes much longer."),
        1,
        minimum=0.2,
        maximum=20,
    )


def design_scheme(settings: DesignSchemeSettings, monitor: Monitor) -> Results:
    once_if_shared(lambda own, log: read_power(own), settings, monitor)  # before any file is read
    reading = monitor.part(0, 0.05)
    is_by_runoff = has_runoff(settings, settings.is_given(SiteInput.dem))
    regime_of = read_regime if is_by_runoff else once_if_shared(read_regime, settings, reading)
    goods_of = once_if_shared(_read_prices_and_pipes, settings, reading)
    basin = read_basin(settings, reading)
    files: dict[Origin, Callable[[Path], None]] = {}

    def on_river(read_site: SiteReader, own: DesignSchemeSettings, log: Monitor) -> Results:
        site, crs = read_site(log.part(0, 0))
        if is_by_runoff and basin:
            river = site.to_map(site.river_place(site.river.chainage))
            own = basin.with_flow(own, river, crs, log)
        own = _named(own, is_one_of_many=len(sites) > 1)
        regime, goods = regime_of(own, log.part(0, 0)), goods_of(own, log.part(0, 0))
        results = _design(site, crs, Supplies(regime, *goods, read_village(own, crs)), own, log)
        files[own.origin] = results.files["SCHEME"]
        return results

    sites = site_readers(settings, basin, monitor.part(0.05, 0.1))
    results = for_each_case(sites, on_river, settings, monitor)
    if len(sites) == 1:
        return results
    monitor.info(
        tr(
            "The scheme file is that of {feature}. '{archive}' has them all.",
            feature=next(iter(files)).title,
            archive=SCHEME_FILES.label,
        )
    )
    return replace(results, files={**results.files, "SCHEME_FILES": partial(write_archive, files)})


def _read_prices_and_pipes(
    settings: DesignSchemeSettings, monitor: Monitor
) -> tuple[PriceList, Catalogue]:
    is_sheet_taken = settings.is_any_given(RiverFlowInput.inflow, SiteInput.profile)
    prices = read_prices(settings, "" if is_sheet_taken else settings.sheet, monitor)
    return prices, read_pipes(settings, prices, monitor)


def _named(settings: DesignSchemeSettings, is_one_of_many: bool) -> DesignSchemeSettings:
    """A scheme takes its river's name, unless it is the only one and has a name of its own."""
    given, river = settings.name, settings.origin.name
    if not river or (given and not is_one_of_many):
        return settings
    return settings.with_values({"NAME": f"{given}: {river}" if given else river})


def _design(
    site: Site, crs: Crs, supplies: Supplies, settings: DesignSchemeSettings, monitor: Monitor
) -> Results:
    brief = read_scheme_brief(settings, supplies)
    options = SchemeOptions(
        read_pins(settings, site, crs),
        settings.density,
        lambda scheme: check_scheme_rules(scheme).passes,
    )
    found = cheapest_of_each_kind(site, brief, options, monitor.part(0.1, 0.85))
    kinds = [settings.headrace] if settings.headrace else list(HeadraceKind)
    schemes = [scheme for kind in kinds if (scheme := found[kind])]
    if not schemes:
        raise no_scheme_error(site, brief, kinds, options, monitor.part(0.85, 1))
    best = min(schemes, key=lambda scheme: scheme.cost)
    _note_moved_pins(best, options.pins, monitor)
    appraisal = Appraisal.of(
        settings.name, best, supplies.regime, read_service_terms(settings), settings.level_error
    )
    return scheme_results(replace(appraisal, alternatives=found), settings, crs, "SCHEME", monitor)


def _note_moved_pins(scheme: Scheme, pins: Pins, monitor: Monitor) -> None:
    at_intake = None if pins.intake is None else scheme.site.river_place(pins.intake)
    for role, pin in ((Role.INTAKE, at_intake), (Role.POWERHOUSE, pins.powerhouse)):
        if (
            pin is not None
            and (distance := abs(scheme.structure(role).place - pin)) > _NOTABLE_MOVE
        ):
            monitor.warn(
                tr(
                    "{label}: moved {distance:.0f} m from its pin, to the nearest place that "
                    "keeps the rules.",
                    label=role.label,
                    distance=distance,
                )
            )


STUDY = Study(
    id="designscheme",
    title=tr("Design a scheme"),
    help=(
        tr(
            "Places, sizes and prices a whole micro-hydro scheme, from its weir to the village's "
            "line."
        ),
        tr(
            "Give a DEM, two clicks on a river, the power needed and the dry-season flow. It "
            "searches both banks for the cheapest intake, settling basin, canal or pipe, forebay, "
            "penstock and powerhouse that keep every rule. A separate check then measures each "
            "rule on the DEM."
        ),
        tr(
            "If there is no scheme, it says which rule prevents one, and the most power that the "
            "reach can give. The shipped prices are only a start: give your own in a price table."
        ),
    ),
    settings=DesignSchemeSettings,
    outputs=(*outputs_by_case(*DESIGN_OUTPUTS), SCHEME_FILES),
    workflow=design_scheme,
)
