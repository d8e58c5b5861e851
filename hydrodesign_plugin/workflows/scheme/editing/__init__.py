"""A scheme that is changed by hand, for the panel. It needs no QGIS."""
