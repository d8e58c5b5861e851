"""HydroDesign: hydropower design in QGIS, from survey data to a buildable layout."""

from __future__ import annotations

from pathlib import Path
from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. `iface` is None in qgis_process."""
    from qgis.core import QgsApplication

    from .hydrodesign_plugin.i18n import use_language

    use_language(Path(__file__).parent / "resources" / "translations", QgsApplication.locale())

    from .processing_algorithms.plugin import HydroDesignPlugin

    return HydroDesignPlugin(iface)
