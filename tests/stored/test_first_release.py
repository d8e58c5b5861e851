"""What the first release wrote still opens and runs. scripts/store_release.py made the archive."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from qgis.core import QgsProcessingModelAlgorithm, QgsProject, QgsVectorLayer
from qgis.PyQt import sip

from support.gis import UTM, run

DEMAND = {"MIN_POWER": 8, "RIVER_FLOW": 70}
RESERVOIR = {"MAX_LEVEL": 250, "MIN_LEVEL": 240, "TAILWATER": 215, "INSTALLED_POWER": 0.1}


class Stored:
    def __init__(self, folder):
        self.folder = folder
        self.figures = json.loads((folder / "figures.json").read_text())

    def __getitem__(self, name):
        """A file, or a table of the study's GeoPackage."""
        path = self.folder / name
        return str(path) if path.exists() else f"{self.folder / 'study.gpkg'}|layername={name}"


@pytest.fixture(scope="module")
def old(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("año pasado")
    shutil.unpack_archive(Path(__file__).with_name("e1522d5.zip"), folder)
    return Stored(folder)


def assert_same(results, figures, *names, rel=1e-3):
    assert {name: results[name] for name in names} == pytest.approx(
        {name: figures[name] for name in names}, rel=rel
    )


def test_every_layer_opens_with_its_rows_and_its_style(old):
    whole = QgsVectorLayer(old["study.gpkg"])
    names = [one.split("!!::!!")[1] for one in whole.dataProvider().subLayers()]
    layers = [QgsVectorLayer(old[name]) for name in names if name != "layer_styles"]
    assert len(layers) == 16 and all(one.featureCount() > 0 for one in layers)
    assert QgsVectorLayer(old["penstocklayout_nodes"]).renderer().type() == "categorizedSymbol"


@pytest.mark.parametrize("profile", ["riverprofile_output", "profile.shp"])
def test_a_profile_gives_the_same_penstock(old, profile):
    results = run("penstocklayout", PROFILE=old[profile], **DEMAND)
    assert_same(results, old.figures["penstocklayout"], "COST", "POWER", "GROSS_HEAD", "LENGTH")


def test_a_survey_gives_the_same_profile(old):
    results = run("surveyprofile", INPUT=old["importsurvey_output"])
    assert_same(results, old.figures["surveyprofile"], "DROP", "LENGTH")


def test_a_surveyed_profile_takes_a_whole_scheme(old):
    results = run("designscheme", PROFILE=old["surveyprofile_output"], **DEMAND)
    assert results["PASSES"] and results["POWER"] == pytest.approx(8, rel=0.01)


@pytest.mark.parametrize("route", ["penstockroute_penstock", "pack/penstock.gpkg"])
def test_a_route_checks_as_it_did(old, route):
    source = old[route] + "|layername=penstock" * route.startswith("pack")
    results = run("penstockcheck", DEM=old["dem.asc"], ROUTE=source, **DEMAND)
    assert_same(results, old.figures["penstockcheck"], "COST", "POWER", "LENGTH", "VIOLATION_COUNT")


def test_a_curve_and_an_operation_feed_the_next_studies(old):
    tables = {"INFLOW": old["flows.csv"], "CURVE": old["curve.csv"]}
    operation = run("reservoiroperation", **tables, **RESERVOIR)
    assert_same(operation, old.figures["reservoiroperation"], "TOTAL_ENERGY", "FIRM_ENERGY")
    head = run("designhead", HEADS=old["reservoiroperation_output"])
    assert_same(head, old.figures["designhead"], "MEAN_HEAD", "OPTIMUM_FROM", "OPTIMUM_TO")


def stakes_of(folder):
    with (Path(folder) / "stakeout.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "source", ["study.gpkg|layername=penstockroute_", "pack/penstock.gpkg|layername="]
)
def test_the_layers_make_the_same_stakes(old, source, tmp_path):
    layers = {name: f"{old.folder / source}{name.lower()}" for name in ("NODES", "PENSTOCK")}
    layers["QUANTITIES"] = old["penstockroute_quantities"]
    run("fieldpack", DEM=old["dem.asc"], **layers, FOLDER=str(tmp_path))
    before, now = stakes_of(old["pack"]), stakes_of(tmp_path)
    assert [{name: stake[name] for name in before[0]} for stake in now] == before


def test_the_packs_project_opens_in_another_folder(old):
    project = QgsProject()
    try:
        assert project.read(old["pack/penstock.qgz"])
        valid = {one.name() for one in project.mapLayers().values() if one.isValid()}
        assert valid == {"Nodes", "Penstock", "Stakes", "Relief"}
        assert len(project.layoutManager().printLayouts()) == 1
    finally:
        sip.delete(project)


def run_model(old, name, **parameters):
    from qgis import processing

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(old[f"models/{name}.model3"])
    outputs = [one.name() for one in model.destinationParameterDefinitions()]
    layers = {name: "TEMPORARY_OUTPUT" for name in outputs if not name.endswith("REPORT")}
    return processing.run(model, {**parameters, **layers})


@pytest.mark.parametrize("name", ["demtopenstock", "surveytopenstock"])
def test_a_copy_of_a_penstock_model_runs(old, name):
    site = {
        "demtopenstock": {"DEM": old["dem.asc"], "RIVER": old["river.geojson"]},
        "surveytopenstock": {"INPUT": old["survey.csv"], "CRS": UTM},
    }
    bill = run_model(old, name, **site[name], **DEMAND)["penstocklayout:QUANTITIES"]
    cost = sum(row["amount"] or 0 for row in bill.getFeatures())
    assert cost == pytest.approx(old.figures["penstocklayout"]["COST"], rel=0.02)


def test_a_copy_of_the_dam_model_runs(old):
    site = {"DEM": old["dem.asc"], "DAM": old["dam.geojson"], "INFLOW": old["flows.csv"]}
    results = run_model(old, "damtoplant", **site, **RESERVOIR, TARIFF=100)
    assert results["reservoiroperation:OPERATION"].featureCount() == 72
    assert results["plantoptimization:CASH_FLOW"].featureCount() > 1
