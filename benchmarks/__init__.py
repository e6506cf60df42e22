"""Pliego against open tools and against its own targets. Run `python -m benchmarks --help`."""
