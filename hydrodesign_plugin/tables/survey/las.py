"""LAS and LAZ point clouds. Only LAZ needs help: laspy, or else the program PDAL, unpacks it."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import HydroDesignError, InputError, can_import, require
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...programs import find_pdal, run_program
from ...terrain.surfaces.cloud import CHUNK, check_cloud_size
from ..drawings.drawing import damaged
from .las_header import LasHeader

# The numbers are those of the LAS 1.4 specification (ASPRS 2019).
_GROUND, _KEY_POINT, _WATER, _LOW_NOISE, _HIGH_NOISE = 2, 8, 9, 7, 18


def is_las(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) == b"LASF"
    except OSError:
        return False


@dataclass(frozen=True)
class LasFile:
    path: Path
    header: LasHeader
    points_path: Path  # the file itself, or PDAL's unpacked copy

    @classmethod
    def open(cls, path: Path, monitor: Monitor) -> LasFile:
        """A copy lasts until the study ends."""
        with _reading(path), path.open("rb") as file:
            header = LasHeader.read(file)
        check_cloud_size(header.count)
        if header.is_compressed and not can_import("lazrs", "laspy") and (pdal := find_pdal()):
            return cls(path, header, _unpacked(path, pdal, monitor))
        return cls(path, header, path)

    def has_ground_class(self, monitor: Monitor) -> bool:
        for _, classes, _ in self._points():
            monitor.progress(0)
            if (classes == _GROUND).any():
                return True
        return False

    def chunks(self, only_ground: bool) -> Iterator[Array]:
        """x, y and z in the file's units, without the points marked as noise or withheld."""
        for places, classes, is_withheld in self._points():
            if only_ground:
                is_wanted = np.isin(classes, (_GROUND, _KEY_POINT, _WATER))
            else:
                is_wanted = ~np.isin(classes, (_LOW_NOISE, _HIGH_NOISE))
            yield places[is_wanted & ~is_withheld]

    def _points(self) -> Iterator[tuple[Array, Array, Array]]:
        found = 0
        with _reading(self.path), self.points_path.open("rb") as file:
            header = LasHeader.read(file)
            for block in (_laz_blocks if header.is_compressed else _las_blocks)(file, header):
                found += len(block) // header.point_size
                yield header.decode(block)
            if found < self.header.count:
                raise EOFError(f"{numeral(found, ',')} / {numeral(self.header.count, ',')}")


def _las_blocks(file: Any, header: LasHeader) -> Iterator[bytes]:
    file.seek(header.start)
    for done in range(0, header.count, CHUNK):
        block = file.read(min(CHUNK, header.count - done) * header.point_size)
        yield block[: len(block) - len(block) % header.point_size]


def _laz_blocks(file: Any, header: LasHeader) -> Iterator[bytes]:
    purpose, otherwise = tr("Reading LAZ"), tr("export the cloud as LAS")
    require("laspy", purpose, otherwise, module="lazrs")  # first, as laspy looks for it only once
    file.seek(0)
    with require("laspy", purpose, otherwise).open(file, closefd=False) as reader:
        for points in reader.chunk_iterator(CHUNK):
            yield points.array.tobytes()


def _unpacked(path: Path, pdal: Path, monitor: Monitor) -> Path:
    """PDAL streams the points, so it needs little memory. The scale is kept, so none moves."""
    scratch = tempfile.TemporaryDirectory(prefix="hydrodesign-")
    monitor.at_end.append(scratch.cleanup)
    copy = Path(scratch.name, "cloud.las")
    # The stages are named, whatever the file is called. PDAL would refuse a badly declared CRS.
    stages = "--reader=readers.las", "--readers.las.nosrs=true", "--writer=writers.las"
    kept = "--writers.las.minor_version=4", "--writers.las.forward=scale,offset,dataformat_id"
    ending = run_program([pdal, "translate", path.resolve(), copy, *stages, *kept], monitor)
    if not ending.succeeded:
        raise InputError(
            tr(
                "PDAL could not unpack {source} ({error}). Check that the file is whole, and that "
                "the disk has room for ten times its size. Or export the cloud as LAS.",
                source=path.name,
                error=ending.last_line,
            )
        )
    monitor.info(tr("{source} was unpacked by PDAL.", source=path.name))
    return copy


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (HydroDesignError, MemoryError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # what lazrs raises when it panics is no `Exception`
        raise damaged(path.name, error) from error
