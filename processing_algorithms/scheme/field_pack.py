"""hydrodesign:fieldpack"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm

from ...hydrodesign_plugin.workflows.core.results import Results
from ...hydrodesign_plugin.workflows.field import field_pack
from ..common.algorithm import Algorithm
from ..common.job import Job
from ..field.pack import write_pack
from ..parameters.subjects import RULES, about
from ..parameters.terrain import DEM_OPTIONS


class FieldPackAlgorithm(Algorithm):
    STUDY, GROUP = field_pack.STUDY, "scheme"
    TAGS = "scheme stake out gpx kmz dxf pdf export replanteo campo plano"
    MAIN = (
        "SCHEME",
        "NODES",
        "PENSTOCK",
        "DEM",
        "RIVER",
        "QUANTITIES",
        "TITLE",
        "SPACING",
        "Z_UNIT",
    )
    ADVANCED = about(RULES, "MAX_SUPPORT MAX_EXCAVATION") | DEM_OPTIONS
    NEEDED = ("SCHEME",)
    IN_PLACE_OF = {"NODES": "SCHEME", "PENSTOCK": "SCHEME"}

    def flags(self) -> Any:
        """A print layout can be made only on the main thread."""
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading

    def folders(self, job: Job, results: Results) -> Mapping[str, Callable[[Path], None]]:
        pack = replace(results.detail, project=self._project_title)
        return {"FOLDER": partial(write_pack, job, pack)}
