"""A run's map and its charts."""
