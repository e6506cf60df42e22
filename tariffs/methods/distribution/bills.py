"""A customer's monthly bill, from a run's input and its `distribution_charges`."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from tariffs.engine.study import Study
from tariffs.methods.distribution.drivers import CUSTOMERS, DRIVERS, unit_of
from tariffs.methods.distribution.metering import Metering, Usage
from tariffs.methods.distribution.result_tables import APPLIED, CHARGES
from tariffs.methods.distribution.tables import CATEGORIES, COMPONENTS
from tariffs.methods.distribution.updates import applied_months, billed_charge, charges_due, period_months
from tariffs.money import exact, rounded
from tariffs.problems import Place, Problem, stop_on_errors
from tariffs.tables.table import Row, Table
from tariffs.text import Text, listing, nearest

NEW, REFERENCE = "new", "reference"
_NO_MONEY = Decimal("0.00")


@dataclass(frozen=True)
class BillLine:
    component: str
    driver: str
    quantity: Decimal
    charge: Decimal
    """As published, the update factor included."""
    factor: Decimal
    discount_share: Decimal

    @property
    def unit(self) -> Text:
        return unit_of(self.driver)

    @property
    def amount(self) -> Decimal:
        return rounded(self.quantity * self.charge)

    @property
    def discount(self) -> Decimal:
        return rounded(self.amount * self.discount_share)

    @property
    def net(self) -> Decimal:
        return self.amount - self.discount


@dataclass(frozen=True)
class Bill:
    """Each line is rounded to the cent, and every total is a sum of lines."""

    category: str
    tariff: str
    month: str | None
    lines: tuple[BillLine, ...]

    @property
    def subtotal(self) -> Decimal:
        return _sum(line.amount for line in self.lines)

    @property
    def discount(self) -> Decimal:
        return _sum(line.discount for line in self.lines)

    @property
    def total(self) -> Decimal:
        return self.subtotal - self.discount

    @property
    def by_component(self) -> dict[str, Decimal]:
        """Net of the discount."""
        names = dict.fromkeys(line.component for line in self.lines)
        return {name: _sum(line.net for line in self.lines if line.component == name) for name in names}


@dataclass(frozen=True)
class Comparison:
    """One usage, billed at two tariffs."""

    usage: Usage
    old: Bill
    new: Bill

    @property
    def change(self) -> Decimal:
        return self.new.total - self.old.total

    @property
    def relative_change(self) -> Decimal | None:
        return self.change / abs(self.old.total) if self.old.total else None


@dataclass(frozen=True)
class TypicalCustomer(Comparison):
    """A category's mean customer-month of year 1."""

    category: str


class Calculator:
    """`results` needs only `distribution_charges`. Bad requests raise `InputError`, with the argument as column."""

    def __init__(self, study: Study, results: Mapping[str, Table]) -> None:
        self._study, self._charges = study, results[CHARGES.name]
        self.months, self.applied_months = period_months(study), applied_months(study)
        self.categories = {row.text("category"): Metering.of(study, row) for row in study[CATEGORIES]}

    def bill(self, category: str, usage: Usage, month: str | None = None, tariff: str = NEW) -> Bill:
        """`usage` holds each of the category's `meters`. Without a month (2023-07), the base charges apply."""
        stop_on_errors([*self._usage_problems(category, usage), *self._choice_problems(month, tariff)])
        quantities = {CUSTOMERS: Decimal(1), **self.categories[category].quantities(usage)}
        components, charges = self._study[COMPONENTS].texts("component"), self._charges.where(category=category)
        due = charges_due(self._study, charges, month) if tariff == NEW else [(row, 1.0) for row in charges]
        lines = sorted(
            (
                _line(row, quantities[row.text("driver")], tariff, factor)
                for row, factor in due
                if row["category"] == category and quantities.get(row.text("driver"))
            ),
            key=lambda line: (components.index(line.component), DRIVERS.index(line.driver)),
        )
        return Bill(
            category, APPLIED if tariff == NEW and month in self.applied_months else tariff, month, tuple(lines)
        )

    def typical_customers(self, month: str | None = None) -> list[TypicalCustomer]:
        """Of the categories that have customers in year 1."""
        return [
            TypicalCustomer(usage, self.bill(name, usage, month, REFERENCE), self.bill(name, usage, month), name)
            for name, metering in self.categories.items()
            if (usage := metering.typical_usage()) is not None
        ]

    def _usage_problems(self, category: str, usage: Usage) -> Iterator[Problem]:
        if category in self.categories:
            yield from self.categories[category].problems(usage)
            return
        names = listing(list(self.categories), most=20)
        message = Text(f"The categories are: {names}.", f"Las categorías son: {names}.")
        place = Place(column="category", value=category)
        yield place.error("unknown_reference", message + nearest(category, self.categories))

    def _choice_problems(self, month: str | None, tariff: str) -> Iterator[Problem]:
        if month is not None and month not in self.months:
            first, last = self.months[0], self.months[-1]
            yield Place(column="month", value=month).error(
                "outside_period", Text(f"Give a month from {first} to {last}.", f"Indique un mes de {first} a {last}.")
            )
        if tariff not in (NEW, REFERENCE):
            yield Place(column="tariff", value=tariff).error(
                "bad_choice", Text(f"The tariff is {NEW} or {REFERENCE}.", f"La tarifa es {NEW} o {REFERENCE}.")
            )


def _line(row: Row, quantity: Decimal, tariff: str, factor: float) -> BillLine:
    """The reference and the applied tariff are billed as written, with no update."""
    charge = billed_charge(row, factor) if tariff == NEW else row.money("reference_charge")
    return BillLine(row.text("component"), row.text("driver"), quantity, charge, exact(factor), row.money("discount"))


def _sum(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, _NO_MONEY)
