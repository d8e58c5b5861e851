"""Algorithms that find, design and check whole schemes, and take them to site."""

from .check_scheme import CheckSchemeAlgorithm
from .design_scheme import DesignSchemeAlgorithm
from .field_pack import FieldPackAlgorithm
from .screen_sites import ScreenSitesAlgorithm

ALGORITHMS = (ScreenSitesAlgorithm, DesignSchemeAlgorithm, CheckSchemeAlgorithm, FieldPackAlgorithm)
