"""The search against brute force, and its parts on ground whose answer is known."""

import ast
import itertools
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from headless import ROOT
from hydrodesign.hydrodesign_plugin.hydraulics.pipes import Catalogue
from hydrodesign.hydrodesign_plugin.hydraulics.turbines import TurbineType
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.scheme.checker.rules import check_scheme_rules
from hydrodesign.hydrodesign_plugin.scheme.checker.verdict import Rule
from hydrodesign.hydrodesign_plugin.scheme.model.brief import HeadraceKind, SchemeBrief
from hydrodesign.hydrodesign_plugin.scheme.model.dem_site import DemSite
from hydrodesign.hydrodesign_plugin.scheme.model.profile_site import ProfileSite
from hydrodesign.hydrodesign_plugin.scheme.model.scheme import Part, Role, SchemeRoute
from hydrodesign.hydrodesign_plugin.scheme.parts.canal import LININGS
from hydrodesign.hydrodesign_plugin.scheme.search.atlas import Clearance
from hydrodesign.hydrodesign_plugin.scheme.search.cheapest import (
    SchemeOptions,
    cheapest_of_each_kind,
)
from hydrodesign.hydrodesign_plugin.scheme.search.contours import trace_contours
from hydrodesign.hydrodesign_plugin.scheme.search.ends import Pins, Spots
from hydrodesign.hydrodesign_plugin.scheme.search.guess import Guess
from hydrodesign.hydrodesign_plugin.scheme.search.intake_order import intakes_to_try
from hydrodesign.hydrodesign_plugin.scheme.search.prospect import lay_out
from hydrodesign.hydrodesign_plugin.scheme.search.spread import Spread
from hydrodesign.hydrodesign_plugin.scheme.sizing.assembly import Assembly
from hydrodesign.hydrodesign_plugin.scheme.sizing.best_sizes import size_route
from hydrodesign.hydrodesign_plugin.scheme.sizing.drawn import DrawnLine, size_drawn
from hydrodesign.hydrodesign_plugin.scheme.sizing.menu import Choices, SizingMenu
from hydrodesign.hydrodesign_plugin.scheme.sizing.route_ground import RouteGround
from hydrodesign.hydrodesign_plugin.scheme.sizing.waterway import convey
from hydrodesign.hydrodesign_plugin.shipped import CATALOGUES
from hydrodesign.hydrodesign_plugin.terrain.raster.grid import Frame, Grid
from hydrodesign.hydrodesign_plugin.terrain.rivers.profile import Profile
from hydrodesign.hydrodesign_plugin.workflows.core.tables import TableFile, TableSource
from hydrodesign.hydrodesign_plugin.workflows.penstock.brief import catalogue_in
from hydrodesign.hydrodesign_plugin.workflows.scheme.price_input import shipped_prices


@pytest.fixture(scope="module")
def brief():
    pipes = catalogue_in(TableSource("", TableFile(CATALOGUES / "hdpe.csv")), 0, Monitor()).pipes
    return SchemeBrief(9e3, 0.03, Catalogue("HDPE", pipes), shipped_prices())


def valley(fall, side=0.5, length=500):
    """It falls southwards along x = 150 m, with cells of 5 m."""
    y, x = np.mgrid[length:-1:-5, 0:301:5]
    grid = Grid(Frame(y.shape, (-2.5, 5, 0, length + 2.5, 0, -5)), fall(y) + side * np.abs(x - 150))
    along = np.arange(10.0, length - 9, 5)
    return DemSite(grid, np.column_stack([np.full(len(along), 150), along, fall(along)]))


def cheapest(site, brief):
    """With no help from the checker."""
    found = cheapest_of_each_kind(site, brief, SchemeOptions(), Monitor())
    return min(filter(None, found.values()), key=lambda scheme: scheme.cost), found


def straight(places, site):
    """A penstock from the intake, 1 m deep at its bends."""
    places = np.array(places, complex)
    return SchemeRoute(places[:1], np.zeros(0, bool), places, site.ground(places[1:-1]) - 1)


