"""What the benchmarks share. Each prints a Markdown table of timings taken in one run."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT / "scripts"), str(ROOT / "tests")]

import headless  # noqa: E402

headless.import_plugin()
DATA = Path(os.environ.get("HYDRODESIGN_DATA", ROOT.parent / "shared" / "data"))


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least seconds of several runs, and the last result."""
    best, result = float("inf"), None
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - began)
    return best, result


def _with_peak(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    result = work(*arguments)
    status = Path("/proc/self/status").read_text()
    return result, int(status.split("VmHWM:")[1].split()[0]) / 1024


def in_fresh_process(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result, and the peak memory in MB of a process that did only this."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


def timed_algorithm(
    algorithm: str, parameters: dict[str, Any], repeats: int = 1
) -> tuple[float, dict[str, Any]]:
    """Seconds through QGIS, and the numeric outputs."""
    from support.gis import run

    headless.start_qgis()
    seconds, results = timed(lambda: run(algorithm, **parameters), repeats)
    return seconds, {
        key: value for key, value in results.items() if isinstance(value, (int, float))
    }


def line_file(path: Path, crs: str, *points: tuple[float, float]) -> str:
    from osgeo import gdal

    from support.gis import line_wkt

    path.with_suffix(".csv").write_text(f'WKT,id\n"{line_wkt(*points)}",1\n')
    gdal.VectorTranslate(
        str(path),
        str(path.with_suffix(".csv")),
        dstSRS=crs,
        reproject=False,
        geometryType="LINESTRING",
    )
    return str(path)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
