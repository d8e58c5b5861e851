import csv
import math
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.core import QgsLayoutItemLabel, QgsProject

from support.gis import at, layer_of, line_wkt, refusal, run, table, valley, write_dem

NODES = np.array([(*at(5, 90), 210), (*at(5, 50), 250), (*at(35, 10), 290)])
NAME = "=<script>Río & </name>"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    z = valley(side=0)
    z[70] -= 1
    z[60] += 0.75
    dem = write_dem(tmp_path_factory.mktemp("dem") / "dem.tif", z)
    check = run(
        "penstockcheck",
        DEM=dem,
        ROUTE=layer_of(line_wkt(*NODES[:, :2])),
        MIN_POWER=5,
        RIVER_FLOW=50,
    )
    check["NODES"].dataProvider().changeAttributeValues(
        {2: {check["NODES"].fields().indexOf("label"): NAME}}
    )
    return {"DEM": dem, **{name: check[name] for name in ("NODES", "PENSTOCK", "QUANTITIES")}}


@pytest.fixture(scope="module", params=["EPSG:32616", "EPSG:4326"])
def pack(request, source, tmp_path_factory):
    moved = {
        name: run("native:reprojectlayer", INPUT=source[name], TARGET_CRS=request.param)["OUTPUT"]
        for name in ("NODES", "PENSTOCK")
    }
    return Path(
        run(
            "fieldpack",
            **{**source, **moved},
            TITLE="San [% 1 %] José",
            FOLDER=str(tmp_path_factory.mktemp("campo") / "año 1"),
        )["FOLDER"]
    )


