"""Elevation grids, drainage and river profiles."""
