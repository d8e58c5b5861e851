"""The pipe for an alignment on which no pipe meets the demand.

The widest pipe would come nearest, but its last few watts cost more than all the rest. So the pipe
is the narrowest that carries the allowed flow with a usual loss and velocity.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from .alignments import Alignments
from .limits import without_limits
from .pipe_choice import PipeChoices, choose_pipes, loss_and_velocity
from .problem import NARROWEST_PIPE, Brief

_STEPS, _ROUNDS = 33, 4  # they find a free diameter to 5 parts in a million
_SLACK = 1 + 1e-9
_USUAL_LOSS = 0.1  # of the most power
# A demand that is only just met needs the widest pipe. So that the cost does not jump there, the
# loss grows from nothing, this many times as fast as the share of the demand that is lacking.
_NARROWING = 20


def pipe_short_of_power(brief: Brief, alignment: Alignments) -> PipeChoices:
    """For one alignment. Its score is infinite if no pipe holds the pressure."""
    most_power = without_limits(brief)

    def up_to(bores: Array) -> tuple[PipeChoices, Array, Array]:
        copies = alignment.take(np.zeros(len(bores), int))
        found = choose_pipes(most_power, copies, bores)
        return found, *loss_and_velocity(brief, copies, found.bore, found.flow, found.power)

    listed = np.unique(brief.catalogue.column("bore") if brief.catalogue else brief.diameters)
    bores = listed if len(listed) else np.geomspace(NARROWEST_PIPE, brief.max_diameter, _STEPS)
    found, loss, velocity = up_to(bores)
    most, most_flow = found.power[-1], found.flow[-1]
    given_up = min(_NARROWING * max(1 - most / brief.min_power, 0), _USUAL_LOSS, brief.max_loss)
    least_power = min(most * (1 - given_up), brief.min_power)
    least_flow = 0.0 if brief.nozzle else most_flow
    most_loss = max(brief.max_loss, loss[-1])
    fastest = max(min(brief.velocity_limit, brief.max_velocity), velocity[-1])
    for rounds_left in reversed(range(1 if len(listed) else _ROUNDS)):
        suits = (found.power * _SLACK >= least_power) & (found.flow * _SLACK >= least_flow)
        suits &= (loss <= most_loss * _SLACK) & (velocity <= fastest * _SLACK)
        first = int(np.append(suits[:-1], True).argmax())
        if rounds_left:
            bores = np.geomspace(bores[max(first - 1, 0)], bores[first], _STEPS)
            found, loss, velocity = up_to(bores)
    return PipeChoices(**{name: rows[[first]] for name, rows in vars(found).items()})
