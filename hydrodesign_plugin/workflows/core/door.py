"""What a study needs from the program that calls it: QGIS, or Python and the command."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Protocol

from .crs import Crs
from .features import FeatureSource, MapPoint
from .rasters import RasterSource
from .tables import TableFile


class Door(Protocol):
    """A door turns what its user gave into plain values. It checks nothing but that they open.

    `name` is that of a setting or an output, in capitals. `label` is for error messages.
    """

    def value(self, name: str) -> Any:
        """The setting as it was given, in the unit of its label; None if it was left out."""

    def wants(self, name: str) -> bool:
        """Whether the user asked for this output."""

    def path(self, name: str) -> Path: ...

    def path_options(self, name: str) -> list[str]:
        """What follows each `|` in the path of a file, such as `layername=points`."""

    def table(self, name: str, label: str) -> TableFile | FeatureSource: ...

    def features(self, name: str, label: str) -> FeatureSource: ...

    def raster(self, name: str, label: str) -> RasterSource: ...

    def rasters(self, name: str, label: str) -> list[RasterSource]: ...

    def point(self, name: str) -> MapPoint: ...

    def crs(self, name: str) -> Crs:
        """NO_CRS if the setting is not a CRS that the door knows."""

    def open_raster(self, path: Path, label: str) -> RasterSource:
        """A file that turns out to be a raster."""

    def open_features(self, path: Path, label: str, layer: str = "") -> FeatureSource:
        """The named layer, or else the first, of a file that turns out to be a vector file."""

    def read_sheets(self, path: Path) -> dict[str, list[list[str]]]:
        """Each sheet of a workbook as rows of text, as GDAL reads it with `GDAL_OPTIONS`."""

    def parse_crs(self, definition: str) -> Crs:
        """From a code such as `EPSG:4326`, or WKT; NO_CRS if it is neither."""

    def parse_3d_crs(self, definition: str) -> tuple[Crs, str]:
        """The horizontal part of a CRS, and the name of the unit of its vertical part.

        They are NO_CRS and empty where there is no such part. `definition` is as for `parse_crs`.
        """
