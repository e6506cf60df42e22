"""The sets of rules that give each zone a charge, and say who pays for a line."""

from collections.abc import Sequence
from dataclasses import dataclass

from tariffs.methods import cuspt_2011, cuspt_2021
from tariffs.methods.cuspt_2011.tables import BILLABLE_CAPACITY, ZONE_CHARGES
from tariffs.methods.cuspt_2021.tables import ENERGY_CHARGES, POINT_PAYMENTS
from tariffs.tables.spec import TableSpec
from tariffs.text import Text


@dataclass(frozen=True)
class Rules:
    name: str
    label: Text
    charges: TableSpec
    """With the columns year, zone, side and charge."""
    payers: TableSpec
    cost: str
    """The column of a line's shares that goes into the charges."""
    share_columns: tuple[str, ...]

    def __str__(self) -> str:
        return self.name


RULES_2011 = Rules(
    cuspt_2011.METHOD.name,
    Text("2011 rules", "Reglas de 2011"),
    ZONE_CHARGES,
    BILLABLE_CAPACITY,
    "reinforcement_cost",
    ("mw", "share", "nodal_cost", "reinforcement_cost"),
)
RULES_2021 = Rules(
    cuspt_2021.METHOD.name,
    Text("2021 proposal", "Propuesta de 2021"),
    ENERGY_CHARGES,
    POINT_PAYMENTS,
    "traced_cost",
    ("mw", "share", "traced_cost"),
)


def rules_among(calculations: Sequence[str]) -> list[Rules]:
    return [rules for rules in (RULES_2011, RULES_2021) if rules.name in calculations]
