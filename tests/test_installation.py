"""The plugin as users get it, run by qgis_process in an empty profile."""

import subprocess
import sys

import numpy as np
import pytest

from headless import ROOT
from hydrodesign.hydrodesign_plugin.installation import how_to_install_by_hand, install_command
from support.gis import at, click, valley, write_dem
from support.process import install_zip, qgis_process, run


def install_clone(home):
    subprocess.run(["git", "clone", "-q", ROOT, home / "plugins" / "hydrodesign"], check=True)


@pytest.mark.parametrize(
    "install", [install_zip, pytest.param(install_clone, marks=pytest.mark.slow)]
)
def test_the_main_job_runs(tmp_path, install):
    install(tmp_path)
    qgis_process(tmp_path, "plugins", "enable", "hydrodesign")
    dem = write_dem(tmp_path / "dem.tif", valley())
    river = run(
        tmp_path,
        "hydrodesign:riverprofile",
        DEM=dem,
        START=click(at(20, 10)),
        END=click(at(20, 90)),
        OUTPUT=tmp_path / "p.gpkg",
    )
    files = {"NODES": tmp_path / "n.gpkg", "REPORT": tmp_path / "r.html"}
    layout = run(
        tmp_path,
        "hydrodesign:penstocklayout",
        PROFILE=river["OUTPUT"],
        MIN_POWER=5,
        RIVER_FLOW=70,
        **files,
    )
    assert (river["DROP"], layout["POWER"]) == pytest.approx((80, 5))
    assert all(path.stat().st_size for path in files.values())


def test_the_zip_keeps_the_plugin_repositorys_rules(tmp_path):
    names = install_zip(tmp_path)
    assert {name.split("/")[0] for name in names} == {"hydrodesign"}
    assert {f"hydrodesign/{name}" for name in ("__init__.py", "metadata.txt", "LICENSE")} <= set(
        names
    )
    assert not [
        name for name in names if any(part in name for part in ("tests/", "scripts/", ".pyc"))
    ]
    assert (
        "\nemail=a@example.org\n"
        in (tmp_path / "plugins" / "hydrodesign" / "metadata.txt").read_text()
    )


def test_without_optional_packages_all_methods_run_but_the_genetic_which_say_what_to_install(
    tmp_path,
):
    install_zip(tmp_path)
    (tmp_path / "absent").mkdir()
    for package in ("pulp", "deap", "openpyxl"):
        (tmp_path / "absent" / f"{package}.py").write_text("raise ModuleNotFoundError('absent')")
    (tmp_path / "p.csv").write_text("0,0\n500,100\n")
    hidden = {"PYTHONPATH": str(tmp_path / "absent")}
    qgis_process(tmp_path, "plugins", "enable", "hydrodesign", **hidden)
    for method, expected in (
        (0, "Proven optimal"),
        (2, "MILP solver: SciPy"),
        (4, "install python3-deap"),
    ):
        asked = (
            f"PROFILE={tmp_path / 'p.csv'}",
            "MIN_POWER=5",
            "RIVER_FLOW=70",
            f"METHOD={method}",
        )
        done = qgis_process(tmp_path, "run", "hydrodesign:penstocklayout", "--", *asked, **hidden)
        assert expected in done.stdout + done.stderr and "Traceback" not in done.stderr
        assert (done.returncode == 0) == (method != 4)


def test_the_demo_leaves_two_schemes_and_tapias_methods(qgis, tmp_path):
    from qgis.core import QgsProject

    subprocess.run(
        [sys.executable, ROOT / "scripts" / "demo.py", tmp_path], check=True, timeout=600
    )
    for name, title, grade in (
        ("demo.qgz", "Made-up village", "Reconnaissance"),
        ("made-up-valley/made-up-valley.qgz", "Made-up valley", "Surveyed"),
    ):
        project = QgsProject()
        assert project.read(str(tmp_path / name))
        assert all(layer.isValid() for layer in project.mapLayers().values())
        assert project.layerTreeRoot().layerOrder()[1].featureCount() >= 2
        report = (tmp_path / name).with_name("scheme.html").read_text(encoding="utf-8")
        assert title in report.partition("</h1>")[0] and grade in report
    assert (tmp_path / "made-up-valley" / "field-pack" / "sheet.pdf").exists()
    for name, method in (("milp", "MILP"), ("genetic", "Genetic, nodes anywhere")):
        assert method in (tmp_path / f"penstock_{name}.html").read_text(encoding="utf-8")


def test_without_scipy_shapely_or_matplotlib_it_still_loads_and_says_what_to_install(tmp_path):
    install_zip(tmp_path)
    for package in ("scipy", "shapely", "matplotlib"):
        (tmp_path / f"{package}.py").write_text("raise ModuleNotFoundError('absent')")
    hidden = {"PYTHONPATH": str(tmp_path)}
    qgis_process(tmp_path, "plugins", "enable", "hydrodesign", **hidden)
    assert "hydrodesign:plantoptimization" in qgis_process(tmp_path, "list", **hidden).stdout
    dem = write_dem(tmp_path / "dem.tif", valley())
    done = qgis_process(tmp_path, "run", "hydrodesign:streamnetwork", "--", f"DEM={dem}", **hidden)
    assert "install python3-scipy" in done.stderr and "Traceback" not in done.stderr


def test_each_system_gets_its_own_command():
    numpy = f"numpy=={np.__version__}"
    assert (
        install_command(["laspy", "lazrs", "deap"], "win32")
        == f"python -m pip install laspy lazrs deap {numpy}"
    )
    assert "OSGeo4W Shell" in how_to_install_by_hand(["pulp"], "win32")
    assert install_command(["pulp"], "darwin").endswith(f'" -m pip install pulp highspy {numpy}')
