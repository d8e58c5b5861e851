"""How the fields of results are shown in attribute tables."""
