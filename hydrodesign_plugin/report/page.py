"""A self-contained HTML report: no scripts, and nothing fetched from anywhere."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Union

from ..i18n import numeral, tr
from ..monitor import Note

_STYLE = """
body{font:15px/1.45 system-ui,'Segoe UI',sans-serif;color:#1d2730;max-width:62rem;margin:2rem auto;
padding:0 1rem}
h1{font-size:1.7rem;margin-bottom:.3rem} h2{font-size:1.15rem;margin:2rem 0 .6rem}
img{width:100%;height:auto} .scroll{overflow-x:auto}
.figures{display:flex;flex-wrap:wrap;gap:.6rem;margin:1.2rem 0}
.figures div{flex:1 1 auto;background:#eef4f8;border-radius:6px;padding:.6rem .8rem}
.figures b{display:block;font-size:1.25rem;white-space:nowrap} .figures span{color:#51606c}
.warning{background:#fff5e0;border-left:4px solid #e69f00;padding:.5rem .8rem;margin:.5rem 0}
table{border-collapse:collapse;width:100%;font-size:.92rem}
th,td{padding:.28rem .55rem;border-bottom:1px solid #dde3e8;text-align:left;overflow-wrap:anywhere}
th{color:#51606c;vertical-align:bottom;overflow-wrap:normal}
.number{text-align:right;font-variant-numeric:tabular-nums} td.number{white-space:nowrap}
footer{color:#51606c;margin-top:2rem;font-size:.85rem}
@media print{body{margin:0} tr,img{break-inside:avoid} h2{break-after:avoid}}
"""


@dataclass(frozen=True)
class Picture:
    png: bytes
    description: str


@dataclass(frozen=True)
class Listing:
    """A table. A column is its heading and the format of its numbers, or None for text."""

    columns: Sequence[tuple[str, str | None]]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class Heading:
    text: str


Block = Union[str, Heading, Picture, Listing]


@dataclass(frozen=True)
class Report:
    title: str
    summary: str
    figures: Sequence[tuple[str, str]]  # label, and value with its unit
    blocks: Sequence[Block]


def render(
    report: Report, inputs: Sequence[tuple[str, str]], notes: Sequence[Note], footer: str
) -> str:
    """The whole page. `inputs` are the label and the value of each setting that was used."""
    figures = "".join(
        f"<div><span>{escape(label)}</span><b>{escape(value)}</b></div>"
        for label, value in report.figures
    )
    closing: list[Block] = [
        Heading(tr("Inputs")),
        Listing([(tr("Parameter"), None), (tr("Value"), None)], inputs),
    ]
    if remarks := [note.text for note in notes if not note.is_warning]:
        closing += [Heading(tr("What was read and done")), *remarks]
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width,initial-scale=1">',
            f"<title>{escape(report.title)}</title><style>{_STYLE}</style></head><body>",
            f"<h1>{escape(report.title)}</h1><p>{escape(report.summary)}</p>",
            f'<div class="figures">{figures}</div>',
            *(f'<p class="warning">{escape(note.text)}</p>' for note in notes if note.is_warning),
            *map(_block, [*report.blocks, *closing]),
            f"<footer>{escape(footer)}</footer></body></html>\n",
        ]
    )


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h2>{escape(block.text)}</h2>"
    if isinstance(block, Picture):
        data = base64.b64encode(block.png).decode("ascii")
        return f'<img alt="{escape(block.description)}" src="data:image/png;base64,{data}">'
    if isinstance(block, Listing):
        formats = [spec for _, spec in block.columns]
        head = _row("th", (heading for heading, _ in block.columns), formats)
        body = "\n".join(_row("td", row, formats) for row in block.rows)
        return f'<div class="scroll"><table><thead>{head}</thead>\n{body}</table></div>'
    return f"<p>{escape(block)}</p>"


def _row(tag: str, values: Iterable[object], formats: Sequence[str | None]) -> str:
    cells = []
    for value, spec in zip(values, formats):
        is_nan = value != value
        if value is None or is_nan:
            value = "–"
        text = value if isinstance(value, str) else numeral(value, spec or "")
        opening = f'<{tag} class="number">' if spec else f"<{tag}>"
        cells.append(f"{opening}{escape(text)}</{tag}>")
    return f"<tr>{''.join(cells)}</tr>"
