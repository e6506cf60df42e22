"""Editing a study in the browser: its cells, its checks and its history."""
