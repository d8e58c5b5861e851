"""Write docs/reference, a page for each algorithm, from the algorithms' own definitions."""

from __future__ import annotations

import html
import re
from typing import Any

from headless import ROOT, start_qgis

FOLDER = ROOT / "docs" / "reference"
NOTICE = "<!-- Made by scripts/make_reference.py. Edit the algorithm, not this page. -->"
KINDS = {
    "source": "layer or table",
    "raster": "raster",
    "string": "text",
    "boolean": "yes or no",
    "crs": "CRS",
}


def _row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def _parameter(parameter: Any) -> str:
    default, help_text = parameter.defaultValue(), parameter.help()
    if parameter.type() == "enum":
        help_text += "<br>" + "<br>".join(
            f"{index}: {option}" for index, option in enumerate(parameter.options())
        )
    if isinstance(default, (bool, int, float)):
        default = ("no", "yes")[default] if isinstance(default, bool) else f"{default:g}"
    else:
        default = (
            "optional" if parameter.flags() & type(parameter).Flag.FlagOptional else "required"
        )
    kind = "choice" if parameter.type() == "enum" else KINDS.get(parameter.type(), parameter.type())
    return _row(f"`{parameter.name()}`", parameter.description(), kind, default, help_text)


def page(algorithm: Any) -> str:
    paragraphs = map(html.unescape, re.findall("<p>(.*?)</p>", algorithm.shortHelpString()))
    lines = [
        NOTICE,
        f"# {algorithm.displayName()}",
        "",
        f"`{algorithm.id()}`",
        "",
        "\n\n".join(paragraphs),
    ]
    inputs = [one for one in algorithm.parameterDefinitions() if not one.isDestination()]
    for title, wanted in (("Parameters", False), ("Advanced parameters", True)):
        rows = [
            _parameter(one)
            for one in inputs
            if bool(one.flags() & type(one).Flag.FlagAdvanced) == wanted
        ]
        if rows:
            lines += [
                "",
                f"## {title}",
                "",
                _row("Name", "Label", "Type", "Default", "Meaning"),
                _row(*["---"] * 5),
                *rows,
            ]
    lines += ["", "## Outputs", "", _row("Name", "Label", "Meaning"), _row(*["---"] * 3)]
    for output in algorithm.outputDefinitions():
        destination = algorithm.parameterDefinition(output.name())
        label, help_text = (
            (destination.description(), destination.help())
            if destination and destination.isDestination()
            else (output.description(), "")
        )
        lines.append(_row(f"`{output.name()}`", label, help_text))
    return "\n".join(lines).replace(f"{ROOT}/", "") + "\n"  # help may name a shipped file


def pages() -> dict[str, str]:
    provider = start_qgis()[0].processingRegistry().providerById("hydrodesign")
    algorithms = sorted(provider.algorithms(), key=lambda one: (one.group(), one.displayName()))
    index = [
        NOTICE,
        "# Algorithms",
        "",
        _row("Group", "Algorithm", "What it does"),
        _row(*["---"] * 3),
    ]
    index += [
        _row(one.group(), f"[{one.displayName()}]({one.name()}.md)", one.shortDescription())
        for one in algorithms
    ]
    return {
        "README.md": "\n".join(index) + "\n",
        **{f"{one.name()}.md": page(one) for one in algorithms},
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
