#!/usr/bin/env python3
"""List the texts that a language file lacks, and those that the source no longer has.

scripts/translations.py es            report; exit with 1 if there is anything to do
scripts/translations.py es --update   also sort the file, drop stale entries and add blank ones
"""

from __future__ import annotations

import argparse
import ast
import json
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ("hydrodesign_plugin", "processing_algorithms")
FOLDER = ROOT / "resources" / "translations"


def tr_calls() -> Iterator[tuple[str, str | None]]:
    """Each call of `tr`: its file:line, and its template or None if that is not a literal."""
    for path in sorted(path for folder in SOURCES for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "tr":
                first = node.args[0]
                template = str(first.value) if isinstance(first, ast.Constant) else None
                yield f"{path.relative_to(ROOT)}:{node.lineno}", template


def templates() -> dict[str, str]:
    """Every template, with a place where it is used."""
    return {template: place for place, template in tr_calls() if template is not None}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("language", help="a two-letter code, such as es")
    parser.add_argument("--update", action="store_true", help="rewrite the language file")
    options = parser.parse_args()

    path = FOLDER / f"{options.language}.json"
    language = json.loads(path.read_text(encoding="utf-8") if path.exists() else '{"credit": ""}')
    texts, used = language.get("texts", {}), templates()
    problems = [f"{used[text]}: missing {text!r}" for text in used if not texts.get(text)]
    problems += [f"stale {text!r}: {texts[text]!r}" for text in texts if text not in used]
    print("\n".join(problems) or f"All {len(used)} texts are translated.")
    if options.update:
        language["texts"] = {text: texts.get(text, "") for text in sorted(used)}
        path.write_text(json.dumps(language, ensure_ascii=False, indent=2) + "\n", encoding="utf-8")
    return 1 if problems else 0


if __name__ == "__main__":
    raise SystemExit(main())
