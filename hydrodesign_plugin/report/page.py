"""A self-contained HTML report: no scripts, and nothing fetched from anywhere."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from html import escape
from typing import Union

from ..i18n import language, numeral, tr
from ..monitor import Note
from ..shipped import version

_STYLE = """
body{font:15px/1.45 system-ui,'Segoe UI',sans-serif;color:#1d2730;max-width:62rem;margin:2rem auto;
padding:0 1rem;overflow-wrap:break-word}
h1{font-size:1.7rem;line-height:1.2;margin-bottom:.3rem} h2{font-size:1.15rem;margin:2rem 0 .6rem}
dl{display:flex;flex-wrap:wrap;margin:0;border:solid #51606c;border-width:1px 0 0 1px}
dl div{flex:1 1 auto;padding:.3rem .7rem;border:solid #51606c;border-width:0 1px 1px 0}
dt{color:#51606c;font-size:.8rem} dd{margin:0;font-weight:600}
img{width:100%;height:auto} .scroll{overflow-x:auto} .hint{display:none;color:#51606c}
.figures{display:flex;flex-wrap:wrap;gap:.6rem;margin:1.2rem 0}
.figures div{flex:1 1 auto;background:#eef4f8;border-radius:6px;padding:.6rem .8rem}
.figures b{display:block;font-size:1.25rem} .figures span{color:#51606c}
.warning{background:#fff5e0;border-left:4px solid #e69f00;padding:.5rem .8rem;margin:.5rem 0}
table{border-collapse:collapse;width:100%;font-size:.92em}
th,td{padding:.3em .6em;border-bottom:1px solid #dde3e8;text-align:left}
th{color:#51606c;vertical-align:bottom} dd,.long{overflow-wrap:anywhere} .long{min-width:8em}
.number{text-align:right;font-variant-numeric:tabular-nums} td.number{white-space:nowrap}
@media screen and (max-width:44rem){
body{margin:1rem auto;padding:0 .7rem} h1{font-size:1.4rem} .hint{display:block}
img{width:46rem} img:focus{width:100%;outline:none} th,td{padding:.3em .4em}
.map img{width:100%} .map img:focus{width:46rem}
.wide{font-size:.9em} .wide th,.wide td{padding:.3em .25em} .wide td.number{white-space:normal}
.wide tr>:first-child{position:sticky;left:0;background:#fff;box-shadow:1px 0 #dde3e8}
.wide td:not(.number):not(:first-child):not(:last-child){min-width:6em}}
@page{margin:15mm}
@media print{
body{font-size:10pt;margin:0;padding:0;max-width:none} .scroll{overflow:visible}
.wide{font-size:8.5pt} .widest{font-size:7pt} .wide th,.wide td{padding:.3em .35em}
.wide td.number{white-space:normal} img{display:block;max-height:225mm;object-fit:contain}
tr,img,.warning,.figures div{break-inside:avoid} h2{break-after:avoid}}
"""
_WIDE, _WIDEST = 5, 10  # columns, from which a table is printed in smaller letters
_LONGEST_WORD = 32  # letters; a longer one, such as a path, may be broken anywhere

# The currency of a study whose prices are bare numbers.
OF_THE_PRICES = tr("That of the prices used")


@dataclass(frozen=True)
class Picture:
    png: bytes
    description: str
    is_map: bool = False  # a phone shows it whole, and enlarges it at a tap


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
    name: str = ""  # of the scheme or the site
    currency: str = ""  # empty if it has no money


def render(
    report: Report, inputs: Sequence[tuple[str, str]], notes: Sequence[Note], project: str = ""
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
    hint = tr(
        "Slide a plot or a wide table sideways. Tap a plot to see all of it, or a map to enlarge "
        "it."
    )
    return "\n".join(
        [
            f'<!DOCTYPE html>\n<html lang="{language()}"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width,initial-scale=1">',
            f"<title>{escape(report.title)}</title><style>{_STYLE}</style></head><body>",
            _title_block(report, project),
            f"<h1>{escape(report.title)}</h1><p>{escape(report.summary)}</p>",
            f'<div class="figures">{figures}</div>',
            *(f'<p class="warning">{escape(note.text)}</p>' for note in notes if note.is_warning),
            f'<p class="hint">{escape(hint)}</p>',
            *map(_block, [*report.blocks, *closing]),
            "</body></html>\n",
        ]
    )


def _title_block(report: Report, project: str) -> str:
    names = dict.fromkeys(filter(None, (project, report.name)))
    entries = {
        tr("Project"): " · ".join(names) or tr("Not named"),
        tr("Date"): date.today().isoformat(),
        tr("Version"): f"HydroDesign {version()}",
        tr("Currency"): report.currency,
    }
    cells = (
        f"<div><dt>{escape(term)}</dt><dd>{escape(text)}</dd></div>"
        for term, text in entries.items()
        if text
    )
    return f"<dl>{''.join(cells)}</dl>"


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h2>{escape(block.text)}</h2>"
    if isinstance(block, Picture):
        data = base64.b64encode(block.png).decode("ascii")
        picture = f'alt="{escape(block.description)}" src="data:image/png;base64,{data}"'
        kind = "scroll map" if block.is_map else "scroll"
        return f'<div class="{kind}"><img tabindex="-1" {picture}></div>'
    if isinstance(block, Listing):
        formats = [spec for _, spec in block.columns]
        head = _row("th", (heading for heading, _ in block.columns), formats)
        body = "\n".join(_row("td", row, formats) for row in block.rows)
        kind = "scroll" + " wide" * (len(formats) >= _WIDE) + " widest" * (len(formats) >= _WIDEST)
        return f'<div class="{kind}"><table><thead>{head}</thead>\n{body}</table></div>'
    return f"<p>{escape(block)}</p>"


def _row(tag: str, values: Iterable[object], formats: Sequence[str | None]) -> str:
    cells = []
    for value, spec in zip(values, formats):
        is_nan = value != value
        if value is None or is_nan:
            value = "–"
        text = value if isinstance(value, str) else numeral(value, spec or "")
        opening = f'<{tag} class="number">' if spec else f"<{tag}>"
        if any(len(word) > _LONGEST_WORD for word in text.split()):
            opening = f'<{tag} class="long">'
        cells.append(f"{opening}{escape(text)}</{tag}>")
    return f"<tr>{''.join(cells)}</tr>"
