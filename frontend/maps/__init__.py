"""The map of a grid: its geometry, what is painted on it, and the same as a file of its own."""
