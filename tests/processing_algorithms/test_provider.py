import contextlib
import gc
import weakref

import pytest
from qgis.core import QgsProcessingContext, QgsProcessingException, QgsVectorLayer
from qgis.gui import QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QModelIndex

from support.gis import Log, at, click, refusal, run, valley, write_dem

ENDS = {"START": click(at(20, 10)), "END": click(at(20, 90))}


def algorithms(application):
    return application.processingRegistry().providerById("hydrodesign").algorithms()


def test_every_algorithm_and_parameter_has_help_and_an_icon(qgis):
    for algorithm in algorithms(qgis[0]):
        assert len(algorithm.shortHelpString()) > 100 and not algorithm.icon().pixmap(16).isNull()
        assert [p.name() for p in algorithm.parameterDefinitions() if not p.help()] == []


def test_it_unloads_and_reloads(qgis):
    application, plugin = qgis
    names = [algorithm.id() for algorithm in algorithms(application)]
    plugin.unload()
    assert application.processingRegistry().providerById("hydrodesign") is None
    plugin.initProcessing()
    plugin.initProcessing()
    assert [algorithm.id() for algorithm in algorithms(application)] == names


@pytest.mark.parametrize(
    "target",
    ["TEMPORARY_OUTPUT", "{}/n.gpkg", "{}/n.shp", "ogr:dbname='{}/all.gpkg' table=\"n\" (geom)"],
)
def test_results_open_styled_however_often_they_are_written(tmp_path, target):
    profile = run("riverprofile", DEM=write_dem(tmp_path / "dem.tif", valley()), **ENDS)["OUTPUT"]
    for _ in range(2):
        nodes = run(
            "penstocklayout",
            PROFILE=profile,
            MIN_POWER=3,
            RIVER_FLOW=70,
            METHOD=1,
            NODES=target.format(tmp_path),
        ).layer("NODES")
        assert nodes.labelsEnabled()
        assert [category.value() for category in nodes.renderer().categories()] == [
            "intake",
            "bend",
            "powerhouse",
        ]
        del nodes


def test_no_output_overwrites_an_input_or_another_output(tmp_path):
    dem, store = write_dem(tmp_path / "dem.tif", valley()), str(tmp_path / "study.gpkg")
    assert "would overwrite" in refusal("riverprofile", DEM=dem, REPORT=dem, **ENDS)
    assert "would overwrite" in refusal("riverprofile", DEM=dem, OUTPUT=store, LINE=store, **ENDS)
    run("riverprofile", DEM=dem, OUTPUT=store, **ENDS)
    asked = {"MIN_POWER": 3, "RIVER_FLOW": 70, "METHOD": 1}
    for profile in (store, QgsVectorLayer(store)):
        assert "would overwrite 'Profile'" in refusal(
            "penstocklayout", PROFILE=profile, NODES=store, **asked
        )
    run(
        "penstocklayout",
        PROFILE=store,
        NODES=f"ogr:dbname='{store}' table=\"nodes\" (geom)",
        **asked,
    )
    assert QgsVectorLayer(f"{store}|layername=study").featureCount() == 81


def test_a_failed_or_cancelled_run_leaves_earlier_results_whole(tmp_path):
    asked = {
        "DEM": write_dem(tmp_path / "dem.tif", valley()),
        "LINE": str(tmp_path / "line.gpkg"),
        **ENDS,
    }
    run("riverprofile", **asked)
    before = (tmp_path / "line.gpkg").read_bytes()
    assert "cannot be written" in refusal(
        "riverprofile", **asked, REPORT=str(tmp_path / "absent" / "r.html")
    )
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 30 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("riverprofile", log=log, **asked)
    assert (tmp_path / "line.gpkg").read_bytes() == before


@pytest.mark.parametrize("band", [1, 2], ids=["succeeds", "is refused"])
def test_a_run_leaves_its_context_to_no_garbage_collector(qgis, tmp_path, band):
    """The collector may run in a background thread, where destroying layers crashes QGIS."""
    algorithm = qgis[0].processingRegistry().createAlgorithmById("hydrodesign:riverprofile")
    asked = {"DEM": write_dem(tmp_path / "dem.tif", valley()), "BAND": band, **ENDS}
    context = QgsProcessingContext()
    is_alive = weakref.ref(context)
    gc.disable()
    try:
        with contextlib.suppress(QgsProcessingException):
            algorithm.processAlgorithm({**asked, "REPORT": str(tmp_path / "r.html")}, context, None)
        del context
        assert is_alive() is None
    finally:
        gc.enable()
    assert (tmp_path / "r.html").exists() == (band == 1)


def test_the_toolbox_lists_its_groups_in_the_order_of_work(qgis):
    toolbox = QgsProcessingToolboxProxyModel(None, qgis[0].processingRegistry())

    def children(parent):
        return [toolbox.index(row, 0, parent) for row in range(toolbox.rowCount(parent))]

    ours = next(one for one in children(QModelIndex()) if one.data() == "HydroDesign")
    groups = {one.data(): [item.data() for item in children(one)] for one in children(ours)}
    assert [name[3:] for name in groups][:3] == ["Terrain", "Flow records", "Whole scheme"]
    assert list(groups)[-1] == "7. Models" and "Field pack" in groups["3. Whole scheme"]
