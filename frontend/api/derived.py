"""Serves a table that is worked out from a run on request."""
