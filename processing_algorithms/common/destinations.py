"""Check every destination before any work, so that a run never fails half-way through writing."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputLayerDefinition,
    QgsProviderRegistry,
    QgsVectorFileWriter,
)

from ...hydrodesign_plugin.i18n import tr
from .job import Job
from .tables import file_of, reference_of

_INPUT_TYPES = ("source", "vector", "raster", "file")


class Place(NamedTuple):
    path: str
    table: str  # in a GeoPackage; empty for the whole file

    def overlaps(self, other: Place) -> bool:
        same_file = os.path.normcase(os.path.realpath(self.path)) == os.path.normcase(
            os.path.realpath(other.path)
        )
        return same_file and (
            not self.table or not other.table or self.table.lower() == other.table.lower()
        )


def destination_of(job: Job, name: str) -> Place | None:
    """The file that a destination names; None if it is temporary, a database or not wanted."""
    value = job.value(name)
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink.valueAsString(job.context.expressionContext())[0]
    if not value or value == QgsProcessing.TEMPORARY_OUTPUT:
        return None
    if table := re.match(r"""ogr:dbname='(.*?)' table="(.*?)\"""", str(value)):
        return Place(table[1].replace("\\\\", "\\").replace("\\'", "'"), table[2])
    return None if re.match(r"[a-z]{3,}:", str(value)) else Place(str(value), "")


def check_destinations(job: Job) -> None:
    taken = {}
    for parameter in job.algorithm.parameterDefinitions():
        if parameter.type() in _INPUT_TYPES and job.is_set(parameter.name()):
            path, table = file_of(reference_of(job, parameter.name())[0])
            if os.path.isfile(path):
                taken[parameter.name()] = Place(path, table or _first_table(path))
    for parameter in job.algorithm.destinationParameterDefinitions():
        name = parameter.name()
        if (place := destination_of(job, name)) is None:
            continue
        for other, other_place in taken.items():
            if place.overlaps(other_place):
                raise job.error(
                    name,
                    tr("would overwrite '{other}'. Choose another file.", other=job.label(other)),
                )
        taken[name] = place
        if not _is_writable(place.path, parameter.type() == "folderDestination"):
            raise job.error(
                name,
                tr(
                    "cannot be written to {path}. Check that the folder exists, and that no other "
                    "program has the file open.",
                    path=place.path,
                ),
            )
        suffix = os.path.splitext(place.path)[1]
        if (
            parameter.type() == "sink"
            and suffix
            and not QgsVectorFileWriter.driverForExtension(suffix)
        ):
            raise job.error(
                name, tr("has an unknown format, {suffix}. Use .gpkg or .csv.", suffix=suffix)
            )


def _first_table(path: str) -> str:
    """A GeoPackage named without a table is read from its first."""
    if not path.lower().endswith(".gpkg"):
        return ""
    layers = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(path)
    return layers[0].name() if layers else ""


def _is_writable(path: str, is_folder: bool) -> bool:
    if is_folder and os.path.exists(path):
        return os.path.isdir(path) and os.access(path, os.W_OK)
    if not os.path.exists(path):
        folder = os.path.dirname(os.path.abspath(path))
        return os.path.isdir(folder) and os.access(folder, os.W_OK)
    try:
        with open(path, "ab"):  # on Windows, only opening shows that Excel has it locked
            return True
    except OSError:
        return False
