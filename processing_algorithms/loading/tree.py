"""A run's place in the Layers panel."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from qgis.core import QgsLayerTree, QgsSettings, QgsVectorLayer, QgsWkbTypes

from .names import SITE_PROPERTY

_RUN_PROPERTY = "hydrodesign/run"  # marks the groups that we made
_SUBJECT_PROPERTY = "hydrodesign/subject"  # of such a group: its algorithm and its site
_RESULTS_GROUP = "Processing/Configuration/RESULTS_GROUP_NAME"  # an option of Processing
_SHAPES = QgsWkbTypes.GeometryType
_LEVELS = {_SHAPES.PointGeometry: 0, _SHAPES.LineGeometry: 1, _SHAPES.PolygonGeometry: 2}
_RASTER, _TABLE = 3, 4


def level_of(layer: Any) -> int:
    """From 0 for the layers that are drawn over all others."""
    if not isinstance(layer, QgsVectorLayer):
        return _RASTER
    return _LEVELS.get(layer.geometryType(), _TABLE)


def new_group(root: Any, name: str, subject: str, first: Any) -> Any:
    """At the top. If its `first` layer is a raster, it goes just above the other rasters."""
    chosen = QgsSettings().value(_RESULTS_GROUP, "")
    parent = root.findGroup(chosen) if chosen else None
    parent = root if parent is None else parent
    nodes = parent.children()
    rasters = (index for index, node in enumerate(nodes) if _has_raster(node, first))
    group = parent.insertGroup(next(rasters, len(nodes)) if level_of(first) == _RASTER else 0, name)
    group.setCustomProperty(_RUN_PROPERTY, True)
    group.setCustomProperty(_SUBJECT_PROPERTY, subject)
    return group


def put_away_earlier(root: Any, group: Any, checked: Collection[str]) -> None:
    """Untick and fold our other groups that have its subject, or a layer whose id is `checked`."""
    subject = group.customProperty(_SUBJECT_PROPERTY)
    for node in root.findLayers():
        other = node.parent()
        if other is group or not other.customProperty(_RUN_PROPERTY):
            continue
        is_repeated = subject and other.customProperty(_SUBJECT_PROPERTY) == subject
        if is_repeated or node.layerId() in checked:
            _put_away(other)


def _put_away(group: Any) -> None:
    """A layer that the user has moved into the group stays in view."""
    nodes = group.findLayers()
    ours = [n for n in nodes if n.layer() and n.layer().customProperty(SITE_PROPERTY) is not None]
    for node in [group] if len(ours) == len(nodes) else ours:
        node.setItemVisibilityChecked(False)
        node.setExpanded(False)


def _has_raster(node: Any, but_for: Any) -> bool:
    leaves = node.findLayers() if QgsLayerTree.isGroup(node) else [node]
    layers = (one.layer() for one in leaves if one.layerId() != but_for.id())
    return any(layer is not None and level_of(layer) == _RASTER for layer in layers)


def move_into(group: Any, node: Any, ranks: Mapping[str, tuple[int, int]]) -> None:
    """`ranks` sort the group's layers, by their ids."""
    layer, old_group = node.layer(), node.parent()
    rank, ids = ranks[layer.id()], group.findLayerIds()
    below = (index for index, other in enumerate(ids) if ranks.get(other, rank) > rank)
    # The new node comes first, because QGIS removes a layer that has no node.
    moved = group.insertLayer(next(below, len(ids)), layer)
    moved.setExpanded(False)
    old_group.removeChildNode(node)
    group.setExpanded(False)  # the panel shows a new group folded, and follows only a change
    group.setExpanded(True)
    if old_group.customProperty(_RUN_PROPERTY) and not old_group.children():
        old_group.parent().removeChildNode(old_group)  # the run has replaced all its files
