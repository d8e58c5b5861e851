"""Algorithms on flow records and evaporation."""

ALGORITHMS = ()
