"""Every text that users read passes through `tr`, and every number through `tr` or `numeral`."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from string import Formatter
from typing import Any

THIN_SPACE = "\u202f"  # narrow, and never a line break; no reader takes it for a decimal mark

# In a language file, 0,4 is a number for the reader's locale. 4.11 and -87.2,14.1 stay as they are.
_WRITTEN_DECIMAL = re.compile(r"(?<![\d.])(\d+),(\d+)\b(?!\.\d)")
_COMMA_BETWEEN_NUMBERS = re.compile(r"(\{\w+:[^}]+\}), (?=\{\w+:)")


@dataclass
class _Reader:
    language: str = "en"
    decimal_mark: str = "."
    texts: dict[str, str] = field(default_factory=dict)


_reader = _Reader()


def use_language(folder: Path, locale: str, decimal_mark: str = ".") -> None:
    """Take up `es.json` for `es_HN`, if it exists. Labels are made on import: call this first."""
    path = folder / f"{locale[:2].lower()}.json"
    texts = json.loads(path.read_text(encoding="utf-8"))["texts"] if path.is_file() else {}
    _reader.language = path.stem if texts else "en"
    _reader.decimal_mark = "," if decimal_mark == "," else "."
    number = rf"\1{_reader.decimal_mark}\2"
    _reader.texts = {english: _WRITTEN_DECIMAL.sub(number, text) for english, text in texts.items()}


def language() -> str:
    """The code of the language that `tr` speaks, such as `es`."""
    return _reader.language


def with_local_marks(number: str) -> str:
    """A number that Python has formatted, with the reader's marks for decimals and thousands.

    Only English with a decimal point keeps its commas: in Spanish, 1,029 m reads as one metre.
    """
    if (_reader.language, _reader.decimal_mark) == ("en", "."):
        return number
    return number.replace(",", THIN_SPACE).replace(".", _reader.decimal_mark)


def numeral(value: Any, spec: str, unit: str = "") -> str:
    """A number for a person to read. `spec` is as for `format`.

    If it ends in `~3`, a number of more than three digits is rounded to three significant figures.

    >>> numeral(1029.46, ",.1f", "m"), numeral(1234567, ",.1f~3"), numeral(12.34, ",.0f~3")
    ('1,029.5 m', '1,230,000', '12')
    """
    spec, _, figures = spec.partition("~")
    if figures and abs(value) >= 10 ** int(figures):
        value, spec = float(f"{value:.{figures}g}"), re.sub(r"\.\d+f", ".0f", spec)
    number = with_local_marks(format(value, spec))
    return f"{number} {unit}" if unit else number


def number_list(items: Iterable[str]) -> str:
    """A list of numbers, or of texts that hold them. Semicolons separate decimal commas."""
    return ("; " if _reader.decimal_mark == "," else ", ").join(items)


class _LocalFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        is_number = hasattr(value, "__float__") and not isinstance(value, str)
        return numeral(value, format_spec) if is_number else format(value, format_spec)


def tr(template: str, /, **values: object) -> str:
    """`template` in the user's language, with `values` filled in as by `str.format`.

    Numbers get the reader's marks. Pass one that must keep its decimal point as a text.
    """
    text = _reader.texts.get(template) or template
    if _reader.decimal_mark == ",":
        text = _COMMA_BETWEEN_NUMBERS.sub(r"\1; ", text)
    return _LocalFormatter().vformat(text, (), values)
