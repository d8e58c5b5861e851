"""Layers with a feature for each span, after the vertex tool has moved the end of only one."""

import shutil

import numpy as np
import pytest
from qgis.core import QgsFeatureRequest, QgsPoint, QgsVectorLayer

from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.workflows.rivers.torn_spans import NumberedSpan, rejoined
from support.gis import layer_of, line_wkt, refusal, run
from support.scheme import check, figures, spot

START, END = 0, 1


def tear(layer, *moves):
    """Each move is a span's number, one of its ends, and the metres east and north."""
    spans = {feature["span"]: feature for feature in layer.getFeatures()}
    shapes = {number: feature.geometry() for number, feature in spans.items()}
    for number, end, east, north in moves:
        old = shapes[number].vertexAt(end)
        assert shapes[number].moveVertex(QgsPoint(old.x() + east, old.y() + north, old.z()), end)
    layer.dataProvider().changeGeometryValues({spans[key].id(): shapes[key] for key in spans})
    return layer


def torn(layer, *moves):
    return tear(layer.materialize(QgsFeatureRequest()), *moves)


def test_any_tears_of_a_random_line_are_joined_at_the_moved_ends():
    def measure(starts, ends):
        return np.linalg.norm(ends - starts, axis=-1)

    for seed in range(30):
        rng = np.random.default_rng(seed)
        old = np.cumsum(rng.uniform(5, 40, (9, 2)), axis=0)
        new, lines = old.copy(), np.stack([old[:-1], old[1:]], axis=1)
        for joint in rng.choice(np.arange(1, 8), 2, replace=False):
            new[joint] += rng.normal(0, 20, 2)
            side = rng.integers(2)
            lines[joint - side, side] = new[joint]
        order, runs = rng.permutation(8), measure(old[:-1], old[1:])
        spans = [NumberedSpan(lines[index], index + 1, runs[index]) for index in order]
        joined = rejoined(spans, measure, 1.0, Monitor())
        assert np.array_equal(joined, np.stack([new[:-1], new[1:]], axis=1)[order])


@pytest.fixture(scope="module")
def penstock(dem):
    """Three spans, and the parameters that check them."""
    points = [(0, 300), (6, 210), (4, 120), (0, 20)]
    given = {"DEM": dem, "MIN_POWER": 5, "RIVER_FLOW": 70}
    line = layer_of(line_wkt(*(spot(*point) for point in points)))
    return run("penstockcheck", ROUTE=line, **given), given


@pytest.mark.parametrize(("span", "end"), [(1, END), (2, START)])
@pytest.mark.parametrize("east", [0.6, 30])
def test_a_penstock_passes_through_the_moved_end(penstock, span, end, east):
    before, given = penstock
    done = run("penstockcheck", ROUTE=torn(before.layer("PENSTOCK"), (span, end, east, 0)), **given)
    expected = [spot(0, 300), spot(6 + east, 210), spot(4, 120), spot(0, 20)]
    assert done.vertices("NODES")[:, :2] == pytest.approx(np.array(expected), abs=1e-6)
    assert f"joined at the end of span {span}, which had been moved" in done.info


def test_two_moved_ends_meet_halfway_if_they_are_near_and_are_else_refused(penstock):
    before, given = penstock
    near = torn(before.layer("PENSTOCK"), (1, END, 9, 5), (2, START, 9.6, 5))
    done = run("penstockcheck", ROUTE=near, **given)
    assert done.vertices("NODES")[1, :2] == pytest.approx(spot(15.3, 205), abs=1e-6)
    assert done["NODE_COUNT"] == 4 and "joined halfway" in done.info
    far = torn(before.layer("PENSTOCK"), (1, END, 9, 5), (2, START, -3, 5))
    assert "Spans 1 and 2 are 12.0 m apart" in refusal("penstockcheck", ROUTE=far, **given)


@pytest.mark.parametrize("part", ["penstock", "tailrace"])
def test_a_torn_scheme_is_that_of_a_topological_edit(designed, tmp_path, part):
    """The forebay and the powerhouse, in a layer of its own and in the scheme's file."""
    waterway, file = designed.layer("WATERWAY"), designed["SCHEME"]
    after = designed.column("part", "WATERWAY").index(part) + 1
    one, other = (after - 1, END, 1, -28), (after, START, 1, -28)
    whole = check(file, ROUTE=torn(waterway, one, other))
    assert whole["COST"] != designed["COST"] and "apart" not in whole.info
    done = check(file, ROUTE=torn(waterway, one))
    assert figures(done) == pytest.approx(figures(whole)) and "had been moved" in done.info
    copy = shutil.copy(file, tmp_path)
    tear(QgsVectorLayer(f"{copy}|layername=waterway"), other)
    assert figures(check(copy)) == pytest.approx(figures(whole))
