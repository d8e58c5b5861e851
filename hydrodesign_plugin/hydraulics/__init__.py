"""Flow in pipes."""
