"""A draft that has been sized, priced and checked."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....i18n import tr
from ....monitor import Monitor
from ....report.scheme.section import grade_line, pipe_lengths
from ....scheme.appraisal import Appraisal
from ....scheme.checker.verdict import Breach, RuleCheck
from ....scheme.model.marks import span_chainages
from ....scheme.model.scheme import Part, Role, Scheme
from ..scheme_results import scheme_results
from ..storage.reading import StoredScheme
from .views import Handle, PartLine, stretch


@dataclass(frozen=True, eq=False)
class DraftOutcome:
    """In SI units. `scheme` has the cost, power, flow, gross_head, net_head and machines."""

    appraisal: Appraisal
    stored: StoredScheme

    @property
    def scheme(self) -> Scheme:
        return self.appraisal.scheme

    @property
    def currency(self) -> str:
        return self.scheme.brief.prices.currency

    @property
    def pipes(self) -> list[tuple[Part, str, float, float, float]]:
        """Each length of one kind: its part, its pipe's name, its two chainages and its length."""
        return pipe_lengths(self.scheme)

    @property
    def grade_line(self) -> tuple[Array, Array]:
        """Its chainages and levels, along the penstock."""
        return grade_line(self.scheme)

    @cached_property
    def stretches(self) -> tuple[PartLine, ...]:
        """As they are built, with the tailrace."""
        scheme, found = self.scheme, []
        along = span_chainages(scheme.spans)
        for part, group in groupby(enumerate(scheme.spans), lambda pair: pair[1].part):
            numbers, spans = zip(*group)
            places = np.array([spans[0].start, *(span.end for span in spans)])
            levels = np.array([spans[0].start_level, *(span.end_level for span in spans)])
            found.append(
                stretch(scheme.site, part, places, along[numbers[0] : numbers[-1] + 2], levels)
            )
        return tuple(found)

    def as_built(self, handle: Handle) -> Handle:
        """A handle of its draft. The sizing may have given the headrace another gradient."""
        if handle.role == Role.FOREBAY:
            return replace(handle, level=self.scheme.structure(Role.FOREBAY).level)
        if not handle.is_on_headrace:
            return handle
        on = next(one for one in self.stretches if one.chainages[-1] >= handle.chainage)
        return replace(handle, level=float(np.interp(handle.chainage, on.chainages, on.levels)))

    @property
    def broken(self) -> list[RuleCheck]:
        """The worst value of each rule that is broken."""
        return [check for check in self.appraisal.verdict.checks if not check.passes]

    @property
    def breaches(self) -> tuple[Breach, ...]:
        """Each stretch that breaks a rule, from the chainage `start` to `end`."""
        return self.appraisal.verdict.breaches

    def on_map(self, breach: Breach) -> Array:
        """The x and y of each of its vertices."""
        return self.scheme.site.to_map(breach.places)

    def save(self, path: Path) -> None:
        """As a scheme file. An earlier file is replaced only when the new one is whole."""
        stored, scratch = self.stored, path.with_name(f"~{path.name}")
        results = scheme_results(self.appraisal, stored.settings, stored.crs, "SCHEME", Monitor())
        try:
            results.files["SCHEME"](scratch)
            scratch.replace(path)
        except OSError as error:
            raise InputError(
                tr(
                    "{path} could not be saved ({error}). Close any program that has it open, or "
                    "choose another name or folder.",
                    path=path,
                    error=error.strerror,
                )
            ) from error
        finally:
            if scratch.is_file():
                scratch.unlink()
