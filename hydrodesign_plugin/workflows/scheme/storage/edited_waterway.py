"""The spans of a waterway layer, in a scheme file or in a copy, after any edits by hand."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....arrays import Array
from ....monitor import Monitor
from ....scheme.model.dem_site import DemSite
from ....scheme.model.scheme import Part
from ....scheme.model.site import Site
from ...rivers.torn_spans import NumberedSpan, rejoined, run_of
from ...stored_rows import StoredRow

DrawnSpans = list[tuple[Array, str]]  # the x, y and z of each vertex, and the word of its part

WIDEST_GAP = 25.0  # m that is bridged between two spans
_SAME_PLACE = 0.001  # m


def waterway_spans(rows: Sequence[StoredRow], site: Site, monitor: Monitor) -> DrawnSpans:
    """The parts of the rows are in the CRS of the site."""
    spans, words = [], []
    for row in rows:
        number, run = row.number("span"), run_of(row.number("length_m"), row.number("fall_m"))
        is_tailrace = row.text("part").strip().lower() == Part.TAILRACE.value
        for vertices in row.parts:
            own = vertices if np.isnan(number) else _without_survey_points(vertices, site)
            spans.append(NumberedSpan(own, number, run, is_redrawn=is_tailrace))
            words.append(row.text("part"))

    def measure(starts: Array, ends: Array) -> Array:
        first, last = (
            site.from_map(points.reshape(-1, 2)).reshape(points.shape[:-1])
            for points in (starts, ends)
        )
        return np.abs(last - first)

    return list(zip(rejoined(spans, measure, WIDEST_GAP, monitor), words))


def _without_survey_points(vertices: Array, site: Site) -> Array:
    """A span on a profile is drawn through them, but they are no bends of its own."""
    if isinstance(site, DemSite) or site.river.plan is None or len(vertices) < 3:
        return vertices
    away = site.metric.distance(vertices[1:-1, None, :2], site.river.plan).min(axis=1)
    return vertices[np.concatenate([[True], away > _SAME_PLACE, [True]])]
