"""Sets a run's use charges beside those that the regulator published, on the run's own billable capacity."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from tariffs import payments
from tariffs.methods.compensation.tables import APPROVED_CHARGES
from tariffs.methods.cuspt_2011 import METHOD
from tariffs.methods.cuspt_2011.tables import BILLABLE_CAPACITY, ZONE_CHARGES
from tariffs.money import KW_PER_MW, exact
from tariffs.tables.spec import Cell
from tariffs.tables.table import Row, Table
from tariffs.text import Text

PUBLISHED_CHARGES = replace(
    APPROVED_CHARGES,
    name="published_charges",
    label=Text("Published charges", "Cargos publicados"),
    note=Text(
        "Use charges to compare a run with. They enter no calculation and no invoice.",
        "Cargos por uso con los que comparar una corrida. No entran en ningún cálculo ni factura.",
    ),
)
RULES = METHOD.name


@dataclass(frozen=True)
class BesidePublished:
    charges: Table
    """The published ones, as a table of `zone_charges`."""
    published_payments: Table
    own_payments: Table
    left_out: list[str]
    """The points that neither side counts in some published year, because their zone has no published charge."""


def beside_published(published: Table, capacity: Table) -> BesidePublished:
    """`capacity` is the run's `billable_capacity`."""
    rates: Mapping[tuple[Cell, ...], Decimal] = {_zone(row): row.money("charge") for row in published}
    priced = capacity.take([row.index for row in capacity if _zone(row) in rates])
    amounts = [rates[_zone(row)] * exact(row.number("mw")) * KW_PER_MW for row in priced]
    repriced = replace(priced, columns={**priced.columns, "amount": amounts})
    years = set(published.columns["year"])
    return BesidePublished(
        Table.of_columns(ZONE_CHARGES, published.columns),
        payments.agent_payments([RULES], {BILLABLE_CAPACITY.name: repriced}),
        payments.agent_payments([RULES], {BILLABLE_CAPACITY.name: priced}),
        sorted({row.text("point") for row in capacity if row["year"] in years and _zone(row) not in rates}),
    )


def _zone(row: Row) -> tuple[Cell, ...]:
    return row["year"], row["zone"], row["side"]
