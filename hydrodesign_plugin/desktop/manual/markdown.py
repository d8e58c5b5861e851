"""The part of GitHub's Markdown that the manual uses, as HTML.

QGIS ships no Markdown package. Qt's reader gives headings no anchors, and loses the text that
follows a line break in a table's cell.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from html import escape
from textwrap import dedent

_MARKER = r"(?:[-*]|\d+\.)[ ]"
_BLOCK = re.compile(
    rf"""
      ^<!--(?s:.*?)-->
    | ^```.*\n(?P<code>(?s:.*?))^```
    | ^(?P<level>\#+)[ ](?P<heading>.*)
    | (?P<table>(?:^\|.*\n)+)
    | (?P<list>^{_MARKER}.*\n(?:\n*(?:{_MARKER}|[ ]).*\n)*)
    | (?P<paragraph>^.+\n(?:(?!```|\#+[ ]|\||[-*][ ]|1\.[ ]).+\n)*)
    """,
    re.MULTILINE | re.VERBOSE,
)
_SPAN = re.compile(
    r"""
      \\(?P<escaped>[^\w\s])
    | `(?P<code>[^`]+)`
    | (?P<picture>!)?\[(?P<label>[^\]]*)\]\((?P<target>[^)\s]+)\)
    | \*\*(?P<strong>\S.*?)\*\*
    | \*(?P<em>[^\s*][^*]*)\*
    | (?P<line_break>&lt;br&gt;)
    """,
    re.DOTALL | re.VERBOSE,
)


def anchor(heading: str) -> str:
    """As GitHub makes it, so that one link serves both.

    >>> anchor("Elevation–area curve: `POOLS`")
    'elevationarea-curve-pools'
    """
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class Markup:
    """One page. `address` gives the address to write for each link and picture."""

    def __init__(self, markdown: str, address: Callable[[str], str]) -> None:
        self._address = address
        self._anchors: list[str] = []
        self.headings: list[tuple[int, str, str]] = []  # level, anchor and HTML
        self.html = self._blocks(markdown)

    def _blocks(self, text: str) -> str:
        return "\n".join(map(self._block, _BLOCK.finditer(text + "\n")))

    def _block(self, block: re.Match[str]) -> str:
        if block["code"]:
            return f"<pre>{escape(block['code'])}</pre>"
        if block["heading"]:
            return self._heading(len(block["level"]), block["heading"])
        if block["table"]:
            head, _, *rows = block["table"].splitlines()
            body = "\n".join(self._row(row, "td") for row in rows)
            return f"<table><thead>{self._row(head, 'th')}</thead>\n{body}</table>"
        if block["list"]:
            return self._list(block["list"])
        return f"<p>{self._text(block['paragraph'])}</p>" if block["paragraph"] else ""

    def _heading(self, level: int, text: str) -> str:
        name, html = anchor(text), self._text(text)
        repeats = self._anchors.count(name)
        self._anchors.append(name)
        name += f"-{repeats}" if repeats else ""
        self.headings.append((level, name, html))
        return f'<h{level} id="{name}">{html}</h{level}>'

    def _row(self, row: str, tag: str) -> str:
        cells = (cell.replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", row)[1:-1])
        return "<tr>" + "".join(f"<{tag}>{self._text(cell)}</{tag}>" for cell in cells) + "</tr>"

    def _list(self, text: str) -> str:
        parts = (item.partition("\n") for item in re.split(f"(?m)^{_MARKER}", text)[1:])
        items = "".join(
            "<li>" + self._blocks(f"{first}\n{dedent(rest)}") + "</li>" for first, _, rest in parts
        )
        start = text.partition(".")[0]
        return f'<ol start="{start}">{items}</ol>' if start.isdigit() else f"<ul>{items}</ul>"

    def _text(self, text: str) -> str:
        return _SPAN.sub(self._span, escape(text.strip(), quote=False))

    def _span(self, span: re.Match[str]) -> str:
        if span["target"]:
            address, label = self._address(span["target"]), span["label"]
            if span["picture"]:
                return '<img src="{}" alt="{}">'.format(address, label.replace('"', "&quot;"))
            return f'<a href="{address}">{_SPAN.sub(self._span, label)}</a>'
        if span["code"]:
            return f"<code>{span['code']}</code>"
        for tag in ("strong", "em"):
            if span[tag]:
                return f"<{tag}>{_SPAN.sub(self._span, span[tag])}</{tag}>"
        return span["escaped"] or "<br>"
