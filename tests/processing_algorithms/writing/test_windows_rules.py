"""Each rule of Windows and macOS that bears on a run, imposed on Linux."""

import errno
import io
import locale
import os
import re
import sys
from pathlib import Path, PureWindowsPath

import pytest
from osgeo import gdal
from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QTextCodec

from headless import ROOT
from hydrodesign.hydrodesign_plugin.disk.commit import Commit
from hydrodesign.hydrodesign_plugin.errors import InputError
from hydrodesign.hydrodesign_plugin.tables.drawings import geopackage
from support.doors import command
from support.faults import fail_each_step, lock_open_files
from support.gis import at, click, refusal, run, table, valley, write_dem
from support.outputs import table_in, write_results

ENDS = {"START": click(at(20, 10)), "END": click(at(20, 90))}


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    return write_dem(tmp_path_factory.mktemp("dem") / "dem.tif", valley())


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.csv", "table"])
def test_a_rerun_replaces_a_layer_that_is_on_the_map(qgis, dem, tmp_path, monkeypatch, name):
    destination = table_in(tmp_path / "a.gpkg", "a") if name == "table" else str(tmp_path / name)
    shown = QgsVectorLayer(run("riverprofile", DEM=dem, **ENDS, OUTPUT=destination)["OUTPUT"])
    QgsProject.instance().addMapLayer(shown)
    try:
        assert len(list(shown.getFeatures())) == 81
        lock_open_files(monkeypatch)
        with open(shown.source().split("|")[0], "rb"):  # QGIS holds only some formats open
            again = run("riverprofile", DEM=dem, **ENDS, SPACING=20, OUTPUT=destination)
        assert len(list(shown.getFeatures())) == len(again.column("chainage_m")) == 41
    finally:
        monkeypatch.undo()
        QgsProject.instance().removeMapLayer(shown)
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("suffix", [pytest.param("gpkg", marks=pytest.mark.slow), "tif"])
def test_a_file_on_the_map_gets_its_old_contents_back(tmp_path, monkeypatch, suffix):
    path, report = str(tmp_path / f"a.{suffix}"), tmp_path / "report.html"
    write_results(90, path, report)
    shown = (QgsRasterLayer if suffix == "tif" else QgsVectorLayer)(path)
    inode = os.stat(path).st_ino
    lock_open_files(monkeypatch)
    fail_each_step(tmp_path, lambda: write_results(30, path, report), InputError)
    assert os.stat(path).st_ino == inode
    del shown
    dataset = gdal.OpenEx(path)
    assert len(dataset.ReadAsArray() if suffix == "tif" else table(path)["level"]) == 30


def refuse(*arguments, **named):
    raise PermissionError(errno.EACCES, "Access is denied")


def test_a_file_that_excel_holds_is_refused_before_the_work(dem, tmp_path, monkeypatch):
    path, real_open = tmp_path / "a.xlsx", Path.open
    path.write_text("earlier")
    monkeypatch.setattr(
        Path,
        "open",
        lambda one, mode="r", *rest, **named: (
            refuse if one == path and "r+" in mode else real_open
        )(one, mode, *rest, **named),
    )
    # With no river, the work itself would be refused in other words.
    assert "close the file in other programs" in refusal("riverprofile", DEM=dem, OUTPUT=str(path))


def test_a_forbidden_folder_is_tried_once_whatever_os_access_says(dem, tmp_path, monkeypatch):
    tries, mkdir = [], os.mkdir

    def forbidden(path, *rest):
        if not str(path).startswith(str(tmp_path)):
            return mkdir(path, *rest)
        tries.append(path)
        return refuse()

    monkeypatch.setattr(os, "access", lambda *arguments, **named: True)
    monkeypatch.setattr(os, "mkdir", forbidden)
    assert "Access is denied" in refusal("riverprofile", DEM=dem, OUTPUT=str(tmp_path / "a.csv"))
    status, said = command("riverprofile", "--dem", dem, "--output", tmp_path / "new" / "folder")
    assert status == 1 and "Access is denied" in said and len(tries) == 2


def test_results_are_made_in_no_private_folder(tmp_path):
    """On Windows, a file keeps the permissions of the folder in which it was made."""
    (tmp_path / "plain").mkdir()
    with Commit() as commit:
        for scratch in (commit.beside(tmp_path / "a.csv").parent, commit.within(tmp_path)):
            assert scratch.stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_no_source_relies_on_what_windows_lacks():
    traps = re.compile(r"os\.access\(|(mkdtemp|mkstemp|TemporaryDirectory)\([^)]*dir=|\.as_uri\(")
    sources = [
        *ROOT.glob("hydrodesign_plugin/**/*.py"),
        *ROOT.glob("processing_algorithms/**/*.py"),
    ]
    found = [path for path in sources if traps.search(path.read_text("utf-8"))]
    assert found == [ROOT / "hydrodesign_plugin/tables/drawings/geopackage.py"]  # tested below


def test_a_geopackage_in_a_shared_folder_is_read(tmp_path):
    write_results(3, str(tmp_path / "río #1.gpkg"))

    class OnAShare:  # Linux takes //tmp/… as /tmp/…, and so the first folder stands for the host
        name = "río #1.gpkg"

        def absolute(self):
            return PureWindowsPath(f"/{tmp_path}/{self.name}")

    assert not OnAShare().absolute().as_uri().startswith("file:///")
    assert geopackage.geopackage_contents(OnAShare())["río #1"] == "features"


@pytest.mark.parametrize(("name", "encoding"), [("Río", "cp1252"), ("Річка", "utf-8")])
def test_a_name_that_the_code_page_lacks_is_not_lost(qgis, tmp_path, monkeypatch, name, encoding):
    monkeypatch.setattr(locale, "getpreferredencoding", lambda *arguments: "cp1252")
    QTextCodec.setCodecForLocale(QTextCodec.codecForName(b"windows-1252"))
    try:
        write_results(2, str(tmp_path / "a.csv"), name=name)
    finally:
        QTextCodec.setCodecForLocale(None)
    assert name in (tmp_path / "a.csv").read_text(encoding)


def test_the_command_prints_to_a_cp1252_console(tmp_path, monkeypatch):
    pytest.importorskip("geopandas")
    from hydrodesign.hydrodesign_plugin.files.command import main

    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    with pytest.raises(SystemExit) as ended:
        main(["penstocklayout", "--help"])  # it has letters that the code page lacks
    console.flush()
    assert ended.value.code == 0 and b"?" in console.buffer.getvalue()


def test_without_openpyxl_a_workbook_is_written(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    path = write_results(5, str(tmp_path / "a.xlsx"))
    assert len(table(path)["level"]) == 5