def read_back(path, where=None, layer=0):
    """Vertices of the first line, in the source's CRS."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    features = dataset.GetLayer(layer)
    features.SetAttributeFilter(where)
    lines = [
        f.GetGeometryRef().Clone()
        for f in features
        if "LINE" in f.GetGeometryRef().GetGeometryName()
    ]
    if features.GetSpatialRef() and features.GetSpatialRef().IsGeographic():
        utm = osr.SpatialReference()
        utm.ImportFromEPSG(32616)
        lines[0].TransformTo(utm)
    points = [
        point
        for line in lines
        for point in (line.GetGeometryRef(0) if line.GetGeometryCount() else line).GetPoints()
    ]
    return np.array(list(dict.fromkeys(points)))


def test_every_file_reads_back_within_a_centimetre(pack):
    for path, layer in (
        ("penstock.gpx", "tracks"),
        ("penstock.kmz", 0),
        ("plan.dxf", 0),
        ("penstock.gpkg", "penstock"),
    ):
        found = read_back(pack / path, layer=layer)
        assert found == pytest.approx(NODES[:, : found.shape[1]], abs=0.01), path
    profile = read_back(pack / "profile.dxf", "Layer = 'PENSTOCK'")
    assert profile[:, :2] == pytest.approx(np.array([[0, 210], [400, 250], [900, 290]]), abs=0.01)
    assert (pack / "sheet.pdf").read_bytes().startswith(b"%PDF")


def test_the_stake_out_table(pack):
    with (pack / "stakeout.csv").open(encoding="utf-8-sig") as file:
        rows = {round(float(row["chainage_m"])): row for row in csv.DictReader(file)}
    assert list(rows) == list(range(0, 901, 20))
    assert [
        float(rows[200][name])
        for name in ("easting", "northing", "pipe_level_m", "fill_m", "cut_m")
    ] == pytest.approx([*at(5, 70), 230, 1, 0], abs=0.01)
    angles = math.degrees(math.atan2(3, 4)), math.degrees(math.atan(40 / 500) - math.atan(40 / 400))
    assert (
        float(rows[400]["horizontal_bend_deg"]),
        float(rows[400]["vertical_bend_deg"]),
    ) == pytest.approx(angles, abs=0.002)
    assert (rows[200]["name"], rows[400]["name"]) == ("0+200", f"'{NAME}")


def test_names_stay_text(pack):
    waypoints = gdal.OpenEx(str(pack / "penstock.gpx"))
    assert NAME in [point["name"] for point in waypoints.GetLayer("waypoints")]
    with zipfile.ZipFile(pack / "penstock.kmz") as archive:
        assert b"<script" not in archive.read("doc.kml")


def test_the_project_opens_styled_from_another_folder(pack, tmp_path):
    project = QgsProject()
    assert project.read(str(shutil.copytree(pack, tmp_path / "usb") / "penstock.qgz"))
    layers = project.mapLayers().values()
    assert len(layers) == 6 and all(
        layer.isValid() and str(tmp_path) in layer.source() for layer in layers
    )
    assert project.mapLayersByName("Nodes")[0].labelsEnabled() and project.layoutManager().layouts()
    project.clear()


def test_a_pack_never_overwrites_its_input_and_needs_matching_layers(pack, source, tmp_path):
    own = {
        name: f"{pack / 'penstock.gpkg'}|layername={name.lower()}" for name in ("NODES", "PENSTOCK")
    }
    assert "would overwrite" in refusal("fieldpack", **own, FOLDER=str(pack))
    other = layer_of(line_wkt(at(1, 1), at(2, 2)))
    assert "does not join the nodes" in refusal(
        "fieldpack", NODES=source["NODES"], PENSTOCK=other, FOLDER=str(tmp_path)
    )
    assert (Path(run("fieldpack", **own)["FOLDER"]) / "sheet.pdf").exists()  # with no DEM


CHAINAGES = np.arange(0, 901, 20)
STAKES = np.column_stack([np.interp(CHAINAGES, [0, 400, 900], values) for values in NODES.T])
GROUND = STAKES[:, 2] - (CHAINAGES == 200) + 0.75 * (CHAINAGES == 300)


def in_degrees(points):
    utm, wgs84 = osr.SpatialReference(), osr.SpatialReference()
    utm.ImportFromEPSG(32616)
    wgs84.SetFromUserInput("OGC:CRS84")
    moved = osr.CoordinateTransformation(utm, wgs84).TransformPoints(points.tolist())
    return np.array(moved)[:, :3]


def features_in(path, layer=0, where=None):
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    features = dataset.GetLayer(layer)
    features.SetAttributeFilter(where)
    return [(feature.items(), feature.GetGeometryRef().GetPoints()) for feature in features]


def test_every_column_of_the_stakes(pack):
    with (pack / "stakeout.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    stored = table(pack / "penstock.gpkg", "stakes")
    expected = {
        "chainage_m": CHAINAGES,
        "easting": STAKES[:, 0],
        "northing": STAKES[:, 1],
        "pipe_level_m": STAKES[:, 2],
        "ground_level_m": GROUND,
        "cut_m": 0.75 * (CHAINAGES == 300),
        "fill_m": 1.0 * (CHAINAGES == 200),
        "longitude": in_degrees(STAKES)[:, 0],
        "latitude": in_degrees(STAKES)[:, 1],
    }
    for name, values in expected.items():
        within = 1e-8 if name.endswith("itude") else 0.002
        assert [float(row[name]) for row in rows] == pytest.approx(values, abs=within), name
        assert stored[name] == pytest.approx(values, abs=within), name
    assert rows[0]["horizontal_bend_deg"] == rows[1]["vertical_bend_deg"] == ""


def test_the_receivers_get_each_stake_and_the_phones_each_node(pack):
    waypoints = features_in(pack / "penstock.gpx", "waypoints")
    found = np.array([(*points[0][:2], fields["ele"]) for fields, points in waypoints])
    assert found == pytest.approx(in_degrees(STAKES), abs=1e-7)
    assert [fields["name"] for fields, _ in waypoints[:2]] == ["Powerhouse", "0+020"]
    track = features_in(pack / "penstock.gpx", "track_points")
    assert [fields["name"] for fields, _ in track] == ["Powerhouse", NAME, "Intake"]
    *marks, _ = features_in(pack / "penstock.kmz")
    assert [fields["Name"] for fields, _ in marks] == ["Powerhouse", NAME, "Intake"]
    assert np.array([points[0] for _, points in marks]) == pytest.approx(
        in_degrees(NODES), abs=1e-7
    )


def test_the_drawings_have_the_stakes_and_the_ground(pack):
    def points_on(layer, drawing):
        found = features_in(pack / drawing, where=f"Layer = '{layer}'")
        return np.array([point for _, points in found for point in points])

    is_node = np.isin(CHAINAGES, [0, 400, 900])
    assert points_on("NODES", "plan.dxf") == pytest.approx(NODES, abs=0.01)
    assert points_on("STAKES", "plan.dxf") == pytest.approx(STAKES[~is_node], abs=0.01)
    in_profile = np.column_stack([CHAINAGES, STAKES[:, 2]])[~is_node]
    assert points_on("STAKES", "profile.dxf")[:, :2] == pytest.approx(in_profile, abs=0.01)
    ground = points_on("GROUND", "profile.dxf")
    assert np.interp(CHAINAGES, ground[:, 0], ground[:, 1]) == pytest.approx(GROUND, abs=0.01)
    texts = features_in(pack / "plan.dxf", where="Layer = 'STAKES_TEXT'")
    assert [fields["Text"] for fields, _ in texts[:2]] == ["0+020", "0+040"]


def test_the_geopackage_and_the_relief(pack):
    nodes, spans = (table(pack / "penstock.gpkg", name) for name in ("nodes", "penstock"))
    assert nodes["role"].tolist() == ["powerhouse", "bend", "intake"]
    assert nodes["label"].tolist() == ["Powerhouse", NAME, "Intake"]
    assert nodes["chainage_m"] == pytest.approx([0, 400, 900])
    assert nodes["elevation_m"] == pytest.approx([210, 250, 290])
    assert spans["span"].tolist() == [1, 2] and all("mm bore" in name for name in spans["pipe"])
    assert spans["length_m"] == pytest.approx(np.hypot([400, 500], 40))
    relief = gdal.Open(str(pack / "ground.tif"))
    column, row = gdal.ApplyGeoTransform(gdal.InvGeoTransform(relief.GetGeoTransform()), *at(5, 70))
    assert relief.ReadAsArray()[int(row), int(column)] == 229


def test_the_numbers_on_the_sheet(pack, source):
    project = QgsProject()
    project.read(str(pack / "penstock.qgz"))
    (sheet,) = project.layoutManager().layouts()
    labels = " ".join(item.text() for item in sheet.items() if isinstance(item, QgsLayoutItemLabel))
    tables = {
        frame.headers()[0].heading(): [
            [cell.content() or "" for cell in row] for row in frame.tableContents()
        ]
        for frame in sheet.multiFrames()
    }
    project.clear()
    labels = labels.replace("\n", " ")
    assert "Power 5.00 kW. Flow " in labels and "Contours every 2 m." in labels
    assert "• The DEM's cells are 10 m across" in labels
    assert "San [ % 1 %] José" in labels
    assert "Gross head 80.00 m. Pipe 903.6 m. Coordinates in EPSG:32616." in labels
    assert tables["Node"] == [
        ["Powerhouse", "0.00", "500055.00", "1599095.00", "210.00", "", ""],
        [NAME, "400.00", "500055.00", "1599495.00", "250.00", "+36.9", "-1.1"],
        ["Intake", "900.00", "500355.00", "1599895.00", "290.00", "", ""],
    ]
    assert [row[0] for row in tables["Item"]] == [
        item["item"] for item in source["QUANTITIES"].getFeatures()
    ]
    assert [row[1:] for row in tables["Item"][:2]] == [["903.6", "m"], ["1.0", "each"]]


@pytest.mark.parametrize("chosen", ["NODES", pytest.param("PENSTOCK", marks=pytest.mark.slow)])
def test_one_river_is_chosen_in_either_layer_of_many(source, chosen, tmp_path):
    routes = layer_of(line_wkt(*NODES[:, :2]), line_wkt(at(20, 80), at(20, 50)))
    both = run("penstockcheck", DEM=source["DEM"], ROUTE=routes, RIVER_FLOW=50)
    given = {name: both[name] for name in ("NODES", "PENSTOCK", "QUANTITIES")}
    assert "Select one" in refusal("fieldpack", **given, FOLDER=str(tmp_path))
    second = run("native:extractbyexpression", INPUT=given[chosen], EXPRESSION="source_id = 2")
    run("fieldpack", **{**given, chosen: second["OUTPUT"]}, FOLDER=str(tmp_path))
    found = read_back(tmp_path / "penstock.gpkg", layer="penstock")
    assert found == pytest.approx(np.array([(*at(20, 80), 220), (*at(20, 50), 250)]), abs=0.01)
