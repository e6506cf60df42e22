"""An invoice line with the figures that it came from, and the ways in which a rate becomes an amount."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Any

from billing.tables import INVOICE_LINES
from tariffs.money import rounded
from tariffs.problems import Problem
from tariffs.tables.table import Table
from tariffs.text import Text

RATE_PLACES = 4
_SHOWN_PLACES = 10


@dataclass(frozen=True, kw_only=True)
class Usage:
    """Who is billed, and on what quantity."""

    agent: str
    quantity: Decimal
    unit: str
    point: str | None = None
    bus: str | None = None
    zone: str | None = None
    side: str | None = None
    scheduled: str | None = None
    origin: str | None = None
    forecast_mw: Decimal | None = None
    metered_mw: Decimal | None = None
    exempt_mw: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Line(Usage):
    """A row of `invoice_lines`, a field for each column. Quantity × rate is within half a cent of the amount."""

    month: str
    concept: str
    detail: str | None = None
    rate: Decimal
    amount: Decimal
    issuer: str
    source: Text
    year: int
    base_charge: Decimal | None = None
    previous_charge: Decimal | None = None
    factor: Decimal | None = None
    unrounded_rate: Decimal


Item = Line | Problem | Table
"""What a concept yields: its lines, its errors and findings, and any table of its steps."""


@dataclass(frozen=True)
class Price:
    """B/. for each unit, and what that was worked out from."""

    unrounded_rate: Decimal
    places: int | None = RATE_PLACES
    """At which the rate is rounded before it multiplies. None: it is not."""
    base_charge: Decimal | None = None
    previous_charge: Decimal | None = None
    factor: Decimal | None = None

    @property
    def rate(self) -> Decimal:
        if self.places is None:
            return plain(rounded(self.unrounded_rate, _SHOWN_PLACES))
        return rounded(self.unrounded_rate, self.places)

    def amount(self, quantity: Decimal) -> Decimal:
        if self.places is None:
            # Through a float's 14 digits, so that the tail of a twelfth cannot turn an exact half cent down.
            return rounded(float(quantity * self.unrounded_rate))
        return rounded(quantity * self.rate)


def plain(value: Decimal) -> Decimal:
    """Without trailing zeros or an exponent."""
    return Decimal(f"{value.normalize():f}")


def lines_table(lines: Iterable[Line]) -> Table:
    return Table.of_rows(INVOICE_LINES, [[getattr(line, name) for name in INVOICE_LINES.names] for line in lines])


def lines_of(table: Table) -> list[Line]:
    """The lines of an `invoice_lines` table."""
    cells: list[dict[str, Any]] = [{field.name: row[field.name] for field in fields(Line)} for row in table]
    return [Line(**row) for row in cells]
