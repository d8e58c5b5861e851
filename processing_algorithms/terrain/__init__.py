"""Algorithms that make profiles, streams, surfaces and curves from terrain."""

from .river_profile import RiverProfile
from .stream_network import StreamNetwork

ALGORITHMS = (StreamNetwork, RiverProfile)
