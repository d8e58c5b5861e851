"""The demo's plant: the design head of Guisa, and the best plant for Brito's operation."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

SAMPLES = Path(__file__).resolve().parents[1] / "resources" / "samples"


def run_plant(
    run: Callable[..., dict[str, Any]], table: Callable[[str], str], folder: Path, operation: Any
) -> None:
    """`operation` is the output of `reservoiroperation`."""
    run(
        "designhead",
        HEADS=str(SAMPLES / "guisa_head_classes.csv"),
        OUTPUT=table("design_heads"),
        REPORT=str(folder / "design_head.html"),
    )
    # The shipped cost curves are for small plants, so these prices are only illustrative.
    run(
        "plantoptimization",
        SERIES=operation,
        TURBINE=1,
        UNITS=3,
        OBJECTIVE=1,
        TARIFF=60,
        EQUIPMENT_PRICE_KW=900,
        CIVIL_COST=100e6,
        CIVIL_COST_KW=500,
        OUTPUT=table("plant_operation"),
        CASH_FLOW=table("cash_flow"),
        REPORT=str(folder / "plant.html"),
    )
