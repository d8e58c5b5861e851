"""The styles of a scheme's layers, as QML. They need no QGIS, so every door writes them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from ...i18n import tr
from ...scheme.model.brief import HeadraceKind
from ...scheme.model.marks import MAIN_ROLES
from ...scheme.model.scheme import Part, Role
from ..canvas import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY
from ..fields.display import Display

PART_COLOURS = {
    Part.CANAL: GREEN,
    Part.HEADRACE_PIPE: PURPLE,
    Part.PENSTOCK: RED,
    Part.TAILRACE: SKY,
}


class Mark(NamedTuple):
    shape: str  # as QGIS names it
    letter: str  # as Matplotlib does
    colour: str
    size: float  # mm


ROLE_MARKS = {
    Role.INTAKE: Mark("triangle", "^", SKY, 4.6),
    Role.SETTLING_BASIN: Mark("diamond", "D", "#F0E442", 4.4),
    Role.FOREBAY: Mark("circle", "o", BLUE, 2.8),
    Role.BEND: Mark("circle", "o", "#ffffff", 1.3),
    Role.ANCHOR: Mark("square", "s", INK, 1.8),
    Role.AIR_VALVE: Mark("triangle", "^", "#ffffff", 2.6),
    Role.DRAIN_VALVE: Mark("pentagon", "p", GREY, 2.6),
    Role.POWERHOUSE: Mark("square", "s", ORANGE, 3.8),
    Role.OUTFALL: Mark("circle", "o", SKY, 2.2),
}

_ON_THE_MAP = "Symbology|Labeling"  # the parts of a style
_AROUND_POINT, _ALIGNED_TO_POINT = 0, 3  # QGIS's numbers for a label's place and its lines

# Its type, and each layer's class and options.
_Symbol = tuple[str, Sequence[tuple[str, Mapping[str, object]]]]


def _marker(mark: Mark) -> _Symbol:
    options = {
        "name": mark.shape,
        "color": mark.colour,
        "size": mark.size,
        "outline_color": INK,
        "outline_width": 0.25,
    }
    return "marker", [("SimpleMarker", options)]


def _line(colour: str, width: float, style: str = "solid", is_cased: bool = False) -> _Symbol:
    def stroke(colour: str, width: float) -> tuple[str, Mapping[str, object]]:
        return "SimpleLine", {
            "line_color": colour,
            "line_width": width,
            "line_style": style,
            "capstyle": "round" if style == "solid" else "flat",  # round ends close the gaps
            "joinstyle": "round",
        }

    return "line", [stroke("#ffffff", width + 0.7)] * is_cased + [stroke(colour, width)]


def _fill(colour: str, style: str, outline: str) -> _Symbol:
    return "fill", [("SimpleFill", {"color": colour, "style": style, "outline_color": outline})]


def _tag(name: str, inner: str = "", /, **attributes: object) -> str:
    listed = "".join(f' {key}="{escape(str(value))}"' for key, value in attributes.items())
    return f"<{name}{listed}>{inner}</{name}>"


def _symbol(number: int, symbol: _Symbol) -> str:
    kind, layers = symbol
    inner = ""
    for order, (name, options) in enumerate(layers):
        values = "".join(
            _tag("Option", type="QString", name=key, value=value) for key, value in options.items()
        )
        inner += _tag(
            "layer",
            _tag("Option", values, type="Map"),
            **{"class": name, "enabled": 1, "pass": order},
        )
    return _tag("symbol", inner, type=kind, name=number, alpha=1)


def _single(symbol: _Symbol) -> str:
    return _tag("renderer-v2", _tag("symbols", _symbol(0, symbol)), type="singleSymbol")


def _categories(field: str, entries: Sequence[tuple[str, str, _Symbol]]) -> str:
    """`entries` have each category's value, legend and symbol."""
    categories = symbols = ""
    for number, (value, legend, symbol) in enumerate(entries):
        categories += _tag("category", value=value, label=legend, symbol=number, render="true")
        symbols += _symbol(number, symbol)
    # Levels draw every white edge first, so that spans join without a break.
    return _tag(
        "renderer-v2",
        _tag("categories", categories) + _tag("symbols", symbols),
        type="categorizedSymbol",
        attr=field,
        symbollevels=1,
    )


