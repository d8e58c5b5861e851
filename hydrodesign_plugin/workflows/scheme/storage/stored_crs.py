"""The CRS of a scheme file, for a reader that has no door to ask."""

from __future__ import annotations

import sqlite3
from dataclasses import dataclass

from ...core.crs import NO_CRS, Crs


@dataclass(frozen=True)
class StoredCrs(type(NO_CRS)):  # type: ignore[misc]
    """It can be written to a file again, but it cannot move points to another CRS."""

    name: str = ""
    wkt: str = ""
    is_known = True


def stored_crs(store: sqlite3.Connection) -> Crs:
    name, wkt = store.execute(
        "SELECT srs_name, definition FROM gpkg_spatial_ref_sys "
        "JOIN gpkg_geometry_columns USING (srs_id) WHERE table_name = 'waterway'"
    ).fetchone()
    return StoredCrs(name, wkt)
