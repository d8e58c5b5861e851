"""What may import what. docs/architecture.md gives the reasons."""

import ast

import pytest

from headless import ROOT

SOURCES = sorted(
    path
    for name in ("hydrodesign_plugin", "processing_algorithms")
    for path in (ROOT / name).rglob("*.py")
)
CALCULATION = {"terrain", "hydraulics", "hydrology", "penstock", "reservoir", "plant"}
ONLY_IN = {
    "qgis": {"processing_algorithms", "desktop"},
    "osgeo": {"processing_algorithms"},
    "rasterio": {"files"},
    "geopandas": {"files"},
    "matplotlib": {"report", "desktop"},
    "scipy": {"files"},  # the rest go through `libraries`
    "shapely": {"files"},
    "PyQt5": set(),
    "PyQt6": set(),
    "multiprocessing": set(),
    "hydrodesign": set(),  # imports within the plugin are relative
    "hydrodesign_plugin": set(),
}


def area(parts):
    return parts[1] if parts[0] == "hydrodesign_plugin" and len(parts) > 1 else parts[0]


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_imports_go_one_way(path):
    parts = path.relative_to(ROOT).parts
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.ImportFrom) and node.level:
            target = area([*parts[: -node.level], *(node.module or "").split(".")])
            assert target != "processing_algorithms" or area(parts) == target
            assert area(parts) not in CALCULATION or target not in {
                "tables",
                "report",
                "files",
                "desktop",
            }
        elif isinstance(node, (ast.Import, ast.ImportFrom)):
            for name in (
                [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
            ):
                assert area(parts) in ONLY_IN.get(name.split(".")[0], {area(parts)}), name
                assert "pyplot" not in name
