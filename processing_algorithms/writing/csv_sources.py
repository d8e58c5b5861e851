"""A CSV file of results as a layer. Left alone, QGIS takes all its columns as text."""

from __future__ import annotations

from ...hydrodesign_plugin.workflows.core.sheets import ShapeColumns
from .features import StyledLayer

# The types are taken from every row, so that no value is cut.
_TYPES = ("AUTODETECT_TYPE=YES", "AUTODETECT_SIZE_LIMIT=0")


def source_to_load(source: str, layer: StyledLayer) -> str:
    """That of any other format stays as it is."""
    if not source.lower().endswith(".csv"):
        return source
    names, options = list(layer.content.columns), list(_TYPES)
    shapes = ShapeColumns.among(names)
    if shapes and shapes.is_point:  # GDAL finds the column `wkt` of other shapes by itself
        axes = zip("XYZ", (*shapes.columns[:2], shapes.level))
        options += [f"{axis}_POSSIBLE_NAMES={names[at]}" for axis, at in axes if at is not None]
    return "|option:".join([source, *options])
