"""Registers the provider, and in the desktop the menu too."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication

from .common.icons import icon_path
from .common.threads import keep_idle_threads
from .loading.viewer import VIEWER
from .provider import Provider


class HydroDesignPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.menu: Any = None
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:  # some versions of QGIS call this as well as initGui
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            self.provider.refreshAlgorithms()  # adds the models

    def initGui(self) -> None:
        from ..hydrodesign_plugin.desktop.menu import Menu  # qgis_process has no use for widgets

        self.initProcessing()
        keep_idle_threads()
        if self.iface is not None:
            self.menu = Menu(self.iface, icon_path("hydrodesign"))
            VIEWER.attach()

    def unload(self) -> None:
        VIEWER.detach()
        if self.menu is not None:
            self.menu.remove()
            self.menu = None
        if self.provider is not None:
            # By id: at exit, QGIS may have deleted the provider already.
            QgsApplication.processingRegistry().removeProvider(Provider.ID)
            self.provider = None
