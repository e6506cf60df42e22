"""Who uses a line, and which lines a point pays for."""
