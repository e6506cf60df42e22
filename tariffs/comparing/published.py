"""Sets a run's use charges beside those that the regulator published, on the run's own billable capacity."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from tariffs import payments
from tariffs.comparing.scaling import Bill, Scaling
from tariffs.comparing.winners import NO_MONEY, paid
from tariffs.methods import cuspt_2011, cuspt_2021
from tariffs.methods.compensation.tables import APPROVED_CHARGES
from tariffs.methods.cuspt_2011.tables import BILLABLE_CAPACITY, ZONE_CHARGES
from tariffs.methods.cuspt_2021.tables import POINT_PAYMENTS
from tariffs.money import KW_PER_MW, exact
from tariffs.tables.columns import GENERATION
from tariffs.tables.spec import Cell
from tariffs.tables.table import Row, Table
from tariffs.text import Text, listing

PUBLISHED_CHARGES = replace(
    APPROVED_CHARGES,
    name="published_charges",
    label=Text("Published charges", "Cargos publicados"),
    note=Text(
        "Use charges to compare a run with. They enter no calculation and no invoice.",
        "Cargos por uso con los que comparar una corrida. No entran en ningún cálculo ni factura.",
    ),
)
PUBLISHED_RULES = cuspt_2011.METHOD.name
"""Published charges have the form of these rules: B/./kW-year for each zone and side."""
PAYERS = {PUBLISHED_RULES: BILLABLE_CAPACITY, cuspt_2021.METHOD.name: POINT_PAYMENTS}
"""For each of the rules, the result with each paying point's zone, billable MW and amount."""

_NO_CHARGE = Text(
    "These points are left out where their zone has no published charge: {}.",
    "Estos puntos se excluyen donde su zona no tiene cargo publicado: {}.",
)
_WIND = Text(
    "These wind plants are left out, because charges by kW do not apply to them (Art. 182 m): {}.",
    "Estas centrales eólicas se excluyen, porque no se les aplican los cargos por kW (Art. 182 m): {}.",
)


@dataclass(frozen=True)
class BesidePublished:
    years: Sequence[int]
    charges: Table
    """The published ones, as a table of `zone_charges`."""
    payments: tuple[Table, Table]
    """At the published charges, and in the run."""
    scaling: Scaling
    cautions: Sequence[Text]
    """They name the points that neither side counts."""


def rules_to_compare(calculations: Collection[str]) -> str | None:
    """Those of 2011 if the run has both."""
    return next((rules for rules in PAYERS if rules in calculations), None)


def beside_published(published: Table, rules: str, payers: Table, points: Table) -> BesidePublished:
    """`payers` is the run's table in `PAYERS`, and `points` is from its input."""
    rates: Mapping[tuple[Cell, ...], Decimal] = {_zone(row): row.money("charge") for row in published}
    years = sorted({row.integer("year") for row in published})
    wind = set(points.where(technology="wind", side=GENERATION).texts("point"))
    rows = [row for row in payers if row["year"] in years]
    by_kw = [row for row in rows if row["point"] not in wind]
    priced = payers.take([row.index for row in by_kw if _zone(row) in rates])
    amounts = [rates[_zone(row)] * exact(row.number("mw")) * KW_PER_MW for row in priced]
    repriced = Table.of_columns(
        BILLABLE_CAPACITY, {name: priced.columns[name] for name in ("year", "agent")} | {"amount": amounts}
    )
    own = payments.agent_payments([rules], {payers.spec.name: priced})
    bills = [_bill(row, amount) for row, amount in zip(priced, amounts, strict=True)]
    left_out = {
        _NO_CHARGE: {row.text("point") for row in by_kw if _zone(row) not in rates},
        _WIND: wind & {row.text("point") for row in rows},
    }
    return BesidePublished(
        years,
        Table.of_columns(ZONE_CHARGES, published.columns),
        (payments.agent_payments([PUBLISHED_RULES], {BILLABLE_CAPACITY.name: repriced}), own),
        Scaling(bills, {year: sum(paid(own, [year]).values(), NO_MONEY) for year in years}),
        [_naming(caution, listing(sorted(names))) for caution, names in left_out.items() if names],
    )


def _bill(row: Row, published: Decimal) -> Bill:
    own = row["amount"]
    amount = own if isinstance(own, Decimal) else exact(row.number("amount"))
    return Bill(row.integer("year"), row.text("agent"), row.text("side"), published, amount)


def _naming(caution: Text, names: str) -> Text:
    return Text(caution.en.format(names), caution.es.format(names))


def _zone(row: Row) -> tuple[Cell, ...]:
    return row["year"], row["zone"], row["side"]
