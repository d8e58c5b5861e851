"""The models that lead to a whole scheme and its field pack."""

import zipfile

import numpy as np
import pytest
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
)

from hydrodesign.hydrodesign_plugin.errors import InputError
from support.faults import state_of
from support.gis import UTM, Log, click, run
from support.scheme import spot, write_valley

SCHEME, PACK = "designscheme:SCHEME", "fieldpack:FOLDER"
WRITE_PACK = "hydrodesign.processing_algorithms.scheme.field_pack.write_pack"
DEMAND = {"MIN_POWER": 3, "RIVER_FLOW": 70}
SHORT_REACH = {"START": click(spot(0, 10)), "END": click(spot(0, 150))}


def run_model(name, context=None, **parameters):
    import processing

    asked = {**DEMAND, **parameters}
    return processing.run(
        f"hydrodesign:{name}", asked, feedback=Log(), context=context, is_child_algorithm=True
    )


def write_survey(path, places):
    """Each place is so many metres across and down the valley, with its level."""
    rows = [",".join(map(str, (*spot(across, down), z))) for across, down, z in places]
    path.write_text("\n".join(["easting,northing,elevation", *rows]))
    return str(path)


@pytest.fixture
def short_pack(monkeypatch):
    """The sheet and the project take seconds, and one test makes them."""
    monkeypatch.setattr(WRITE_PACK, lambda job, pack, folder: (folder / "pack.txt").touch())


def test_a_survey_gives_the_scheme_of_the_steps_and_a_pack_that_can_be_moved(qgis, tmp_path):
    places = [
        (across, down, 300 - down / 5 + 0.4 * abs(across))
        for across in range(-40, 41, 10)
        for down in range(0, 161, 10)
    ]
    survey = {"FILE": write_survey(tmp_path / "points.csv", places), "CRS": UTM, "CELL_SIZE": 5}
    dem, context = tmp_path / "dem.tif", QgsProcessingContext()
    outputs = {
        "surveytodem:DEM": QgsProcessingOutputLayerDefinition(str(dem), QgsProject.instance()),
        SCHEME: str(tmp_path / "scheme.gpkg"),
        PACK: str(tmp_path / "pack"),
    }
    results = run_model("surveytoscheme", context, **survey, **SHORT_REACH, **outputs)
    by_hand = run(
        "designscheme", DEM=run("surveytodem", **survey)["OUTPUT"], **SHORT_REACH, **DEMAND
    )
    assert results["COST"] == by_hand["COST"]
    assert list(context.layersToLoadOnCompletion()) == [str(dem)]
    assert dem.with_suffix(".qml").exists() and (tmp_path / "scheme.gpkg").exists()
    assert {"stakeout.csv", "penstock.gpx"} < {file.name for file in (tmp_path / "pack").iterdir()}
    with zipfile.ZipFile(tmp_path / "pack" / "penstock.qgz") as project:
        text = project.read("penstock.qgs").decode()
    assert (
        "<datasource>./" in text and "<datasource>/" not in text and "<datasource>../" not in text
    )


def test_a_surveyed_line_keeps_its_rises(qgis, tmp_path, short_pack):
    downs = np.arange(0, 201, 10)
    levels = 300 - downs / 5 + 3 * (downs == 100)  # a spur, 1 m above the point before it
    survey = write_survey(tmp_path / "line.csv", [(0, *one) for one in zip(downs, levels)])
    profile = tmp_path / "profile.csv"
    profile.write_text(
        "\n".join(["chainage,elevation", *(f"{s},{z}" for s, z in zip(downs, levels))])
    )
    results = run_model("linetoscheme", INPUT=survey, CRS=UTM, **{PACK: str(tmp_path / "pack")})
    by_hand = run("designscheme", PROFILE=str(profile), INTAKE_AT_TOP=True, **DEMAND)
    assert results["COST"] == pytest.approx(by_hand["COST"], rel=2e-3)  # the map's scale
    assert (tmp_path / "pack" / "pack.txt").exists()


@pytest.mark.parametrize(("column", "is_warned"), [(None, True), ("raw_elevation_m", False)])
def test_a_spur_that_a_profile_has_flattened_is_warned_of(tmp_path, column, is_warned):
    points = [(0, down, 300 - down / 5 + 4 * (down == 100)) for down in range(0, 201, 10)]
    survey = run("importsurvey", INPUT=write_survey(tmp_path / "line.csv", points), CRS=UTM)
    profile = run("surveyprofile", INPUT=survey["OUTPUT"])["OUTPUT"]
    results = run("designscheme", PROFILE=profile, ELEVATION_COLUMN=column, **DEMAND)
    assert ("corrected as a river's bed" in results.warnings) == is_warned


def test_a_pack_that_fails_leaves_no_scheme_and_the_earlier_files(qgis, tmp_path, monkeypatch):
    def fail(job, pack, folder):
        (folder / "stakeout.csv").write_text("half")
        raise InputError("No sheet.")

    monkeypatch.setattr(WRITE_PACK, fail)
    dem, bill = write_valley(tmp_path), tmp_path / "bill.csv"
    outputs = {SCHEME: tmp_path / "a.gpkg", PACK: tmp_path, "designscheme:QUANTITIES": bill}
    for file in (bill, tmp_path / "stakeout.csv"):
        file.write_text("earlier")
    before = state_of(tmp_path)
    with pytest.raises(QgsProcessingException, match="No sheet"):
        run_model("demtoscheme", DEM=dem, **SHORT_REACH, **{k: str(v) for k, v in outputs.items()})
    assert state_of(tmp_path) == before


def test_a_model_with_a_field_pack_stays_on_the_main_thread(qgis):
    model = qgis[0].processingRegistry().algorithmById("hydrodesign:demtoscheme")
    assert model.flags() & QgsProcessingAlgorithm.Flag.FlagNoThreading
