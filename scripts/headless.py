"""Start QGIS without a window, with this checkout as the plugin `hydrodesign`.

The demo, the tests and the benchmarks all begin here.
"""

from __future__ import annotations

import atexit
import functools
import gc
import importlib.util
import os
import shutil
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).resolve().parents[1]


def import_plugin() -> ModuleType:
    """Import the checkout under the name that QGIS would give it."""
    if "hydrodesign" not in sys.modules:
        spec = importlib.util.spec_from_file_location("hydrodesign", ROOT / "__init__.py")
        assert spec and spec.loader
        sys.modules["hydrodesign"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["hydrodesign"])
    return sys.modules["hydrodesign"]


@functools.cache
def start_qgis() -> tuple[Any, Any]:
    """The application and the plugin, in a scratch profile."""
    profile = tempfile.mkdtemp(prefix="hydrodesign-")
    atexit.register(shutil.rmtree, profile, ignore_errors=True)
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("XDG_RUNTIME_DIR", profile)
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = profile

    from qgis.core import QgsApplication
    from qgis.PyQt.QtCore import QSettings

    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, profile)
    application = QgsApplication([], True)
    application.initQgis()
    sys.path.append(os.path.join(QgsApplication.pkgDataPath(), "python", "plugins"))
    from processing.core.Processing import Processing

    Processing.initialize()
    QSettings().setValue("locale/overrideFlag", True)
    for setting in ("locale/userLocale", "locale/globalLocale"):  # of texts, and of numbers
        QSettings().setValue(setting, os.environ.get("HYDRODESIGN_LOCALE", "en"))
    plugin = import_plugin().classFactory(None)
    plugin.initProcessing()
    atexit.register(_exit_qgis, application)
    return application, plugin


def _exit_qgis(application: Any) -> None:
    """A layer that outlives QGIS crashes Python when it is at last freed."""
    from qgis.core import QgsMapLayer
    from qgis.PyQt import sip

    gc.collect()
    for layer in [one for one in gc.get_objects() if issubclass(type(one), QgsMapLayer)]:
        if not sip.isdeleted(layer) and sip.ispyowned(layer):
            sip.delete(layer)
    application.exitQgis()


def render_map(
    layers: list[Any], extent: Any, path: Path, crs: Any = None, height: int = 700
) -> None:
    """Draw layers, the first on top, to a PNG as the map canvas would."""
    from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings
    from qgis.PyQt.QtCore import QSize

    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(crs or layers[0].crs())
    settings.setOutputSize(QSize(1100, height))
    settings.setOutputDpi(120)
    settings.setExtent(settings.layerExtentToOutputExtent(layers[0], extent))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(str(path))
