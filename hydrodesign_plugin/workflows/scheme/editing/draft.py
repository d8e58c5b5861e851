"""A scheme whose points can be dragged. It never changes: each edit gives a new draft."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ....arrays import Array
from ....monitor import Monitor
from ....scheme.model.scheme import Role
from ....scheme.moves import dragging
from ....scheme.moves.loose_route import LooseRoute, nearest_along
from ..check_scheme import appraise_line, appraise_stored
from ..flow_input import RiverFlowInput
from ..storage.reading import StoredScheme, read_scheme_file
from ..storage.stored_settings import settings_of, typed_values
from ..terms import TermsSettings, read_scheme_brief
from .outcome import DraftOutcome
from .views import Ground, Handle, PartLine, ground_under, handles_of, stretches_of

_RIVER_FLOW = RiverFlowInput.river_flow


@dataclass(frozen=True, eq=False)
class Draft:
    """Points are x and y in `crs`. Chainages are metres on the map, from the intake.

    A handle belongs to the draft that gave it. So during a drag, make each move from the draft on
    which the drag began. A move goes as far as it can, and one that cannot be made gives that
    same draft.
    """

    stored: StoredScheme
    line: LooseRoute

    @classmethod
    def open(cls, path: Path, monitor: Monitor) -> Draft:
        stored = read_scheme_file(path, None, monitor)
        scheme = appraise_stored(stored, stored, stored.waterway, monitor).scheme
        return cls(stored, LooseRoute.of(scheme))

    @property
    def crs(self) -> str:
        """As WKT; empty if the scheme has none."""
        return self.stored.crs.wkt

    @property
    def has_map(self) -> bool:
        """False for a profile with no map coordinates, which is edited only in its section."""
        return self.stored.site.river.plan is not None

    @property
    def river(self) -> Array:
        """The points of the line on which the intake slides."""
        site = self.stored.site
        return site.to_map(site.river_place(site.river.chainage))

    @property
    def settings(self) -> dict[str, Any]:
        """By the names and in the units of Design a scheme, such as MIN_POWER in kW.

        RIVER_FLOW is the dry-season flow.
        """
        flow = self.stored.supplies.regime.dry_flow / _RIVER_FLOW.unit
        return {**typed_values(self.stored.settings), _RIVER_FLOW.name: flow}

    @cached_property
    def handles(self) -> tuple[Handle, ...]:
        """From the intake down. A scheme with no headrace has no handle for its forebay."""
        return handles_of(self.line)

    @cached_property
    def stretches(self) -> tuple[PartLine, ...]:
        """The waterway from the intake to the powerhouse, for the map and the section."""
        return stretches_of(self.line)

    @cached_property
    def ground(self) -> Ground:
        return ground_under(self.line)

    def moved(self, handle: Handle, point: Sequence[float]) -> Draft:
        return self._along(dragging.moved(self.line, handle.number, self._place(point)))

    def moved_in_section(self, handle: Handle, chainage: float, level: float) -> Draft:
        return self._along(dragging.moved_in_section(self.line, handle.number, chainage, level))

    def with_bend(self, point: Sequence[float]) -> Draft:
        """The nearest span bends to pass through `point`."""
        place = self._place(point)
        line, bend = dragging.with_bend(self.line, nearest_along(self.line.places, place))
        return self if bend is None else self._along(dragging.moved(line, bend, place))

    def with_bend_in_section(self, chainage: float, level: float) -> Draft:
        line, bend = dragging.with_bend(self.line, chainage)
        if bend is None:
            return self
        return self._along(dragging.moved_in_section(line, bend, chainage, level))

    def without_bend(self, handle: Handle) -> Draft:
        if handle.role != Role.BEND:
            return self
        return self._along(dragging.without_bend(self.line, handle.number))

    def with_settings(self, values: Mapping[str, Any]) -> Draft:
        """The same route, with other values for some of `settings`. A bad one raises an error."""
        demands = TermsSettings.min_power.name, TermsSettings.households.name
        cleared = dict.fromkeys(demands if any(values.get(name) for name in demands) else ())
        settings = settings_of({**self.settings, **cleared, **values})
        settings.check(Monitor())
        supplies = self.stored.supplies
        if values.get(_RIVER_FLOW.name) not in (None, self.settings[_RIVER_FLOW.name]):
            flow, _ = _RIVER_FLOW.read(_RIVER_FLOW.given(settings.door), settings.door)
            supplies = replace(supplies, regime=supplies.regime.with_dry_flow(flow))
        return Draft(
            replace(self.stored, settings=settings, supplies=supplies),
            replace(self.line, brief=read_scheme_brief(settings, supplies)),
        )

    def appraise(self, monitor: Monitor) -> DraftOutcome:
        """It may run in any thread, and `monitor` cancels it."""
        return DraftOutcome(
            appraise_line(self.stored, self.line.drawn_line(), monitor), self.stored
        )

    def _place(self, point: Sequence[float]) -> complex:
        return complex(self.stored.site.from_map(np.array([point], float))[0])

    def _along(self, line: LooseRoute) -> Draft:
        return self if line is self.line else replace(self, line=line)
