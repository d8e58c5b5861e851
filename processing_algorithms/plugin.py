"""Registers the provider, in the desktop and in qgis_process."""

from __future__ import annotations

from qgis.core import QgsApplication

from .provider import Provider


class HydroDesignPlugin:
    def __init__(self) -> None:
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:  # some versions of QGIS call this as well as initGui
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            # By id: at exit, QGIS may have deleted the provider already.
            QgsApplication.processingRegistry().removeProvider(Provider.ID)
            self.provider = None
