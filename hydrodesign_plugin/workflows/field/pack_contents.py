"""What every field pack holds, whether it is of a penstock or of a whole scheme."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...arrays import Array
from ...penstock.studies.stakeout import Stakes
from ..core.crs import Crs
from ..core.outputs import Geometry
from ..core.results import Layer, Raster

_MILLIMETRES = 3  # decimals of a length in metres, and of an angle
_DEGREE_DECIMALS = 9  # of a longitude or a latitude: about 0.1 mm


class Alignment(NamedTuple):
    """An unbroken line of one kind of work."""

    key: str  # its layer in a drawing, which is never translated
    name: str
    colour: str
    points: Array  # x, y and the level of each vertex; only x and y if it has no design level
    lonlat: Array
    chainage: Array | None = None  # None if it is no part of the waterway
    names: Sequence[str] = ()  # of its vertices, if they have any


class PackLayer(NamedTuple):
    table: str  # in the GeoPackage
    title: str
    content: Layer
    geometry: Geometry
    type_of: Callable[[str], type]  # of a field


@dataclass(frozen=True)
class Pack(ABC):
    KIND: ClassVar[str]

    name: str  # of the scheme or the river; empty if it has none
    given_title: str
    project: str  # the title of the QGIS project
    stakes: Stakes
    crs: Crs  # projected, and true to scale
    lonlat: Array  # of the stakes; NaN on a site grid
    ground: Array | None  # one row for each point: chainage and elevation
    relief: Raster | None  # the DEM around the works
    rivers: Sequence[Array]  # lines in `crs`
    warnings: Sequence[str]

    @property
    def title(self) -> str:
        name = self.name or self.project
        return self.given_title or (f"{self.KIND}: {name}" if name else self.KIND)

    @property
    def has_map(self) -> bool:
        return True

    @property
    @abstractmethod
    def alignments(self) -> Sequence[Alignment]: ...

    @property
    @abstractmethod
    def ground_at_stakes(self) -> Array: ...

    @abstractmethod
    def layers(self) -> list[PackLayer]:
        """From the top of the map down."""

    def stake_columns(self) -> dict[str, Any]:
        stakes = self.stakes
        easting, northing, level = stakes.points.T
        height = level - self.ground_at_stakes
        measures = {
            "chainage_m": stakes.chainage,
            "easting": np.where(self.has_map, easting, np.nan),
            "northing": np.where(self.has_map, northing, np.nan),
            "pipe_level_m": level,
            "ground_level_m": self.ground_at_stakes,
            "cut_m": np.maximum(-height, 0),
            "fill_m": np.maximum(height, 0),
            "horizontal_bend_deg": stakes.horizontal,
            "vertical_bend_deg": stakes.vertical,
        }
        return {
            "name": stakes.names,
            **{name: rounded(values) for name, values in measures.items()},
            "longitude": self.lonlat[:, 0].round(_DEGREE_DECIMALS),
            "latitude": self.lonlat[:, 1].round(_DEGREE_DECIMALS),
        }

    def stake_layer(self) -> Layer:
        return Layer(self.stake_columns(), self.stakes.points, self.crs)

    def river_layer(self) -> Layer:
        return Layer({"line": range(1, len(self.rivers) + 1)}, self.rivers, self.crs)


def rounded(measures: Array) -> Array:
    return measures.round(_MILLIMETRES) + 0.0  # adding 0 turns −0.0 into 0.0


def field_type(name: str) -> type:
    """Of a field of the layers that only a pack has."""
    if name in ("name", "role", "label", "pipe", "kind", "part", "level_of"):
        return str
    return int if name in ("span", "line", "major") else float
