"""The reservoir part of the demo: the Brito project of Huerta Loera (2010)."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

SAMPLES = Path(__file__).resolve().parents[1] / "resources" / "samples"
BRITO = {
    "INFLOW": str(SAMPLES / "brito_inflow.csv"),
    "CURVE": str(SAMPLES / "brito_curve.csv"),
    "EVAPORATION": str(SAMPLES / "brito_net_evaporation.csv"),
    "MAX_LEVEL": 33,
    "MIN_LEVEL": 31,
    "INITIAL_LEVEL": 33,
    "TAILWATER": 1.5,
    "DESIGN_HEAD": 31.5,
    "EFFICIENCY": 92,
    "DEFICIT": 5,
    "ECOLOGICAL_FLOW": 10,
}


def run_reservoir(
    run: Callable[..., dict[str, Any]], table: Callable[[str], str], folder: Path
) -> dict[str, Any]:
    """Examine the record, size storage, sweep the power, and return the run at 180 MW."""

    def outputs(name: str) -> dict[str, str]:
        return {"OUTPUT": table(name), "REPORT": str(folder / f"{name}.html")}

    run("analyseflows", INFLOW=BRITO["INFLOW"], **outputs("flows"))
    run("storagesizing", INFLOW=BRITO["INFLOW"], DRAFT=75, **outputs("sizing"))
    run("installedpower", **BRITO, POWER_FROM=10, POWER_TO=300, POWER_STEP=10, **outputs("powers"))
    return run("reservoiroperation", **BRITO, INSTALLED_POWER=180, **outputs("operation"))
