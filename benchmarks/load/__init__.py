"""The `load` row: many readers on a served installation, with and without a queue of runs."""
