"""The line of a scheme's waterway, from its file or from a layer that the user drew or edited."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...errors import InputError, SettingError
from ...i18n import tr
from ...monitor import Monitor
from ...scheme.model.scheme import Part
from ...scheme.sizing.drawn import DrawnLine
from ...terrain.lines import join_pieces, project
from ..core.crs import Crs
from ..core.features import FeatureSource
from ..stored_rows import StoredRow
from .storage.edited_waterway import WIDEST_GAP, DrawnSpans, waterway_spans
from .storage.reading import StoredScheme

_NOTABLE_GAP, _SAME_PLACE = 0.05, 0.01  # m
_MOST_VERTICES = 3000


def spans_in(source: FeatureSource, crs: Crs, monitor: Monitor) -> list[StoredRow]:
    names, rows = [name.lower() for name in source.field_names], []
    for feature in source.features(monitor):
        parts = [
            np.column_stack([source.moved_into(crs, part[:, :2], monitor), part[:, 2]])
            for part in feature.parts
        ]
        rows.append(StoredRow(dict(zip(names, feature.cells)), parts))
    if sum(len(part) for row in rows for part in row.parts) > _MOST_VERTICES:
        raise SettingError(
            source.label,
            tr(
                "has over {limit:,} vertices. Simplify it, as each is a bend.", limit=_MOST_VERTICES
            ),
        )
    return rows


def drawn_line(
    rows: list[StoredRow], stored: StoredScheme, now: StoredScheme, monitor: Monitor
) -> DrawnLine:
    """`rows` are in the CRS of `stored`, and the line is on the ground of `now`."""
    spans = waterway_spans(rows, stored.site, monitor)
    # The tailrace is drawn again, and its old start must not hold back a powerhouse that was moved.
    spans = [span for span in spans if span[1].strip().lower() != Part.TAILRACE.value] or spans
    line, gap = join_pieces([vertices for vertices, _ in spans], stored.site.metric, WIDEST_GAP)
    if gap > _NOTABLE_GAP:
        monitor.warn(tr("The route's spans were joined across gaps of up to {gap:.1f} m.", gap=gap))
    places = now.site.from_map(stored.crs.transform(line[:, :2], now.crs, monitor))
    is_apart = np.abs(np.diff(places, prepend=np.inf)) > _SAME_PLACE
    line, places = line[is_apart], places[is_apart]
    if len(places) < 2:
        raise InputError(tr("The route has no length. Draw it from the intake to the powerhouse."))
    upstream = now.site.nearest_river(places[[0, -1]])[0]
    if upstream[0] < upstream[1]:
        line, places = line[::-1], places[::-1]
    heights = _heights(line, places, spans, stored, now)
    return DrawnLine(places, heights, _parts(line, spans, stored, monitor), stored.bore)


def _heights(
    line: Array, places: Array, spans: DrawnSpans, stored: StoredScheme, now: StoredScheme
) -> Array:
    """A vertex that has not moved keeps its height. A new one keeps its level, if that fits."""
    levels, before = line[:, 2].copy(), stored.site.from_map(line[:, :2])
    for vertices, word in spans:  # a penstock starts lower than the headrace that it joins
        if word == Part.PENSTOCK.value:
            for vertex in vertices[[0, -1]]:
                levels[(line[:, :2] == vertex[:2]).all(axis=1)] = vertex[2]
    old = stored.site.from_map(stored.vertices)
    is_unmoved = (np.abs(before[:, None] - old).min(axis=1) < _SAME_PLACE) & (levels != 0)
    new, rules = levels - now.site.ground(places), stored.settings
    fits = (new <= rules.max_support) & (new >= -rules.max_excavation)
    return np.where(is_unmoved, levels - stored.site.ground(before), np.where(fits, new, np.nan))


def _parts(
    line: Array, spans: DrawnSpans, stored: StoredScheme, monitor: Monitor
) -> list[Part] | None:
    """Of each span of the joined line: that of the nearest drawn span that names one."""
    known, words = {part.value: part for part in Part}, {word.strip().lower() for _, word in spans}
    if unknown := sorted(words - {"", *known}):
        monitor.warn(
            tr(
                "These parts of the route are not known, and were ignored: {words}.",
                words=", ".join(unknown),
            )
        )
    named = [
        (vertices[:, :2], known[word.strip().lower()])
        for vertices, word in spans
        if word.strip().lower() in known
    ]
    if not named:
        return None
    by_ends = {
        frozenset(map(tuple, pair)): part
        for vertices, part in named
        for pair in zip(vertices.tolist(), vertices[1:].tolist())
    }

    def nearest(middle: Array) -> Part:
        distances = [
            project(vertices, np.arange(len(vertices)), middle, stored.site.metric)[1]
            for vertices, _ in named
        ]
        return named[int(np.argmin(distances))][1]

    plan = line[:, :2].tolist()
    return [
        by_ends.get(frozenset(map(tuple, pair))) or nearest(np.mean(pair, axis=0))
        for pair in zip(plan, plan[1:])
    ]
