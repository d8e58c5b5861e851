"""The layer of findings, and what the sheet says of its river and its length."""

import shutil
from datetime import date

import pytest
from qgis.core import QgsLayoutItemLabel, QgsLayoutItemMap, QgsProject, QgsVectorLayer

from support.gis import at, layer_of, line_wkt, run, table, valley, write_dem


@pytest.fixture(scope="module")
def layout(tmp_path_factory):
    """One span, which cuts across a bend of its river."""
    dem = write_dem(tmp_path_factory.mktemp("dem") / "dem.tif", valley(side=0))
    river = line_wkt(at(20, 10), at(23, 14), at(20, 18))
    named = layer_of(river, fields="name:string", rows=[["Río Frío"]])
    profile = run("riverprofile", DEM=dem, RIVER=named)["OUTPUT"]
    found = run(
        "penstocklayout", PROFILE=profile, NODE_CHAINAGES="0, 100", MIN_POWER=1, RIVER_FLOW=80
    )
    return {name: found[name] for name in ("NODES", "PENSTOCK", "QUANTITIES")}


@pytest.fixture
def opened():
    project = QgsProject()

    def read(folder):
        assert project.read(str(folder / "penstock.qgz"))
        return project

    yield read
    project.clear()


@pytest.fixture(scope="module")
def blank(layout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pack")
    run("fieldpack", **layout, FOLDER=str(folder))
    return folder


def findings(project):
    layers = project.layerTreeRoot().layerOrder()
    return [one for one in layers if "findings" in one.name().lower()]


def record(layer, **values):
    layer.startEditing()
    for name, value in values.items():
        assert layer.changeAttributeValue(2, layer.fields().indexOf(name), value)
    assert layer.commitChanges()


def test_the_sheet_names_the_river_and_explains_both_lengths(blank, opened):
    (sheet,) = opened(blank).layoutManager().printLayouts()
    texts = [one.text() for one in sheet.items() if isinstance(one, QgsLayoutItemLabel)]
    assert "Penstock: Río Frío" in texts
    facts = " ".join(" ".join(texts).split())
    # It falls 8 m: in 80 m as the crow flies, and in 100 m along the river.
    assert "Pipe 80.4 m." in facts and "along the river, and have 100.3 m" in facts
    (printed,) = (one for one in sheet.items() if isinstance(one, QgsLayoutItemMap))
    assert "Findings" not in [layer.name() for layer in printed.layers()]


def test_a_straight_route_is_not_said_to_follow_the_river(opened, tmp_path):
    """Its pack is in UTM, whose scale is not that of the ground."""
    crs, corner = "EPSG:4326", (-87, 0.001, 0, 14, 0, -0.001)
    dem = write_dem(tmp_path / "dem.tif", valley(side=0), crs=crs, transform=corner)
    route = layer_of(line_wkt((-86.98, 13.99), (-86.98, 13.97)), crs=crs)
    found = run("penstockcheck", DEM=dem, ROUTE=route, MIN_POWER=1, RIVER_FLOW=80)
    run("fieldpack", NODES=found["NODES"], PENSTOCK=found["PENSTOCK"], FOLDER=str(tmp_path / "a"))
    (sheet,) = opened(tmp_path / "a").layoutManager().printLayouts()
    texts = [one.text() for one in sheet.items() if isinstance(one, QgsLayoutItemLabel)]
    facts = " ".join(" ".join(texts).split())
    assert "Gross head" in facts and "along the river" not in facts


def test_every_field_of_the_project_has_an_alias(blank, opened):
    layers = [one for one in opened(blank).mapLayers().values() if isinstance(one, QgsVectorLayer)]
    bare = {field.name() for one in layers for field in one.fields() if not field.alias()}
    assert bare == {"fid"}


def test_no_text_of_a_blank_form_is_null(blank, opened):
    stake = findings(opened(blank))[0].getFeature(2)
    assert [stake[name] for name in ("ground_type", "obstacles", "note", "photo")] == [""] * 4


def test_each_stake_has_a_form_and_shows_whether_it_is_done(blank, opened, tmp_path):
    folder = shutil.copytree(blank, tmp_path / "moved")
    (layer,) = findings(opened(folder))
    assert layer.source().startswith(str(folder))
    stakes = table(folder / "penstock.gpkg", "stakes")
    assert [one["name"] for one in layer.getFeatures()] == stakes["name"].tolist()
    widgets = {one.name(): one.editorWidgetSetup().type() for one in layer.fields()}
    shown = [widgets[name] for name in ("ground_type", "photo", "date", "done")]
    assert shown == ["ValueMap", "ExternalResource", "DateTime", "CheckBox"]
    assert layer.editFormConfig().readOnly(layer.fields().indexOf("pipe_level_m"))
    record(layer, measured_level_m=283.4, done=1)
    assert layer.getFeature(2)["date"] == date.today().isoformat()
    done = layer.getFeatures(f"{layer.renderer().classAttribute()} = 1")
    assert [one.id() for one in done] == [2]


def test_a_later_pack_keeps_what_was_recorded(layout, blank, opened, tmp_path):
    folder = shutil.copytree(blank, tmp_path / "pack")
    (in_use,) = findings(opened(folder))
    record(in_use, note="Un árbol")  # and its file stays open
    run("fieldpack", **layout, FOLDER=str(folder))
    (layer,) = findings(opened(folder))
    assert layer.getFeature(2)["note"] == "Un árbol"

    (folder / "findings-2.gpkg").write_bytes(b"damaged, but perhaps not beyond repair")
    again = run("fieldpack", **layout, SPACING=15, FOLDER=str(folder))
    assert "record new findings in findings-3.gpkg" in again.warnings
    new, earlier = findings(opened(folder))
    assert (new.featureCount(), earlier.featureCount()) == (7, 5)
    assert earlier.getFeature(2)["note"] == "Un árbol"
    assert (folder / "findings-2.gpkg").read_bytes().startswith(b"damaged")
