"""What a run's group, layers and reports are called."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProcessingUtils

from ...hydrodesign_plugin.i18n import tr
from ..common.job import Job
from ..reading.files import file_of, reference_of
from ..writing.destinations import text_of

SITE_PROPERTY = "hydrodesign/site"  # of a loaded result, so that the next step keeps its site
# The inputs that may name a site, the most telling first.
_NAMING_INPUTS = "PROFILE ROUTE SCHEME RIVER DAM INPUT FILE CURVE SERIES HEADS DEM INFLOW CLIMATE"


@dataclass(frozen=True)
class RunName:
    site: str  # may be empty
    number: int = 1

    @property
    def _mark(self) -> str:
        again = tr("run {number}", number=self.number) if self.number > 1 else ""
        return ", ".join(part for part in (self.site, again) if part)

    def heading(self, title: str) -> str:
        """Of a group or a report."""
        return f"{self._mark}: {title}" if self._mark else title

    def layer(self, label: str, is_empty: bool = False) -> str:
        """The label comes first, because the Layers panel is narrow."""
        label = tr("{output}: none", output=label) if is_empty else label
        return f"{label} ({self._mark})" if self._mark else label


def first_free(site: str, is_taken: Callable[[RunName], bool]) -> RunName:
    return next(name for name in (RunName(site, n) for n in count(1)) if not is_taken(name))


def site_of(job: Job) -> str:
    """For a run whose study found no name of its own."""
    if job.is_set("NAME"):
        return str(job.value("NAME")).strip()
    inputs = (name for name in _NAMING_INPUTS.split() if job.is_set(name) and job.definition(name))
    names = (_input_name(job, name) for name in inputs if not job.definition(name).isDestination())
    return next(filter(None, names), "")


def _input_name(job: Job, name: str) -> str:
    reference = reference_of(job, name)[0]
    if isinstance(reference, QgsMapLayer):
        site = reference.customProperty(SITE_PROPERTY)
        if site is not None or reference.project() or reference.providerType() == "memory":
            return reference.name() if site is None else str(site)
    path, table = file_of(reference)
    is_temporary = Path(QgsProcessingUtils.tempFolder()) in Path(path).parents
    # Only a file gives a name: the address of a server may hold a password.
    return table or Path(path).stem if Path(path).is_file() and not is_temporary else ""


def given_name(job: Job, output: str) -> str:
    """The name that the user chose for a layer, if any."""
    text = text_of(job, output)
    in_memory = text.removeprefix("memory:") if text.startswith("memory:") else ""
    return getattr(job.value(output), "destinationName", "") or in_memory
