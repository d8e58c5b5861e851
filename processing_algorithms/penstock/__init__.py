"""Algorithms that lay out and check penstocks."""
