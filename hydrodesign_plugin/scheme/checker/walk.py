"""A scheme's waterway measured at close points, straight from the DEM and the river's line."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, cumulative
from ...monitor import Monitor
from ...terrain.lines import project_all
from ..model.dem_site import DemSite
from ..model.scheme import Part, Scheme, SchemeSpan
from ..model.site import LEAST_SLOPE_BASE, Site

_STEP = 0.25  # m


@dataclass(frozen=True)
class Walk:
    """A value for each point. A joint has two points, one on each of its spans."""

    span: Array  # its position in the scheme
    share: Array  # of the way along that span
    along: Array  # m on the map, from the intake
    places: Array
    levels: Array
    ground: Array
    parts: Array

    @classmethod
    def over(cls, scheme: Scheme) -> Walk:
        spans = scheme.spans
        shares = [_shares(span, scheme.site) for span in spans]
        index, share = (
            np.repeat(np.arange(len(spans)), list(map(len, shares))),
            np.concatenate(shares),
        )
        starts, ends = np.array([(span.start, span.end) for span in spans])[index].T
        first, last = np.array([(span.start_level, span.end_level) for span in spans])[index].T
        runs, places = np.array([span.run for span in spans]), starts + share * (ends - starts)
        return cls(
            span=index,
            share=share,
            along=cumulative(runs)[index] + share * runs[index],
            places=places,
            levels=first + share * (last - first),
            ground=ground_at(scheme.site, places),
            parts=np.array([span.part.value for span in spans])[index],
        )

    def on(self, *parts: Part) -> Array:
        return np.isin(self.parts, [part.value for part in parts])

    def length(self, where: Array) -> float:
        """On the map, between the points that are both in the mask."""
        return float(np.diff(self.along)[where[:-1] & where[1:]].sum())


def _shares(span: SchemeSpan, site: Site) -> Array:
    """Even steps, and each kink of the ground, at a row or a column of cell centres."""
    shares = [np.linspace(0, 1, int(span.run / _STEP) + 2)]
    if isinstance(site, DemSite):
        ends = site.grid.frame.to_cell(site.to_map(np.array([span.start, span.end])))
        for first, last in np.array(ends) - 0.5:
            centres = np.arange(np.floor(min(first, last)) + 1, max(first, last))
            shares.append((centres - first) / (last - first) if len(centres) else centres)
    return np.sort(np.concatenate(shares))


def ground_at(site: Site, places: Array) -> Array:
    if not isinstance(site, DemSite):
        return site.river.ground(places.real)
    points = site.to_map(places)
    return np.where(site.grid.frame.covers(points), site.grid.sample(points), np.nan)


def river_beside(site: Site, places: Array) -> Array:
    """The level of the nearest place on the river."""
    if not isinstance(site, DemSite):
        return ground_at(site, places)
    return river_and_distance(site, places)[0]


def river_and_distance(site: DemSite, places: Array) -> tuple[Array, Array]:
    """The level of the nearest place on the river, and the metres to it."""
    line = site.line[:, :2]
    chainage = site.metric.chainage(line)
    nearest, distance = project_all(line, chainage, site.to_map(places), site.metric, Monitor())
    return np.interp(nearest, chainage, site.line[:, 2]), distance


def hillside_at(site: DemSite, places: Array) -> Array:
    """Its angle in rad, across one cell or 4 m if that is more."""
    half = max(site.cell_size, LEAST_SLOPE_BASE) / 2
    east, north = (
        ground_at(site, places + step) - ground_at(site, places - step)
        for step in (half, 1j * half)
    )
    return np.arctan(np.nan_to_num(np.hypot(east, north)) / (2 * half))
