"""A river's long profile from points surveyed along its bed."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...i18n import tr
from ...libraries import cKDTree
from ...monitor import Monitor
from ...tables.survey.reduced import PLAN_FIELD
from ...terrain.bed.finding import SurveyKind
from ...terrain.lines import join_pieces, points_along
from ...terrain.metric import GroundMetric
from ...terrain.rivers.river import River
from ...terrain.rivers.thalweg import check_thalweg_size, river_from_points
from ..core.cases import SeparateSettings, as_only_case, for_each_case, outputs_by_case
from ..core.features import FeatureSource
from ..core.inputs import PointInput, layer, optional_layer
from ..core.outputs import Geometry
from ..core.results import Results
from ..core.study import Study
from ..core.values import Choice, Text, optional_number, options_of
from ..rivers.lines import Line, lines_in
from ..table_settings import DecimalMarkSettings
from .dem import ZUnitSettings
from .river_outputs import RIVER_OUTPUTS, river_results
from .survey_labels import labels_of
from .survey_layers import FieldReading, read_shapes

_POOL_DEPTH, _NOTABLE_SHARE = 0.5, 0.01  # m, and of the drop; a smaller rise is let pass
_MAX_LINE_GAP = 5.0  # m between two pieces of the river's line
_STATIONS = 200  # along a line, that show which way it falls
_AS_NEAR, _FEWEST_POINTS = 1.0, 3  # m by which a point may be nearer to another river; of a river
_WIDEST_SITE = 8.0  # degrees across the middle half of the points


class SurveyProfileSettings(ZUnitSettings, DecimalMarkSettings, SeparateSettings):
    CASES = "RIVER"

    input = layer(
        tr("Survey points"), tr("3D points, or points with an elevation field."), Geometry.POINT
    )
    river = optional_layer(
        tr("River line"),
        tr(
            "Chainage is measured along it. Several rivers give a profile each, from the points "
            "nearest to it."
        ),
        Geometry.LINE,
    )
    spacing = optional_number(
        tr("Spacing of the points (m)"), tr("Empty: the surveyed points themselves.")
    )
    outlet = PointInput(
        tr("Downstream end"),
        tr("A point near it, for a reach too level to show which way it flows."),
    )
    max_offset = optional_number(
        tr("Greatest offset (m)"),
        tr(
            "Points farther from the line are left out. Empty: four times their spacing, and 10 m "
            "at least."
        ),
    )
    elevation_column = Text(
        tr("Elevation column"), tr("Empty: a field recognised by name, else the geometry.")
    )
    survey_kind = Choice(
        tr("Kind of survey"),
        tr(
            "Automatic goes by the points' codes, and else by how they lie. The others ignore "
            "codes."
        ),
        options_of(
            {
                SurveyKind.AUTO: tr("Automatic"),
                SurveyKind.THALWEG: tr("Every point is on the bed"),
                SurveyKind.SECTIONS: tr("Cross-sections"),
                SurveyKind.TRACK: tr("GPS track"),
                SurveyKind.TOPOGRAPHY: tr("Points over the valley"),
            }
        ),
    )


def survey_profile(settings: SurveyProfileSettings, monitor: Monitor) -> Results:
    source, crs = settings.input, settings.input.crs
    check_thalweg_size(source.count)  # before they are read
    if is_unplanned_book := PLAN_FIELD in source.field_names and not crs.is_known:
        monitor.warn(
            tr(
                "{source} comes from a book with no bearings, so it has no true plan. Its line is "
                "drawn straight, and shows none of the river's bends.",
                source=source.name,
            )
        )
    shapes = read_shapes(
        source,
        FieldReading(settings.elevation_column, settings.z_unit, settings.decimal_mark),
        monitor,
    )
    points = np.concatenate(shapes)
    _check_is_one_site(points, source)
    metric = crs.metric_of_points(points[:, :2], source.name, monitor)
    labels = labels_of(points, source, monitor)

    def along(line: Line | None, own: SurveyProfileSettings, log: Monitor) -> Results:
        course = join_pieces(line.pieces(log), metric, _MAX_LINE_GAP)[0] if line else None
        taken = np.arange(len(points))
        if line and len(rivers) > 1:
            taken = _nearest_to(line, points[:, :2], to_any_river, metric, log)
        river = river_from_points(
            points[taken],
            metric,
            line=course,
            outlet=own.outlet.in_crs(crs) if own.outlet else None,
            spacing=own.spacing,
            max_offset=own.max_offset,
            monitor=log.part(0.1, 0.9),
            labels=labels.of(taken),
            kind=own.survey_kind,
        )
        if is_unplanned_book:
            _warn_of_lost_sign(river, log)
        return river_results(river, crs, has_map=not is_unplanned_book)

    if not settings.river:
        return as_only_case(along(None, settings, monitor))
    ground = partial(_levels_near, points, metric)
    rivers = lines_in(settings.river, crs, metric, _MAX_LINE_GAP, ground, settings, monitor)
    to_any_river = np.full(len(points), np.inf)
    for line in rivers.values() if len(rivers) > 1 else ():
        to_any_river = np.fmin(to_any_river, line.distances(points[:, :2], metric, monitor))
    return for_each_case(rivers, along, settings, monitor, carries_fields=True)


def _levels_near(points: Array, metric: GroundMetric, line: Array) -> Array:
    """The level of the nearest point, at even steps along a line. Each point counts once."""
    along = metric.chainage(line)
    stations = points_along(line, along, np.linspace(0, along[-1], _STATIONS))
    tree = cKDTree(metric.local_metres(points[:, :2], line[0]))
    nearest = tree.query(metric.local_metres(stations, line[0]))[1]
    return points[list(dict.fromkeys(nearest.tolist())), 2]


def _nearest_to(
    line: Line, places: Array, to_any_river: Array, metric: GroundMetric, monitor: Monitor
) -> Array:
    """The indices of one river's points. Those at a confluence belong to both rivers."""
    taken = np.flatnonzero(line.distances(places, metric, monitor) <= to_any_river + _AS_NEAR)
    if len(taken) < _FEWEST_POINTS:
        raise InputError(
            tr("Too few of the survey's points lie along this river. Survey it, or leave it out.")
        )
    return taken


