"""A bill of quantities, read back and matched to its penstock or scheme."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...errors import SettingError
from ...i18n import tr
from ...monitor import Monitor
from ..core.features import FeatureSource
from ..core.origins import SOURCE_ID
from ..scheme.scheme_outputs import QUANTITIES
from ..stored_rows import StoredRow, of_same_layout, read_rows
from .penstock_contents import BillRow
from .stored_layout import StoredLayout

_ROUNDING = 0.06  # m of each kind of pipe; a spreadsheet may have kept one decimal
_CENT = 0.01  # by which each amount may have been rounded
# A trench is notably larger than billed if it is so by both a share and a volume in m³.
_MORE_TRENCH_SHARE, _MORE_TRENCH = 0.25, 5.0


def read_bill(source: FeatureSource, layout: StoredLayout, monitor: Monitor) -> list[StoredRow]:
    """The rows of this layout. Another layout's bill is refused."""
    if set(QUANTITIES.fields) <= set(source.field_names):
        raise SettingError(
            source.label,
            tr("is that of a whole scheme. Give its scheme file in place of the layers."),
        )
    rows = of_same_layout(read_rows(source, ("item", "quantity", "unit"), monitor), layout.spans)
    if "kind" not in source.field_names:
        monitor.warn(
            tr("The bill of quantities has no field 'kind', so it was not matched to this pipe.")
        )
    elif not _belongs_to(layout, rows):
        raise SettingError(
            source.label,
            tr(
                "is that of another penstock: its pipes or bends differ from these layers'. Give "
                "the bill of the same run, or leave it out. For a bill that you edited, delete "
                "its field 'kind'."
            ),
        )
    return rows


def check_scheme_bill(source: FeatureSource, costs: Sequence[float], monitor: Monitor) -> None:
    """Refuse a bill unless its amounts add up to one of the costs that this scheme has had."""
    bills: dict[str, list[float]] = {}  # one run may have designed a scheme on each of many rivers
    for row in read_rows(source, (), monitor):
        bills.setdefault(row.text(SOURCE_ID), []).append(row.number("amount"))
    if not any(
        abs(sum(one) - cost) <= _CENT * len(one) for one in bills.values() for cost in costs
    ):
        raise SettingError(
            source.label,
            tr(
                "is not that of this scheme: its amounts do not add up to the scheme's cost. "
                "Leave it out, as the scheme file has its own. To change prices, run Check a "
                "scheme."
            ),
        )


def bill_rows(rows: list[StoredRow]) -> list[BillRow]:
    return [BillRow(row.text("item"), row.number("quantity"), row.text("unit")) for row in rows]


def _belongs_to(layout: StoredLayout, rows: list[StoredRow]) -> bool:
    """Whether the bill has as many bends, and the same length of each pipe."""
    bends = sum(row.number("quantity") for row in rows if row.text("kind") == "bend")
    billed = [row for row in rows if row.text("kind") == "pipe"]
    pipes, lengths = np.array(layout.pipes), layout.of_spans("length_m")
    names = dict.fromkeys(layout.pipes)

    def is_billed(name: str) -> bool:
        length = lengths[pipes == name].sum()
        return any(
            # The item's other words are in the language of the run that wrote it.
            name in row.text("item")
            and (math.isnan(length) or abs(row.number("quantity") - length) <= _ROUNDING)
            for row in billed
        )

    return bends == len(pipes) - 1 and len(billed) == len(names) and all(map(is_billed, names))


def warn_of_billed_trench(rows: list[StoredRow], measured: float, monitor: Monitor) -> None:
    """`measured` is the trench in m³ on the DEM."""
    trenches = [row.number("quantity") for row in rows if row.text("kind") == "excavation"]
    billed = sum(trenches)
    if trenches and measured > max((1 + _MORE_TRENCH_SHARE) * billed, billed + _MORE_TRENCH):
        monitor.warn(
            tr(
                "The bill has {billed:,.0f} m³ of excavation, but the trench along these stakes "
                "holds {measured:,.0f} m³. Run Check a penstock route for a true bill.",
                billed=billed,
                measured=measured,
            )
        )
