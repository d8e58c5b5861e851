"""Tapia's genetic algorithms (section 3.3), on DEAP. They use no exact solver."""
