"""LAS and LAZ point clouds, through laspy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array
from ...errors import HydroDesignError, require
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...terrain.surfaces.cloud import CHUNK
from ..drawings.drawing import damaged
from .las_records import RECORD_IDS, Declaration, declarations_in

# The numbers are those of the LAS 1.4 specification (ASPRS 2019).
_GROUND, _KEY_POINT, _WATER, _LOW_NOISE, _HIGH_NOISE = 2, 8, 9, 7, 18
_FIRST_FORMAT_OF_WKT = 6  # of the point records


def is_las(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) == b"LASF"
    except OSError:
        return False


@dataclass(frozen=True)
class LasFile:
    path: Path
    count: int
    middle: Array  # x and y, in its own units
    declarations: Sequence[Declaration]  # of its CRS, the one that counts first

    @classmethod
    def open(cls, path: Path) -> LasFile:
        with _reading(path) as reader:
            header = reader.header
            records = [
                (record.user_id, record.record_id, bytes(record.record_data_bytes()))
                for record in (*header.vlrs, *(header.evlrs or []))
                if record.record_id in RECORD_IDS
            ]
        if header.are_points_compressed:
            require("lazrs", tr("Reading LAZ"), tr("export the cloud as LAS"))
        uses_wkt = header.global_encoding.wkt or header.point_format.id >= _FIRST_FORMAT_OF_WKT
        middle = (header.mins[:2] + header.maxs[:2]) / 2
        return cls(path, header.point_count, middle, declarations_in(records, bool(uses_wkt)))

    def has_ground_class(self, monitor: Monitor) -> bool:
        for points in self._records():
            monitor.progress(0)
            if (np.asarray(points.classification) == _GROUND).any():
                return True
        return False

    def chunks(self, only_ground: bool) -> Iterator[Array]:
        """x, y and z in the file's units, without the points marked as noise or withheld."""
        for points in self._records():
            classes = np.asarray(points.classification)
            if only_ground:
                is_wanted = np.isin(classes, (_GROUND, _KEY_POINT, _WATER))
            else:
                is_wanted = ~np.isin(classes, (_LOW_NOISE, _HIGH_NOISE))
            is_wanted &= ~np.asarray(points.withheld, bool)
            yield np.column_stack([points.x, points.y, points.z])[is_wanted]

    def _records(self) -> Iterator[Any]:
        found = 0
        with _reading(self.path) as reader:
            for points in reader.chunk_iterator(CHUNK):
                found += len(points)
                yield points
            if found < self.count:
                raise EOFError(f"{numeral(found, ',')} / {numeral(self.count, ',')}")


@contextmanager
def _reading(path: Path) -> Iterator[Any]:
    laspy = require("laspy", tr("Reading a point cloud"), tr("export the points as text"))
    try:
        with laspy.open(str(path)) as reader:
            yield reader
    except (HydroDesignError, MemoryError):
        raise
    except Exception as error:  # laspy and its decompressors each have their own errors
        raise damaged(path.name, error) from error
