"""The workbook with live formulas. `expressions` has the notation, and `methods` the sheets of each calculation."""

from frontend.reports.live.workbook import write_run

__all__ = ["write_run"]
