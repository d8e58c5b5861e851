"""A shipped model, a field pack and a run that is told to end each change all, or nothing."""

import shutil
import signal
import sqlite3
from contextlib import closing

import pytest
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
)

from headless import ROOT
from hydrodesign.processing_algorithms.models import MODELS
from support.faults import files_limited_to, lock_open_files, state_of
from support.gis import Log, at, click, refusal, run, table, valley, write_dem
from support.outputs import table_in, write_results
from support.process import qgis_process

PLANT = {"MIN_POWER": 0.5, "RIVER_FLOW": 70, "DIAMETER": 0.2}
PROFILE, NODES, REPORT = "riverprofile:PROFILE", "penstocklayout:NODES", "penstocklayout:REPORT"


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    return write_dem(tmp_path_factory.mktemp("dem") / "dem.tif", valley())


def river(dem, last_row):
    return {"DEM": dem, "START": click(at(20, 10)), "END": click(at(20, last_row))}


def run_model(parameters, log=None, context=None):
    import processing

    return processing.run(
        "hydrodesign:demtopenstock",
        {**PLANT, **parameters},
        feedback=log or Log(),
        context=context,
        is_child_algorithm=True,
    )


def test_a_model_writes_after_its_last_step_or_not_at_all(qgis, dem, tmp_path):
    profile, nodes = str(tmp_path / "profile.csv"), table_in(tmp_path / "a.gpkg", "n")
    write_results(3, profile, tmp_path / "report.html", second=nodes)  # an earlier river
    before = state_of(tmp_path)
    asked = {
        **river(dem, 16),
        PROFILE: profile,
        NODES: nodes,
        REPORT: str(tmp_path / "report.html"),
    }
    log = Log()
    with pytest.raises(QgsProcessingException, match="No layout gives"):
        run_model({**asked, "RIVER_FLOW": 1})
    log.progressChanged.connect(lambda percent: percent >= 50 and log.cancel())
    with pytest.raises(QgsProcessingException):
        run_model(asked, log)
    with pytest.raises(QgsProcessingException, match="would overwrite"):
        run_model({**asked, NODES: profile})
    assert state_of(tmp_path) == before

    context, source = QgsProcessingContext(), f"{tmp_path}/a.gpkg|layername=n"
    asked[NODES] = QgsProcessingOutputLayerDefinition(nodes, QgsProject.instance())
    results = run_model(asked, context=context)
    assert (results[PROFILE], results[NODES]) == (profile, source)
    assert {key: one.name for key, one in context.layersToLoadOnCompletion().items()} == {
        source: "Nodes"
    }
    assert len(table(profile)["x"]) == 7 and "intake" in table(tmp_path / "a.gpkg", "n")["role"]
    assert "</html>" in (tmp_path / "report.html").read_text("utf-8")


def test_the_models_have_only_outputs_that_can_wait_for_their_end(qgis):
    for name in MODELS:
        model = qgis[0].processingRegistry().algorithmById(f"hydrodesign:{name}")
        kinds = {one.type() for one in model.destinationParameterDefinitions()}
        assert kinds <= {"sink", "fileDestination", "folderDestination", "rasterDestination"}


def leave_a_journal(path, scratch):
    """As a program does that is killed while it edits a GeoPackage."""
    shutil.copy(path, scratch / "edited.gpkg")
    with closing(sqlite3.connect(scratch / "edited.gpkg", isolation_level=None)) as store:
        store.executescript("PRAGMA journal_mode = WAL; DROP TABLE stakes")
        for ending in ("", "-wal"):
            shutil.copy(scratch / f"edited.gpkg{ending}", f"{path}{ending}")


def test_a_field_pack_is_replaced_whole_whatever_lies_in_its_folder(dem, tmp_path, monkeypatch):
    profile = run("riverprofile", **river(dem, 30))["OUTPUT"]
    layout = run("penstocklayout", PROFILE=profile, METHOD=1, **PLANT)
    folder = tmp_path / "pack"
    asked = {"NODES": layout["NODES"], "PENSTOCK": layout["PENSTOCK"], "FOLDER": str(folder)}
    with files_limited_to(60_000):
        assert "Nothing was changed" in refusal("fieldpack", **asked)
    assert not folder.exists()
    run("fieldpack", **asked)
    leave_a_journal(folder / "penstock.gpkg", tmp_path)
    lock_open_files(monkeypatch)
    run("fieldpack", **asked, SPACING=7)
    stakes = len((folder / "stakeout.csv").read_text("utf-8").splitlines()) - 1
    assert not list(folder.glob("*-wal")) and not list(folder.glob(".*"))
    assert 0 < len(table(folder / "penstock.gpkg", "stakes")["name"]) <= stakes


SIGNAL_AT_A_RENAME = """
import os, signal
replace = os.replace
def signalled(source, target):
    replace(source, target)
    if str(target) == os.environ["SIGNAL_AT"]:
        os.kill(os.getpid(), signal.SIGTERM)
os.replace = signalled
"""


@pytest.mark.slow
def test_sigterm_between_two_renames_of_qgis_process(dem, tmp_path):
    for name in ("plugins", "site", "out"):
        (tmp_path / name).mkdir(parents=True)
    (tmp_path / "plugins/hydrodesign").symlink_to(ROOT)
    (tmp_path / "site/sitecustomize.py").write_text(SIGNAL_AT_A_RENAME)
    assert qgis_process(tmp_path, "plugins", "enable", "hydrodesign").returncode == 0
    outputs = {"OUTPUT": str(tmp_path / "out/a.shp"), "LINE": str(tmp_path / "out/b.gpkg")}
    run("riverprofile", **river(dem, 30), **outputs)
    before = state_of(tmp_path / "out")
    words = [f"{key}={value}" for key, value in {**river(dem, 35), **outputs}.items()]
    done = qgis_process(
        tmp_path,
        "run",
        "hydrodesign:riverprofile",
        "--",
        *words,
        PYTHONPATH=str(tmp_path / "site"),
        SIGNAL_AT=outputs["OUTPUT"],
    )
    assert done.returncode == -signal.SIGTERM and state_of(tmp_path / "out") == before
