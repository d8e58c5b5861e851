"""Whole schemes on the real reaches and on a made-up 1 m valley, beside a penstock route.

With `--quality`, it compares the search with a denser one and with searches of parts of each reach.
"""

from __future__ import annotations

import contextlib
import csv
import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

from harness import DATA, header, headless, in_fresh_process, line_file, row, timed, timed_algorithm
from qgis.core import QgsProcessingException

from hydrodesign.hydrodesign_plugin.desktop.valley import made_up_valley
from hydrodesign.hydrodesign_plugin.monitor import Monitor
from hydrodesign.hydrodesign_plugin.workflows.scheme.editing.draft import Draft
from support.gis import UTM, run, write_dem

PARTS = ((0.0, 0.6), (0.2, 0.8), (0.4, 1.0))  # of a reach's length


def reaches() -> list[tuple[dict, dict]]:
    """The site and the demand of each."""
    listing = csv.DictReader((DATA / "reaches.csv").read_text(encoding="utf-8").splitlines())
    return [
        (
            {"DEM": str(DATA / "dem" / one["dem"])}
            | {end.upper(): f"{one[end + '_x']},{one[end + '_y']}" for end in ("start", "end")},
            {"MIN_POWER": float(one["power_kw"]), "RIVER_FLOW": float(one["river_flow_ls"])},
        )
        for one in listing
    ]


def spread(values: list[float], spec: str) -> str:
    return " / ".join(format(pick(values), spec) for pick in (min, statistics.median, max))


def on_real_reaches(folder: Path) -> None:
    designs, checks, routes, costs = [], [], [], []
    for site, demand in reaches():
        scheme = str(folder / "scheme.gpkg")
        seconds, figures = timed_algorithm("designscheme", {**site, **demand, "SCHEME": scheme})
        designs.append(seconds)
        costs.append(figures["COST_PER_KW"])
        checks.append(timed_algorithm("checkscheme", {"SCHEME": scheme})[0])
        river = {"DEM": site["DEM"], "RIVER": run("riverprofile", **site)["LINE"]}
        routes.append(seconds / timed_algorithm("penstockroute", {**river, **demand})[0])
    header(
        "24 reaches: least / median / most",
        "Design (s)",
        "÷ a penstock route",
        "Check (s)",
        "US$ a kW",
    )
    row(
        "",
        spread(designs, ".1f"),
        spread(routes, ".1f"),
        spread(checks, ".2f"),
        spread(costs, ",.0f"),
    )


def on_fine_cells(folder: Path) -> None:
    valley = made_up_valley(length=2000)
    site = {
        "DEM": write_dem(folder / "valley.tif", valley.elevation, transform=valley.transform),
        "RIVER": line_file(folder / "river.gpkg", UTM, *zip(valley.river.real, valley.river.imag)),
    }
    header("2 km on 1 m cells", "Design", "Memory", "÷ a penstock route", "Check", "Draft ÷ check")
    for power, flow in ((10, 120), (40, 150)):
        asked, scheme = {**site, "MIN_POWER": power, "RIVER_FLOW": flow}, str(folder / "fine.gpkg")
        (seconds, _), memory = in_fresh_process(
            timed_algorithm, "designscheme", {**asked, "SCHEME": scheme}
        )
        route, _ = timed_algorithm("penstockroute", asked)
        check, _ = timed(lambda scheme=scheme: run("checkscheme", SCHEME=scheme), 1)
        draft, _ = timed(partial(Draft.open(Path(scheme), Monitor()).appraise, Monitor()))
        row(
            f"{power} kW from {flow} L/s",
            f"{seconds:.1f} s",
            f"{memory:.0f} MB",
            f"{seconds / route:.1f}",
            f"{check:.2f} s",
            f"{draft / check:.2f}",
        )


def quality() -> None:
    header(
        "Reach", "Cost", "Saved by a search ten times denser", "Saved by the best of three parts"
    )
    for number, (site, demand) in enumerate(reaches(), start=1):
        cost = run("designscheme", **site, **demand)["COST"]
        denser = run("designscheme", **site, **demand, DENSITY=10)["COST"]
        points, of_parts = run("riverprofile", **site).vertices()[:, :2], [float("inf")]
        for part in PARTS:
            start, end = (points[round(at * (len(points) - 1))] for at in part)
            ends = {"START": f"{start[0]},{start[1]}", "END": f"{end[0]},{end[1]}"}
            with contextlib.suppress(QgsProcessingException):  # a part may have too little head
                of_parts.append(run("designscheme", **site | ends, **demand)["COST"])
        row(number, f"{cost:,.0f}", f"{1 - denser / cost:+.1%}", f"{1 - min(of_parts) / cost:+.1%}")


if __name__ == "__main__":
    headless.start_qgis()
    if "--quality" in sys.argv:
        quality()
    else:
        with tempfile.TemporaryDirectory() as scratch:
            on_fine_cells(Path(scratch))
            on_real_reaches(Path(scratch))
