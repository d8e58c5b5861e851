"""Algorithms that make profiles, streams, surfaces and curves from terrain."""
