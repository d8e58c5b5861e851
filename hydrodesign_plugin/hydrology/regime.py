"""How often a river has each flow: from a record, a duration curve or a single gauging."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from .duration_curve import CURVE_STEPS, DurationCurve
from .record import FlowRecord
from .statistics import flow_exceeded
from .timeline import UNDATED_START, Step, Timeline

NO_MONTH = -1

# Each month's flow over April's, from January, in the seven regions of Nepal's Medium Irrigation
# Project. They are table A4 of the Civil Works Guidelines, which alone has 2.30 for the first May.
MIP_RATIOS = np.array(
    [
        [2.40, 1.80, 1.30, 1, 2.60, 6.00, 14.50, 25.00, 16.50, 8.00, 4.10, 3.10],
        [2.24, 1.70, 1.33, 1, 1.21, 7.27, 18.18, 27.27, 20.91, 9.09, 3.94, 3.03],
        [2.71, 1.88, 1.38, 1, 1.88, 3.13, 13.54, 25.00, 20.83, 10.42, 5.00, 3.75],
        [2.59, 1.88, 1.38, 1, 2.19, 3.75, 6.89, 27.27, 20.91, 6.89, 5.00, 3.44],
        [2.42, 1.82, 1.36, 1, 0.91, 2.73, 11.21, 13.94, 10.00, 6.52, 4.55, 3.33],
        [2.03, 1.62, 1.27, 1, 2.57, 6.08, 24.32, 33.78, 27.03, 6.08, 3.38, 2.57],
        [3.30, 2.20, 1.40, 1, 3.50, 6.00, 14.00, 35.00, 24.00, 12.00, 7.50, 5.00],
    ]
)
MIP_MONTHS = (10, 11, 0, 1, 2, 3)  # November to April, in which that method's gauging is made


@dataclass(frozen=True)
class FlowRegime:
    flow: Array  # m³/s
    share: Array  # of the time, for each flow; they add up to 1
    month: Array  # of each flow, with 0 for January; or NO_MONTH
    dry_flow: float  # m³/s, on which a design may count

    @property
    def has_months(self) -> bool:
        return bool((self.month != NO_MONTH).all())

    def with_dry_flow(self, flow: float) -> FlowRegime:
        """A steady river has the new flow all year. Any other keeps its own flows."""
        return self.steady(flow) if len(self.flow) == 1 else replace(self, dry_flow=flow)

    @classmethod
    def steady(cls, flow: float) -> FlowRegime:
        return cls(np.array([flow]), np.ones(1), np.array([NO_MONTH]), flow)

    @classmethod
    def of_record(cls, record: FlowRecord, dependability: float) -> FlowRegime:
        """The dry flow is exceeded for the share `dependability` of the time.

        The record must hold every calendar month. Each gets its true weight in a year, so that a
        part of a year at the record's end brings no bias.
        """
        is_known = np.isfinite(record.flow)
        days, month = record.timeline.days[is_known], record.timeline.months[is_known]
        in_a_year = Timeline(Step.MONTH, UNDATED_START, 12).days
        share = days / np.bincount(month, days)[month] * in_a_year[month] / in_a_year.sum()
        return cls(record.flow[is_known], share, month, float(flow_exceeded(record, dependability)))

    @classmethod
    def of_gauging(cls, flow: float, month: int, ratios: Array, dependability: float) -> FlowRegime:
        """Every month's flow is in proportion to its ratio, and one month's flow is known.

        >>> regime = FlowRegime.of_gauging(2.8, 3, MIP_RATIOS[2], 0.95)  # CW, appendix A
        >>> regime.flow[[0, 7]].round(2).tolist(), regime.dry_flow
        ([7.59, 70.0], 2.8)
        """
        year = Timeline(Step.MONTH, UNDATED_START, 12, is_dated=False)
        return cls.of_record(FlowRecord(year, flow * ratios / ratios[month]), dependability)

    @classmethod
    def of_duration_curve(cls, curve: DurationCurve, dependability: float) -> FlowRegime:
        return cls(
            flow=curve.steps,
            share=np.full(CURVE_STEPS, 1 / CURVE_STEPS),
            month=np.full(CURVE_STEPS, NO_MONTH),
            dry_flow=float(curve.at(dependability)),
        )
