"""Read a scheme file."""

from __future__ import annotations

import json
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ....arrays import Array
from ....errors import HydroDesignError, InputError
from ....i18n import tr
from ....libraries import unary_union
from ....monitor import Monitor
from ....scheme.model.dem_site import DemSite
from ....scheme.model.profile_site import ProfileSite
from ....scheme.model.scheme import Part
from ....scheme.model.site import Site
from ....terrain.metric import GroundMetric
from ....terrain.raster.grid import Frame, Grid, extent_of
from ....terrain.rivers.profile import Profile
from ...core.crs import NO_CRS, Crs
from ...core.door import Door
from ...core.features import single_parts, vertices_of
from ...stored_rows import StoredRow
from .. import scheme_outputs as outputs
from ..terms import Supplies, TermsSettings
from . import tables
from .geopackage import read_rows
from .stored_crs import stored_crs
from .stored_settings import settings_in
from .stored_supplies import empty_table_error, supplies_in

_NO_SCHEME_ERRORS = ("no such table", "file is not a database")  # in SQLite's words


@dataclass(frozen=True)
class StoredScheme:
    site: Site
    crs: Crs
    settings: TermsSettings
    supplies: Supplies
    waterway: list[StoredRow]  # as the file has it now, with any edits
    cost: float
    bore: float  # m, of its penstock; 0 if the file no longer says

    @property
    def vertices(self) -> Array:
        """The x and y of each, in its waterway."""
        return np.concatenate([part[:, :2] for row in self.waterway for part in row.parts])


def read_scheme_file(path: Path, door: Door | None, monitor: Monitor) -> StoredScheme:
    """`path` may name one of the file's layers, as QGIS does. With no door, see `StoredCrs`."""
    path = Path(str(path).partition("|")[0])
    if not path.is_file():
        raise InputError(tr("The scheme file {path} does not exist. Check the path.", path=path))
    try:
        with closing(sqlite3.connect(path)) as store:
            store.execute("PRAGMA query_only = ON")
            stored = _scheme_in(store, path.name, door, monitor)
    except HydroDesignError:
        raise
    except Exception as error:  # SQLite, JSON, NumPy and Shapely each have their own errors
        raise InputError(
            tr(
                "{source} is damaged ({error}). Use a copy of it, or design the scheme again.",
                source=path.name,
                error=error,
            )
        ) from error
    stored.settings.check(monitor)
    return stored


def _named(store: sqlite3.Connection, table: str) -> dict[str, Any]:
    return {row["name"]: json.loads(row["value"]) for row in read_rows(store, table)}


def _about(store: sqlite3.Connection, name: str) -> dict[str, Any]:
    try:
        about = _named(store, tables.ABOUT.name)
    except sqlite3.Error as error:
        if not str(error).startswith(_NO_SCHEME_ERRORS):
            raise
        about = {}
    version = about.get("format_version")
    if not (isinstance(version, int) and version > 0):
        raise InputError(
            tr(
                "{source} is no scheme file. Give the GeoPackage that Design a scheme wrote.",
                source=name,
            )
        )
    if version > tables.FORMAT_VERSION:
        raise InputError(
            tr(
                "{source} comes from a later release of HydroDesign. Update the plugin to open it.",
                source=name,
            )
        )
    return about


def _scheme_in(
    store: sqlite3.Connection, name: str, door: Door | None, monitor: Monitor
) -> StoredScheme:
    about = _about(store, name)
    arrays = {
        row["name"]: np.frombuffer(row["data"], row["type"]).reshape(json.loads(row["shape"]))
        for row in read_rows(store, tables.ARRAYS.name)
    }
    prices = read_rows(store, outputs.PRICES_USED.name.lower())
    site = _site(about, arrays, _excluded(store))
    crs, waterway = NO_CRS, _waterway(store)
    if about["crs"]:
        crs = door.parse_crs(about["crs"]) if door else stored_crs(store)
    return StoredScheme(
        site=site,
        crs=crs if site.river.plan is None else crs.used_at(extent_of(site.river.plan)),
        settings=settings_in(read_rows(store, tables.SETTINGS.name), monitor),
        supplies=supplies_in(about, arrays, prices, read_rows(store, tables.PIPES.name), name),
        waterway=waterway,
        cost=float(_named(store, tables.FIGURES.name)["COST"]),
        bore=_bore(waterway),
    )


def _waterway(store: sqlite3.Connection) -> list[StoredRow]:
    table, rows = outputs.WATERWAY.name.lower(), []
    for row in read_rows(store, table):
        parts = [vertices_of(line) for line in single_parts(row.pop("geom") or None)]
        rows.append(
            StoredRow({name: cell for name, cell in row.items() if cell is not None}, parts)
        )
    if not any(row.parts for row in rows):
        raise empty_table_error(table)
    return rows


def _bore(waterway: list[StoredRow]) -> float:
    bores = (row.number("bore_m", 0) for row in waterway if row.text("part") == Part.PENSTOCK.value)
    return next(bores, 0.0)


def _excluded(store: sqlite3.Connection) -> Any:
    areas = [row["geom"] for row in read_rows(store, tables.EXCLUDED.name) if row["geom"]]
    if not all(area.is_valid for area in areas):
        raise InputError(
            tr(
                "An area in the scheme file's layer 'excluded' crosses itself. Draw it again, or "
                "delete it."
            )
        )
    return unary_union(areas) if areas else None


def _site(about: dict[str, Any], arrays: dict[str, Array], excluded: Any) -> Site:
    metric, elevation = (
        GroundMetric(tuple(about["metric_extent"]), arrays["metric"]),
        arrays["elevation"],
    )
    if about["ground"] == "dem":
        frame = Frame((elevation.shape[0], elevation.shape[1]), tuple(about["transform"]), metric)
        return DemSite(Grid(frame, elevation), arrays["river"], excluded)
    profile = Profile(
        arrays["chainage"],
        elevation,
        arrays.get("plan"),
        metric,
        about["cell_size"],
        is_curved=about["is_curved"],
    )
    return ProfileSite(profile, excluded)
