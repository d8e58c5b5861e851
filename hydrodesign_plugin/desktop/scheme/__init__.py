"""The scheme panel: design a whole scheme, drag it, and compare its alternatives."""
