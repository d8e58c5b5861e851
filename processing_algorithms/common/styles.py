"""Map styles, built in code so that one definition serves every version of QGIS."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRendererCategory,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from ...hydrodesign_plugin.i18n import numeral, tr
from ...hydrodesign_plugin.penstock.model.violations import VIOLATION_KINDS
from ...hydrodesign_plugin.report.canvas import BLUE, EARTH, GREEN, INK, ORANGE, PURPLE, RED, SKY


def marker(shape: str, colour: str, size: float, outline: str = INK) -> Any:
    properties = {
        "name": shape,
        "color": colour,
        "size": size,
        "outline_color": outline,
        "outline_width": 0.3,
    }
    return QgsMarkerSymbol.createSimple({key: str(value) for key, value in properties.items()})


def line(colour: str, width: float, cased: bool = False) -> Any:
    symbol = QgsLineSymbol.createSimple(
        {"color": colour, "width": str(width), "capstyle": "round", "joinstyle": "round"}
    )
    if cased:  # a white edge keeps it visible over imagery
        casing = symbol.symbolLayer(0).clone()
        casing.setColor(QColor("white"))
        casing.setWidth(width + 0.7)
        symbol.insertSymbolLayer(0, casing)
    return symbol


def categories(layer: Any, field: str, entries: Sequence[tuple[Any, Any, str]]) -> None:
    layer.setRenderer(
        QgsCategorizedSymbolRenderer(field, [QgsRendererCategory(*entry) for entry in entries])
    )


def label(
    layer: Any, expression: str, colour: str = INK, size: float = 9, along_line: bool = False
) -> None:
    text = QgsTextFormat()
    text.setSize(size)
    text.setColor(QColor(colour))
    text.buffer().setEnabled(True)
    text.buffer().setSize(0.9)
    settings = QgsPalLayerSettings()
    settings.setFormat(text)
    settings.fieldName, settings.isExpression = expression, True
    settings.dist = 1.5 if along_line else 2.5  # mm from the feature
    settings.priority = 3 if along_line else 8
    if along_line:
        settings.placement = QgsPalLayerSettings.Placement.Line
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def streams(layer: Any) -> None:
    symbol = line(SKY, 0.4)
    width = QgsProperty.fromExpression('0.1 + 0.22 * "strahler"')
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeWidth, width)
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def river_line(layer: Any) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(line(BLUE, 0.7)))


def profile_points(layer: Any) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(marker("circle", BLUE, 0.9, outline=BLUE)))


def survey(layer: Any) -> None:
    entries = [
        ("ground", marker("circle", GREEN, 1.6), tr("Ground")),
        ("control", marker("triangle", "white", 3.6), tr("Base or control")),
        ("outlier", marker("diamond", RED, 3.6), tr("Likely outlier")),
    ]
    categories(layer, "kind", entries)
    label(layer, """if("kind" = 'ground', '', "name")""")


def pools(layer: Any) -> None:
    """A category for each pool, darker as it lies lower."""
    entries = []
    by_label = {feature["label"]: feature for feature in layer.getFeatures()}
    for index, (name, feature) in enumerate(by_label.items()):
        tint = QColor(SKY).darker(100 + 35 * min(index, 6))
        fill = {"color": f"{tint.red()},{tint.green()},{tint.blue()},150", "outline_color": BLUE}
        level = feature[1 + feature.fields().indexOf("label")]  # a shapefile shortens its name
        is_shared = layer.featureCount() > len(by_label)
        text = name if is_shared or name.endswith(" m") else f"{name}, {numeral(level, ',.1f')} m"
        entries.append((name, QgsFillSymbol.createSimple(fill), text))
    categories(layer, "label", entries)


def spill(layer: Any) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(marker("diamond", RED, 4.5)))
    text = QgsExpression.quotedString(tr("Spills at"))
    label(layer, f"{text} || ' ' || format_number(z($geometry), 2) || ' m'", RED)


def walls(layer: Any) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(line(INK, 1.2, cased=True)))
    # A shapefile cuts field names short.
    height = next(name for name in layer.fields().names() if name.startswith("dam_height"))
    label(layer, f"""format_number("{height}", 1) || ' m'""", along_line=True)


def nodes(layer: Any) -> None:
    entries = [
        ("intake", marker("triangle", SKY, 4.6), tr("Intake")),
        ("bend", marker("circle", "white", 2.2), tr("Bend")),
        ("powerhouse", marker("square", ORANGE, 3.8), tr("Powerhouse")),
    ]
    categories(layer, "role", entries)
    label(
        layer,
        """"label" || if("role" = 'bend', '', ', ' || format_number(z($geometry), 1) || ' m')""",
    )


def penstock(layer: Any) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(line(RED, 1.0, cased=True)))
    label(layer, """format_number("length_m", 0) || ' m'""", RED, 8, along_line=True)


def schemes(layer: Any) -> None:
    """The ten best are numbered. They stand out, or else the whole schemes that were designed."""
    if "basis" in layer.fields().names():
        halo = line(RED, 3.5)
        halo.setOpacity(0.35)  # the waterway's own layer shows through it
        entries = [("design", halo, tr("Design")), ("estimate", line(ORANGE, 0.7), tr("Estimate"))]
        categories(layer, "basis", entries)
    else:
        entries = [
            ("best", line(RED, 1.4, cased=True), tr("The ten best")),
            ("other", line(ORANGE, 0.7), tr("Other schemes")),
        ]
        # Words, because a saved style turns numbers into text, which a GeoPackage cannot match.
        categories(layer, """if("rank" <= 10, 'best', 'other')""", entries)
    label(
        layer, """if("rank" <= 10, "rank" || ': ' || format_number("power_kw", 0) || ' kW', '')"""
    )
    settings = layer.labeling().settings()
    # At a basin's scale a pipe is shorter than its label, which would hide it.
    settings.geometryGenerator = "centroid($geometry)"
    settings.geometryGeneratorEnabled = True
    settings.geometryGeneratorType = QgsWkbTypes.GeometryType.PointGeometry
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def stakes(layer: Any) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(marker("circle", INK, 0.8)))


def contours(layer: Any) -> None:
    entries = [
        (1, line(EARTH, 0.25), tr("Every fifth contour")),
        (0, line(EARTH, 0.08), tr("Contours")),
    ]
    categories(layer, "major", entries)
    label(layer, """if("major" = 1, "elevation_m", '')""", EARTH, 6.5, along_line=True)
    settings = layer.labeling().settings()
    settings.dist, settings.priority = 0, 0  # close to its line, and after every other label
    settings.obstacleSettings().setIsObstacle(False)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))


def violations(layer: Any) -> None:
    colours = {"support": GREEN, "excavation": PURPLE, "grade_line": BLUE}
    categories(
        layer,
        "kind",
        [(kind, line(colours[kind], 3.0), text) for kind, text in VIOLATION_KINDS.items()],
    )
    label(layer, """'+' || format_number("excess_m", 2) || ' m'""", along_line=True)


def compared_penstocks(layer: Any) -> None:
    entries = [
        ("reference", line(INK, 2.2), tr("Reference design")),
        ("shortest", line(ORANGE, 1.3), tr("Shortest pipe, same power")),
        ("strongest", line(GREEN, 0.6), tr("Most power, same pipe")),
    ]
    categories(layer, "case", entries)
