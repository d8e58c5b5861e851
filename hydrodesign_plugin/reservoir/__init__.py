"""Reservoirs: the water balance, operating policies, firm energy and storage sizing."""
