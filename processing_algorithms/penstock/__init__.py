"""Algorithms that lay out and check penstocks."""

from .penstock_check import PenstockCheckAlgorithm
from .penstock_compare import PenstockCompareAlgorithm
from .penstock_front import PenstockFrontAlgorithm
from .penstock_layout import PenstockLayoutAlgorithm
from .penstock_route import PenstockRouteAlgorithm

ALGORITHMS = (
    PenstockLayoutAlgorithm,
    PenstockFrontAlgorithm,
    PenstockCompareAlgorithm,
    PenstockRouteAlgorithm,
    PenstockCheckAlgorithm,
)
