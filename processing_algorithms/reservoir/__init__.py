"""Algorithms that operate and size reservoirs."""

from .installed_power import InstalledPower
from .operation import ReservoirOperation
from .sizing import StorageSizing

ALGORITHMS = (ReservoirOperation, InstalledPower, StorageSizing)
