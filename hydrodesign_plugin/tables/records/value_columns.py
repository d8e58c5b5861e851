"""The value columns of a record: which they are, and their units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...hydrology.timeline import Step
from ...i18n import number_list, numeral, tr
from ...monitor import Monitor
from ...units import Unit
from ..parsing.body import Body
from ..parsing.columns import (
    Column,
    Overrides,
    cell_error,
    find_column,
    read_column,
    required_columns,
    typed_unit,
)
from ..parsing.headings import Quantity, match_heading, split_unit, words
from ..parsing.table import Row, list_rows
from ..parsing.titles import row_text, unit_in_titles
from ..values.flags import cells_with_words, find_remarks, with_remarks, without_remarks
from ..values.missing import codes_or_counts, undeclared_codes
from ..values.numbers import read_number
from .flow_units import FLOW_UNITS, is_volume, named_step

_MOST_FLOW = 1e6  # m³/s, more than the Amazon in flood
_MOST_VOLUME = 1e14  # m³, over ten years of the Amazon
_FEWEST_REVERSALS = 5
_SURE_GROUPS = 2  # of a quantity's synonyms
_DECIMALS_OF_A_CODE = 9
_GRDC_DO_NOT_USE = ("99", 99.0)  # the flag, as text and from a workbook


def value_columns(
    body: Body,
    quantities: Sequence[Quantity],
    taken: Sequence[int],
    overrides: Overrides,
    monitor: Monitor,
) -> list[int]:
    """A column for each quantity, among those not `taken` by the time."""
    body = replace(body, numeric=[i for i in body.numeric if i not in taken] or body.numeric)
    quantity, index = quantities[0], body.numeric[0]
    is_alone = len(quantities) == len(body.numeric) == 1 and index not in taken
    if len(quantities) == 1 and quantity.units is FLOW_UNITS:  # only a flow is in m³/s or L/s
        units = {i: _unit_in_heading(body.heading(i), quantity) for i in body.numeric}
        rates = [i for i, unit in units.items() if unit and not is_volume(unit)]
        index, is_alone = (rates[0], True) if len(rates) == 1 else (index, is_alone)
    # The only column of numbers is often headed with the station's name.
    if is_alone and index < len(body.headings) and find_column(body, quantity, overrides) is None:
        heading = split_unit(body.heading(index), quantity)
        if not heading.unknown_unit and not quantity.is_ruled_out_by(heading.name):
            is_sure = len(body.numeric) == 1 and _unit_in_heading(body.heading(index), quantity)
            tell = monitor.info if is_sure else monitor.warn
            tell(
                tr(
                    "{source}: column {column} is the only one that can be the {quantity}, and is "
                    "taken as it.",
                    source=body.table.source,
                    column=body.column_name(index),
                    quantity=quantity.label,
                )
            )
            return [index]
    indices = required_columns(body, quantities, overrides)
    rivals = [
        body.column_name(other)
        for other in body.numeric
        if other not in indices
        and _is_rival(body.heading(other), quantity)
        and not _differ_only_in_unit(body.heading(other), body.heading(indices[0]), quantity)
    ]
    if rivals and not overrides.columns.get(quantity.label) and not _are_our_own(body):
        monitor.warn(
            tr(
                "{source}: column {column} is read as the {quantity}, and not {others}. Name the "
                "column (advanced parameters) to use another.",
                source=body.table.source,
                column=body.column_name(indices[0]),
                quantity=quantity.label,
                others=", ".join(rivals),
            )
        )
    return indices


def _is_rival(heading: str, quantity: Quantity) -> bool:
    """A word that any quantity might be headed with, such as `mean`, makes none."""
    match = match_heading(heading, quantity)
    return match is not None and match.rank.synonym_group < _SURE_GROUPS


def _differ_only_in_unit(one: str, other: str, quantity: Quantity) -> bool:
    first, second = split_unit(one, quantity), split_unit(other, quantity)
    return (
        first.name == second.name and bool(first.unit and second.unit) and first.unit != second.unit
    )


def _are_our_own(body: Body) -> bool:
    """Whether the headings are those of a study's output, whose main column is known."""
    return {"date", "days"} <= set(body.headings)