def test_the_checker_imports_nothing_of_the_search_or_the_sizing():
    folders = [ROOT / "hydrodesign_plugin/scheme" / name for name in ("checker", "model", "parts")]
    for path in (path for folder in folders for path in folder.iterdir() if path.suffix == ".py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        modules = [node.module or "" for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
        assert not {"search", "sizing"} & {part for name in modules for part in name.split(".")}, (
            path
        )


def test_a_contour_leaves_a_v_shaped_valley_at_its_known_angle():
    site = valley(lambda y: 0.2 * y)
    place = site.from_map(np.array([[150.0, 400.0]]))
    intake = Spots(place, np.array([81.0]), np.zeros(1), np.array([390.0]))
    left, right = site.to_map(trace_contours(site, intake, np.zeros(40), 4.0, Monitor())[0])
    for (x, y), side in ((left[2:].T, 1), (right[2:].T, -1)):  # going south, the left bank is east
        assert side * (x - 150) == pytest.approx((81 - 0.2 * y) / 0.5, abs=0.1)
        assert y[-1] < 270


@pytest.mark.parametrize("times", [1, 2])
def test_a_magnified_lattice_has_shorter_moves_and_its_paths_are_pulled_taut(brief, times):
    site, classes = valley(lambda y: 0.2 * y, side=0.05), SizingMenu(brief).sizes[4]
    places = site.from_map(np.array([[195.0, 400], [215, 300], [217, 305], [221, 310.0]]))
    spots = Spots(places, site.ground(places), np.zeros(4), np.zeros(4))
    guess = Guess(0.005, classes, 0.0, 0.002, classes[0], 180.0, (10.0, 30.0))
    prospect = lay_out(site, brief, Clearance(site), spots[1:], guess, 1, Monitor())
    prospect = prospect.magnified(places[:2], classes[0], 16, times, Monitor())
    spread = Spread(prospect, spots[0], guess, 30.0)
    assert np.isfinite(spread.run(places[:1], np.zeros(1), np.inf)).all()
    paths = spread.paths_to(np.arange(3))
    direct = np.hypot(np.abs(places[1:] - places[0]), spots.level[0] - spots.level[1:])
    runs, taut = np.abs(np.diff(paths.places)), paths.lengths.sum(axis=1)
    assert (direct < taut).all() and (taut < 1.035 * direct).all()
    assert taut.sum() < 0.999 * np.hypot(runs, np.diff(paths.ground)).sum()
    assert runs.max() == pytest.approx(5**0.5 * 4 / times)  # a knight's move; nodes were 4 m apart
    assert prospect.lattice.places.real.min() > 10  # it leaves out the river and the other bank


@pytest.mark.parametrize("seed", range(3))
def test_the_sizing_is_the_cheapest_of_every_machine_and_pipe(brief, seed):
    random = np.random.default_rng(seed)
    slope, run = random.uniform(0.25, 0.5), random.uniform(240, 330)
    site = ProfileSite(Profile(np.array([0, 400.0]), np.array([0, 400 * slope]), is_curved=False))
    brief = replace(brief, power=random.uniform(3e3, 8e3))
    route, menu, costs = straight([20 + run, 10 + run, 30, 20], site), SizingMenu(brief), []
    ground = RouteGround(site, brief, route)
    for machine, classes in itertools.product(menu.machines, menu.sizes[2:9]):
        choices = Choices(machine, classes, 0.0, classes[0])
        water = convey(brief, route, ground.ends, choices, 0.01)
        if water.net_head > 0.89 * ground.ends.gross_head:
            scheme = Assembly(site, brief, route, ground, choices, water).scheme()
            costs += [scheme.cost] * check_scheme_rules(scheme).passes
    assert size_route(site, menu, route).scheme.cost == pytest.approx(min(costs), rel=1e-4)


def test_on_a_profile_no_pair_of_ends_is_much_cheaper(brief):
    chainage = np.array([0, 90, 200, 330, 420, 520.0])
    site = ProfileSite(Profile(chainage, np.array([0, 12, 52, 70, 112, 122.0]), is_curved=False))
    menu, costs = SizingMenu(brief), []
    for low, high in itertools.product(range(20, 260, 20), range(280, 520, 20)):
        bends = sorted({low + 5, *chainage[(chainage > low + 5) & (chainage < high)]}, reverse=True)
        if sized := size_route(site, menu, straight([high, *bends, low], site), must_pass=True):
            costs.append(sized.scheme.cost)
    best, _ = cheapest(site, brief)
    assert check_scheme_rules(best).passes
    assert 0.94 * min(costs) < best.cost < 1.005 * min(costs)


def test_it_finds_the_one_steep_stretch_and_keeps_the_rules_by_itself(brief):
    site = valley(lambda y: 0.05 * y + 0.35 * np.clip(y - 400, 0, 160), length=800)
    best, found = cheapest(site, brief)
    assert all(check_scheme_rules(scheme).passes for scheme in found.values())
    intake, powerhouse = (
        site.to_map(best.route.headrace[0])[1],
        site.to_map(best.route.penstock[-1])[1],
    )
    assert 380 < powerhouse < intake < 590
    assert best.length_of(Part.CANAL, Part.HEADRACE_PIPE, Part.PENSTOCK) < 210


def test_dear_pipe_makes_a_canal_longer(brief):
    site = valley(lambda y: 0.1 * y, side=0.45)
    brief = replace(brief, power=6e3, max_flow=0.05)
    dear = tuple(replace(pipe, price=8 * pipe.price) for pipe in brief.catalogue.pipes)
    usual, _ = cheapest(site, brief)
    with_dear_pipe, _ = cheapest(site, replace(brief, catalogue=Catalogue("dear", dear)))
    assert with_dear_pipe.length_of(Part.CANAL) > usual.length_of(Part.CANAL) + 100
    assert with_dear_pipe.length_of(Part.PENSTOCK) < usual.length_of(Part.PENSTOCK) / 2


def bench_site():
    """A level bench 300 m long, above a slope."""
    return ProfileSite(
        Profile(np.array([0, 120, 420.0]), np.array([100, 140, 141.2]), is_curved=False)
    )


@pytest.fixture(scope="module")
def steel_and_clay(brief):
    steel = catalogue_in(TableSource("", TableFile(CATALOGUES / "steel.csv")), 0, Monitor())
    return replace(brief, power=5e3, max_flow=0.035, catalogue=steel, lining=LININGS[3])


@pytest.fixture(scope="module")
def drawn_on_the_bench(steel_and_clay):
    line = DrawnLine(
        np.array([420, 120, 110, 15, 7], complex),
        np.full(5, np.nan),
        [Part.CANAL, *[Part.PENSTOCK] * 3],
    )
    return size_drawn(bench_site(), steel_and_clay, line, Monitor())


def test_on_a_bench_the_search_finds_the_gradient_that_sets_a_canal_in_the_ground(
    steel_and_clay, drawn_on_the_bench
):
    options = SchemeOptions(Pins(intake=420.0))
    found = cheapest_of_each_kind(bench_site(), steel_and_clay, options, Monitor())
    assert check_scheme_rules(drawn_on_the_bench).passes
    assert found[HeadraceKind.CANAL].cost < 1.02 * drawn_on_the_bench.cost


def test_a_drawn_steel_penstock_stands_above_the_ground(drawn_on_the_bench):
    route = drawn_on_the_bench.route
    assert len(route.bend_levels)
    assert (route.bend_levels > bench_site().ground(route.penstock[1:-1])).all()


def test_a_rule_that_no_size_can_mend_does_not_buy_a_wider_pipe(brief):
    def sized(hill):
        ground = np.array([100, 120, 150 + hill, 168 + hill, 170])
        site = ProfileSite(Profile(np.array([0, 80, 200, 260, 300.0]), ground, is_curved=False))
        line = DrawnLine(
            np.array([300, 260, 200, 80, 12], complex), np.full(5, np.nan), [Part.PENSTOCK] * 4
        )
        return size_drawn(site, brief, line, Monitor())

    falling, over_the_grade_line = sized(0), sized(8)
    assert check_scheme_rules(falling).passes and not check_scheme_rules(over_the_grade_line).passes
    assert over_the_grade_line.spans[0].pipe.size == falling.spans[0].pipe.size


def test_a_demand_that_cannot_be_met_does_not_buy_the_widest_pipe(brief):
    site = ProfileSite(Profile(np.array([0, 300.0]), np.array([100, 170.0]), is_curved=False))
    line = DrawnLine(np.array([300, 290, 30, 12], complex), np.full(4, np.nan), [Part.PENSTOCK] * 3)
    met, unmet = (
        size_drawn(site, replace(brief, power=kw * 1e3), line, Monitor()) for kw in (11.5, 20)
    )
    assert met.power >= 11.5e3 and 11.5e3 < unmet.power < 14e3
    assert unmet.flow == brief.max_flow
    assert unmet.spans[0].pipe.outside <= 0.2


def test_the_cost_does_not_jump_where_the_demand_is_lost(brief):
    site = ProfileSite(Profile(np.array([0, 300.0]), np.array([100, 170.0]), is_curved=False))
    line = DrawnLine(np.array([300, 290, 30, 12], complex), np.full(4, np.nan), [Part.PENSTOCK] * 3)

    def sized(power, line=line):
        return size_drawn(site, replace(brief, power=power), line, Monitor())

    met, unmet = sized(11.5e3), sized(20e3)
    while unmet.brief.power - met.brief.power > 5:
        middle = sized((met.brief.power + unmet.brief.power) / 2)
        met, unmet = (middle, unmet) if middle.power >= middle.brief.power else (met, middle)
    assert unmet.cost == pytest.approx(met.cost, rel=0.01)
    assert met.spans[0].pipe.bore < 0.25
    # A scheme that was designed with a wider pipe keeps it.
    wide = next(pipe for pipe in brief.catalogue.pipes if pipe.name == "HDPE 400 mm PN 6")
    kept = sized(unmet.brief.power, replace(line, bore=wide.bore))
    assert kept.power >= unmet.brief.power and kept.spans[0].pipe == wide


def test_no_tank_stands_under_the_flood_that_passes_the_weir(brief):
    site = valley(lambda y: 0.45 * y, side=0.7, length=300)
    scheme = cheapest(site, brief)[1][HeadraceKind.PIPE]
    intake = scheme.structure(Role.INTAKE)
    for role in (Role.SETTLING_BASIN, Role.FOREBAY):
        assert abs(scheme.structure(role).place - intake.place) >= 12
    near = intake.place + 7 - 8j  # on the bank, and well above the river beside it
    moved = [
        replace(one, place=near) if one.role == Role.SETTLING_BASIN else one
        for one in scheme.structures
    ]
    checks = check_scheme_rules(replace(scheme, structures=tuple(moved))).checks
    tanks = next(check for check in checks if check.rule == Rule.TANKS)
    assert tanks.value == pytest.approx(site.ground(np.array([near]))[0] - (intake.level - 1 + 2))
    assert not tanks.passes


def test_the_stronger_class_is_laid_only_where_it_is_needed(brief):
    site = ProfileSite(Profile(np.array([0, 300.0]), np.array([100, 170.0]), is_curved=False))
    menu, counts = SizingMenu(replace(brief, power=3e3, turbine=TurbineType.CROSS_FLOW)), set()
    for low in np.arange(60.0, 130, 1.5):
        scheme = size_route(site, menu, straight([300, 290, low], site)).scheme
        spans = scheme.spans_of(Part.PENSTOCK)
        weak, strong = spans[0].pipe, [span for span in spans if span.pipe != spans[0].pipe]
        counts.add(len(strong))
        assert scheme.power == pytest.approx(3e3, rel=1e-3) and scheme.power >= 3e3
        if strong:  # it begins within a short piece of where the weaker one would fail
            assert 171 - strong[0].start_level + strong[0].surge > weak.rating - 1.5
    assert counts == {0, 1}


def test_an_intake_that_suited_one_headrace_is_tried_with_the_next():
    chainage = np.arange(0.0, 1000, 10)
    intakes = SimpleNamespace(chainage=chainage, cost=np.zeros(100))

    def tried(good):
        return chainage[list(intakes_to_try(intakes, np.full(100, np.nan), 400, 0, 1.0, good))]

    assert tried([]).tolist() == [990, 800, 400, 0]
    assert tried([130.0, 400.0]).tolist() == [130, 400, 990, 800, 0]
