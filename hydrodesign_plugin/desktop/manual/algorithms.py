"""What the manual adds to docs/reference: each algorithm's page in the user's language."""

from __future__ import annotations

import html
import re
from collections.abc import Mapping
from itertools import groupby
from typing import Any

from qgis.core import QgsApplication

from ...i18n import language, tr


def translated_pages() -> dict[str, str]:
    """Their Markdown, by path. They repeat the dialogs; the English pages serve scripts too."""
    registry = QgsApplication.processingRegistry()
    algorithms = [one for one in registry.algorithms() if one.id().startswith("hydrodesign:")]
    pages = {one.name(): _page(one) for one in algorithms}
    pages["README"] = _index(algorithms)
    return {f"docs/{language()}/reference/{name}.md": text for name, text in pages.items()}


def with_further_reading(pages: Mapping[str, str]) -> dict[str, str]:
    """Each algorithm's page ends with the pages of docs/ that link to it."""
    guides = {name: text for name, text in pages.items() if re.fullmatch("docs/[^/]+", name)}
    longer = dict(pages)
    for name in pages:
        algorithm = re.search(r"reference/(?!README|fields).*", name)
        links = [
            "- [{}]({})\n".format(re.findall("# (.*)", text)[0], "../" * name.count("/") + guide)
            for guide, text in guides.items()
            if algorithm and f"]({algorithm[0]})" in text
        ]
        if links:
            longer[name] += f"\n## {tr('Further reading')}\n\n" + "".join(links)
    return longer


def _index(algorithms: list[Any]) -> str:
    lines = [f"# {tr('Algorithms')}"]
    algorithms = sorted(algorithms, key=lambda one: (one.group(), one.displayName()))
    for group, members in groupby(algorithms, lambda one: one.group()):
        rows = [
            (f"[{one.displayName()}]({one.name()}.md)", one.shortDescription()) for one in members
        ]
        lines.append(_section(group, rows))
    return "\n\n".join(lines)


def _page(algorithm: Any) -> str:
    sections: dict[str, list[tuple[str, str]]] = {}
    for one in algorithm.parameterDefinitions():
        is_advanced = one.flags() & type(one).Flag.FlagAdvanced
        title = tr("Advanced parameters") if is_advanced else tr("Parameters")
        choices = [f"• {choice}" for choice in one.options()] if one.type() == "enum" else []
        row = one.description(), "<br>".join([one.help(), *choices])
        sections.setdefault(tr("Outputs") if one.isDestination() else title, []).append(row)
    english = tr(
        "The [page in English]({address}) also gives the defaults, and the names for scripts.",
        address=f"../../reference/{algorithm.name()}.md",
    )
    return "\n\n".join(
        [
            f"# {algorithm.displayName()}",
            *map(html.unescape, re.findall("<p>(.*?)</p>", algorithm.shortHelpString())),
            english,
            *(_section(title, rows) for title, rows in sections.items()),
        ]
    )


def _section(title: str, rows: list[tuple[str, str]]) -> str:
    table = [(tr("Name"), tr("Meaning")), ("---", "---"), *rows]
    lines = ("|".join(cell.replace("|", "\\|") for cell in row) for row in table)
    return f"## {title}\n\n" + "".join(f"|{line}|\n" for line in lines)
