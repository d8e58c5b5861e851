"""Algorithms that choose and value the plant."""

from .design_head import DesignHead
from .evaluation import PlantEvaluation
from .optimization import PlantOptimization

ALGORITHMS = (DesignHead, PlantEvaluation, PlantOptimization)
