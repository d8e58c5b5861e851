"""A layer of penstocks that a study wrote, after any edits by hand."""

from __future__ import annotations

import math
from dataclasses import replace

from ... import si
from ...monitor import Monitor
from ..core.features import FeatureSource
from ..stored_rows import StoredRow, layout_of
from .torn_spans import Measure, NumberedSpan, rejoined, run_of


def with_spans_joined(
    source: FeatureSource, measure: Measure, widest_gap: float, monitor: Monitor
) -> FeatureSource:
    """`measure` takes points in the layer's own CRS."""
    if "span" not in source.field_names:
        return source
    features = list(source.features(monitor))
    layouts: dict[tuple[str, ...], list[tuple[int, NumberedSpan]]] = {}
    for index, feature in enumerate(features):
        row = StoredRow(dict(zip(source.field_names, feature.cells)), feature.parts)
        rise = (row.number("to_m") - row.number("from_m")) * row.number("slope_pct") * si.PER_CENT
        run = run_of(row.number("straight_m", row.number("length_m")), rise)
        layouts.setdefault(layout_of(row), []).extend(
            (index, NumberedSpan(part, row.number("span"), run)) for part in row.parts
        )
    joined = [replace(feature, parts=[]) for feature in features]
    if len(layouts) > 1:
        widest_gap = math.inf  # one that stays torn fails alone, when its turn comes
    for layout in layouts.values():
        lines = rejoined([span for _, span in layout], measure, widest_gap, monitor)
        for (index, _), line in zip(layout, lines):
            joined[index].parts.append(line)
    return replace(source, read_features=lambda: iter(joined))
