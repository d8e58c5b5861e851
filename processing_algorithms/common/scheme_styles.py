"""A scheme's outputs look as they do in its file."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...hydrodesign_plugin.desktop.qml import apply_qml
from ...hydrodesign_plugin.report.scheme.map_styles import MAP_STYLES

SCHEME_STYLES = {name.upper(): partial(apply_qml, qml) for name, qml in MAP_STYLES.items()}
_CLOSE_UP = 10_000  # the map's scale


def structures_close_up(layer: Any) -> None:
    """For many schemes. At the scale of a basin, their marks would hide each other."""
    SCHEME_STYLES["STRUCTURES"](layer)
    layer.setMinimumScale(_CLOSE_UP)
    layer.setScaleBasedVisibility(True)
