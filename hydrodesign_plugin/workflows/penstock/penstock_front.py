"""The least cost of every power that a reach can give."""

from __future__ import annotations

from functools import partial

import numpy as np

from ... import si
from ...i18n import tr
from ...monitor import Monitor
from ...penstock.genetic.nsga import FRONT_OPTIONS
from ...penstock.model.problem import Problem
from ...penstock.model.warnings import add_layout_warnings
from ...penstock.studies.front import Front, FrontMethod, find_front
from ...report.penstock.alternatives import front_report
from ..core.cases import outputs_by_case
from ..core.crs import Crs
from ..core.outputs import REPORT, Field, FigureOutput, LayerOutput
from ..core.results import Layer, Results
from ..core.study import Study
from ..core.values import Choice, optional_number, optional_whole_number, options_of, whole_number
from ..rivers.profiles import ProblemSettings, for_each_problem, read_basin
from ..rivers.runoff import Basin
from .brief import read_least_cost
from .brief_settings import power_needed
from .layout_outputs import END_FIELDS, LAYOUT_FIGURES, LAYOUT_LAYERS, SUMMARY_FIELDS
from .layout_results import end_columns, layout_figures, layout_layers, summary_columns
from .on_the_map import backdrop_of
from .search_settings import (
    EXACT_ANYWHERE,
    EXACT_ON_POINTS,
    GeneticSettings,
    exact_options,
    generation_count,
    genetic_options,
    population_size,
    tournament_size,
)

_ROUNDING = 1e-6  # share by which a point may fall short of the power that was typed


class PenstockFrontSettings(ProblemSettings, GeneticSettings):
    min_power = power_needed(tr("Where the front begins. Empty: near zero."))
    method = Choice(
        tr("Method"),
        tr("NSGA-II is the genetic algorithm of Tapia's paper, and needs the package DEAP."),
        options_of(
            {
                FrontMethod.EXACT: EXACT_ANYWHERE,
                FrontMethod.DISCRETE_NSGA: tr("NSGA-II, nodes on profile points"),
                FrontMethod.CONTINUOUS_NSGA: tr("NSGA-II, nodes anywhere"),
                FrontMethod.EXACT_ON_POINTS: EXACT_ON_POINTS,
            }
        ),
    )
    pick_point = optional_whole_number(
        tr("Point to lay out"), tr("Its number in the table of the front."), minimum=1
    )
    pick_power = optional_number(
        tr("Or the power to lay out (kW)"),
        tr("The cheapest point with at least this power."),
        unit=si.KW,
    )
    levels = whole_number(
        tr("Points of an exact front"),
        tr("The number of powers that it is solved at."),
        40,
        minimum=2,
        maximum=2000,
    )
    population = population_size(FRONT_OPTIONS.population)
    generations = generation_count(FRONT_OPTIONS.generations)
    tournament = tournament_size(FRONT_OPTIONS.tournament)


def penstock_front(settings: PenstockFrontSettings, monitor: Monitor) -> Results:
    declared = PenstockFrontSettings
    if settings.is_given(declared.pick_point) and settings.is_given(declared.pick_power):
        raise PenstockFrontSettings.pick_point.error(
            tr("is given together with a power. Clear one.")
        )
    basin, is_continuous = read_basin(settings, monitor), settings.method.is_continuous
    return for_each_problem(
        settings,
        read_least_cost,
        basin,
        is_continuous,
        not settings.has_pins(),
        partial(_one_front, basin),
        monitor,
    )


def _one_front(
    basin: Basin | None,
    problem: Problem,
    crs: Crs,
    settings: PenstockFrontSettings,
    monitor: Monitor,
) -> Results:
    method = settings.method
    options = genetic_options(settings) if method.is_genetic else exact_options(settings)
    front = find_front(problem, method, options, settings.levels, monitor.part(0.02, 0.95))
    picked = _picked_index(settings, front)
    profile, layout = front.problem.profile, front.layouts[picked]
    add_layout_warnings(profile, layout, monitor)
    return Results(
        layers={"OUTPUT": _front_layer(front), **layout_layers(profile, layout, crs)},
        figures={
            "MARGINAL_COST": None if front.marginal_cost is None else front.marginal_cost * si.KW,
            "CEILING": front.ceiling / si.KW,
            **layout_figures(profile, layout),
        },
        report=lambda: front_report(front, picked, backdrop_of(profile, crs, basin)),
        detail=front,
    )


def _picked_index(settings: PenstockFrontSettings, front: Front) -> int:
    """Of the layout to show in full: the cheapest, unless the user picks another."""
    if settings.pick_power is None:
        index = (settings.pick_point or 1) - 1
        error = PenstockFrontSettings.pick_point.error
    else:
        index = int(np.searchsorted(front.power, settings.pick_power * (1 - _ROUNDING)))
        error = PenstockFrontSettings.pick_power.error
    if index >= len(front.layouts):
        raise error(
            tr(
                "is past the front, which ends at point {count}, {power:,.2f} kW.",
                count=len(front.layouts),
                power=front.power[-1] / si.KW,
            )
        )
    return index


def _front_layer(front: Front) -> Layer:
    extra_cost, extra_kw = np.diff(front.cost), np.diff(front.power) / si.KW
    return Layer(
        {
            "point": range(1, len(front.layouts) + 1),
            **summary_columns(front.layouts),
            **end_columns(front.layouts),
            "marginal_per_kw": [None, *(extra_cost / extra_kw)],
        }
    )


STUDY = Study(
    id="penstockfront",
    title=tr("Cost–power front"),
    help=(
        tr("Finds the least cost of every power that a reach can give."),
        tr("It shows what one more kilowatt costs, and the ceiling that no pipe can pass."),
        tr(
            "The layers show the cheapest point. To get another, run it again with the same "
            "settings and that point's number, or a power."
        ),
    ),
    settings=PenstockFrontSettings,
    outputs=outputs_by_case(
        LayerOutput(
            "OUTPUT",
            tr("Front"),
            tr("A row for each point, with its cost, power and layout."),
            {
                "point": Field(int, "Its number, from 1 for the cheapest."),
                **SUMMARY_FIELDS,
                **END_FIELDS,
                "marginal_per_kw": Field(float, "The cost of each kW more than the point before."),
            },
        ),
        *LAYOUT_LAYERS,
        REPORT,
        FigureOutput("MARGINAL_COST", tr("Marginal cost per kW")),
        FigureOutput("CEILING", tr("Ceiling of the reach (kW)")),
        *LAYOUT_FIGURES,
    ),
    workflow=penstock_front,
)
