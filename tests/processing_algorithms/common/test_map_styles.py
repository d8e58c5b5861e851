"""The legends and labels that results open with."""

import pytest
from qgis.core import QgsExpression, QgsExpressionContext, QgsSymbolLayer

from hydrodesign.hydrodesign_plugin.workflows.core.outputs import Geometry
from hydrodesign.processing_algorithms.common import styles
from support.gis import layer_of

POINT, LINE, AREA = "PointZ(31 47 212.346)", "LineString(0 0,3 4)", "Polygon((0 0,3 0,3 4,0 0))"


def styled(style, shape, fields, *rows):
    layer = layer_of(*[shape] * len(rows), fields=fields, rows=rows)
    style(layer)
    return layer


def evaluated(expression, layer):
    context, values = QgsExpressionContext(), []
    context.setFields(layer.fields())
    for feature in layer.getFeatures():
        context.setFeature(feature)
        values.append(QgsExpression(expression).evaluate(context))
    return values


def legend(layer):
    return {one.value(): one.label() for one in layer.renderer().categories()}


@pytest.mark.parametrize(
    ("style", "shape", "fields", "rows", "expected"),
    [
        (
            styles.survey,
            POINT,
            "kind:string,name:string",
            [("ground", "P1"), ("control", "BM")],
            ["", "BM"],
        ),
        (styles.spill, POINT, "a:integer", [(1,)], ["Spills at 212.35 m"]),
        (
            styles.nodes,
            POINT,
            "role:string,label:string",
            [("bend", "B1"), ("intake", "Weir")],
            ["B1", "Weir, 212.3 m"],
        ),
        (styles.walls, LINE, "dam_height:double", [(14.26,)], ["14.3 m"]),
        (styles.penstock, LINE, "length_m:double", [(86.7,)], ["87 m"]),
        (styles.violations, LINE, "excess_m:double", [(0.438,)], ["+0.44 m"]),
        (
            styles.schemes,
            LINE,
            "rank:integer,power_kw:double",
            [(10, 56.7), (11, 43)],
            ["10: 57 kW", ""],
        ),
    ],
)
def test_labels(style, shape, fields, rows, expected):
    layer = styled(style, shape, fields, *rows)
    settings = layer.labeling().settings()
    assert layer.labelsEnabled() and settings.isExpression
    assert evaluated(settings.fieldName, layer) == expected


@pytest.mark.parametrize(
    ("style", "shape", "field", "words"),
    [
        (styles.survey, POINT, "kind", {"ground": "Ground", "control": "Base", "outlier": "outl"}),
        (styles.nodes, POINT, "role", {"intake": "Intake", "bend": "Bend", "powerhouse": "Power"}),
        (
            styles.violations,
            LINE,
            "kind",
            {"support": "Support", "excavation": "Cut", "grade_line": "grade line"},
        ),
        (
            styles.compared_penstocks,
            LINE,
            "case",
            {"reference": "Reference", "shortest": "Shortest", "strongest": "Most power"},
        ),
    ],
)
def test_legends(style, shape, field, words):
    layer = styled(style, shape, f"{field}:string", ("",))
    assert layer.renderer().classAttribute() == field and list(legend(layer)) == list(words)
    assert all(words[value] in text for value, text in legend(layer).items())


def test_the_ten_best_schemes_stand_out():
    layer = styled(styles.schemes, LINE, "rank:integer", (1,), (10,), (11,))
    classes = evaluated(layer.renderer().classAttribute(), layer)
    assert [legend(layer)[one] for one in classes] == [*["The ten best"] * 2, "Other schemes"]


def test_a_stream_widens_with_its_order():
    layer = styled(styles.streams, LINE, "strahler:integer", (1,), (3,))
    properties = layer.renderer().symbol().symbolLayer(0).dataDefinedProperties()
    width = properties.property(QgsSymbolLayer.Property.PropertyStrokeWidth)
    first, third = evaluated(width.asExpression(), layer)
    assert 0 < first < third < 1


def test_a_casing_lies_under_its_line_and_is_wider(qgis):
    symbol = styles.line("#ff0000", 1.3, cased=True)
    under, over = symbol.symbolLayers()
    assert (under.color().name(), over.color().name()) == ("#ffffff", "#ff0000")
    assert under.width() > over.width() == 1.3


def test_pools_show_their_levels_unless_several_dams_share_a_name():
    fields = "id:integer,label:string,level:double,area:double"
    rows = [(1, "Full", 1216.44, 9), (2, "1,200 m", 1200, 8)]
    layer = styled(styles.pools, AREA, fields, *rows)
    assert legend(layer) == {"Full": "Full, 1,216.4 m", "1,200 m": "1,200 m"}
    categories = layer.renderer().categories()
    upper, lower = (one.symbol().color().value() for one in categories)
    assert lower < upper
    layer = styled(styles.pools, AREA, fields, *rows, (3, "Full", 990, 7))
    assert legend(layer)["Full"] == "Full"


def test_every_output_on_the_map_has_a_style(qgis):
    algorithms = qgis[0].processingRegistry().providerById("hydrodesign").algorithms()
    unstyled = [
        (algorithm.name(), output.name)
        for algorithm in algorithms
        if hasattr(algorithm, "STUDY")
        for output in algorithm.STUDY.outputs
        if getattr(output, "geometry", Geometry.NONE) is not Geometry.NONE
        and output.name not in algorithm.STYLES
    ]
    assert unstyled == []
