"""The menu and the profile panel. They run the Processing algorithms by id."""
