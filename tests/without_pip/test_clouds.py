"""LAS with no package, and LAZ through PDAL, against laspy."""

import os
import sys
import tempfile

import numpy as np
import pytest

from hydrodesign.hydrodesign_plugin.errors import CancelledError, InputError, MissingPackageError
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.programs import find_pdal
from hydrodesign.hydrodesign_plugin.tables.survey import las
from support.packages import block

laspy = pytest.importorskip("laspy")
pytest.importorskip("lazrs")


def write_cloud(path, point_format):
    """Returns the ground that laspy finds in it."""
    random = np.random.default_rng(point_format)
    header = laspy.LasHeader(point_format=point_format)
    header.offsets, header.scales = [500_000.5, 1_600_000, -20], [0.001, 0.00025, 0.0001]
    header.add_extra_dim(laspy.ExtraBytesParams("width", "u2"))
    cloud = laspy.LasData(header)
    cloud.X, cloud.Y, cloud.Z = random.integers(-(10**8), 10**8, (3, 200))
    cloud.classification = random.choice([1, 2, 7, 9, 34 if point_format > 5 else 18], 200)
    cloud.withheld, cloud.synthetic, cloud.key_point = random.random((3, 200)) < 0.3
    cloud.return_number = cloud.number_of_returns = np.ones(200, int)
    cloud.write(str(path))
    return cloud.xyz[np.isin(cloud.classification, (2, 9)) & ~np.array(cloud.withheld, bool)]


def ground(path, monitor=None):
    monitor = monitor or Monitor()
    try:
        return np.concatenate(list(las.LasFile.open(path, monitor).chunks(only_ground=True)))
    finally:
        monitor.end()


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts a shell script called pdal on the PATH. Its arguments are translate, from and to."""

    def install(script):
        (tmp_path / "pdal").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "pdal").chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(tmp_path / "QGIS"))
        (tmp_path / "scratch").mkdir()
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
        write_cloud(tmp_path / "a.laz", 1)
        block(monkeypatch, "laspy")
        return tmp_path / "a.laz"

    yield install
    assert not os.listdir(tmp_path / "scratch")


@pytest.mark.parametrize("point_format", range(11))
def test_las_needs_no_package(tmp_path, monkeypatch, point_format):
    expected = write_cloud(tmp_path / "a.las", point_format)
    block(monkeypatch, "laspy", "lazrs")
    monkeypatch.setattr(las, "CHUNK", 64)
    assert np.array_equal(ground(tmp_path / "a.las"), expected)


@pytest.mark.parametrize("length", [10, 240, 1000, -1])
def test_a_file_that_is_cut_short_is_refused(tmp_path, length):
    write_cloud(path := tmp_path / "a.las", 6)
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(InputError, match="damaged or cut short"):
        ground(path)


def test_a_panic_of_lazrs_is_called_damage(tmp_path):
    """A LAZ whose chunks vary in size cannot be read without the table at its end."""
    write_cloud(path := tmp_path / "a.laz", 1)
    content = bytearray(path.read_bytes())
    record = content.index(b"laszip encoded") + 52
    content[record : record + 2] = b"\1\0"  # compressed point by point, so with no table
    content[record + 12 : record + 16] = b"\xff" * 4  # the size of a chunk
    path.write_bytes(content)
    with pytest.raises(InputError, match="damaged or cut short"):
        ground(path)


@pytest.mark.skipif(not find_pdal(), reason="PDAL is not installed")
@pytest.mark.parametrize("point_format", [0, 1, 2, 3, 6, 7, 8])
def test_real_pdal_gives_the_same_points(tmp_path, monkeypatch, point_format):
    expected = write_cloud(tmp_path / "a.laz", point_format)
    block(monkeypatch, "lazrs")
    assert np.array_equal(ground((tmp_path / "a.laz").rename(tmp_path / "río 1.dat")), expected)


def test_pdals_copy_is_read_and_then_deleted(tmp_path, request):
    expected, monitor = write_cloud(tmp_path / "b.las", 1), Monitor()
    path = request.getfixturevalue("stand_in")(f'cp "{tmp_path}/b.las" "$3"')
    assert np.array_equal(ground(path, monitor), expected) and "PDAL" in monitor.notes[0].text


def test_pdals_failure_is_passed_on(stand_in):
    with pytest.raises(InputError, match=r"unpack a\.laz \(PDAL: no room\)"):
        ground(stand_in("echo PDAL: no room >&2; exit 1"))


def test_cancelling_ends_pdal(tmp_path, stand_in):
    noted = tmp_path / "id"

    def cancel_once_started(fraction):
        if noted.exists() and noted.read_text():
            raise CancelledError

    with pytest.raises(CancelledError):
        ground(stand_in(f'echo $$ > "{noted}"; exec sleep 600'), Monitor(cancel_once_started))
    with pytest.raises(ProcessLookupError):
        os.kill(int(noted.read_text()), 0)


def test_with_neither_laz_says_what_to_do(tmp_path, monkeypatch):
    write_cloud(tmp_path / "a.laz", 0)
    block(monkeypatch, "laspy", "lazrs")
    monkeypatch.setattr(las, "find_pdal", lambda: None)
    with pytest.raises(MissingPackageError, match=r"export the cloud as LAS.*laspy lazrs"):
        ground(tmp_path / "a.laz")
