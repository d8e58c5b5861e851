"""The MILP where there is no PuLP."""

import math
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_matrix

from hydrodesign.hydrodesign_plugin.errors import CancelledError, MissingPackageError
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.penstock.model.problem import Problem
from hydrodesign.hydrodesign_plugin.penstock.search import milp_solver
from hydrodesign.hydrodesign_plugin.penstock.search.milp_solver import (
    Programme,
    solve_programme,
    solver_name,
)
from support.packages import block
from support.penstock import assert_all_agree, random_profile, tapia_brief

CHEAPEST_TWO = Programme(
    np.array([3.0, 1, 4, 2]), csr_matrix(np.ones((1, 4))), *[np.full(1, 2.0)] * 2
)


@pytest.fixture(autouse=True)
def without_pulp(monkeypatch):
    block(monkeypatch, "pulp")
    solver_name.cache_clear()
    yield
    solver_name.cache_clear()


def market_split():
    """Cornuéjols and Dawande's small programme, which takes a solver hours."""
    weights = np.random.default_rng(0).integers(0, 100, (6, 50)).astype(float)
    half = weights.sum(axis=1) // 2
    return Programme(np.zeros(50), csr_matrix(weights), half, half)


@pytest.mark.parametrize(("seed", "pipe"), [(1, {}), (2, {"diameters": (0.08, 0.1, 0.15)})])
def test_it_proves_the_optimum_of_brute_force_and_of_the_exact_search(seed, pipe):
    assert solver_name() == milp_solver.SCIPY
    problem = Problem(random_profile(seed), tapia_brief(min_power=3000, **pipe))
    assert math.isfinite(assert_all_agree(problem)[0])


@pytest.mark.parametrize("has_python", [True, False])
def test_a_large_programme_is_solved_apart_or_else_here(monkeypatch, has_python):
    solver_name()
    monkeypatch.setattr(milp_solver, "_FEW_VARIABLES", 0)
    if has_python:
        monkeypatch.setattr(milp_solver, "_here", None)
    else:
        monkeypatch.setattr(milp_solver, "find_python", lambda: None)
    assert solve_programme(CHEAPEST_TWO, 60, Monitor()).chosen.tolist() == [0, 1, 0, 1]


def test_running_out_of_time_proves_nothing():
    outcome = solve_programme(market_split(), 0.1, Monitor())
    assert outcome.chosen is None and not outcome.is_infeasible


def test_a_long_solve_shows_progress_and_cancelling_ends_its_process(monkeypatch):
    started, fractions, start = [], [], subprocess.Popen

    def note_start(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    def cancel_once_started(fraction):
        fractions.append(fraction)
        if started:
            raise CancelledError

    monkeypatch.setattr(subprocess, "Popen", note_start)
    with pytest.raises(CancelledError):
        solve_programme(market_split(), 100, Monitor(cancel_once_started))
    assert started[0].returncode and fractions == sorted(fractions) and fractions[-1] > fractions[0]


def test_a_scipy_without_milp_is_explained(monkeypatch):
    monkeypatch.setattr(milp_solver, "optimize", SimpleNamespace())
    with pytest.raises(MissingPackageError, match=r"SciPy 1\.9 or later.*same optimum.*pulp"):
        solver_name()
