"""Solve a 0-1 linear programme through PuLP 2, 3 or 4, or SciPy, without blocking cancellation."""

from __future__ import annotations

import json
import tempfile
import time
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import MissingPackageError, require
from ...i18n import tr
from ...installation import find_python, how_to_install
from ...libraries import csr_matrix, optimize
from ...monitor import Monitor, interruptibly
from ...programs import run_program

_PULP_SOLVERS = ("COIN_CMD", "PULP_CBC_CMD", "HiGHS")
SCIPY = "SciPy HiGHS"
_PULP_OPTIMAL, _PULP_INFEASIBLE = 1, -1  # its status codes
_SCIPY_OUT_OF_TIME, _SCIPY_INFEASIBLE = 1, 2
_PROBE_SECONDS = 10.0
_BRIEF_SECONDS, _FEW_VARIABLES = 0.3, 3_000  # with more, HiGHS is late to look at its clock
_SOLVE_APART = """
import json, pathlib, sys, numpy, scipy.optimize, scipy.sparse
file, seconds = pathlib.Path(sys.argv[1]), float(sys.argv[2])
with numpy.load(file) as given:
    objective, data, indices, starts, lower, upper = given.values()
matrix = scipy.sparse.csr_matrix((data, indices, starts), (len(lower), len(objective)))
result = scipy.optimize.milp(
    objective, integrality=1, bounds=(0, 1), constraints=(matrix, lower, upper),
    options={"time_limit": seconds},
)
file.write_text(json.dumps([int(result.status), None if result.x is None else result.x.tolist()]))
"""


@dataclass(frozen=True)
class Programme:
    """Minimise `objective @ x` for binary x with `lower <= matrix @ x <= upper`.

    Each row is an equality or has one finite side.
    """

    objective: Array
    matrix: csr_matrix
    lower: Array
    upper: Array


@dataclass(frozen=True)
class Outcome:
    chosen: Array | None  # whether each variable is 1; None if no solution was found
    is_infeasible: bool  # proven so; False if the solver only ran out of time


@lru_cache(maxsize=1)
def solver_name() -> str:
    """The first solver that gets a small model right. One that PuLP lists may still not run."""
    model = Programme(np.array([2.0, 1.0]), csr_matrix([[1.0, 1.0]]), np.ones(1), np.ones(1))
    for name in (*_PULP_SOLVERS, SCIPY):
        try:
            chosen = _solve(name, model, _PROBE_SECONDS, Monitor()).chosen
        except Exception:  # each solver has its own way to be absent
            chosen = None
        if chosen is not None and chosen.tolist() == [False, True]:
            return name
    raise MissingPackageError(
        tr(
            "The MILP method needs SciPy 1.9 or later, or else PuLP and a solver, and found "
            "neither. The exact methods give the same optimum. {how}",
            how=how_to_install(["pulp"]),
        )
    )


def solve_programme(programme: Programme, seconds: float, monitor: Monitor) -> Outcome:
    name, began = solver_name(), time.monotonic()
    by_the_clock = replace(
        monitor, on_progress=lambda _: monitor.progress((time.monotonic() - began) / seconds)
    )
    outcome = _solve(name, programme, seconds, by_the_clock)
    # CBC can report a search that it abandoned as infeasible.
    return Outcome(outcome.chosen, outcome.is_infeasible and time.monotonic() - began < seconds)


def _solve(name: str, programme: Programme, seconds: float, monitor: Monitor) -> Outcome:
    if name == SCIPY:
        return _by_scipy(programme, seconds, monitor)
    # PuLP cannot interrupt its solver, so a cancelled solve is left to reach its time limit.
    return interruptibly(lambda: _by_pulp(name, programme, seconds), monitor)


def _by_pulp(name: str, programme: Programme, seconds: float) -> Outcome:
    pulp = require("pulp", tr("The MILP method"), tr("the exact methods give the same optimum"))
    model = pulp.LpProblem("penstock", pulp.LpMinimize)
    create = getattr(model, "add_variable", pulp.LpVariable)
    variables = [create(f"x{i}", 0, 1, pulp.LpInteger) for i in range(len(programme.objective))]
    # PuLP 4 builds an expression from pairs with `from_list`; earlier ones with the constructor.
    from_pairs = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    model += from_pairs(list(zip(variables, programme.objective.tolist())))
    for row, lower, upper in zip(programme.matrix, programme.lower, programme.upper):
        total = from_pairs([(variables[i], v) for i, v in zip(row.indices, row.data.tolist())])
        if row.nnz and lower == upper:
            model += total == float(lower)
        elif row.nnz:
            model += total <= float(upper) if np.isfinite(upper) else total >= float(lower)
    solver = pulp.getSolver(name, msg=False, timeLimit=max(int(seconds) + 1, 1))
    result = model.solve(solver)
    status = int(getattr(result, "status", result))
    if not getattr(result, "has_solution", status == _PULP_OPTIMAL):
        return Outcome(None, is_infeasible=status == _PULP_INFEASIBLE)
    chosen = np.array([(variable.varValue or 0) > 0.5 for variable in variables])
    return Outcome(chosen, is_infeasible=False)


def _by_scipy(programme: Programme, seconds: float, monitor: Monitor) -> Outcome:
    """Older SciPy stops every thread of Python while it solves, and none can be interrupted.

    So only a brief solve is made here. A longer one has its own process.
    """
    deadline = time.monotonic() + seconds
    status, values = _SCIPY_OUT_OF_TIME, None
    if len(programme.objective) <= _FEW_VARIABLES:
        status, values = _here(programme, min(seconds, _BRIEF_SECONDS), monitor)
    if status == _SCIPY_OUT_OF_TIME and (left := deadline - time.monotonic()) > 0:
        status, values = _apart(programme, left, monitor) or _here(programme, left, monitor)
    chosen = None if values is None else np.array(values) > 0.5
    return Outcome(chosen, is_infeasible=status == _SCIPY_INFEASIBLE)


def _here(programme: Programme, seconds: float, monitor: Monitor) -> tuple[int, Any]:
    solve = partial(
        optimize.milp,
        programme.objective,
        integrality=1,
        bounds=(0, 1),
        constraints=(programme.matrix, programme.lower, programme.upper),
        options={"time_limit": max(seconds, 0.0)},
    )
    result = interruptibly(solve, monitor)
    return result.status, result.x


def _apart(programme: Programme, seconds: float, monitor: Monitor) -> tuple[int, Any] | None:
    """None if no other Python can be started."""
    python, matrix = find_python(), programme.matrix
    rows = matrix.data, matrix.indices, matrix.indptr, programme.lower, programme.upper
    with tempfile.TemporaryDirectory(prefix="hydrodesign-") as folder:
        file = Path(folder, "programme.npz")
        np.savez(file, programme.objective, *rows)
        if (
            python
            and run_program([python, "-c", _SOLVE_APART, file, str(seconds)], monitor).succeeded
        ):
            return json.loads(file.read_text())
    return None
