"""Who pays more and who pays less."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffs.tables import columns as c
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

NO_MONEY = Decimal("0.00")

AGENT_CHANGES = TableSpec(
    "agent_changes",
    Text("Winners and losers", "Ganadores y perdedores"),
    Text("A positive difference is paid more.", "Una diferencia positiva se paga de más."),
    (
        c.AGENT,
        c.money("before", Text("Before", "Antes")),
        c.money("after", Text("After", "Después")),
        c.money("difference", Text("Difference", "Diferencia")),
    ),
    key=("agent",),
)


@dataclass(frozen=True)
class AgentChange:
    agent: str
    before: Decimal
    after: Decimal

    @property
    def difference(self) -> Decimal:
        return self.after - self.before


def paid(payments: Table, years: Collection[int]) -> dict[str, Decimal]:
    """Each agent's total of these years, from a table of `agent_payments`."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for row in payments:
        if row["year"] in years:
            sums[row.text("agent")] += row.money("amount")
    return dict(sums)


def agent_changes(before: Mapping[str, Decimal], after: Mapping[str, Decimal]) -> list[AgentChange]:
    """The largest rise first. An agent that only one side has pays nothing on the other."""
    changes = [AgentChange(a, before.get(a, NO_MONEY), after.get(a, NO_MONEY)) for a in {*before, *after}]
    return sorted(changes, key=lambda change: (-change.difference, change.agent))


def agent_table(changes: Sequence[AgentChange]) -> Table:
    return Table.of_rows(AGENT_CHANGES, [(a.agent, a.before, a.after, a.difference) for a in changes])
