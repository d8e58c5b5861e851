"""A reservoir's evaporation, less the rain on it."""

from __future__ import annotations

from enum import Enum, auto
from functools import partial

import numpy as np

from ... import si
from ...arrays import Array
from ...hydrology.evaporation import STANDARD_WIND_HEIGHT, PoolClimate, dalton_hiriart
from ...hydrology.timeline import Step
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...report.hydrology.evaporation import evaporation_report
from ...tables.parsing.table import Table
from ...tables.records import climate
from ...tables.records.gaps import Gaps
from ...tables.records.monthly import record_or_typical_year
from ...tables.records.options import RecordOptions
from ...tables.records.table_record import TableRecord
from ...tables.unordered.uneven_record import Rates, read_uneven
from ..core.inputs import optional_table, table
from ..core.outputs import REPORT, Field, FigureOutput, LayerOutput
from ..core.results import Layer, Results
from ..core.study import Study
from ..core.values import Choice, Option, number, optional_number, options_of
from .records import (
    STEP_FIELDS,
    CalendarSettings,
    read_table,
    record_layer,
    record_options,
)

# A lake's evaporation divided by the pan's. Huerta Loera (2010), table 3.2.
_PANS = (
    ("class-a", tr("Class A"), 0.70),
    ("sunken-screened", tr("Sunken, screened"), 0.91),
    ("colorado", tr("Colorado sunken"), 0.83),
    ("bpi", tr("BPI sunken"), 0.91),
    ("australian", tr("Australian"), 0.90),
    ("piche", tr("Piche"), 0.80),
)


class EvaporationMethod(Enum):
    PAN = auto()
    WEATHER = auto()


class EvaporationSettings(CalendarSettings):
    climate = table(tr("Climate table"), tr("The months may run down or across."))
    method = Choice(
        tr("Method"),
        tr("A pan near the site is the better evidence."),
        options_of(
            {
                EvaporationMethod.PAN: tr("Pan readings"),
                EvaporationMethod.WEATHER: tr("Dalton–Hiriart, from the weather"),
            }
        ),
    )
    pan = Choice(
        tr("Pan"),
        tr("A lake evaporates this share of what the pan does."),
        [
            Option(word, f"{name} ({numeral(factor, '.2f')})", factor)
            for word, name, factor in _PANS
        ],
    )
    rain = optional_table(tr("Rain"), tr("If the climate table has no column of it."))
    pan_factor = optional_number(
        tr("Pan factor"), tr("Your own, in place of the pan's."), minimum=0.1, maximum=1.5
    )
    rain_factor = number(
        tr("Rain factor"),
        tr("Mean rainfall at the reservoir, over that at the rain gauge."),
        1,
        maximum=10,
    )
    wind_height = number(
        tr("Height of the wind gauge (m)"),
        tr("The wind is brought to 2 m above the water."),
        STANDARD_WIND_HEIGHT,
        minimum=0.1,
        maximum=100,
    )


def net_evaporation(settings: EvaporationSettings, monitor: Monitor) -> Results:
    def rates_of(pool: PoolClimate) -> Rates:
        a_year = pool.net / pool.timeline.year_shares / si.MM
        return Rates(settings.climate.name, pool.timeline, a_year, tr("mm a year"))

    options = record_options(settings, needs_time_order=False)
    steps = pool = read_uneven(partial(_read_pool, settings), rates_of, options, monitor)
    coverage = rates_of(steps).coverage
    is_uneven = options.gaps is Gaps.KEEP and not coverage.is_whole_years
    if is_uneven and steps.timeline.step is not Step.YEAR:
        pool = steps.mean_year()
        if not coverage.is_known.all():  # a reservoir could not use the steps
            steps = pool
            monitor.info(tr("Because of the gaps, the table gives the mean of each month."))
    return Results(
        layers={"OUTPUT": _depths_layer(steps)},
        figures={"NET_EVAPORATION": pool.per_year(pool.net) / si.MM},
        report=lambda: evaporation_report(pool),
        detail=pool,
    )


