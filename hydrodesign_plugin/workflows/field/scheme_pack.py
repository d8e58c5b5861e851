"""Read and check a whole scheme for its field pack."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...i18n import tr
from ...libraries import MultiPolygon, transform_shape
from ...monitor import Monitor
from ...penstock.studies.stakeout import Stakes
from ...report.canvas import BLUE, INK
from ...report.scheme.map_styles import PART_COLOURS
from ...scheme.appraisal import Appraisal
from ...scheme.checker.walk import Walk
from ...scheme.model.dem_site import DemSite
from ...scheme.model.marks import span_chainages
from ...scheme.model.scheme import Scheme
from ...scheme.model.site import Site
from ..core.crs import Crs
from ..core.outputs import LayerOutput
from ..core.results import Layer, Raster
from ..scheme import scheme_outputs as outputs
from ..scheme.check_scheme import appraise_stored, cost_change
from ..scheme.new_ground import on_new_ground
from ..scheme.scheme_layers import layer_of, scheme_layers
from ..scheme.scheme_warnings import add_scheme_warnings
from ..scheme.storage import tables
from ..scheme.storage.reading import read_scheme_file
from ..terrain.dem import open_dem
from .pack_contents import Alignment, PackLayer
from .pack_settings import FieldPackSettings
from .placing import crs_for_staking, lonlat_of, relief_window, rivers_near
from .scheme_contents import SchemePack
from .scheme_stakes import STATION, SchemeStake, is_unbroken, scheme_stakes
from .stored_bill import check_scheme_bill

_Move = Callable[[Array], Array]  # takes points of the scheme's map to another, with any levels

_LAYERS = (
    outputs.STRUCTURES,
    outputs.SUPPORTS,
    outputs.WATERWAY,
    outputs.VIOLATIONS,
    outputs.LINES,
    outputs.QUANTITIES,
)
_EXCLUDED = replace(tables.EXCLUDED, label=tr("Excluded areas"))
_LINES = {"spillway": (tr("Spillway"), BLUE), "power_line": (tr("Power line"), INK)}


def scheme_pack(path: Path, settings: FieldPackSettings, monitor: Monitor) -> SchemePack:
    appraisal, own_crs = _appraise(path, settings, monitor)
    scheme, site = appraisal.scheme, appraisal.scheme.site
    details = scheme_stakes(scheme, settings.spacing)
    places = site.to_map(np.array([one.place for one in details]))
    has_map, has_banks = site.river.plan is not None, isinstance(site, DemSite)
    crs = crs_for_staking(own_crs, site.metric, places, settings.door, monitor)

    def move(points: Array) -> Array:
        rows = np.atleast_2d(points).copy()
        rows[:, :2] = own_crs.transform(rows[:, :2], crs, monitor)
        return rows.reshape(points.shape)

    def lonlat(points: Array) -> Array:
        if has_map:
            return lonlat_of(points[:, :2], crs, monitor)
        return np.full((len(points), 2), np.nan)

    stakes, layers = _stakes(details, move(places)), scheme_layers(appraisal, own_crs)
    rivers = [move(site.to_map(site.river_place(site.river.chainage)))] if has_banks else []
    if settings.river and not settings.dem and has_map:
        rivers += rivers_near(settings.river, stakes.points[:, :2], crs, monitor)
    if not has_banks:
        _warn_of_profile(has_map, monitor)
    walk = Walk.over(scheme)
    return SchemePack(
        name=appraisal.name,
        given_title=settings.title,
        project="",
        stakes=stakes,
        crs=crs,
        lonlat=lonlat(stakes.points),
        ground=np.column_stack([walk.along, walk.ground]),
        relief=_relief(site, places, own_crs),
        rivers=rivers,
        warnings=(),
        appraisal=appraisal,
        details=details,
        lines=[
            *_waterway_alignments(scheme, move, lonlat),
            *_other_alignments(layers[outputs.LINES.name], move, lonlat),
        ],
        own_layers=[
            *(_pack_layer(one, _moved(layers[one.name], move, crs)) for one in _LAYERS),
            _pack_layer(_EXCLUDED, _excluded_layer(site, move, crs)),
        ],
    )


def _appraise(path: Path, settings: FieldPackSettings, monitor: Monitor) -> tuple[Appraisal, Crs]:
    stored = now = read_scheme_file(path, settings.door, monitor)
    if settings.max_support is not None:
        stored.settings.max_support = settings.max_support
    if settings.max_excavation is not None:
        stored.settings.max_excavation = settings.max_excavation
    if settings.dem:
        dem = open_dem(settings.dem, settings, monitor)
        now = on_new_ground(stored, dem, settings.dem.crs, settings.river, monitor.part(0, 0.1))
    appraisal = appraise_stored(stored, now, stored.waterway, monitor.part(0.1, 0.2))
    if settings.quantities:
        check_scheme_bill(settings.quantities, (stored.cost, appraisal.scheme.cost), monitor)
    if change := cost_change(stored, appraisal):
        monitor.warn(
            tr(
                "The scheme was sized again, and differs from its file. {change} This pack has "
                "the new sizes and bill. Run Check a scheme to store them.",
                change=change,
            )
        )
    add_scheme_warnings(appraisal, monitor)
    return appraisal, now.crs


def _warn_of_profile(has_map: bool, monitor: Monitor) -> None:
    monitor.warn(
        tr(
            "The waterway follows the surveyed line. Its turns on the map are not in the bend "
            "angles or the bill, so measure them on site."
        )
    )
    if not has_map:
        monitor.warn(
            tr(
                "The profile has no map coordinates, so there is no map, and the plan, GPX and "
                "KMZ are empty. Tape the chainages along the surveyed line."
            )
        )


def _stakes(details: list[SchemeStake], places: Array) -> Stakes:
    return Stakes(
        names=[one.name for one in details],
        is_node=np.array([one.role != STATION for one in details]),
        chainage=np.array([one.chainage for one in details]),
        points=np.column_stack([places, [one.level for one in details]]),
        horizontal=np.array([one.horizontal for one in details]),
        vertical=np.array([one.vertical for one in details]),
    )


def _relief(site: Site, places: Array, crs: Crs) -> Raster | None:
    if not isinstance(site, DemSite):
        return None
    frame = site.grid.frame
    window = relief_window(frame, places)
    return Raster(window.cut_from(site.grid.elevation), frame.clipped(window).transform, crs)


def _waterway_alignments(scheme: Scheme, move: _Move, lonlat: _Move) -> Iterator[Alignment]:
    spans, vertices = scheme.spans, list[Array]()
    for span, after, start in zip(spans, [*spans[1:], None], span_chainages(spans)):
        x, y, share = scheme.site.line_on_map(span.start, span.end).T
        line = np.column_stack(
            [x, y, span.start_level - share * span.fall, start + share * span.run]
        )
        vertices.extend(line[1:] if vertices else line)
        if after is None or not is_unbroken(span, after):
            whole, part, vertices = move(np.array(vertices)), span.part, []
            colour = PART_COLOURS[part]
            yield Alignment(part.name, part.label, colour, whole[:, :3], lonlat(whole), whole[:, 3])


def _other_alignments(lines: Layer, move: _Move, lonlat: _Move) -> Iterator[Alignment]:
    for kind, shape in zip(lines.columns["kind"], _shapes(lines, move)):
        yield Alignment(kind.upper(), *_LINES[kind], shape, lonlat(shape))


def _shapes(layer: Layer, move: _Move) -> list[Array]:
    return [] if layer.shapes is None else [move(np.asarray(shape)) for shape in layer.shapes]


def _moved(layer: Layer, move: _Move, crs: Crs) -> Layer:
    return layer if layer.shapes is None else replace(layer, shapes=_shapes(layer, move), crs=crs)


def _excluded_layer(site: Site, move: _Move, crs: Crs) -> Layer:
    if (area := site.exclusions.area) is None:
        return layer_of(tables.EXCLUDED, [], crs)
    area = transform_shape(lambda x, y: move(np.column_stack([x, y])).T, area)
    shape = MultiPolygon(list(getattr(area, "geoms", [area]))).wkb
    return layer_of(tables.EXCLUDED, [{"shape": shape}], crs)


def _pack_layer(output: LayerOutput, layer: Layer) -> PackLayer:
    def type_of(field: str) -> type:
        return output.fields[field].type

    return PackLayer(output.name.lower(), output.label, layer, output.geometry, type_of)