def read_values(
    body: Body,
    index: int,
    quantity: Quantity,
    titles: Sequence[Row],
    overrides: Overrides,
    monitor: Monitor,
) -> Column:
    return read_flagged_values(body, index, quantity, titles, overrides, monitor)[0]


def read_flagged_values(
    body: Body,
    index: int,
    quantity: Quantity,
    titles: Sequence[Row],
    overrides: Overrides,
    monitor: Monitor,
    are_instants: bool = False,
) -> tuple[Column, list[str]]:
    """As `read_column`, but words such as `dry` and codes such as -1 are read, and flows checked.

    It also gives each row's quality flag, or no flags if there are none. `are_instants` says that
    the rows are readings within days.
    """
    is_flow = quantity.units is FLOW_UNITS
    remarks = find_remarks(body, index, quantity, overrides.missing_codes)
    body = without_remarks(body, index, remarks)
    if is_flow:
        unit = _flow_unit(body, index, quantity, titles, overrides, monitor)
    else:
        in_table = _unit_in_heading(body.heading(index), quantity)
        unit = _chosen_unit(body, index, overrides.units.get(quantity.label), in_table, monitor)
    if unit:
        overrides = replace(overrides, units={quantity.label: unit})
    column = read_column(body, index, quantity, overrides, monitor)
    if words(body.heading(index)) == ["original"]:
        column = _with_grdc_corrections(body, column, overrides, monitor)
    column = _without_undeclared_codes(body, column, monitor)
    column, flags = with_remarks(body, column, remarks, monitor)
    if is_flow:
        _check_flows(body, column, are_instants and _may_reverse(column.values))
    return column, flags


def as_rate(body: Body, column: Column, step: Step, seconds: Array) -> Array:
    """The column's values, with a flow's volumes divided by the `seconds` of their rows."""
    if named_step(column.unit) not in (None, step):
        raise InputError(
            tr(
                "{source}, column {column}: the unit is {unit}, but the rows are {kind}. Give "
                "a rate, or the amount in each row.",
                source=body.table.source,
                column=body.column_name(column.index),
                unit=column.unit.name,
                kind=step.adjective,
            )
        )
    is_flow = column.quantity.units is FLOW_UNITS
    return column.values / seconds if is_flow and is_volume(column.unit) else column.values


def _unit_in_heading(heading: str, quantity: Quantity) -> Unit | None:
    """A heading may also be nothing but the unit."""
    return split_unit(heading, quantity).unit or quantity.unit(heading)


def _flow_unit(
    body: Body,
    index: int,
    quantity: Quantity,
    titles: Sequence[Row],
    overrides: Overrides,
    monitor: Monitor,
) -> Unit | None:
    """The user's unit, the heading's, a title's or the default. None if only cells give one."""
    heading, stated = body.heading(index), overrides.units.get(quantity.label)
    readings = map(read_number, cells_with_words(body, index))
    in_cells = {unit for reading in readings if (unit := typed_unit(reading, quantity))}
    may_look_elsewhere = not in_cells and not split_unit(heading, quantity).unknown_unit
    in_table = _unit_in_heading(heading, quantity)
    if not in_table and may_look_elsewhere:
        in_table = unit_in_titles(titles, quantity).unit
    unit = _chosen_unit(body, index, stated, in_table, monitor)
    if stated and (unknown := split_unit(heading, quantity).unknown_unit):
        _warn_of_other_unit(body, index, unknown, stated, monitor)
    if not unit and may_look_elsewhere:
        unit = quantity.default_unit
    kinds = {is_volume(one) for one in (unit, *in_cells) if one}
    is_of_one_kind = len(kinds) == 1  # there is a unit, and rates are not mixed with volumes
    if not is_of_one_kind:
        raise InputError(
            tr(
                "{source}, column {column}: the unit of the {quantity} is missing or not "
                "understood, and m³/s cannot be told from hm³. Set the flow unit, or write it in "
                "the heading, in brackets: m³/s, L/s, ft³/s, hm³, 1000 m³ or m³.",
                source=body.table.source,
                column=body.column_name(index),
                quantity=quantity.label,
            )
        )
    return unit


