"""Tariff years, their months, and what is in service in each (Resolución AN 4524-Elec, Art. 190, Paso 1)."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from network.grid import BoolArray
from tariffs.tables.table import Table

MONTHS_A_YEAR = 12
_LAST_DAY_THAT_COUNTS = 15


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * MONTHS_A_YEAR + month.month - 1 + count, MONTHS_A_YEAR)
    return date(year, index + 1, 1)


def months_of_year(period_start: date, year: int) -> tuple[date, ...]:
    """The first day of each month of a tariff year."""
    return tuple(add_months(period_start, (year - 1) * MONTHS_A_YEAR + index) for index in range(MONTHS_A_YEAR))


def month_name(month: date) -> str:
    return month.isoformat()[:7]


def in_service(table: Table, months: Sequence[date]) -> BoolArray:
    """Months × rows of a table with `in_service` and `retired` dates."""
    entered = np.array([(day or date.min).toordinal() for day in table.dates("in_service")], dtype=np.int64)
    retired = np.array([(day or date.max).toordinal() for day in table.dates("retired")], dtype=np.int64)
    cut_off = np.array([[month.replace(day=_LAST_DAY_THAT_COUNTS).toordinal()] for month in months])
    return np.asarray((entered <= cut_off) & (retired > cut_off))
