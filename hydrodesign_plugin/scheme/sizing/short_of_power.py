"""The choices for a route that can hardly meet its demand, or cannot.

The widest pipe comes nearest, but its last few watts cost more than the whole scheme.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from .estimate import Estimates

_WORTH_A_WIDER_PIPE = 0.02  # of the net head


def is_too_wide(estimates: Estimates, bore: float) -> Array:
    """For each choice, whether it pays for a pipe that gains next to nothing over a cheaper one.

    No pipe is too wide if it is of the size that the scheme already has, whose bore is given.
    """
    cost, short = estimates.cost[0], estimates.power_shortfall[0]
    others, flow_needed = estimates.shortfall[0] - short, estimates.flow[0] / (1 - short)
    is_sound = np.isclose(others, others.min(axis=1, keepdims=True))
    least_flow = np.where(is_sound, flow_needed, np.inf).min(axis=1, keepdims=True)
    is_enough = is_sound & (flow_needed <= (1 + _WORTH_A_WIDER_PIPE) * least_flow)
    size = np.where(is_enough, cost, np.inf).argmin(axis=1)[:, None]
    is_dearer = cost > np.take_along_axis(cost, size, 1)
    is_kept = (estimates.menu.pipes.bore == bore).any(axis=1)[:, None]
    return is_dearer & (np.take_along_axis(short, size, 1) > 0) & ~is_kept


def gives_up_too_much(short: Array, is_among_best: Array, doubt: float) -> Array:
    """Whether each choice lacks over twice as much of the power as the best one does.

    So a demand that is just missed keeps the sizes that just met it, and the cost does not jump.
    """
    return short > max(2 * short[is_among_best].min(), doubt)
