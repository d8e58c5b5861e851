"""How well a run meets its demand (Huerta Loera 2010, sections 2.3 and 4.11)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, runs
from ..hydrology.record import FlowRecord
from ..hydrology.timeline import Step, Timeline
from ..i18n import tr
from .operation import Operation
from .powerhouse import WATER_WEIGHT


@dataclass(frozen=True)
class Reliability:
    """Shares of 1. The last two are NaN if the demand is always met."""

    by_occurrence: float  # steps in which it is met in full (eq. 2.9)
    by_duration: float  # time during which it is met (eq. 2.11)
    by_volume: float  # water or energy delivered (eq. 2.12)
    resilience: float  # spells of failure over failed steps: the inverse of their mean length
    vulnerability: float  # the mean, over those spells, of the worst step's deficit


@dataclass(frozen=True)
class Indicators:
    """Equations 4.11 to 4.15. The first four are shares of the mean inflow."""

    theoretical_use: float
    real_use: float
    spills: float
    evaporation: float  # less rain
    deficit: float  # of the demand


@dataclass(frozen=True)
class Criterion:
    name: str
    value: float  # NaN if the run is too short or too coarse to tell
    limit: float
    is_share: bool = True

    @property
    def passes(self) -> bool | None:
        return None if np.isnan(self.value) else bool(self.value <= self.limit + 1e-9)


def reliability(operation: Operation) -> Reliability:
    short, balance = operation.deficit_shares, operation.balance
    # A step fails only once the pool is down. Until then, storage makes up what the river lacks.
    drawn = np.maximum(-np.diff(balance.storage), 0) / np.maximum(balance.release, 1e-9)
    from_storage = (1 - short) * np.minimum(drawn, 1)
    failed_time = short / np.where(short > 0, short + from_storage, 1)
    spells = runs(short > 0)
    return Reliability(
        float((short == 0).mean()),
        1 - float(np.average(failed_time, weights=operation.timeline.days)),
        1 - operation.deficit,
        len(spells) / np.count_nonzero(short) if spells else np.nan,
        float(np.mean([short[a:b].max() for a, b in spells])) if spells else np.nan,
    )


def indicators(operation: Operation) -> Indicators:
    ledger, plant, missing = operation.ledger, operation.plant, operation.shortfall
    if operation.demand.is_energy:  # as the water that would have made it
        usual = WATER_WEIGHT * plant.design_head * plant.efficiency.y.max()
        yields = operation.energy / np.maximum(operation.turbined, 1e-9)
        missing = missing / np.where(yields > 0, yields, usual)
    inflow, used = ledger.inflow + ledger.transfer, float(operation.balance.release.sum())
    wanted = used + float(missing.sum())
    return Indicators(
        wanted / inflow,
        used / inflow,
        ledger.spilled / inflow,
        (ledger.evaporation - ledger.rain) / inflow,
        1 - used / wanted if wanted else 0.0,
    )


def deficit_criteria(timeline: Timeline, demand: Array, shortfall: Array) -> list[Criterion]:
    """The pattern of deficits that Mexican practice accepts."""
    years, months = (_deficits(timeline, demand, shortfall, s) for s in (Step.YEAR, Step.MONTH))
    pairs, triples = _dry_spells(years, 2), _dry_spells(years, 3)
    longest = max((stop - first for first, stop in runs(months > 0)), default=0)

    def worst(values: Array, known: Array) -> float:
        return float(values.max(initial=0)) if len(known) else np.nan

    return [
        Criterion(tr("Deficit over the whole period"), shortfall.sum() / (demand.sum() or 1), 0.05),
        Criterion(tr("Years with a deficit"), (years > 0).mean() if len(years) else np.nan, 0.25),
        Criterion(tr("Worst year"), worst(years, years), 0.60),
        Criterion(tr("Two deficit years running: their sum"), worst(pairs.sum(1), years[1:]), 0.90),
        Criterion(tr("Two deficit years running: the worse"), worst(pairs, years[1:]), 0.55),
        Criterion(
            tr("Three deficit years running: their sum"), worst(triples.sum(1), years[2:]), 1.10
        ),
        Criterion(tr("Three deficit years running: the worst"), worst(triples, years[2:]), 0.50),
        Criterion(tr("Worst month"), worst(months, months), 0.40),
        Criterion(tr("Deficit months running"), worst(np.array([longest]), months), 3, False),
    ]


def _deficits(timeline: Timeline, demand: Array, shortfall: Array, step: Step) -> Array:
    """The share of the demand missed in each whole month or year."""
    wanted, missed = (FlowRecord(timeline, v / timeline.seconds) for v in (demand, shortfall))
    if step.value < timeline.step.value or not wanted.whole(step)[2].count:
        return np.empty(0)
    return missed.by(step).flow / np.maximum(wanted.by(step).flow, 1e-300)


def _dry_spells(years: Array, length: int) -> Array:
    """Each set of so many consecutive years that all have a deficit."""
    if len(years) < length:
        return np.empty((0, length))
    windows = sliding_window_view(years, length)
    return windows[(windows > 0).all(axis=1)]
