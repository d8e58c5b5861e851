"""From a DEM or a table to a penstock, in a few Python calls whose units are SI."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Union

from geopandas import GeoDataFrame, GeoSeries

from ..hydraulics.pipes import Catalogue
from ..i18n import tr
from ..monitor import Note
from ..penstock.genetic.toolkit import GeneticOptions
from ..penstock.model.layout import Layout
from ..penstock.model.problem import Brief, Problem
from ..penstock.studies.solve import Method, SearchOptions, Solution
from ..report.maps import Backdrop
from ..report.page import render
from ..report.penstock.layout import layout_report
from ..terrain.rivers.profile import Profile
from ..terrain.rivers.river import River
from ..workflows.core.outputs import LayerOutput
from ..workflows.penstock.brief import catalogue_in
from ..workflows.penstock.brief_settings import PipeSettings
from ..workflows.penstock.layout_outputs import NODES, PENSTOCK, QUANTITIES
from ..workflows.penstock.layout_results import layout_layers
from ..workflows.penstock.penstock_layout import find_layout
from ..workflows.penstock.places import PinSettings, pin_at
from ..workflows.penstock.profile_input import read_one_profile
from ..workflows.penstock.short_forms import ShortLayoutSettings, ShortRiverSettings, one_river
from ..workflows.terrain.river_outputs import PROFILE_POINTS, profile_points
from .frames import data_frame
from .reading.crs import from_pyproj, to_pyproj
from .reading.door import FileDoor
from .running import logging_monitor

Vectors = Union[str, Path, GeoDataFrame]


@dataclass(frozen=True)
class RiverProfile:
    """A profile, with chainage growing upstream from 0. Lengths are metres."""

    profile: Profile
    crs: Any = None  # pyproj's
    river: River | None = None  # if it came from a DEM
    notes: list[Note] = field(default_factory=list)

    @property
    def length(self) -> float:
        return self.profile.length

    @property
    def drop(self) -> float:
        return self.profile.drop

    def to_geodataframe(self) -> GeoDataFrame:
        """The points, with the fields of the River profile algorithm."""
        raw = self.profile.elevation if self.river is None else self.river.raw_elevation
        points = profile_points(self.profile, raw, from_pyproj(self.crs))
        return _with_geometry(data_frame(points, PROFILE_POINTS))


@dataclass(frozen=True)
class Design:
    """A checked layout. `layout` has its cost, power (W), flow (m³/s), gross_head and length."""

    solution: Solution
    crs: Any  # pyproj's
    notes: list[Note]

    @property
    def layout(self) -> Layout:
        return self.solution.layout

    @property
    def optimality(self) -> str:
        return self.solution.proof

    @property
    def warnings(self) -> list[str]:
        return [note.text for note in self.notes if note.is_warning]

    def nodes(self) -> GeoDataFrame:
        return _with_geometry(self._frame(NODES))

    def spans(self) -> GeoDataFrame:
        return _with_geometry(self._frame(PENSTOCK))

    def quantities(self) -> Any:
        """The bill of quantities, as a pandas DataFrame."""
        return self._frame(QUANTITIES)

    def report(self) -> str:
        """The self-contained HTML report."""
        values = {one.name: getattr(self.layout.brief, one.name) for one in fields(Brief)}
        # The objective and the catalogue are shown by their names.
        inputs = [(name, str(getattr(value, "name", value))) for name, value in values.items()]
        backdrop = Backdrop(self.solution.problem.profile.metric, from_pyproj(self.crs).name)
        notes = [*self.notes, Note(tr("The inputs are in SI units."), is_warning=False)]
        return render(layout_report(self.solution, backdrop), inputs, notes)

    def _frame(self, output: LayerOutput) -> Any:
        layers = layout_layers(self.solution.problem.profile, self.layout, from_pyproj(self.crs))
        return data_frame(layers[output.name], output)


def river_profile(
    dem: str | Path,
    start: tuple[float, float] | None = None,
    end: tuple[float, float] | None = None,
    *,
    river: Vectors | None = None,
    spacing: float | None = None,
    z_unit: str | None = None,
) -> RiverProfile:
    """Trace between two points in the DEM's CRS, or follow the line in `river`."""
    ends = {"start": start, "end": end}
    door = FileDoor({"dem": dem, **ends, "river": river, "spacing": spacing, "z_unit": z_unit})
    settings, monitor = ShortRiverSettings(door), logging_monitor()
    found = one_river(settings, monitor)
    return RiverProfile(found.profile, to_pyproj(settings.dem.crs), found, monitor.notes)


def read_profile(
    path: str | Path,
    *,
    sheet: str | None = None,
    decimal_mark: str | None = None,
    z_unit: str | None = None,
    encoding: str | None = None,
) -> RiverProfile:
    """A text file, workbook or layer of chainage and elevation. `decimal_mark` is `.` or `,`."""
    mark = {".": "point", ",": "comma"}.get(decimal_mark or "", decimal_mark)
    options = {"sheet": sheet, "decimal_mark": mark, "z_unit": z_unit, "encoding": encoding}
    door = FileDoor({"profile": path, **options})
    settings, monitor = ShortLayoutSettings(door), logging_monitor()
    profile, crs = read_one_profile(settings, is_all_searched=False, monitor=monitor)
    return RiverProfile(profile, to_pyproj(crs), notes=monitor.notes)


def read_catalogue(path: str | Path) -> Catalogue:
    """A supplier's pipes, for `Brief.catalogue`."""
    settings = PipeSettings(FileDoor({"catalogue": path}))
    source, _ = PipeSettings.catalogue.read_among(settings, path)
    return catalogue_in(source, Brief.roughness, logging_monitor())


def design_penstock(
    profile: RiverProfile,
    brief: Brief,
    *,
    method: Method = Method.EXACT,
    powerhouse: float | None = None,
    intake: float | None = None,
    seed: int = 0,
) -> Design:
    """The best layout. `powerhouse` and `intake` pin an end at a chainage."""
    method, monitor = Method(method), logging_monitor()

    def pin(chainage: float | None, label: str) -> float | None:
        return pin_at(chainage, profile.profile, method.is_continuous, label, monitor)

    problem = Problem(
        profile.profile,
        brief.checked(),
        powerhouse=pin(powerhouse, PinSettings.powerhouse.label),
        intake=pin(intake, PinSettings.intake.label),
    )
    options = SearchOptions(genetic=GeneticOptions(seed=seed))
    solution = find_layout(problem, method, options, monitor)
    return Design(solution, profile.crs, profile.notes + monitor.notes)


def _with_geometry(frame: Any) -> GeoDataFrame:
    """A table that is not on the map gets an empty geometry in each row."""
    if isinstance(frame, GeoDataFrame):
        return frame
    return GeoDataFrame(frame, geometry=GeoSeries([None] * len(frame)))
