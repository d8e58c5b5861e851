"""Spellings that Qt 6 and QGIS 4 dropped, found without running on them."""

import ast
import importlib
import inspect

import pytest

from headless import ROOT

SOURCES = [
    path
    for name in ("hydrodesign_plugin", "processing_algorithms")
    for path in sorted((ROOT / name).rglob("*.py"))
    if "qgis" in path.read_text(encoding="utf-8")
]
DROPPED = {
    "exec_",
    "print_",
    "QRegExp",
    "QDesktopWidget",
    "setMargin",
    "globalPos",
    "delta",
    "asWktCoordinates",
}
# qgis.PyQt keeps QVariant's types on Qt 6, and QGIS 3.22 accepts nothing else for a field.
KEPT = {"QVariant"}


def faults(source):
    """Dropped names, and enum values written without their enum, as in `Qt.AlignLeft`."""
    tree, imported = ast.parse(source), {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(
            ("qgis.core", "qgis.gui", "qgis.PyQt")
        ):
            module = importlib.import_module(node.module)
            imported.update({alias.name: getattr(module, alias.name) for alias in node.names})
    yield from DROPPED & set(imported)
    for node in ast.walk(tree):
        if not isinstance(node, ast.Attribute):
            continue
        if node.attr in DROPPED:
            yield node.attr
        owner = imported.get(getattr(node.value, "id", None))
        if inspect.isclass(owner) and owner.__name__ not in KEPT:
            value = getattr(owner, node.attr, None)
            is_enum = type(type(value)).__name__ in ("enumtype", "EnumType", "EnumMeta")
            if is_enum:
                yield f"{owner.__name__}.{node.attr}"


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_only_spellings_that_work_on_every_version(path):
    assert list(faults(path.read_text(encoding="utf-8"))) == []


def test_the_check_finds_what_it_should():
    source = (
        "from qgis.PyQt.QtCore import Qt\nfrom qgis.core import QgsWkbTypes\n"
        "Qt.AlignLeft; Qt.AlignmentFlag.AlignLeft; QgsWkbTypes.PointZ; box.exec_()"
    )
    assert sorted(faults(source)) == ["QgsWkbTypes.PointZ", "Qt.AlignLeft", "exec_"]
