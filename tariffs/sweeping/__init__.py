"""Variants of a study in which one setting or quantity goes through a range."""
