"""Reduces a year of hours to a few typical scenarios, and tells how far that moves each charge."""
