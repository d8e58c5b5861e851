"""Algorithms that choose and value the plant."""

ALGORITHMS = ()
