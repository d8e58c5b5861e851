"""The header and the records of a LAS or LAZ file (LAS 1.4, sections 2.4 to 2.7)."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from ...arrays import Array
from .las_records import RECORD_IDS, Declaration, declarations_in

_HEADER = struct.Struct("<6xH17xB68xHIIBHI20x12d")  # of every version
_HEADER_1_4 = struct.Struct("<8xQIQ")  # what follows it in version 1.4
_RECORD, _EXTENDED_RECORD = struct.Struct("<2x16sHH32x"), struct.Struct("<2x16sHQ32x")
_LONGEST_CRS = 1_000_000  # bytes
_USES_WKT = 0b1_0000  # a bit of the global encoding
_COMPRESSED = 0b1100_0000  # bits of the point format
_FIRST_NEW_FORMAT = 6  # from this on, the class has a whole byte, and the CRS is in WKT
_POINT_SIZES = (20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67)  # bytes, at least, by format


@dataclass(frozen=True)
class LasHeader:
    count: int
    start: int  # of the points, in bytes
    point_format: int
    point_size: int
    is_compressed: bool
    scale: Array
    offset: Array
    middle: Array  # x and y, in the file's units
    declarations: list[Declaration]  # of its CRS, the one that counts first

    @classmethod
    def read(cls, file: BinaryIO) -> LasHeader:
        """It raises `ValueError` or `struct.error` if the file is damaged."""
        encoding, minor, size, start, record_count, kind, point_size, count, *numbers = (
            _HEADER.unpack(file.read(_HEADER.size))
        )
        extended_start = extended_count = 0
        if minor >= 4:
            extended_start, extended_count, long_count = _HEADER_1_4.unpack(
                file.read(_HEADER_1_4.size)
            )
            count = long_count or count
        point_format = kind & ~_COMPRESSED
        if point_format >= len(_POINT_SIZES) or point_size < _POINT_SIZES[point_format]:
            raise ValueError(f"point format {point_format}, {point_size} bytes")
        scale, offset, limits = np.split(np.array(numbers), [3, 6])
        if start < size or not (np.isfinite(numbers[:6]).all() and scale.all()):
            raise ValueError("header")
        records = [
            *_crs_records(file, size, record_count, _RECORD, start),
            *_crs_records(file, extended_start, extended_count, _EXTENDED_RECORD, np.inf),
        ]
        uses_wkt = bool(encoding & _USES_WKT) or point_format >= _FIRST_NEW_FORMAT
        return cls(
            count=count,
            start=start,
            point_format=point_format,
            point_size=point_size,
            is_compressed=bool(kind & _COMPRESSED),
            scale=scale,
            offset=offset,
            middle=limits.reshape(3, 2)[:2].mean(axis=1),
            declarations=declarations_in(records, uses_wkt),
        )

    def decode(self, block: bytes) -> tuple[Array, Array, Array]:
        """Of each uncompressed point: its x, y and z, its class, and whether it is withheld."""
        points = np.frombuffer(block, np.uint8).reshape(-1, self.point_size)
        places = points[:, :12].copy().view("<i4") * self.scale + self.offset
        flags = points[:, 15]
        if self.point_format >= _FIRST_NEW_FORMAT:
            return places, points[:, 16], flags & 0b100 > 0
        return places, flags & 0b1_1111, flags & 0b1000_0000 > 0


def _crs_records(
    file: BinaryIO, start: int, count: int, layout: struct.Struct, end: float
) -> Iterator[tuple[str, int, bytes]]:
    """The owner, id and data of each. Some programs count more records than they write."""
    for _ in range(count):
        if start + layout.size > end:
            return
        file.seek(start)
        owner, key, length = layout.unpack(file.read(layout.size))
        if key in RECORD_IDS:
            name = owner.partition(b"\0")[0].decode("latin-1")
            yield name, key, file.read(min(length, _LONGEST_CRS))
        start += layout.size + length
