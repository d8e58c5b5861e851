"""Micro-hydro layout after Tapia (2020): one problem, one evaluator, a file per solver."""
