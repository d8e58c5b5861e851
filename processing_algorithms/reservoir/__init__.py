"""Algorithms that operate and size reservoirs."""

ALGORITHMS = ()
