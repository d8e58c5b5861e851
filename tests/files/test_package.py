"""The pip package, in clean environments with no QGIS, outside the checkout."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from headless import ROOT
from support.gis import EAST, NORTH, UTM, at, click, run, table, valley, write_dem


def call(*command, cwd, check=True):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0 or not check, done.stderr
    return done


def environment(folder, requirement):
    call(sys.executable, "-m", "venv", folder, cwd=folder)
    call(folder / "bin" / "pip", "install", "-q", "--no-compile", requirement, cwd=folder)
    assert call(folder / "bin" / "python", "-c", "import qgis", cwd=folder, check=False).returncode
    return folder / "bin"


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    built = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", ROOT, cwd=built)
    return environment(tmp_path_factory.mktemp("clean"), f"{next(built.glob('*.whl'))}[cluster]")


@pytest.fixture(scope="module")
def from_git(tmp_path_factory):
    return environment(tmp_path_factory.mktemp("clean"), f"git+file://{ROOT}")


def hills(path, seed, size=150, **options):
    rough = ndimage.gaussian_filter(np.random.default_rng(seed).normal(0, 300, (size, size)), 5)
    return write_dem(path, valley(size, size, 3, 2) + rough + 600, cell=30, **options)


@pytest.mark.parametrize(
    "installed", ["from_wheel", pytest.param("from_git", marks=pytest.mark.slow)]
)
def test_the_main_job_matches_qgis(request, tmp_path, installed):
    z = (valley() + np.sin(np.arange(101) / 4)[:, None] * 3) / 0.3048
    dem = write_dem(
        tmp_path / "dem.tif", z, crs="EPSG:4326", transform=(-87, 1e-4, 0, 15, 0, -1e-4), unit="ft"
    )
    start, end = (-86.99795, 14.999), (-86.99795, 14.991)
    asked = (
        "--dem",
        dem,
        "--start",
        "{},{}".format(*start),
        "--end",
        "{},{}".format(*end),
        "--min-power",
        12,
        "--river-flow",
        60,
    )
    call(
        request.getfixturevalue(installed) / "hydrodesign",
        "layout",
        *asked,
        "--output",
        "out",
        cwd=tmp_path,
    )
    river = run(
        "riverprofile", DEM=dem, START=click(start, "EPSG:4326"), END=click(end, "EPSG:4326")
    )
    layout = run("penstocklayout", PROFILE=river["OUTPUT"], MIN_POWER=12, RIVER_FLOW=60)
    for name, field in (
        ("nodes", "chainage_m"),
        ("nodes", "elevation_m"),
        ("penstock", "diameter_m"),
    ):
        assert table(tmp_path / "out" / "layout.gpkg", name)[field] == pytest.approx(
            layout.column(field, name.upper()), abs=0.005
        )
    assert "Bill of quantities" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_bad_input_is_one_line_and_no_traceback(from_wheel, tmp_path):
    dem = write_dem(tmp_path / "dem.tif", valley())
    ends = ("--start", "{},{}".format(*at(20, 10)), "--end", "{},{}".format(*at(20, 90)))
    for asked, message in (
        (("--dem", "absent.tif", *ends, "--min-power", 5), "cannot be read"),
        (("--dem", dem, *ends, "--min-power", 500), "The most power"),
        (("--dem", dem, *ends), "'Power needed (kW)' is needed"),
        (("--dem", dem, "--river", dem, "--min-power", 5), "cannot be read as a layer"),
        (("--dem", dem, *ends, "--min-power", 5, "--method", "discrete-ga"), "pip install deap"),
    ):
        done = call(
            from_wheel / "hydrodesign",
            "layout",
            *asked,
            "--river-flow",
            60,
            "--output",
            "out",
            cwd=tmp_path,
            check=False,
        )
        assert done.returncode == 1 and message in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()


def test_screening_matches_qgis_and_a_rerun_skips_finished_basins(from_wheel, tmp_path):
    dems = [hills(tmp_path / "north.tif", 1), hills(tmp_path / "south.tif", 2)]
    (tmp_path / "broken.tif").write_text("no raster")
    command = (
        from_wheel / "hydrodesign",
        "screen",
        "--specific-runoff",
        10,
        "--min-power",
        5,
        "--output",
        "out",
    )
    call(*command, dems[0], cwd=tmp_path)
    inside = run("screensites", DEM=dems[0], SPECIFIC_RUNOFF=10, MIN_POWER=5)
    assert table(tmp_path / "out" / "schemes.gpkg")["cost"] == pytest.approx(inside.column("cost"))
    (saved,) = (tmp_path / "out" / "basins").iterdir()
    written = saved.stat().st_mtime_ns
    done = call(*command, *dems, "broken.tif", cwd=tmp_path, check=False)
    assert (
        done.returncode == 3 and "broken.tif" in done.stderr and saved.stat().st_mtime_ns == written
    )
    both = table(tmp_path / "out" / "schemes.gpkg")
    assert set(both["basin"]) == {"north", "south"} and (np.diff(both["cost_per_kw"]) >= 0).all()
    assert "0 of 1 basins" in call(*command, dems[0], "--max-support", 2, cwd=tmp_path).stderr


def test_a_cluster_gives_the_serial_result_even_when_a_worker_dies(from_wheel, tmp_path):
    for seed in range(4):
        corner = (EAST + 10_000 * seed, 30, 0, NORTH, 0, -30)
        hills(tmp_path / f"{seed}.tif", seed, size=110, transform=corner)
    crs = {"type": "name", "properties": {"name": UTM}}
    village = {"type": "Point", "coordinates": at(200, 200), "crs": crs}
    (tmp_path / "villages.geojson").write_text(json.dumps(village))
    (tmp_path / "elsewhere").mkdir()
    seen = json.loads(
        call(
            from_wheel / "python",
            Path(__file__).with_name("in_cluster.py"),
            tmp_path,
            cwd=tmp_path / "elsewhere",
        ).stdout
    )
    assert seen["killed"] == 1 and len(json.loads(seen["serial"])["features"]) > 8
    assert seen["serial"] == seen["wounded"]
    alone, whole, in_tiles = seen["relative"]
    assert alone == whole == in_tiles and "0.tif: The DEM is too coarse" in str(alone[1])
    assert seen["here"] == seen["there"]
    assert "absent.tif cannot be read" in seen["said"] and "elevations in metres" in seen["said"]
