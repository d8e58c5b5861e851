"""The settings of what the river brings besides its usual flow: floods and sediment."""

from __future__ import annotations

from ... import si
from ...dam.catchment import ENVELOPE, USUAL_RUNOFF, envelope_flood, storm_hydrograph
from ...dam.sediment import SedimentSupply
from ...hydrology.floods.design import design_hydrograph, warn_if_exceeded
from ...hydrology.floods.hydrograph import Hydrograph, gamma_hydrograph
from ...hydrology.record import FlowRecord
from ...hydrology.timeline import Step
from ...i18n import tr
from ...monitor import Monitor
from ..core.settings import Settings
from ..core.values import number, optional_number, whole_number

_TONNE = 1000.0  # kg
_FEWEST_FLOOD_YEARS = 10
_ABOVE_THE_RECORD = 2.0  # the least regional flood ÷ the record's highest flow; our own rule


class CatchmentSettings(Settings):
    catchment = optional_number(
        tr("Catchment area (km²)"),
        tr("For the sediment and the design flood. Empty: a rough guess from the mean flow."),
        unit=si.KM2,
        maximum=1e7,
        positive=True,
    )
    design_flood = optional_number(
        tr("Peak of the design flood (m³/s)"),
        tr("Empty: from a daily record of ten years or more, or else from a regional formula."),
        maximum=1e6,
        positive=True,
    )
    time_to_peak = optional_number(
        tr("Time to the flood's peak (h)"),
        tr("Of a given or regional flood. Empty: such that it carries 150 mm of runoff."),
        unit=si.HOUR,
        maximum=5000,
        positive=True,
    )
    return_period = number(
        tr("Return period of the design flood (years)"),
        tr("Used if the flood comes from a daily record."),
        10_000,
        minimum=10,
        maximum=100_000,
    )
    sediment_yield = number(
        tr("Sediment yield (t per km² per year)"),
        tr(
            "The default is about the world's mean. Steep, dry or deforested land may give ten "
            "times as much."
        ),
        150,
        unit=_TONNE / si.KM2,
        maximum=100_000,
    )
    sediment_density = number(
        tr("Dry density of the sediment (t/m³)"),
        tr("Once it has settled. Clay is lighter than sand."),
        SedimentSupply.density / _TONNE,
        unit=_TONNE,
        minimum=0.3,
        maximum=2.2,
    )
    sediment_years = whole_number(
        tr("Life of the reservoir (years)"),
        tr("The dead storage holds the sediment of so many years."),
        SedimentSupply.years,
        minimum=1,
        maximum=500,
    )


def read_catchment(settings: CatchmentSettings, inflow: FlowRecord, monitor: Monitor) -> float:
    """In m²."""
    if settings.catchment:
        return settings.catchment
    catchment = inflow.mean_flow / USUAL_RUNOFF
    monitor.warn(
        tr(
            "No catchment area is given, so {area:,.1f} km² is guessed from the mean flow, at "
            "{runoff:g} L/s from each km². In a dry region it is far larger, and brings more "
            "sediment and greater floods. Stream network gives the area.",
            area=catchment / si.KM2,
            runoff=USUAL_RUNOFF * si.KM2 / si.LITRE,
        )
    )
    return catchment


def read_sediment(settings: CatchmentSettings, catchment: float) -> SedimentSupply:
    load = settings.sediment_yield * catchment
    return SedimentSupply(load, settings.sediment_density, settings.sediment_years)


def read_design_flood(
    settings: CatchmentSettings, inflow: FlowRecord, catchment: float, monitor: Monitor
) -> Hydrograph:
    peak, highest = settings.design_flood, float(inflow.flow.max())
    if peak is None and _tells_of_floods(inflow):
        return design_hydrograph(inflow, settings.return_period, monitor, settings.catchment)
    if peak is None:
        peak = max(envelope_flood(catchment), _ABOVE_THE_RECORD * highest)
        monitor.warn(
            tr(
                "This record cannot give a design flood, so {peak:,.0f} m³/s is assumed: Francou "
                "and Rodier's envelope with K = {k:g}, and at least twice the highest flow. A "
                "region of violent storms has greater floods. Give one from a flood study.",
                peak=peak,
                k=ENVELOPE,
            )
        )
    else:
        warn_if_exceeded(peak, highest, monitor)
    if settings.time_to_peak:
        return gamma_hydrograph(peak, settings.time_to_peak)
    return storm_hydrograph(peak, catchment)


def _tells_of_floods(inflow: FlowRecord) -> bool:
    is_daily = inflow.timeline.step is Step.DAY
    return is_daily and inflow.whole_count(Step.YEAR) >= _FEWEST_FLOOD_YEARS
