"""The settings of the search itself."""

from __future__ import annotations

from dataclasses import replace

from ...i18n import tr
from ...penstock.genetic.toolkit import GeneticOptions
from ...penstock.studies.solve import SearchOptions
from ..core.settings import Settings
from ..core.values import Choice, Number, Option, number, optional_number, whole_number

EXACT_ANYWHERE = tr("Exact, nodes anywhere")
EXACT_ON_POINTS = tr("Exact, nodes on profile points")


class SearchSettings(Settings):
    ground: Choice[bool | None] = Choice(  # whether it is curved
        tr("Ground between profile points"),
        tr(
            "By default it is a smooth curve when nodes may stand anywhere, and straight when "
            "they stand on the points, as in Tapia's paper."
        ),
        [
            Option("auto", tr("As the method implies"), None),
            Option("curved", tr("Smooth curve (PCHIP)"), True),
            Option("straight", tr("Straight"), False),
        ],
    )
    grid_spacing = optional_number(
        tr("Search grid (m)"),
        tr("For nodes anywhere. Empty: a round spacing that gives up to 4000 nodes."),
        positive=True,
    )


def population_size(default: int) -> Number[int]:
    help_text = tr("Of the genetic algorithm: μ parents, and as many children.")
    return whole_number(tr("Population"), help_text, default, minimum=4, maximum=5000)


def generation_count(default: int) -> Number[int]:
    help_text = tr("More take longer, and may find better layouts.")
    return whole_number(tr("Generations"), help_text, default, minimum=1, maximum=100_000)


def tournament_size(default: int) -> Number[int]:
    help_text = tr("Larger tournaments converge sooner and explore less.")
    return whole_number(tr("Tournament size"), help_text, default, minimum=1, maximum=20)


class GeneticSettings(SearchSettings):
    seed = whole_number(
        tr("Random seed"), tr("The same seed gives the same answer."), GeneticOptions.seed
    )
    population = population_size(GeneticOptions.population)
    generations = generation_count(GeneticOptions.generations)
    crossover = number(
        tr("Chance of crossover"),
        tr("The other children are mutants."),
        GeneticOptions.crossover,
        maximum=1,
    )
    mutation_step = number(
        tr("Largest mutation step"),
        tr("σ of a node's move, as a share of the layout's length."),
        GeneticOptions.step,
        maximum=1,
    )
    node_removal = number(
        tr("Chance of removing a node"),
        tr("In a mutation. Adding one is a quarter as likely."),
        GeneticOptions.removal,
        maximum=0.8,
    )
    tournament = tournament_size(GeneticOptions.tournament)


def exact_options(settings: SearchSettings) -> SearchOptions:
    return SearchOptions(is_curved=settings.ground, grid_spacing=settings.grid_spacing)


def genetic_options(settings: GeneticSettings) -> SearchOptions:
    genetic = GeneticOptions(
        population=settings.population,
        generations=settings.generations,
        crossover=settings.crossover,
        tournament=settings.tournament,
        step=settings.mutation_step,
        removal=settings.node_removal,
        seed=settings.seed,
    )
    return replace(exact_options(settings), genetic=genetic)
