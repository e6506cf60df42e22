"""How a figure of a run came about."""
