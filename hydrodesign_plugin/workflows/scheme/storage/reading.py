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
from ....scheme.model.site import Site
from ....terrain.metric import GroundMetric
from ....terrain.raster.grid import Frame, Grid, extent_of
from ....terrain.rivers.profile import Profile
from ...core.crs import NO_CRS, Crs
from ...core.door import Door
from .. import scheme_outputs as outputs
from ..terms import Supplies, TermsSettings
from . import tables
from .geopackage import read_rows
from .stored_crs import stored_crs
from .stored_settings import settings_in
from .stored_supplies import empty_table_error, supplies_in

DrawnSpans = list[tuple[Array, str]]  # the x, y and z of each vertex, and the word of its part
_NO_SCHEME_ERRORS = ("no such table", "file is not a database")  # in SQLite's words


@dataclass(frozen=True)
class StoredScheme:
    site: Site
    crs: Crs
    settings: TermsSettings
    supplies: Supplies
    waterway: DrawnSpans  # as the file has it now, with any edits
    cost: float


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
    crs = NO_CRS
    if about["crs"]:
        crs = door.parse_crs(about["crs"]) if door else stored_crs(store)
    return StoredScheme(
        site=site,
        crs=crs if site.river.plan is None else crs.used_at(extent_of(site.river.plan)),
        settings=settings_in(read_rows(store, tables.SETTINGS.name), monitor),
        supplies=supplies_in(about, arrays, prices, read_rows(store, tables.PIPES.name), name),
        waterway=_waterway(store),
        cost=float(_named(store, tables.FIGURES.name)["COST"]),
    )


def _waterway(store: sqlite3.Connection) -> DrawnSpans:
    table = outputs.WATERWAY.name.lower()
    spans = [
        (np.array([(*vertex, np.nan)[:3] for vertex in line.coords]), row["part"] or "")
        for row in read_rows(store, table)
        if row["geom"]
        for line in getattr(row["geom"], "geoms", [row["geom"]])
    ]
    if not spans:
        raise empty_table_error(table)
    return spans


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
