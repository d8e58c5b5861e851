"""Synthetic flows by the Thomas–Fiering model (Huerta Loera 2010, eq. 4.16).

Run on the flows themselves, the model gives negative ones. Here it runs on standard normal scores,
which are then mapped to a distribution with each month's mean and deviation. The mapping weakens
the correlation between months, so that of the scores is raised until the flows have the record's.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..i18n import tr
from ..libraries import brentq, special
from ..monitor import Monitor
from .record import FlowRecord, require_years, warn_if_short
from .statistics import Seasons, seasons
from .timeline import Step

LEAST_YEARS = 5
MAX_VALUES = 12_000_000
_SCORES = np.linspace(-7, 7, 2801)
_STRONGEST = 0.999  # correlation


class Marginal(IntEnum):
    GAMMA, LOG_NORMAL = range(2)


@dataclass(frozen=True)
class Model:
    record: FlowRecord  # monthly or annual
    quantiles: Array  # each season's flow at each of `_SCORES`
    links: Array  # each season's score's correlation with the one before

    @property
    def period(self) -> int:
        return len(self.links)

    @cached_property
    def seasons(self) -> Seasons:
        return seasons(self.record.flow, self.period)

    def generate(self, count: int, steps: int, seed: int, monitor: Monitor) -> Array:
        """A row of flows for each of `count` records, which begin in the record's first month."""
        if count * steps > MAX_VALUES:
            raise InputError(
                tr(
                    "{count:,} synthetic records of {steps:,} steps are over the limit of "
                    "{limit:,} values. Ask for fewer or shorter ones.",
                    count=count,
                    steps=steps,
                    limit=MAX_VALUES,
                )
            )
        flows = np.random.default_rng(seed).standard_normal((count, steps))
        score = flows[:, 0].copy()
        for step in range(steps):
            if not step % 100:
                monitor.progress(step / steps)
            if step:
                link = self.links[step % self.period]
                score = link * score + np.sqrt(1 - link**2) * flows[:, step]
            flows[:, step] = _flow(self.quantiles[step % self.period], score)
        return flows


def fit_model(record: FlowRecord, marginal: Marginal, monitor: Monitor) -> Model:
    """A daily record is first summed to months."""
    require_years(record, LEAST_YEARS)
    warn_if_short(record, monitor)
    record = record.by(Step.MONTH) if record.timeline.step is Step.DAY else record
    period = 12 // record.timeline.step.value
    known = seasons(record.flow, period)
    quantiles = np.array([_quantiles(m, s, marginal) for m, s in zip(known.mean, known.deviation)])
    links = [_link(quantiles[i - 1], quantiles[i], known.correlation[i]) for i in range(period)]
    return Model(record, quantiles, np.array(links))


def review_years(model: Model, flows: Array, monitor: Monitor) -> None:
    """Each month remembers only the one before, so runs of dry years can be too rare."""
    whole = flows[:, : flows.shape[1] // model.period * model.period]
    made = seasons(whole.reshape(len(flows), -1, model.period).mean(axis=2), 1)
    real = seasons(model.record.by(Step.YEAR).flow, 1)
    is_milder = made.deviation < 0.85 * real.deviation or made.correlation < real.correlation - 0.2
    if is_milder and whole.size >= 200 * model.period:
        monitor.warn(
            tr(
                "The synthetic years are milder than the real ones: their deviation is "
                "{share:.0%} of the record's, and their year-to-year correlation {made:.2f} "
                "against {real:.2f}. Storage for droughts of several years will be understated.",
                share=made.deviation[0] / real.deviation[0],
                made=made.correlation[0],
                real=real.correlation[0],
            )
        )


def _flow(quantiles: Array, score: Array) -> Array:
    return np.interp(score, _SCORES, quantiles)


def _quantiles(mean: float, deviation: float, marginal: Marginal) -> Array:
    if deviation <= 1e-6 * mean:
        return np.full(len(_SCORES), mean)
    ratio = (deviation / mean) ** 2
    if marginal is Marginal.GAMMA:
        return mean * ratio * special.gammainccinv(1 / ratio, special.ndtr(-_SCORES))
    spread = np.sqrt(np.log1p(ratio))
    return mean * np.exp(spread * _SCORES - spread**2 / 2)


def _link(before: Array, after: Array, wanted: float) -> float:
    """The correlation of scores that gives flows the `wanted` one, by Gauss–Hermite quadrature."""
    if not (np.ptp(before) and np.ptp(after)):
        return 0.0
    scores, weights = special.roots_hermitenorm(48)
    weights = weights / weights.sum()

    def standard(quantiles: Array, at: Array) -> Array:
        mean = weights @ _flow(quantiles, scores)
        return (_flow(quantiles, at) - mean) / np.sqrt(
            weights @ (_flow(quantiles, scores) - mean) ** 2
        )

    def excess(link: float) -> float:
        later = standard(after, link * scores[:, None] + np.sqrt(1 - link**2) * scores)
        return float((weights * standard(before, scores)) @ later @ weights) - wanted

    if excess(-_STRONGEST) * excess(_STRONGEST) > 0:  # skewed flows cannot be linked so tightly
        return float(np.copysign(_STRONGEST, wanted))
    return float(brentq(excess, -_STRONGEST, _STRONGEST))
