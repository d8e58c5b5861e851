"""A supplier's efficiency table: by flow, or by flow and head."""

from __future__ import annotations

import numpy as np

from ..errors import InputError
from ..hydraulics.efficiency import EfficiencyTable
from ..i18n import tr
from ..monitor import Monitor
from .entries import ratio, read_entries
from .table import Table

_ABSOLUTE = "m m3 m3s l ls lps cfs ft"
_LOAD = ratio(
    tr("share of the design flow"),
    "flow_ratio q_qd q_qn q_qmax relative_flow caudal_relativo flujo_relativo gasto_relativo",
    "flow caudal gasto flujo q load",
    never=_ABSOLUTE,
)
_HEAD_RATIO = ratio(
    tr("share of the design head"),
    "head_ratio h_hd hn_hd relative_head carga_relativa salto_relativo",
    "head salto h hn",
    never=_ABSOLUTE,
)
EFFICIENCY = ratio(tr("efficiency"), "efficiency eficiencia rendimiento eta η eff")


def efficiencies_from_table(
    table: Table, decimal_mark: str | None, monitor: Monitor
) -> EfficiencyTable:
    by_head: dict[float, dict[float, float]] = {}
    for entry in read_entries(table, [_LOAD, EFFICIENCY], [_HEAD_RATIO], decimal_mark, monitor):
        has_heads = _HEAD_RATIO.label in entry.columns
        head = entry.number(_HEAD_RATIO, 0.1, 3) if has_heads else 1.0
        load, efficiency = entry.number(_LOAD, 0, 1.5), entry.optional(EFFICIENCY, 0, 0.97)
        if not (load and efficiency):  # the turbine does not run there
            continue
        if by_head.setdefault(head, {}).setdefault(load, efficiency) != efficiency:
            raise entry.error(
                _LOAD,
                tr(
                    "is listed twice, with different efficiencies. Keep one, or add a column "
                    "'head_ratio' with each row's share of the design head."
                ),
            )
    heads = sorted(by_head)
    is_whole = all(len(curve) > 1 and max(curve) > 0.999 for curve in by_head.values())
    if not (heads and is_whole and heads[0] <= 1 <= heads[-1]):
        raise InputError(
            tr(
                "{source} must give efficiencies from part flow up to 100% of the design flow, "
                "at heads that include or surround 100% of the design head. Complete it.",
                source=table.source,
            )
        )
    curves = (np.array(sorted(by_head[head].items())).T for head in heads)
    return EfficiencyTable(tuple(heads), tuple((loads, values) for loads, values in curves))
