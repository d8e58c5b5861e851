"""What becomes of a route when one of its points is dragged."""
