"""HydroDesign: hydropower design in QGIS, from survey data to a buildable layout."""

from __future__ import annotations

from pathlib import Path
from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. `iface` is None in qgis_process."""
    from qgis.core import QgsApplication

    from .hydrodesign_plugin.i18n import use_language

    folder = Path(__file__).parent / "resources" / "translations"
    use_language(folder, QgsApplication.locale(), _decimal_mark())

    from .hydrodesign_plugin.own_packages import package_homes, use_packages
    from .processing_algorithms.plugin import HydroDesignPlugin

    use_packages(package_homes(QgsApplication.qgisSettingsDirPath()))
    return HydroDesignPlugin(iface)


def _decimal_mark() -> str:
    """That of QGIS's locale for numbers, which qgis_process does not apply by itself."""
    from qgis.core import QgsSettings
    from qgis.PyQt.QtCore import QLocale

    settings = QgsSettings()
    is_overridden = settings.value("locale/overrideFlag", False, type=bool)
    chosen = settings.value("locale/globalLocale", "") if is_overridden else ""
    return str((QLocale(chosen) if chosen else QLocale()).decimalPoint())
