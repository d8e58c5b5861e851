"""The HydroDesign engine: hydropower design on NumPy arrays, in SI units."""
