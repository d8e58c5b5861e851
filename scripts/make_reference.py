"""Write docs/reference, a page for each algorithm and one of all fields, from their definitions."""

from __future__ import annotations

import html
import re
from typing import Any

from headless import ROOT, import_plugin, start_qgis

import_plugin()

from hydrodesign.hydrodesign_plugin.workflows.core.outputs import LayerOutput  # noqa: E402
from hydrodesign.hydrodesign_plugin.workflows.registry import STUDIES  # noqa: E402
from hydrodesign.processing_algorithms.parameters.needed import is_shown_as_needed  # noqa: E402

FOLDER = ROOT / "docs" / "reference"
NOTICE = "<!-- Made by scripts/make_reference.py. Edit the algorithm, not this page. -->"
FIELDS_INTRODUCTION = (
    "A field's name ends with its [unit](../units.md), and is the same in every language. A field "
    "is empty where it does not apply. A shapefile cuts names to 10 characters, so prefer a "
    "GeoPackage."
)
FIELD_TYPES = {float: "number", int: "whole number", str: "text"}
KINDS = {
    "source": "layer or table",
    "raster": "raster",
    "string": "text",
    "boolean": "yes or no",
    "crs": "CRS",
}


def _row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def _parameter(parameter: Any, setting: Any) -> str:
    help_text = parameter.help()
    if parameter.type() == "enum":
        for index, option in enumerate(parameter.options()):
            word = f" or `{setting.options[index].word}`" if setting else ""
            help_text += f"<br>{index}{word}: {option}"
    kind = "choice" if parameter.type() == "enum" else KINDS.get(parameter.type(), parameter.type())
    if kind == "number":
        kind += f", {_range(parameter)}"
    return _row(
        f"`{parameter.name()}`", parameter.description(), kind, _default(parameter), help_text
    )


def _default(parameter: Any) -> str:
    """What a script gets, and then what the dialog offers, if that differs."""
    is_optional = parameter.flags() & type(parameter).Flag.FlagOptional
    without = "optional" if is_optional else "required"
    without = "none" if is_shown_as_needed(parameter) else without  # another may stand in for it
    default = _shown(parameter.defaultValue()) or without
    offered = _shown(parameter.guiDefaultValueOverride())
    return f"{default}; the dialog offers {offered}" if offered else default


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, (int, float)) else ""


def _range(parameter: Any) -> str:
    low, high = parameter.minimum(), parameter.maximum()
    return f"{low:,.10g} or more" if high > 1e9 else f"{low:,.10g} to {high:,.10g}"


def _names(algorithm: Any, study: Any) -> str:
    if study is None or study.needs_qgis:
        return f"`{algorithm.id()}`"
    return (
        f"`{algorithm.id()}` in QGIS, `studies.{study.workflow.__name__}` in "
        f"[Python](../python.md), and `hydrodesign {study.id}` as a command."
    )


def _anchor(title: str) -> str:
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


def page(algorithm: Any) -> str:
    study = STUDIES.get(algorithm.name())  # a model has none
    settings = study.settings.declared() if study else {}
    paragraphs = map(html.unescape, re.findall("<p>(.*?)</p>", algorithm.shortHelpString()))
    lines = [
        NOTICE,
        f"# {algorithm.displayName()}",
        "",
        _names(algorithm, study),
        "",
        "\n\n".join(paragraphs),
    ]
    inputs = [one for one in algorithm.parameterDefinitions() if not one.isDestination()]
    for title, wanted in (("Parameters", False), ("Advanced parameters", True)):
        rows = [
            _parameter(one, settings.get(one.name()))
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
    if study and _layers(study):
        lines += ["", f"See the [fields of these layers](fields.md#{_anchor(study.title)})."]
    return "\n".join(lines).replace(f"{ROOT}/", "") + "\n"  # help may name a shipped file


def _layers(study: Any) -> list[Any]:
    return [output for output in study.outputs if isinstance(output, LayerOutput)]


def fields_page() -> str:
    lines = [NOTICE, "# Output fields", "", FIELDS_INTRODUCTION]
    for study in filter(_layers, STUDIES.values()):
        lines += ["", f"## {study.title}"]
        for layer in _layers(study):
            lines += ["", f"### `{layer.name}`: {layer.label}", ""]
            lines += [_row("Field", "Type", "Meaning"), _row(*["---"] * 3)]
            lines += [
                _row(f"`{name}`", FIELD_TYPES[field.type], field.meaning)
                for name, field in layer.fields.items()
            ]
            if layer.other_fields:
                lines.append(_row("Any others", FIELD_TYPES[str], layer.other_fields))
    return "\n".join(lines) + "\n"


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
        "fields.md": fields_page(),
        **{f"{one.name()}.md": page(one) for one in algorithms},
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
