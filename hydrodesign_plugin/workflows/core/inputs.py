"""Settings that name data: tables, layers, rasters, files, map points and CRSs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Optional, TypeVar

import numpy as np

from ...arrays import Array
from ...i18n import number_list, numeral, tr
from ...terrain.raster.grid import Frame
from .crs import NO_CRS, Crs
from .door import Door
from .features import FeatureSource, MapPoint
from .outputs import Geometry
from .rasters import RasterSource
from .settings import Setting, Settings
from .sheets import with_shapes_restored
from .site_grids import with_site_grid_restored
from .tables import TableFile, TableSource

T = TypeVar("T")


class TableInput(Setting[T]):
    def read_among(self, settings: Settings, given: Any) -> tuple[TableSource, str]:
        origin = settings.door.table(self.name, self.label)
        if isinstance(origin, TableFile):
            origin = replace(origin, encoding=settings.text_encoding() or origin.encoding)
        else:
            origin = with_shapes_restored(origin, settings.door.parse_crs)
        source = TableSource(self.label, origin, settings.door.parse_crs, settings.door.read_sheets)
        return source, source.name


class LayerInput(Setting[T]):
    def __init__(
        self, label: str, help_text: str, geometries: Sequence[Geometry], is_required: bool
    ) -> None:
        super().__init__(label, help_text, is_required)
        self.geometries = geometries  # that a dialog offers

    def read(self, given: Any, door: Door) -> tuple[FeatureSource, str]:
        source = with_site_grid_restored(door.features(self.name, self.label))
        source = with_shapes_restored(source, door.parse_crs)
        return source, source.name


class RasterInput(Setting[T]):
    def read(self, given: Any, door: Door) -> tuple[RasterSource, str]:
        source = _with_own_longitudes(door.raster(self.name, self.label))
        return source, source.name


class RasterList(Setting[Sequence[RasterSource]]):
    left_out = ()

    def read(self, given: Any, door: Door) -> tuple[list[RasterSource], str]:
        sources = [_with_own_longitudes(one) for one in door.rasters(self.name, self.label)]
        return sources, ", ".join(source.name for source in sources)


def _with_own_longitudes(source: RasterSource) -> RasterSource:
    if not source.crs.is_geographic or not source.band_count or source.is_picture:
        return source
    band = source.open_band(1)
    return replace(source, crs=source.crs.used_at(Frame(band.shape, band.transform).extent))


class FileInput(Setting[T]):
    def read(self, given: Any, door: Door) -> tuple[Path, str]:
        path = door.path(self.name)
        return path, path.name


class PointInput(Setting[Optional[MapPoint]]):
    def read(self, given: Any, door: Door) -> tuple[MapPoint, str]:
        point = door.point(self.name)

        def in_crs(crs: Crs) -> Array:
            place = point.in_crs(crs)
            if not np.isfinite(place).all():
                raise self.error(tr("is not a point. Pick it on the map, or type x,y [EPSG:code]."))
            return crs.wrapped(place)

        x, y = in_crs(point.crs)
        place = number_list([numeral(x, ".10g"), numeral(y, ".10g")])
        return replace(point, in_crs=in_crs), f"{place} {point.crs.name}".strip()


class CrsInput(Setting[Crs]):
    left_out = NO_CRS

    def read(self, given: Any, door: Door) -> tuple[Crs, str]:
        crs = door.crs(self.name)
        if not crs.is_known:
            raise self.error(tr("is not a known CRS. Give its EPSG code."))
        return crs, crs.name


def layer_in_path(settings: Settings) -> str:
    """The layer or sheet that the study's file names, as in `site.gpkg|layername=points`.

    Any other option is refused, because to ignore it would read more than the user chose.
    """
    for setting in settings.declared().values():
        if isinstance(setting, FileInput) and settings.is_given(setting):
            name = ""
            for option in settings.door.path_options(setting.name):
                key, _, name = option.partition("=")
                if key.lower() != "layername":
                    raise setting.error(
                        tr(
                            "ends in '|{option}', but only |layername= is understood here. Remove "
                            "it, or save that part as a file of its own.",
                            option=option,
                        )
                    )
            return name
    return ""


def table(label: str, help_text: str) -> TableInput[TableSource]:
    return TableInput(label, help_text, is_required=True)


def optional_table(label: str, help_text: str) -> TableInput[TableSource | None]:
    return TableInput(label, help_text)


def layer(label: str, help_text: str, *geometries: Geometry) -> LayerInput[FeatureSource]:
    return LayerInput(label, help_text, geometries, is_required=True)


def optional_layer(
    label: str, help_text: str, *geometries: Geometry
) -> LayerInput[FeatureSource | None]:
    return LayerInput(label, help_text, geometries, is_required=False)


def raster(label: str, help_text: str) -> RasterInput[RasterSource]:
    return RasterInput(label, help_text, is_required=True)


def optional_raster(label: str, help_text: str) -> RasterInput[RasterSource | None]:
    return RasterInput(label, help_text)


def file(label: str, help_text: str) -> FileInput[Path]:
    return FileInput(label, help_text, is_required=True)


def optional_file(label: str, help_text: str) -> FileInput[Path | None]:
    return FileInput(label, help_text)
