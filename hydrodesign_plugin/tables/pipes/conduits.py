"""The sections between the intake and the turbines, from a user's table or a layout's penstock."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from ... import si
from ...errors import InputError
from ...hydraulics.conduits import (
    USED_STEEL_FRICTION,
    Conduit,
    ConduitSection,
    FrictionFormula,
    rectangular_bore,
    round_bore,
)
from ...hydraulics.friction import SQUARE_ENTRANCE_LOSS
from ...i18n import numeral, tr
from ...monitor import Monitor
from ...units import LENGTH_UNITS, METRE, MILLIMETRE
from ..parsing.entries import NAME, Entry, plain, read_entries
from ..parsing.headings import Quantity, fold, match_heading
from ..parsing.table import Table
from ..plant.field_names import field_index, short_name
from .diameters import OUTSIDE, OUTSIDE_WORDS, RATIO, WALL
from .standards import is_inch_outside, is_metric_outside

_LENGTH = Quantity(
    tr("length"), ("length longitud largo comprimento extensao l",), LENGTH_UNITS, METRE
)
_DIAMETER = Quantity(
    tr("inside diameter"),
    (
        "inside_diameter inner_diameter internal_diameter diametro_interior diametro_interno bore",
        "diameter diametro diam d",
    ),
    LENGTH_UNITS,
    METRE,
    never=OUTSIDE_WORDS,
)
_OUTSIDE = replace(OUTSIDE, default_unit=METRE)
_WIDTH = Quantity(tr("width"), ("width ancho largura",), LENGTH_UNITS, METRE)
_HEIGHT = Quantity(tr("height"), ("height alto altura",), LENGTH_UNITS, METRE)
_PARALLEL = plain(
    tr("pipes in parallel"), "parallel paralelo pipes tuberias tubos count cantidad quantidade"
)
_LOSS_FACTOR = plain(
    tr("loss factor"), f"loss_factor {short_name('loss_factor')} fittings_k sum_k σk k kl kt"
)
_FITTINGS = plain(tr("fittings"), "fittings accesorios acessorios", never="k")
_ROUGHNESS = Quantity(
    tr("roughness"),
    ("roughness rugosidad rugosidade ks",),
    LENGTH_UNITS,
    MILLIMETRE,
    never="hazen manning",
)
_FRICTION_K = plain(tr("constant friction coefficient"), "friction_k")


class _FrictionColumn(NamedTuple):
    quantity: Quantity
    lowest: float
    highest: float


_FRICTION_COLUMNS = {
    FrictionFormula.HAZEN_WILLIAMS: _FrictionColumn(
        plain("Hazen–Williams C", "hazen williams hw c_hw c"), 40, 170
    ),
    FrictionFormula.MANNING: _FrictionColumn(plain("Manning n", "manning n"), 0.006, 0.06),
    FrictionFormula.DARCY_WEISBACH: _FrictionColumn(_ROUGHNESS, 0, 0.3),
}
_HIGHEST_RELATIVE_ROUGHNESS = 0.1
_NARROWEST, _WIDEST = 0.005, 25  # m
_MOST_EQUAL_FITTINGS = 40  # a larger number is an angle, as in "45 bend"
# `3 bends`, `bends x 3` or `bends (3)`; but not an angle such as 45° or (45).
_COUNT = re.compile(r"^\s*(\d+)(?![\d°o])|[x×] ?(\d\d?)\s*$|\((1?\d)\)")
_SPELT = re.compile(r"\b(two|three|four|five|six|dos|dois|duas|tres|[cq]uatro|cinco|seis)\b")

# Usual velocity heads lost, by the pattern of the name. The first pattern that fits is taken.
FITTING_LOSSES = {
    "bellmouth|abocinada": 0.05,
    "entrance|intake|inlet|entrada|toma": SQUARE_ENTRANCE_LOSS,
    "rack|rejilla|reja|grade": 0.3,
    "(bend|elbow|codo|cotovelo|joelho|curva).*45": 0.2,
    "bend|elbow|codo|cotovelo|joelho|curva": 0.4,
    "butterfly|mariposa|borboleta": 0.3,
    "gate|compuerta|comporta|gaveta": 0.2,
    "ball|spherical|esferica|bola": 0.05,
    "reducer|contraction|reduccion|reducao|reducoes": 0.1,
    "bifurcation|branch|bifurcacion|bifurcacao": 0.5,
    "exit|outlet|salida|saida": 1.0,
}

_PENSTOCK_MARKS = ("span", "from_m", "to_m", "static_head_m")  # fields that tell a layout's layer
_UNNEEDED_PENSTOCK_FIELDS = (
    *_PENSTOCK_MARKS,
    *"fid source_id straight_m slope_pct support_m excavation_m pipe".split(),
    *"velocity_ms surge_m rating_m head_loss_m map_support_m map_cut_m".split(),
    *"support_limit_m cut_limit_m trench_m power_kw flow_ls".split(),
)


def conduit_from_table(
    table: Table, formula: FrictionFormula | None, decimal_mark: str | None, monitor: Monitor
) -> Conduit:
    """One section for each row. With no `formula`, the column of friction coefficients sets it."""
    header = table.rows[0].cells if table.rows else ()
    is_penstock = all(field_index(header, name) is not None for name in _PENSTOCK_MARKS)
    if is_penstock:
        table = _without_fields(table, _UNNEEDED_PENSTOCK_FIELDS)
    frictions = [column.quantity for column in _FRICTION_COLUMNS.values()]
    optional = [_DIAMETER, _WIDTH, _HEIGHT, _PARALLEL, _LOSS_FACTOR, *frictions, _FRICTION_K]
    optional += [_OUTSIDE, WALL, RATIO]
    entries = read_entries(table, [_LENGTH], optional, decimal_mark, monitor, [NAME, _FITTINGS])
    listed = _listed_formulas(entries[0])
    if formula is None and len(listed) > 1:
        raise InputError(
            tr(
                "{source} has coefficients for more than one formula. Choose how head loss is "
                "found (advanced parameters).",
                source=table.source,
            )
        )
    if is_penstock and not listed:
        monitor.warn(
            tr(
                "{source} is a penstock from an earlier version, without its roughness and "
                "fittings, so its head loss will differ from the layout's. Run the layout again, "
                "or add a column 'roughness_mm'.",
                source=table.source,
            )
        )
    formula = formula or (listed[0] if listed else FrictionFormula.DARCY_WEISBACH)
    return Conduit(tuple(_section(entry, formula, monitor) for entry in entries), formula)


def _without_fields(table: Table, names: tuple[str, ...]) -> Table:
    header = table.rows[0].cells
    dropped = {field_index(header, name) for name in names}
    kept = [index for index in range(len(header)) if index not in dropped]
    rows = [row._replace(cells=tuple(row.cell(index) for index in kept)) for row in table.rows]
    return replace(table, rows=[row for row in rows if any(cell != "" for cell in row.cells)])


def _listed_formulas(entry: Entry) -> list[FrictionFormula]:
    """The formulas for which the table has a column of coefficients."""
    labels = set(entry.columns)
    if _FRICTION_K.label in labels:  # it is Darcy's formula too
        labels.add(_ROUGHNESS.label)
    return [one for one, column in _FRICTION_COLUMNS.items() if column.quantity.label in labels]


def _section(entry: Entry, formula: FrictionFormula, monitor: Monitor) -> ConduitSection:
    area, hydraulic_diameter = _bore(entry, monitor)
    quantity, lowest, highest = _FRICTION_COLUMNS[formula]
    friction_k = None
    if formula is FrictionFormula.DARCY_WEISBACH:
        highest = min(highest, _HIGHEST_RELATIVE_ROUGHNESS * hydraulic_diameter)
        friction_k = entry.optional(_FRICTION_K, 0, 10)
    friction = entry.optional(quantity, lowest, highest)
    if friction is not None and friction_k is not None:
        raise entry.error(_FRICTION_K, tr("is given beside a roughness. Empty one of the two."))
    if friction is None and friction_k is None:
        friction = _assumed_friction(formula, monitor)
    return ConduitSection(
        length=entry.number(_LENGTH, 0, 1e5),
        area=area,
        hydraulic_diameter=hydraulic_diameter,
        friction=friction or 0.0,
        loss_factor=(entry.optional(_LOSS_FACTOR, 0, 1000) or 0) + _loss_of_named_fittings(entry),
        parallel_pipes=entry.count(_PARALLEL, 50) or 1,
        friction_k=friction_k,
    )


def _bore(entry: Entry, monitor: Monitor) -> tuple[float, float]:
    width, height = (entry.optional(side, _NARROWEST, _WIDEST) for side in (_WIDTH, _HEIGHT))
    diameter = _inside_diameter(entry, monitor)
    if diameter:
        return round_bore(diameter)
    if width and height:
        return rectangular_bore(width, height)
    raise entry.error(_LENGTH, tr("has no diameter beside it, nor a width and a height."))


def _inside_diameter(entry: Entry, monitor: Monitor) -> float | None:
    given, outside = (entry.optional(one, _NARROWEST, _WIDEST) for one in (_DIAMETER, _OUTSIDE))
    size, ratio = outside or given, entry.optional(RATIO, 4, 200)
    if size is None:
        return None
    wall = entry.optional(WALL, 0, size / 3) or (size / ratio if ratio else None)
    heading = entry.body.heading(entry.columns[_DIAMETER.label].index) if given else ""
    if match_heading(heading, replace(_DIAMETER, names=_DIAMETER.names[:1])):
        return given
    if outside and wall:
        return outside - 2 * wall
    if given is None:
        problem = tr("needs a wall beside it. Add a column 'wall (mm)' or 'SDR'.")
        raise entry.error(_OUTSIDE, problem)
    if wall and (is_metric_outside(given, is_telling=True) or is_inch_outside(given)):
        problem = tr(
            "is a standard outside diameter. Head its column 'outside diameter' or 'inside "
            "diameter', with its unit."
        )
        raise entry.error(_DIAMETER, problem)
    if wall or outside or "nominal" in fold(heading):
        monitor.warn(
            tr(
                "{source}: column {column} is read as the inside diameter. If it is not, head it "
                "'outside diameter', with its unit, and give the wall.",
                source=entry.body.table.source,
                column=f"'{heading}'",
            )
        )
    return given


def _assumed_friction(formula: FrictionFormula, monitor: Monitor) -> float:
    value, quantity = USED_STEEL_FRICTION[formula], _FRICTION_COLUMNS[formula].quantity
    monitor.warn(
        tr(
            "Where no {coefficient} is given, that of used steel pipe is assumed: {value}.",
            coefficient=quantity.label,
            value=numeral(value / si.MM, "g", "mm")
            if quantity is _ROUGHNESS
            else numeral(value, "g"),
        )
    )
    return value


def _loss_of_named_fittings(entry: Entry) -> float:
    """The loss factor of a list such as `entrance + 3 bends 45 + gate valve`, or of a number."""
    listed, total = fold(entry.text(_FITTINGS)), 0.0
    if re.fullmatch(r"\d+([.,]\d+)?", listed):
        return float(listed.replace(",", "."))
    for item in filter(str.strip, re.split(r"[+,;]| y | and | e ", listed)):
        losses = [loss for pattern, loss in FITTING_LOSSES.items() if re.search(pattern, item)]
        counts = [int("".join(groups)) for groups in _COUNT.findall(item)]
        count = counts[0] if counts else 1
        if not losses or count > _MOST_EQUAL_FITTINGS or len(counts) > 1 or _SPELT.search(item):
            raise entry.error(
                _FITTINGS,
                tr(
                    "lists '{item}', which is no known fitting. Write them like 'entrance + 3 "
                    "bends 45 + gate valve', or give their sum in a column 'loss_factor'.",
                    item=item.strip(),
                ),
            )
        total += count * losses[0]
    return total