def _warn_of_lost_sign(river: River, monitor: Monitor) -> None:
    """In a book, one leg with the wrong sign moves every later station by twice its fall."""
    profile = river.profile
    rise = np.abs(np.nan_to_num(profile.elevation - river.raw_elevation))
    if rise.max() > max(_POOL_DEPTH, _NOTABLE_SHARE * np.ptp(profile.elevation)):
        monitor.warn(
            tr(
                "The book rises {rise:.2f} m against the river near chainage {chainage:,.0f} m. "
                "If a sign was lost there, the drop is wrong by twice that. Check the leg.",
                rise=rise.max(),
                chainage=profile.chainage[rise.argmax()],
            )
        )


def _check_is_one_site(points: Array, source: FeatureSource) -> None:
    spread = np.ptp(np.percentile(points[:, :2], [25, 75], axis=0), axis=0).max()
    if source.crs.is_geographic and spread > _WIDEST_SITE:
        raise InputError(
            tr(
                "{source} is said to be in degrees, but its points lie thousands of kilometres "
                "apart. If they are on a site grid, clear the layer's CRS, or give the table of "
                "points to Import survey.",
                source=source.name,
            )
        )


STUDY = Study(
    id="surveyprofile",
    title=tr("Survey profile"),
    help=(
        tr(
            "Makes a river profile from a survey in any order: points along the bed, "
            "cross-sections, bank and bed shots, or a GPS track walked one way or both."
        ),
        tr(
            "Codes such as TW, EJE or FUNDO mark the bed. Without them it is found from how the "
            "points lie. The log says what was recognised, and how many points were used."
        ),
        tr(
            "The points are put in order along the river, or projected on a line that you give. "
            "Give a line if the river doubles back closer than the points are apart. Between the "
            "points the bed is a PCHIP curve, which adds no hump or hollow."
        ),
    ),
    settings=SurveyProfileSettings,
    outputs=outputs_by_case(*RIVER_OUTPUTS),
    workflow=survey_profile,
)
