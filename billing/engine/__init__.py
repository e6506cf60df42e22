"""A month's invoice lines and a year's reconciliation, as plain code: no Django, no clock and no I/O."""
