"""Results as QGIS's own Processing loads them: their groups, order, names and styles."""

import pytest
from qgis.core import (
    QgsLayerTree,
    QgsProcessingMultiStepFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsSettings,
    QgsSingleSymbolRenderer,
)

from support import scheme
from support.gis import EAST, NORTH, UTM, Log, at, click, layer_of, line_wkt, run, valley, write_dem

SCRATCH = "TEMPORARY_OUTPUT"
ENDS = {"START": click(at(20, 10)), "END": click(at(20, 22))}
NEED = {"MIN_POWER": 1, "RIVER_FLOW": 70}
LAYOUT = dict.fromkeys(["QUANTITIES", "VIOLATIONS", "PENSTOCK", "NODES"], SCRATCH)


@pytest.fixture
def project(qgis, tmp_path):
    project = QgsProject.instance()
    project.clear()
    project.addMapLayer(QgsRasterLayer(write_dem(tmp_path / "dem.tif", valley()), "Salto"))
    yield project
    project.clear()


def load(algorithm, **parameters):
    import processing

    log = Log()
    results = processing.runAndLoadResults(f"hydrodesign:{algorithm}", parameters, log)
    assert not [line for line in log.infos if "not correctly generated" in line]
    return results


def named(name):
    [layer] = QgsProject.instance().mapLayersByName(name)
    return layer


def tree(group=None):
    nodes = (group or QgsProject.instance().layerTreeRoot()).children()
    return [(one.name(), tree(one)) if QgsLayerTree.isGroup(one) else one.name() for one in nodes]


def profile(**outputs):
    return load("riverprofile", DEM=named("Salto").id(), **ENDS, **(outputs or {"OUTPUT": SCRATCH}))


def test_each_run_has_a_group_and_the_next_step_keeps_its_site(project):
    profile(LINE=SCRATCH, OUTPUT=SCRATCH)
    for _ in range(2):
        given = {"PROFILE": named("Profile points (Salto)").id(), "DEM": named("Salto").id()}
        load("penstocklayout", **given, **NEED, **LAYOUT)
    labels = ("Nodes", "Penstock", "Violations: none", "Bill of quantities")
    assert tree() == [
        ("Salto, run 2: Penstock layout", [f"{label} (Salto, run 2)" for label in labels]),
        ("Salto: Penstock layout", [f"{label} (Salto)" for label in labels]),
        ("Salto: River profile", ["Profile points (Salto)", "River line (Salto)"]),
        "Salto",
    ]


def in_view():
    """Whether each group is ticked, and whether it is open."""
    groups = QgsProject.instance().layerTreeRoot().findGroups()
    return [(one.itemVisibilityChecked(), one.isExpanded()) for one in groups]


def test_a_check_puts_away_the_group_of_its_route_and_no_other(project):
    profile()
    given = {"DEM": named("Salto").id(), **NEED, **LAYOUT}
    load("penstocklayout", PROFILE=named("Profile points (Salto)").id(), **given)
    load("penstockcheck", ROUTE=named("Penstock (Salto)").id(), **given)
    assert in_view() == [(True, True), (False, False), (True, True)]
    assert not any(node.isExpanded() for node in project.layerTreeRoot().children()[0].children())


@pytest.mark.slow
def test_a_check_of_a_schemes_file_puts_away_its_design(project, tmp_path):
    asked = scheme.asked(scheme.write_valley(tmp_path), NAME="Alto")
    designed = load("designscheme", **asked, SCHEME=SCRATCH, WATERWAY=SCRATCH)
    load("checkscheme", SCHEME=designed["SCHEME"], WATERWAY=SCRATCH)
    assert in_view() == [(True, True), (False, False)]


def test_a_rerun_puts_away_the_last_one_but_not_the_users_layer_in_it(project):
    profile()
    profile()
    assert in_view() == [(True, True), (False, False)]
    group = project.layerTreeRoot().children()[0]
    group.addLayer(project.addMapLayer(layer_of(line_wkt(at(0, 0), at(1, 1))), False))
    profile()
    assert [node.isVisible() for node in group.children()] == [False, True]


def test_the_rows_of_a_batch_all_stay_in_view(project):
    import processing

    row, log = {"DEM": named("Salto").id(), **ENDS, "OUTPUT": SCRATCH}, Log()
    batch = QgsProcessingMultiStepFeedback(2, log)
    for _ in range(2):
        processing.runAndLoadResults("hydrodesign:riverprofile", dict(row), batch)
    assert in_view() == [(True, True)] * 2


def test_the_order_holds_when_qgis_adds_a_layer_inside_the_new_group(project):
    """As the desktop of 3.22 does, where the selection follows each new layer."""
    root = project.layerTreeRoot()

    def follow(parent, first, last):
        if QgsLayerTree.isGroup(node := parent.children()[first]):
            project.layerTreeRegistryBridge().setLayerInsertionPoint(node, 0)

    root.addedChildren.connect(follow)
    try:
        for _ in range(4):  # QGIS loads them in the order of their random ids
            profile(OUTPUT=SCRATCH, LINE=SCRATCH)
            assert [name.split()[0] for name in tree()[0][1]] == ["Profile", "River"]
    finally:
        root.addedChildren.disconnect(follow)
        project.layerTreeRegistryBridge().setLayerInsertionPoint(root, 0)


