"""Penstocks in three dimensions, free to leave the river."""
