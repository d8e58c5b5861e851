"""What a study says that it gives: layers with their fields, figures, rasters and a report."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Union

from ...i18n import tr
from ...report.fields.display import Display, display_of


class Geometry(Enum):
    NONE = auto()
    POINT = auto()
    POINT_Z = auto()
    LINE = auto()
    LINE_Z = auto()
    POLYGON = auto()


@dataclass(frozen=True)
class Field:
    type: type  # float, int or str
    meaning: str  # with its unit, for the manual
    label: str = ""  # its alias, if that does not follow from its name


@dataclass(frozen=True)
class LayerOutput:
    name: str
    label: str
    help: str
    fields: Mapping[str, Field]
    geometry: Geometry = Geometry.NONE
    by_default: bool = True  # whether a dialog makes it unless told not to
    other_fields: str = ""  # what any further fields of text hold, if their names vary

    def type_of(self, field: str) -> type:
        """A field that is not declared is a fault of the workflow, and raises KeyError."""
        return str if self.other_fields and field not in self.fields else self.fields[field].type

    @property
    def displays(self) -> dict[str, Display]:
        """Of each of its fields."""
        found = {name: display_of(name, one.type, one.label) for name, one in self.fields.items()}
        return {name: display for name, display in found.items() if display}


@dataclass(frozen=True)
class FigureOutput:
    """One value, in the unit of its label. It is None where it does not apply."""

    name: str
    label: str
    type: type = float  # or int, bool or str


@dataclass(frozen=True)
class RasterOutput:
    name: str
    label: str
    help: str


@dataclass(frozen=True)
class FolderOutput:
    name: str
    label: str
    help: str


@dataclass(frozen=True)
class FileOutput:
    name: str
    label: str
    help: str
    format: str  # its name, for a dialog
    suffix: str


@dataclass(frozen=True)
class ReportOutput:
    name: str
    label: str
    help: str


Destination = Union[LayerOutput, RasterOutput, FolderOutput, FileOutput, ReportOutput]
Output = Union[Destination, FigureOutput]

REPORT = ReportOutput(
    "REPORT",
    tr("Report"),
    tr("One HTML file with the results, plots, warnings and inputs. It opens offline."),
)