@pytest.mark.parametrize(
    ("names", "site"), [(["Río Frío"], "Río Frío"), (["A", "B"], "scratch"), ([None], "scratch")]
)
def test_one_river_gives_its_name_and_many_that_of_their_layer(project, names, site):
    lines = [line_wkt(at(20, 5 + 20 * i), at(20, 15 + 20 * i)) for i in range(len(names))]
    rivers = layer_of(*lines, fields="name:string", rows=[[name] for name in names])
    load("riverprofile", DEM=named("Salto"), RIVER=rivers, LINE=SCRATCH)
    assert tree()[0] == (f"{site}: River profile", [f"River line ({site})"])


def test_a_name_that_a_script_gives_is_kept(project, tmp_path):
    sink = QgsProcessingOutputLayerDefinition(str(tmp_path / "a.gpkg"))
    sink.destinationName = "Mine"
    profile(OUTPUT=sink, LINE="memory:Also mine")
    assert tree()[0][1] == ["Mine", "Also mine"]


def test_a_plain_run_loads_nothing(project):
    assert run("riverprofile", DEM=named("Salto"), **ENDS).layer().featureCount() == 13
    assert tree() == ["Salto"]


@pytest.mark.parametrize("suffix", ["gpkg", "shared", "shp", "geojson", "csv"])
def test_files_load_styled_and_a_rerun_takes_their_place(project, tmp_path, suffix):
    files = {name: str(tmp_path / f"{name}.{suffix}") for name in ("NODES", "PENSTOCK")}
    if suffix == "shared":
        files = {name: f"ogr:dbname='{tmp_path}/a.gpkg' table=\"{name}\" (geom)" for name in files}
    points = run("riverprofile", DEM=named("Salto"), **ENDS).layer()
    points.setName("Bed")
    for _ in range(2):
        load("penstocklayout", PROFILE=points, **NEED, **files)
        assert tree() == [("Bed: Penstock layout", ["Nodes (Bed)", "Penstock (Bed)"]), "Salto"]
    nodes, pipe = named("Nodes (Bed)"), named("Penstock (Bed)")
    assert nodes.renderer().classAttribute() == "role" and nodes.labelsEnabled()
    assert pipe.renderer().symbol().symbolLayer(1).color().name() == "#d55e00"
    assert nodes.crs().authid() == pipe.crs().authid() == UTM
    assert next(nodes.getFeatures()).geometry().vertexAt(0).x() == at(20, 0)[0]


def test_a_csv_file_on_the_map_feeds_the_next_step_as_a_scratch_layer_does(project, tmp_path):
    profile(OUTPUT=str(tmp_path / "a.csv"), LINE=str(tmp_path / "b.csv"))
    profile(OUTPUT=SCRATCH, LINE=SCRATCH)
    for label in ("Profile points", "River line"):
        saved, scratch = (
            run("penstocklayout", PROFILE=named(f"{label} ({mark})"), **NEED)
            for mark in ("Salto", "Salto, run 2")
        )
        assert saved.vertices("NODES") == pytest.approx(scratch.vertices("NODES"))
        assert saved.layer("NODES").crs().authid() == UTM and saved.warnings == scratch.warnings


def test_a_new_dem_goes_under_the_points_and_over_the_old_dem(project, tmp_path):
    corners = [f"PointZ({EAST + x} {NORTH + y} {5 + x})" for x in (0, 50) for y in (0, 50)]
    points = project.addMapLayer(layer_of(*corners), False)
    project.layerTreeRoot().insertLayer(0, points).setName("Plot")
    load("surveytodem", INPUT=points.id(), OUTPUT=SCRATCH)
    assert tree() == ["Plot", ("Plot: Survey to DEM", ["DEM (Plot)"]), "Salto"]
    assert named("DEM (Plot)").renderer().type() == "singlebandpseudocolor"


def test_a_model_has_one_group_with_its_last_step_on_top(project, tmp_path):
    outputs = {
        "riverprofile:PROFILE": SCRATCH,
        "penstocklayout:PENSTOCK": SCRATCH,
        "penstocklayout:NODES": str(tmp_path / "nodes.shp"),
    }
    load("demtopenstock", DEM=named("Salto").id(), **ENDS, **NEED, **outputs)
    layers = ["Nodes (Salto)", "Profile points (Salto)", "Penstock (Salto)"]
    assert tree() == [("Salto: DEM to penstock", layers), "Salto"]
    assert named("Nodes (Salto)").renderer().classAttribute() == "role"


def test_no_two_outputs_of_an_algorithm_would_share_a_name(qgis):
    for algorithm in qgis[0].processingRegistry().providerById("hydrodesign").algorithms():
        labels = [one.description() for one in algorithm.destinationParameterDefinitions()]
        assert len(set(labels)) == len(labels), algorithm.name()


def test_the_users_own_group_and_style_are_respected(project, tmp_path, monkeypatch):
    from processing.gui.RenderingStyles import RenderingStyles

    line = layer_of(line_wkt(at(0, 0), at(1, 1)))
    line.setRenderer(QgsSingleSymbolRenderer(line.renderer().symbol().clone()))
    line.renderer().symbol().setWidth(7)
    line.saveNamedStyle(qml := str(tmp_path / "mine.qml"))
    monkeypatch.setitem(RenderingStyles.styles, "hydrodesign:riverprofile", {"LINE": qml})
    project.layerTreeRoot().addGroup("Results")
    QgsSettings().setValue(key := "Processing/Configuration/RESULTS_GROUP_NAME", "Results")
    try:
        profile(LINE=str(tmp_path / "line.shp"))
    finally:
        QgsSettings().remove(key)
    assert tree() == ["Salto", ("Results", [("Salto: River profile", ["River line (Salto)"])])]
    assert named("River line (Salto)").renderer().symbol().width() == 7
