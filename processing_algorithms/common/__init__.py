"""What the algorithms share: parameters, reading layers, writing results."""
