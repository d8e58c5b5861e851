"""Routes on which the water could not really run, and what is said and shown of them."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from shapely.geometry import LineString, Point

from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.report.scheme.cover import pipe_cover
from hydrodesign.hydrodesign_plugin.scheme.checker.verdict import Rule, RuleCheck
from hydrodesign.hydrodesign_plugin.scheme.model.dem_site import DemSite
from hydrodesign.hydrodesign_plugin.scheme.moves.headrace import with_intake
from hydrodesign.hydrodesign_plugin.workflows.scheme.editing.draft import Draft
from support.gis import UTM, run
from support.scheme import MIDDLE, check, on_profile, spot
from support.scheme_audit import rows
from support.terrain import write_rows

# Metres down a line, and their levels. The steep fall beyond the spur tempts the search.
SPUR = ([0, 150, 180, 210, 300, 320], [300, 290, 284, 290, 240, 234])


def opened(outputs):
    return Draft.open(Path(outputs["SCHEME"]), Monitor())


def broken(draft):
    return {one.rule: one.value for one in draft.appraise(Monitor()).broken}


@pytest.fixture(scope="module")
def draft(designed):
    return opened(designed)


@pytest.fixture(scope="module")
def spur(tmp_path_factory):
    points = [(320 - down, np.interp(down, *SPUR)) for down in range(320, -1, -10)]
    path = tmp_path_factory.mktemp("spur") / "spur.csv"
    return write_rows(path, "chainage (m),elevation (m)", *points)


def test_a_dragged_headrace_keeps_to_its_bank_when_the_other_is_nearer(draft):
    site, forebay = draft.line.site, draft.handles[draft.line.forebay]
    bank = np.sign(forebay.point[0] - spot(0, 0)[0])
    row, column = np.indices(site.grid.elevation.shape)
    out = bank * 5.0 * (column - MIDDLE)
    terrace = 0.03 * out + 0.4 * np.maximum(out - 10, 0)
    levels = 300 - 0.4 * row + np.where(out > 0, terrace, -0.6 * out)
    river = site.line.copy()
    river[:, 2] = 300 + 0.4 * (river[:, 2] - 300)
    line = replace(draft.line, site=DemSite(replace(site.grid, elevation=levels), river))
    for shift in (3, 10, 20):
        headrace = with_intake(line, line.intake + shift).headrace
        steps = headrace[1:] - headrace[0]
        assert (bank * steps.real).min() > 0 and steps.imag.max() < 5 and steps.imag[-1] < 0


def test_a_canal_may_not_cross_the_river_but_a_pipe_may(draft):
    first = draft.handles[1]
    across, up = first.point - spot(0, 0)
    added = draft.with_bend_in_section(first.chainage / 2, 0)
    crossed = added.moved(added.handles[1], spot(-6 * np.sign(across), -up - 5))
    assert broken(crossed)[Rule.CANAL_OVER_RIVER] < 0
    piped = replace(crossed.line, is_canal=np.zeros_like(crossed.line.is_canal))
    assert Rule.CANAL_OVER_RIVER not in broken(replace(crossed, line=piped))


def test_no_intake_is_put_or_dragged_on_a_spur_and_one_there_fails(spur):
    done = run("designscheme", **on_profile(spur))
    draft = opened(done)
    down = 320 - draft.line.intake
    assert not 183 < down < 219  # where the ground is over 0.5 m above the dip
    assert f"The intake is {down:.0f} m down the line" in done.warnings
    moved = draft.moved_in_section(draft.handles[0], 210 - down, 0)
    assert moved.handles[0].level <= 285.5
    on_crest = replace(moved, line=with_intake(moved.line, 110))
    assert broken(on_crest)[Rule.INTAKE_RISE] == pytest.approx(6)


def test_the_intake_is_pinned_at_the_top_of_a_line_with_no_map(spur):
    done = run("designscheme", **on_profile(spur, INTAKE_AT_TOP=True))
    assert done["PASSES"] and opened(done).handles[0].level == pytest.approx(301)
    assert "down the line" not in done.warnings


@pytest.mark.parametrize(
    ("found", "words"),
    [
        (RuleCheck(Rule.GRADE_LINE, -3.87, 0), "A pipe rises 3.87 m above its grade line"),
        (RuleCheck(Rule.POWER, 9460, 11000), "9.46 kW (must be at least 11.00 kW)"),
        (RuleCheck(Rule.SUPPORT, 2, 1.5), "2.00 m (must be at most 1.50 m)"),
        (RuleCheck(Rule.EXCLUDED, 2, 0), "The works enter excluded land"),
    ],
)
def test_a_fault_says_which_way_it_is_wrong(found, words):
    assert found.fault.endswith(words)


def test_a_breach_follows_a_winding_line(tmp_path):
    points = [(*spot(15 * np.sin(down / 30), down), 300 - down / 4) for down in range(0, 201, 10)]
    survey = run(
        "importsurvey", INPUT=write_rows(tmp_path / "a.csv", "east,north,z", *points), CRS=UTM
    )
    profile = run("surveyprofile", INPUT=survey["OUTPUT"])["OUTPUT"]
    draft = opened(run("designscheme", **on_profile(profile))).with_settings({"MIN_POWER": 50})
    outcome, line = draft.appraise(Monitor()), LineString(draft.river)
    outcome.save(tmp_path / "short.gpkg")
    saved = [row["xyz"][:, :2] for row in rows(check(tmp_path / "short.gpkg"), "VIOLATIONS")]
    for shape in (outcome.on_map(outcome.breaches[0]), saved[0]):
        assert max(line.distance(Point(one)) for one in (shape[1:] + shape[:-1]) / 2) < 0.01


def test_handles_lie_on_the_headrace_as_it_is_sized_again(draft):
    forebay = draft.handles[draft.line.forebay]
    moved = draft.moved_in_section(draft.handles[-1], forebay.chainage + 20, 0)
    outcome = moved.appraise(Monitor())
    end = outcome.scheme.spans[forebay.number - 1].end_level
    assert abs(forebay.level - end) > 0.02
    for handle, span in zip(moved.handles[1 : forebay.number + 1], outcome.scheme.spans):
        assert outcome.as_built(handle).level == pytest.approx(span.end_level, abs=0.005)


def test_the_report_says_where_a_pipe_needs_a_mound(slope):
    draft = opened(run("designscheme", **on_profile(slope, HEADRACE=1)))
    scheme = draft.appraise(Monitor()).scheme
    first = scheme.spans[0]

    def laid(start, end):
        """Over 100 m of the even slope, with so much cover at each end."""
        top = -first.pipe.outside / 2
        levels = {"start_level": 160 + top - start, "end_level": 140 + top - end}
        return replace(scheme, spans=(replace(first, start=300 + 0j, end=200 + 0j, **levels),))

    text, table = pipe_cover(laid(0.4, 1.4))
    assert re.search(r"needs 1 m .* from 0\.4 to 1\.4 m\. On 50 m", text)
    assert np.ravel(table.rows) == pytest.approx([0, 50, 0.4], abs=0.25)
    (text,) = pipe_cover(laid(1.0, 1.2))
    assert "mound" not in text
