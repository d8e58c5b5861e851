"""HydroDesign: hydropower design in QGIS, from survey data to a buildable layout."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. `iface` is None in qgis_process."""
    from .processing_algorithms.plugin import HydroDesignPlugin

    return HydroDesignPlugin(iface)
