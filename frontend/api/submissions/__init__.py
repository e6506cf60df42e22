"""The transmitter's submissions, and their review."""
