"""The grid: buses and lines, topology, load flow and sensitivities."""
