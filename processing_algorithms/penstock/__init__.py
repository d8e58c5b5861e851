"""Algorithms that lay out and check penstocks."""

from .compare import PenstockCompare
from .front import PenstockFront
from .layout import PenstockLayout

ALGORITHMS = (PenstockLayout, PenstockFront, PenstockCompare)