def _chosen_unit(
    body: Body, index: int, stated: Unit | None, in_table: Unit | None, monitor: Monitor
) -> Unit | None:
    """The user's unit wins, with a warning if the table has another."""
    if stated and in_table and not _mean_the_same(stated, in_table):
        _warn_of_other_unit(body, index, in_table.name, stated, monitor)
    return stated or in_table


def _warn_of_other_unit(
    body: Body, index: int, headed: str, stated: Unit, monitor: Monitor
) -> None:
    monitor.warn(
        tr(
            "{source}, column {column}: the table says {headed}, but it is read in {stated}, as "
            "you set.",
            source=body.table.source,
            column=body.column_name(index),
            headed=headed,
            stated=stated.name,
        )
    )


def _mean_the_same(one: Unit, other: Unit) -> bool:
    """hm³ and hm³/month do. m³ and m³/s do not, though both have the size 1."""
    return one.to_si == other.to_si and is_volume(one) == is_volume(other)


def _without_undeclared_codes(body: Body, column: Column, monitor: Monitor) -> Column:
    written = (column.values / column.unit.to_si).round(_DECIMALS_OF_A_CODE)
    may_be_negative = column.quantity.units is not FLOW_UNITS
    for code in filter(written.__contains__, codes_or_counts(body.notes)):
        monitor.warn(
            tr(
                "{source}: a note may mean that {code:g} marks a missing value. It was read as a "
                "value. If it is a code, give it to Import flows, or write NA in its place.",
                source=body.table.source,
                code=code,
            )
        )
    if not (codes := undeclared_codes(written, may_be_negative)):
        return column
    is_code = np.isin(written, codes)
    monitor.warn(
        tr(
            "{source}, column {column}: {codes} is taken as a code for a missing value, in rows "
            "{rows}.",
            source=body.table.source,
            column=body.column_name(column.index),
            codes=number_list(numeral(code, "g") for code in codes),
            rows=list_rows(sorted({body.rows[i].number for i in np.flatnonzero(is_code)})),
        )
    )
    return replace(column, values=np.where(is_code, np.nan, column.values))


def _may_reverse(readings: Array) -> bool:
    """A tide, or the noise of a sensor, gives many different negative readings. A code does not."""
    backwards = np.unique(readings[readings < 0])
    return len(backwards) >= _FEWEST_REVERSALS and -backwards[0] < 2 * np.nanmax(readings)


def _check_flows(body: Body, column: Column, may_be_negative: bool) -> None:
    most = _MOST_VOLUME if is_volume(column.unit) else _MOST_FLOW
    negative = tr(
        "is negative. If it marks a missing value, write NA, or give it to Import flows as the "
        "missing code."
    )
    for is_wrong, problem in (
        ((column.values < 0) & (not may_be_negative), negative),
        (column.values > most, tr("is more than any river carries. Check it and its unit.")),
    ):
        if is_wrong.any():
            raise cell_error(body, body.rows[is_wrong.argmax()], column.index, problem)


def _with_grdc_corrections(
    body: Body, column: Column, overrides: Overrides, monitor: Monitor
) -> Column:
    """The Global Runoff Data Centre puts its corrections beside the original values."""
    corrections, flags = column.index + 1, column.index + 2
    if (body.heading(corrections), body.heading(flags)) != ("Calculated", "Flag"):
        return column
    source = body.table.source
    corrected = read_column(body, corrections, column.quantity, overrides, monitor).values
    if any("percentage" in words(row_text(row)) for row in body.notes):
        # In a monthly file they are means of any days that exist, and the flag is their share.
        return replace(column, values=np.where(np.isnan(column.values), corrected, column.values))
    if count := int(np.isfinite(corrected).sum()):
        monitor.info(
            tr("{source}: {count:,} values are GRDC's corrections.", source=source, count=count)
        )
    if count := sum(row.cell(flags) in _GRDC_DO_NOT_USE for row in body.rows):
        monitor.warn(
            tr(
                "{source}: its provider advises against using {count:,} values (flag 99).",
                source=source,
                count=count,
            )
        )
    return replace(column, values=np.where(np.isfinite(corrected), corrected, column.values))
