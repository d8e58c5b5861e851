"""The printable sheet of a penstock: the map, the profile, the nodes and the quantities."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsLayoutMultiFrame
from qgis.PyQt.QtCore import QRectF

from ...hydrodesign_plugin import si
from ...hydrodesign_plugin.i18n import numeral, tr
from ...hydrodesign_plugin.report.penstock.field import field_profile
from ...hydrodesign_plugin.workflows.field.penstock_contents import PenstockPack
from . import sheet
from .contours import contour_interval

_PROFILE_HEIGHT = 58
_BILL_SHARE = 0.65  # of the room for the tables, at most


def write_penstock_sheet(pack: PenstockPack, project: Any, folder: Path) -> None:
    layout = sheet.new_sheet(project, pack.title)
    body = sheet.FACTS.united(sheet.BODY)
    sheet.add_text(layout, _facts(pack), body)
    warnings, further_warnings = sheet.warning_lines(pack.warnings)
    sheet.take(body, sheet.add_warnings(layout, warnings, body))
    beside_map = body.adjusted(sheet.MAP_WIDTH + sheet.BETWEEN_COLUMNS, 0, 0, 0)
    sheet.add_map(layout, project, QRectF(body.left(), body.top(), sheet.MAP_WIDTH, body.height()))
    profile = QRectF(beside_map.left(), beside_map.top(), beside_map.width(), _PROFILE_HEIGHT)
    sheet.add_picture(
        layout, field_profile(pack.stakes, pack.ground, pack.violations), folder, profile
    )
    _add_tables(layout, pack, beside_map.adjusted(0, _PROFILE_HEIGHT + sheet.BETWEEN_TABLES, 0, 0))
    sheet.finish_sheet(layout, further_warnings, folder)


def _facts(pack: PenstockPack) -> str:
    plant = tr(
        "Power {power:,.2f} kW. Flow {flow:,.1f} L/s.",
        power=pack.power / si.KW,
        flow=pack.flow / si.LITRE,
    )
    pipe = tr(
        "Gross head {head:,.2f} m. Pipe {length:,.1f} m. Coordinates in {crs}. Bends are positive "
        "to the right and upwards, going up the pipe.",
        head=pack.gross_head,
        length=pack.span_lengths.sum(),
        crs=pack.crs.name,
    )
    facts = [pipe] if np.isnan(pack.power + pack.flow) else [plant, pipe]
    if not np.isnan(pack.length_along_river):
        facts.append(
            tr(
                "The pipe is staked straight from node to node. The design and its bill measure "
                "along the river, and have {length:,.1f} m.",
                length=pack.length_along_river,
            )
        )
    if pack.relief:
        facts.append(tr("Contours every {interval:g} m.", interval=contour_interval(pack.relief)))
    return " ".join(facts)


def _add_tables(layout: Any, pack: PenstockPack, room: QRectF) -> None:
    """The quantities, and under them the nodes. Each goes on over further pages if it must."""
    bill = [[row.item, sheet.shown(row.quantity, ",.1f"), row.unit] for row in pack.bill()]
    bill_box, node_box = QRectF(room), QRectF(room)
    bill_box.setHeight(
        min(sheet.HEADER_HEIGHT + sheet.ROW_HEIGHT * len(bill), _BILL_SHARE * room.height())
    )
    node_box.setTop(bill_box.bottom() + sheet.BETWEEN_TABLES)
    half = sheet.BODY.width() / 2
    left, right = sheet.BODY.adjusted(0, 0, -half, 0), sheet.BODY.adjusted(half, 0, 0, 0)
    _add_table(layout, [tr("Item"), tr("Quantity"), tr("Unit")], bill, bill_box, left)
    headings = [
        tr("Node"),
        tr("Chainage (m)"),
        tr("Easting"),
        tr("Northing"),
        tr("Level (m)"),
        tr("Plan (°)"),
        tr("Vertical (°)"),
    ]
    _add_table(layout, headings, _node_rows(pack), node_box, right)


def _node_rows(pack: PenstockPack) -> list[list[str]]:
    stakes = pack.stakes
    return [
        [
            stakes.names[index],
            numeral(stakes.chainage[index], ".2f"),
            *(numeral(coordinate, ".2f") for coordinate in stakes.points[index]),
            sheet.shown(stakes.horizontal[index], "+.1f"),
            sheet.shown(stakes.vertical[index], "+.1f"),
        ]
        for index in np.flatnonzero(stakes.is_node)
    ]


def _add_table(
    layout: Any, headings: list[str], rows: list[list[str]], box: QRectF, further_box: QRectF
) -> None:
    """Rows that do not fit in `box` go in `further_box`, on the second and later pages."""
    table = sheet.new_table(layout, headings, rows, text_columns=(0,))
    sheet.add_frame(table, box)
    if table.totalSize().height() > box.height():
        sheet.add_frame(table, sheet.on_page(layout, 1, further_box))
    table.setResizeMode(QgsLayoutMultiFrame.ResizeMode.RepeatUntilFinished)
