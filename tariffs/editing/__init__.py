"""Editing a table in place: what a person asks for, and the changes of rows that it comes to. No Django."""
