"""Algorithms that examine, move and extend flow records."""

from .analyse import AnalyseFlows
from .evaporation import NetEvaporation
from .synthetic import SyntheticFlows
from .transfer import TransferFlows

ALGORITHMS = (AnalyseFlows, TransferFlows, SyntheticFlows, NetEvaporation)
