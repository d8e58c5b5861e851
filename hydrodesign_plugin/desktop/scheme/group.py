"""A scheme's layer group. It also keeps the panel's memory, so that is saved with the project."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ...workflows.scheme import scheme_outputs as outputs
from .plan import crs_of
from .values import Values

_CURRENT, _SCHEMES = "hydrodesign/scheme", "hydrodesign/schemes"  # properties of the group
_OURS = "hydrodesign/of_panel"  # of a layer
_ON_MAP = (outputs.STRUCTURES, outputs.WATERWAY, outputs.VIOLATIONS, outputs.LINES)
_FADED = 0.3  # the opacity of the saved scheme, under an edited one


class SchemeGroup:
    """Paths are kept relative to the scheme on screen, whose own path QGIS keeps in its layers."""

    def __init__(self, project: Any) -> None:
        self._project = project

    @property
    def node(self) -> Any:
        """None if the project has no such group. It is found anew, since a drag replaces it."""
        groups = self._project.layerTreeRoot().findGroups(True)
        return next((one for one in groups if one.customProperty(_CURRENT)), None)

    @property
    def layers(self) -> list[Any]:
        return [one for one in self._project.mapLayers().values() if one.customProperty(_OURS)]

    @property
    def path(self) -> Path | None:
        """Of the scheme on screen. The file may be missing."""
        if (node := self.node) is None:
            return None
        for layer in self.layers:
            return Path(QgsProviderRegistry.instance().decodeUri("ogr", layer.source())["path"])
        return Path(self._project.homePath(), node.customProperty(_CURRENT))

    @property
    def schemes(self) -> dict[Path, Values]:
        """The alternatives, with the one on screen, and the parameters that designed each."""
        if (path := self.path) is None:
            return {}

        def absolute(text: str) -> str:
            return os.path.normpath(path.parent / text)

        found = {}
        for entry in self.node.customProperty(_SCHEMES) or ():
            is_current = entry["file"] == self.node.customProperty(_CURRENT)
            # QGIS reads an empty dictionary back as None.
            files, values = entry["files"] or {}, entry["values"] or {}
            found[path if is_current else Path(absolute(entry["file"]))] = values | {
                name: absolute(text) for name, text in files.items()
            }
        return found

    def show(self, path: Path, name: str, schemes: Mapping[Path, Values], has_map: bool) -> None:
        """The group shows this file from now on. Other layers that the user put in it stay."""
        is_shown = path == self.path and any(layer.isValid() for layer in self.layers)
        node = self.node or self._project.layerTreeRoot().insertGroup(0, name)
        node.setCustomProperty(_CURRENT, path.name)
        if not is_shown:
            node.setName(name)
            self._project.removeMapLayers([layer.id() for layer in self.layers])
            for output in reversed((*_ON_MAP, outputs.QUANTITIES)):
                layer = QgsVectorLayer(
                    f"{path}|layername={output.name.lower()}", f"{output.label} ({name})"
                )
                if not (crs := crs_of(layer.crs().toWkt())).isValid():
                    layer.setCrs(crs)
                layer.setCustomProperty(_OURS, True)
                layer.setReadOnly(True)  # or edits in the layer and in the panel would clash
                self._project.addMapLayer(layer, False)
                entry = node.insertLayer(0, layer)
                entry.setExpanded(False)
                entry.setItemVisibilityChecked(has_map)
        if not is_shown or schemes != self.schemes:
            self.remember(schemes)

    def remember(self, schemes: Mapping[Path, Values]) -> None:
        if path := self.path:
            entries = [_entry(one, values, path.parent) for one, values in schemes.items()]
            self.node.setCustomProperty(_SCHEMES, entries)
            self._project.setDirty(True)

    def fade(self, is_faded: bool) -> None:
        opacity = _FADED if is_faded else 1.0
        for layer in self.layers:
            if layer.isSpatial() and layer.opacity() != opacity:
                layer.setOpacity(opacity)
                layer.setLabelsEnabled(not is_faded)
                layer.triggerRepaint()


def _entry(path: Path, values: Values, folder: Path) -> dict[str, Any]:
    files = {
        name: _relative(value, folder)
        for name, value in values.items()
        if isinstance(value, str) and os.path.isabs(value) and os.path.exists(value.split("|")[0])
    }
    others = {name: value for name, value in values.items() if name not in files}
    return {"file": _relative(str(path), folder), "files": files, "values": others}


def _relative(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path
