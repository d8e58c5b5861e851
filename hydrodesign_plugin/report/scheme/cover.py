"""The earth over plastic pipe, and where it must be mounded."""

from __future__ import annotations

import numpy as np

from ...arrays import runs
from ...i18n import tr
from ...scheme.checker.walk import Walk
from ...scheme.model.scheme import Scheme
from ...scheme.parts.pipework import COVER, is_plastic
from ..page import Block, Listing

_LOWEST_MOUND = 0.1  # m; a lower one is only the trench's own spoil
_SHORTEST_GAP = 10.0  # m between two mounds that are listed apart


def pipe_cover(scheme: Scheme) -> list[Block]:
    walk, pipes = Walk.over(scheme), (span.pipe for span in scheme.spans)
    radii = np.array([pipe.outside / 2 if pipe and is_plastic(pipe) else np.nan for pipe in pipes])
    cover = np.maximum(walk.ground - walk.levels - radii[walk.span], 0)
    if np.isnan(cover).all():
        return []
    needed = tr(
        "Plastic pipe needs {cover:g} m of earth over its top, against sun, rocks and animals. "
        "Its trench gives from {least:.1f} to {most:.1f} m.",
        cover=COVER,
        least=np.nanmin(cover),
        most=np.nanmax(cover),
    )
    is_shallow = cover < COVER - _LOWEST_MOUND
    if not is_shallow.any():
        return [needed]
    mounds: list[tuple[float, float, float]] = []
    for start, stop in runs(is_shallow):
        first, least = walk.along[start], cover[start:stop].min()
        if mounds and first - mounds[-1][1] < _SHORTEST_GAP:
            first, _, before = mounds.pop()
            least = min(least, before)
        mounds.append((first, walk.along[stop - 1], least))
    advice = tr(
        "On {length:,.0f} m, within the stretches below, mound earth and stone over the pipe to "
        "make up that cover. The bill includes it.",
        length=walk.length(is_shallow),
    )
    columns = [
        (tr("From (m)"), ",.0f"),
        (tr("To (m)"), ",.0f"),
        (tr("Least cover without a mound (m)"), ".1f"),
    ]
    return [f"{needed} {advice}", Listing(columns, mounds)]