def _read_pool(
    settings: EvaporationSettings, options: RecordOptions, monitor: Monitor
) -> PoolClimate:
    record = _read_climate(settings, options, monitor)
    if settings.method is EvaporationMethod.PAN:
        factor = settings.pan_factor or settings.pan
        in_pan = climate.checked_weather(record, climate.EVAPORATION, least=0)
        yearly = float(np.nanmean(in_pan / record.timeline.year_shares))
        climate.warn_of_little_evaporation(record.source, yearly, monitor)
        evaporation = factor * in_pan
    else:
        evaporation = _from_weather(record, settings, monitor)
    rain = _rain_at_gauge(record, settings, options, monitor) * settings.rain_factor
    if np.isnan(evaporation - rain).all():
        raise EvaporationSettings.rain.error(
            tr(
                "has a gap in every step of the climate table. Fill the gaps, or give monthly "
                "means."
            )
        )
    return PoolClimate(record.timeline, evaporation, rain)


def _read_climate(
    settings: EvaporationSettings, options: RecordOptions, monitor: Monitor
) -> TableRecord:
    if settings.method is EvaporationMethod.PAN:
        needed, optional = [climate.EVAPORATION], []
    else:
        needed = [climate.AIR_TEMPERATURE, climate.HUMIDITY, climate.WIND]
        optional = [climate.WATER_TEMPERATURE]
    if not settings.is_given(EvaporationSettings.rain):
        optional.append(climate.RAIN)

    def interpret(table: Table, monitor: Monitor) -> TableRecord:
        return record_or_typical_year(table, needed, options, monitor, optional)

    return read_table(settings.climate, interpret, monitor, settings.sheet)


def _from_weather(record: TableRecord, settings: EvaporationSettings, monitor: Monitor) -> Array:
    """The evaporation in each step, in m."""
    air = climate.checked_weather(record, climate.AIR_TEMPERATURE)
    humidity = climate.checked_weather(record, climate.HUMIDITY)
    wind = climate.checked_weather(record, climate.WIND)
    if climate.WATER_TEMPERATURE in record:
        water = climate.checked_weather(record, climate.WATER_TEMPERATURE)
    else:
        water = air
        monitor.warn(tr("No water temperature is given, so that of the air is used."))
    per_day = dalton_hiriart(
        water_temperature=water,
        air_temperature=air,
        humidity=humidity,
        wind=wind,
        wind_height=settings.wind_height,
    )
    return per_day * record.timeline.days


def _rain_at_gauge(
    record: TableRecord, settings: EvaporationSettings, options: RecordOptions, monitor: Monitor
) -> Array:
    """The rain in each step, in m."""

    def interpret(table: Table, monitor: Monitor) -> Array:
        return climate.rain_from_table(table, record.timeline, options, monitor)

    if settings.rain:
        return read_table(settings.rain, interpret, monitor)
    if climate.RAIN in record:
        return climate.checked_weather(record, climate.RAIN)
    monitor.warn(tr("No rain is given, so none is taken off the evaporation."))
    return np.zeros(record.timeline.count)


def _depths_layer(pool: PoolClimate) -> Layer:
    depths = {
        "evaporation_mm": pool.evaporation / si.MM,
        "rain_mm": pool.rain / si.MM,
        "net_evaporation_mm": pool.net / si.MM,
    }
    if pool.timeline.is_typical_year:
        return Layer({"month": pool.timeline.months + 1, **depths})
    return record_layer(pool.timeline, depths)


STUDY = Study(
    id="netevaporation",
    title=tr("Net evaporation"),
    help=(
        tr("Works out a reservoir's evaporation less the rain on it, for Reservoir operation."),
        tr(
            "Give a table of twelve months, or a record. For a pan it needs 'evaporation (mm)'. "
            "For Dalton–Hiriart it needs 'air temperature (°C)', 'humidity (%)' and 'wind (km/h)' "
            "or m/s, and best 'water temperature (°C)'. A column 'rain (mm)' is taken off."
        ),
    ),
    settings=EvaporationSettings,
    outputs=(
        LayerOutput(
            "OUTPUT",
            tr("Net evaporation"),
            tr("A row for each month or step."),
            {
                "month": Field(
                    int, "From 1 to 12. A typical year has it in place of the next two."
                ),
                **STEP_FIELDS,
                "evaporation_mm": Field(float, "The evaporation from the pool in the step, in mm."),
                "rain_mm": Field(float, "The rain on the pool in the step, in mm."),
                "net_evaporation_mm": Field(float, "The evaporation less the rain, in mm."),
            },
        ),
        REPORT,
        FigureOutput("NET_EVAPORATION", tr("Net evaporation (mm a year)")),
    ),
    workflow=net_evaporation,
)
