"""The advanced parameters of algorithms that take many rivers, routes or dams."""

from .subjects import FEATURES, about

FAILURE_OPTIONS = about(FEATURES, "STOP_ON_FAILURE")
LINE_OPTIONS = about(FEATURES, "SEPARATE NAME_FIELD") | FAILURE_OPTIONS
