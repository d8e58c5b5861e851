"""A route from a line that the user drew, edited or stored."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...i18n import tr
from ...monitor import Monitor
from ..model.brief import SchemeBrief
from ..model.dem_site import DemSite
from ..model.sampling import SpanSamples
from ..model.scheme import Part, Scheme, SchemeRoute
from ..model.site import CHANNEL_HALF_WIDTH, Site
from ..parts.intake import INTAKE_LOSS
from ..parts.pipework import COVER, is_plastic, usual_height
from .best_sizes import Sized, size_route
from .menu import SizingMenu
from .route_ground import divide_headrace
from .waterway import without_straight_joints

_FARTHEST_INTAKE, _FARTHEST_INTAKE_CELLS = 30.0, 3  # m, or cells if that is more, from the river
_SAME_PLACE = 0.01  # m
_HEADRACE_GRADIENTS = (0.0, 0.01)  # between which a drawn line may be a headrace
_AS_BAD = 0.5  # of two shortfalls that are this close, the cheaper scheme is taken
_MOST_FOREBAYS = 3
_HEIGHTS, _MARGIN, _MOUTH_DEPTH = 9, 0.95, 0.6  # levels tried at a bend; of each limit; m
_BREACH_PRICE = 100.0  # a metre beyond a limit counts as so many away from the usual depth


@dataclass(frozen=True)
class DrawnLine:
    """From the intake to the powerhouse, or on to the outfall."""

    places: Array
    heights: Array  # of each place above the ground; NaN where the sizing is to choose
    parts: list[Part] | None  # of each span, if the line says
    bore: float = 0.0  # m, of the penstock that it had, if any


def size_drawn(site: Site, brief: SchemeBrief, drawn: DrawnLine, monitor: Monitor) -> Scheme:
    """The cheapest sizes that keep the rules on this line, or else those that come nearest."""
    bore = drawn.bore
    drawn = _from_the_river(site, _without_tailrace(site, brief, drawn), monitor)
    if (
        np.isnan(site.ground(SpanSamples.along(drawn.places, site.sample_step).places)).any()
        or np.isnan(site.ground(drawn.places)).any()
    ):
        raise InputError(
            tr("The route leaves the ground that is known. Give a DEM that covers all of it.")
        )
    if not isinstance(site, DemSite) and (np.diff(drawn.places.real) > 0).any():
        raise InputError(
            tr("The route turns back along the scheme's profile. Draw it in one direction.")
        )
    menu = SizingMenu(brief)

    def sized(line: Array, is_canal: Array, wanted_height: float) -> Sized | None:
        monitor.progress(0.5)
        start = len(drawn.places) - 1 - int(np.argmax(drawn.places[::-1] == line[-1]))
        penstock = _penstock(
            site, brief, drawn.places[start:], drawn.heights[start:], wanted_height
        )
        return size_route(site, menu, SchemeRoute(line, is_canal, *penstock), bore=bore)

    best = _best_of(sized(*headrace, -COVER) for headrace in _headraces(site, brief, drawn))
    route, pipe = best.scheme.route, best.scheme.spans_of(Part.PENSTOCK)[0].pipe
    if pipe and not is_plastic(pipe):  # it stands above the ground, where the bends are free
        best = _best_of([best, sized(route.headrace, route.is_canal, usual_height(pipe))])
    return best.scheme


def _best_of(found: Iterable[Sized | None]) -> Sized:
    return min(
        filter(None, found), key=lambda one: (math.ceil(one.shortfall / _AS_BAD), one.scheme.cost)
    )


def _without_tailrace(site: Site, brief: SchemeBrief, drawn: DrawnLine) -> DrawnLine:
    """A line with no parts has one if its last place is in the river, and the one before is not."""
    count = len(drawn.places)
    if drawn.parts:
        if Part.PENSTOCK not in drawn.parts:
            raise InputError(tr("The route has no span whose part is 'penstock'. Add one."))
        count = len(drawn.parts) + 1 - drawn.parts[::-1].index(Part.PENSTOCK)
    elif isinstance(site, DemSite) and count > 2:
        before, last = site.nearest_river(drawn.places[-2:])[1]
        is_near = abs(drawn.places[-1] - drawn.places[-2]) < 2 * before + CHANNEL_HALF_WIDTH
        count -= bool(last < CHANNEL_HALF_WIDTH < before < _FARTHEST_INTAKE and is_near)
    return DrawnLine(
        drawn.places[:count], drawn.heights[:count], drawn.parts and drawn.parts[: count - 1]
    )


def _from_the_river(site: Site, drawn: DrawnLine, monitor: Monitor) -> DrawnLine:
    (chainage,), (distance,) = site.nearest_river(drawn.places[:1])
    if distance > max(_FARTHEST_INTAKE, _FARTHEST_INTAKE_CELLS * (site.cell_size or 0)):
        raise InputError(
            tr(
                "The route starts {distance:,.0f} m from the scheme's river. Draw it from the "
                "intake, on the river, and check its CRS.",
                distance=distance,
            )
        )
    if distance < _SAME_PLACE:
        return drawn
    monitor.info(tr("The intake was moved {distance:.1f} m on to the river.", distance=distance))
    places = np.append(site.river_place(chainage), drawn.places[1:])
    first = int(len(places) > 2 and abs(places[1] - places[0]) < _SAME_PLACE)  # moved on to a bend
    return DrawnLine(places[first:], drawn.heights[first:], drawn.parts and drawn.parts[first:])


def _headraces(site: Site, brief: SchemeBrief, drawn: DrawnLine) -> list[tuple[Array, Array]]:
    """Each that the line may mean: its places, and which of its spans are canal."""
    if drawn.parts:
        count = drawn.parts.index(Part.PENSTOCK)
        return [
            (
                drawn.places[: count + 1],
                np.array([part == Part.CANAL for part in drawn.parts[:count]], bool),
            )
        ]
    rules, places = brief.rules, drawn.places[:-1]
    water = site.river_level(site.nearest_river(places[:1])[0][0]) + rules.weir_height - INTAKE_LOSS
    above = site.ground(places) - water
    fall = np.outer(_HEADRACE_GRADIENTS, np.append(0, np.cumsum(np.abs(np.diff(places)))))
    # A place more than this far from the water's level surely belongs to the penstock.
    is_level = (above + fall[0] <= 2 * rules.max_excavation) & (
        above + fall[1] >= -rules.max_support
    )
    found = [(places[:1], np.zeros(0, bool))]
    for last in np.flatnonzero(np.logical_and.accumulate(is_level[1:]))[-_MOST_FOREBAYS:] + 1:
        found += [
            divide_headrace(places[: last + 1], site, brief),
            (places[: last + 1], np.zeros(last, bool)),
        ]
    return found


def _penstock(
    site: Site, brief: SchemeBrief, places: Array, heights: Array, wanted: float
) -> tuple[Array, Array]:
    """Its places and the levels of its bends, without the joints where it does not bend."""
    ground = site.ground(places)
    heights = np.array([np.nan_to_num(heights[0], nan=-_MOUTH_DEPTH), *heights[1:-1], 0.0])
    if np.isnan(heights).any():
        heights = _fitted(site, brief, places, ground, heights, wanted)
    return without_straight_joints(places, ground + heights)


def _fitted(
    site: Site, brief: SchemeBrief, places: Array, ground: Array, heights: Array, wanted: float
) -> Array:
    """The missing heights that break the limits least, and then are nearest to `wanted`."""
    low, high = -_MARGIN * brief.rules.max_excavation, _MARGIN * brief.rules.max_support
    options = np.where(
        np.isnan(heights)[:, None], np.linspace(low, high, _HEIGHTS), heights[:, None]
    )
    samples = SpanSamples.along(places, site.sample_step)
    bulge = samples.between(ground[:-1], ground[1:]) - site.ground(samples.places)
    starts, ends = options[:-1].T[:, samples.span], options[1:].T[:, samples.span]
    height = bulge + starts[:, None] * (1 - samples.share) + ends * samples.share
    breach = np.maximum(height - high, 0) + np.maximum(low - height, 0)
    cost = samples.total(_BREACH_PRICE * breach + np.abs(height - wanted))
    best, came_from = np.zeros(_HEIGHTS), []
    for span in range(len(places) - 1):
        totals = best[:, None] + cost[:, :, span]
        best = totals.min(axis=0)
        came_from.append(totals.argmin(axis=0))
    chosen = [int(best.argmin())]
    for before in reversed(came_from):
        chosen.append(before[chosen[-1]])
    return options[np.arange(len(places)), chosen[::-1]]
