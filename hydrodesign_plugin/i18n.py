"""Every text that users read passes through `tr`."""

from __future__ import annotations

import json
from pathlib import Path

_translations: dict[str, str] = {}


def use_language(folder: Path, locale: str) -> None:
    """Take up `es.json` for `es_HN`, if it exists. Labels are made on import: call this first."""
    path = folder / f"{locale[:2].lower()}.json"
    _translations.clear()
    if path.is_file():
        _translations.update(json.loads(path.read_text(encoding="utf-8"))["texts"])


def tr(template: str, /, **values: object) -> str:
    """`template` in the user's language, with `values` filled in as by `str.format`."""
    return (_translations.get(template) or template).format(**values)
