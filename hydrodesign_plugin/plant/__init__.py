"""The design head, and the energy, value and best size of a plant."""
