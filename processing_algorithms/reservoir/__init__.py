"""Algorithms that measure, operate and size reservoirs."""

from .dam_height import DamHeightAlgorithm
from .flood_routing import FloodRoutingAlgorithm
from .installed_power import InstalledPowerAlgorithm
from .reservoir_operation import ReservoirOperationAlgorithm
from .storage_curve import StorageCurveAlgorithm
from .storage_sizing import StorageSizingAlgorithm

ALGORITHMS = (
    StorageCurveAlgorithm,
    ReservoirOperationAlgorithm,
    InstalledPowerAlgorithm,
    StorageSizingAlgorithm,
    FloodRoutingAlgorithm,
    DamHeightAlgorithm,
)
