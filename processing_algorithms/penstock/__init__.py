"""Algorithms that lay out and check penstocks."""

from .check import PenstockCheck
from .compare import PenstockCompare
from .field_pack import FieldPack
from .front import PenstockFront
from .layout import PenstockLayout
from .route import PenstockRoute
from .screen_sites import ScreenSites

ALGORITHMS = (
    PenstockLayout,
    PenstockFront,
    PenstockCompare,
    PenstockRoute,
    PenstockCheck,
    FieldPack,
    ScreenSites,
)
