"""What a method puts in the Pliego Tarifario: a SCHEDULE, in a module named `schedule` in its package."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from tariffs.engine.method import Method
from tariffs.money import exact
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import NOTHING, Text

PUBLISHED, UNROUNDED = "published", "unrounded"


@dataclass(frozen=True)
class Due:
    """Part of what an agent pays in a year, in B/.; negative if it receives it."""

    year: int
    agent: str
    amount: Decimal


Dues = Callable[[Mapping[str, Table]], Iterable[Due]]


@dataclass(frozen=True)
class Concept:
    """One thing that agents pay for."""

    code: str
    """As on an invoice."""
    label: Text
    basis: str
    """Whether its amounts come from PUBLISHED charges or UNROUNDED ones."""
    note: Text
    """How an amount is worked out."""
    reads: tuple[TableSpec, ...]
    dues: Dues
    """From the result tables that it `reads`."""


@dataclass(frozen=True)
class Listing:
    """Figures of a result table, to be printed with a column for each year."""

    title: Text
    table: TableSpec
    figures: tuple[str, ...]
    """Several get a row each."""
    summed: bool = False
    """Whether its one figure has a total."""
    total_key: str | None = None
    """The label of the row that holds the total, in a table that has its own."""


@dataclass(frozen=True)
class Schedule:
    listings: tuple[Listing, ...] = ()
    concepts: tuple[Concept, ...] = ()
    caution: Text = NOTHING
    """What must be said wherever its charges are shown."""


@cache
def schedule_of(method: Method) -> Schedule:
    """Empty for a method that sets no charge."""
    package = import_module(f"tariffs.methods.{method.name.replace('-', '_')}")
    module = f"{package.__name__}.schedule"
    if not hasattr(package, "__path__") or find_spec(module) is None:
        return Schedule()
    schedule: Schedule = import_module(module).SCHEDULE
    return schedule


def column_dues(spec: TableSpec, column: str) -> Dues:
    """For a table that has a year, an agent and an amount in each row."""

    def dues(results: Mapping[str, Table]) -> Iterator[Due]:
        for row in results[spec.name]:
            value = row[column]
            amount = value if isinstance(value, Decimal) else exact(row.number(column))
            yield Due(row.integer("year"), row.text("agent"), amount)

    return dues
