"""The billing units of a study, and the drivers that each category is billed on."""

from collections.abc import Iterable
from math import fsum

from tariffs.engine.study import Study
from tariffs.methods.distribution.tables import APPLIED_TARIFF, BILLING_UNITS, REFERENCE_TARIFF
from tariffs.tables.table import Row

DRIVER_TABLES = (BILLING_UNITS, REFERENCE_TARIFF, APPLIED_TARIFF)


class Units:
    """A quantity that is not listed is 0."""

    def __init__(self, study: Study) -> None:
        self._quantities = {
            (row.integer("year"), row.text("category"), row.text("driver")): row.number("quantity")
            for row in study[BILLING_UNITS]
        }
        self._listed = {key[1:] for key in self._quantities}

    def of(self, year: int, category: str, *drivers: str) -> float:
        return fsum(self._quantities.get((year, category, driver), 0.0) for driver in drivers)

    def has(self, category: str, drivers: Iterable[str]) -> bool:
        return any((category, driver) in self._listed for driver in drivers)


def drivers_of(study: Study, category: str) -> dict[str, Row]:
    """Each with the first row that names it, billing units before tariffs."""
    first: dict[str, Row] = {}
    for spec in DRIVER_TABLES:
        for row in study[spec].where(category=category):
            first.setdefault(row.text("driver"), row)
    return first
