"""Ordinary work gives the same figures when every optional package is blocked."""

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin.penstock.search.milp_solver import solver_name
from support.gis import run
from support.packages import OPTIONAL, block
from support.scheme import on_profile
from support.terrain import write_las

openpyxl = pytest.importorskip("openpyxl")


def write_sheet(path, *rows):
    book = openpyxl.Workbook()
    for row in (["A title"], [], *rows):
        book.active.append(row)
    book.save(path)
    return str(path)


def test_the_figures_are_the_same(tmp_path, monkeypatch):
    slope = [(chainage, 100 + chainage / 5) for chainage in range(0, 401, 50)]
    profile = write_sheet(tmp_path / "p.xlsx", ("chainage (m)", "elevation (m)"), *slope)
    months = np.arange("2001-01", "2004-01", dtype="datetime64[M]").tolist()
    record = [(month, 1.5 + month.month % 5) for month in months]
    flows = write_sheet(tmp_path / "q.xlsx", ("date", "flow (m3/s)"), *record)
    x, y = np.random.default_rng(0).uniform(0, 50, (2, 300))
    cloud = write_las(tmp_path / "c.las", x, y, 90 + x / 5, "EPSG:32616", classification=[2] * 300)
    points = np.column_stack([500_000 + x, 1_600_000 + y, 90 + x / 5]).tolist()
    survey = write_sheet(tmp_path / "s.xlsx", ("easting", "northing", "elevation"), *points)
    studies = {
        "importsurvey": {"INPUT": survey, "CRS": "EPSG:32616"},
        "surveytodem": {"FILE": cloud},
        "analyseflows": {"INFLOW": flows},
        "storagesizing": {"INFLOW": flows, "DRAFT": 80},
        "penstocklayout": {"PROFILE": profile, "MIN_POWER": 5, "RIVER_FLOW": 70, "METHOD": 2},
        "designscheme": on_profile(profile),
    }

    def figures():
        solver_name.cache_clear()
        return {
            (study, name): value
            for study, parameters in studies.items()
            for name, value in run(study, **parameters).items()
            if isinstance(value, (int, float))
        }

    expected = figures()
    block(monkeypatch, *OPTIONAL)
    try:
        assert figures() == pytest.approx(expected, rel=1e-6) and "SciPy" in solver_name()
    finally:
        solver_name.cache_clear()
    assert {study for study, _ in expected} == set(studies)