def _labels(expression: str, priority: int = 8) -> str:
    halo = _tag(
        "text-buffer",
        bufferDraw=1,
        bufferSize=0.9,
        bufferSizeUnits="MM",
        bufferColor="255,255,255,255",
        bufferOpacity=1,
    )
    text = _tag(
        "text-style",
        halo,
        fieldName=expression,
        isExpression=1,
        fontSize=9,
        fontWeight=50,  # normal; QGIS takes the thinnest if none is given
        textColor="29,39,48,255",
        textOpacity=1,
    )
    # Beside the middle of a shape, because a short line has no room for a label along it.
    placing = _tag(
        "placement",
        placement=_AROUND_POINT,
        dist=3,
        distUnits="MM",
        priority=priority,
        geometryGenerator="centroid($geometry)",
        geometryGeneratorEnabled=1,
        geometryGeneratorType="PointGeometry",
    )
    lines = _tag("text-format", multilineAlign=_ALIGNED_TO_POINT)
    return text + lines + placing + _tag("rendering", drawLabels=1, obstacle=1)


# No labels of its own, and those of other layers keep off it where they can.
_KEPT_CLEAR = _tag("text-style") + _tag("rendering", drawLabels=0, obstacle=1, obstacleFactor=1)


def _style(renderer: str, labels: str = _KEPT_CLEAR) -> str:
    return _tag(
        "qgis",
        renderer + _tag("labeling", _tag("settings", labels), type="simple"),
        version="3.22.0",
        styleCategories=_ON_THE_MAP,
        labelsEnabled=1,
    )


_NAMED = ", ".join(f"'{role.value}'" for role in MAIN_ROLES if role != Role.OUTFALL)

# By the name of the layer in the scheme file.
MAP_STYLES = {
    "structures": _style(
        _categories(
            "role", [(role.value, role.label, _marker(mark)) for role, mark in ROLE_MARKS.items()]
        ),
        _labels(
            f'if("role" IN ({_NAMED}), '
            """ "label" || char(10) || format_number(z($geometry), 1) || ' m', '')"""
        ),
    ),
    "waterway": _style(
        _categories(
            "part",
            [
                (part.value, part.label, _line(colour, 1.0, is_cased=True))
                for part, colour in PART_COLOURS.items()
            ],
        )
    ),
    "lines": _style(
        _categories(
            "kind",
            [
                ("power_line", tr("Power line"), _line(INK, 0.4, "dash")),
                ("spillway", tr("Spillway"), _line(BLUE, 0.5, "dot")),
            ],
        )
    ),
    "supports": _style(_single(_marker(Mark("circle", "o", GREY, 1.0)))),
    "violations": _style(_single(_line("255,235,0,190", 4.0)), _labels('"label"', priority=10)),
    "alternatives": _style(
        _categories(
            "headrace",
            [
                (kind.name.lower(), kind.label, _line(colour, 0.5, "dash"))
                for kind, colour in zip(HeadraceKind, (ORANGE, GREEN, PURPLE))
            ],
        )
    ),
    "river": _style(_single(_line(BLUE, 0.7))),
    "excluded": _style(_single(_fill(RED, "b_diagonal", RED))),
}

_OPTION_TYPES = {bool: "bool", int: "int", float: "double", str: "QString"}


def stored_style(name: str, displays: Mapping[str, Display]) -> str:
    """For a layer of the scheme file: its look on the map, and that of its fields."""
    if not displays:
        return MAP_STYLES.get(name, "")
    aliases = "".join(_tag("alias", field=key, name=one.alias) for key, one in displays.items())
    widgets = "".join(
        _tag("field", _range_widget(one), name=key)
        for key, one in displays.items()
        if one.decimals is not None
    )
    fields = _tag("aliases", aliases) + _tag("fieldConfiguration", widgets)
    if name not in MAP_STYLES:
        return _tag("qgis", fields, version="3.22.0", styleCategories="Fields|Forms")
    style = MAP_STYLES[name].replace(_ON_THE_MAP, f"{_ON_THE_MAP}|Fields|Forms")
    return style.replace("</qgis>", f"{fields}</qgis>")


def _range_widget(display: Display) -> str:
    options = "".join(
        _tag("Option", type=_OPTION_TYPES[type(value)], name=key, value=value)
        for key, value in display.range_options.items()
    )
    return _tag("editWidget", _tag("config", _tag("Option", options, type="Map")), type="Range")


# Of the samples.
PLACES_STYLE = _style(_single(_marker(Mark("star", "*", INK, 3.0))), _labels('"name"', priority=6))
LAND_STYLE = _style(
    _categories(
        "name",
        [
            ("house", tr("House"), _fill("#b5651d", "solid", INK)),
            ("field", tr("Field"), _fill("#cfe0a5", "solid", GREEN)),
        ],
    )
)
