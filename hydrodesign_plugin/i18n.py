"""Every text that users read passes through `tr`."""

from __future__ import annotations

from collections.abc import Mapping

_translations: dict[str, str] = {}


def use_translations(translations: Mapping[str, str]) -> None:
    """Set the language, as a mapping from English templates. Call it before other imports."""
    _translations.clear()
    _translations.update(translations)


def translated(text: str) -> str:
    """For text that comes from a file, and is a template elsewhere in the code."""
    return _translations.get(text, text)


def tr(template: str, /, **values: object) -> str:
    """`template` in the user's language, with `values` filled in as by `str.format`."""
    return translated(template).format(**values)
