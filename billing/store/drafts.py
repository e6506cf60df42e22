"""A month's lines gathered into invoices, and set against those that stand."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from billing.engine.lines import Line
from billing.models import Invoice, InvoiceLine
from billing.store.invoices import total
from tariffs.engine.study import Study
from tariffs.tables.inputs import AGENTS


class Change(StrEnum):
    NEW = "new"
    UNCHANGED = "unchanged"
    REPLACED = "replaced"
    """By a credit note and a new invoice."""
    CANCELLED = "cancelled"
    """By a credit note alone."""


@dataclass(frozen=True)
class Draft:
    """What one issuer would bill one agent. With no lines, it bills nothing."""

    issuer: str
    issuer_name: str
    agent: str
    agent_name: str
    lines: Sequence[Line]
    standing: Invoice | None
    """The invoice that is already issued for this month."""
    previous_total: Decimal | None = None
    """The month before's. None if that month is not issued."""

    @property
    def total(self) -> Decimal:
        return total(line.amount for line in self.lines)

    @property
    def difference(self) -> Decimal:
        """What issuing it would add to the agent's account."""
        return self.total - (self.standing.total if self.standing else 0)

    @property
    def against_previous(self) -> Decimal | None:
        return None if self.previous_total is None else self.total - self.previous_total

    @property
    def change(self) -> Change:
        if self.standing is None:
            return Change.NEW if self.lines else Change.UNCHANGED
        if not self.lines:
            return Change.CANCELLED
        return Change.UNCHANGED if _billed(self.lines) == _billed(self.standing.lines.all()) else Change.REPLACED


def _billed(lines: Iterable[Line | InvoiceLine]) -> Counter[tuple[object, ...]]:
    """Neither the order of the lines nor the figures that explain them make an invoice another."""
    return Counter((x.point, x.concept, x.detail, x.quantity, x.unit, x.rate, x.amount) for x in lines)


def drafts_of(
    study: Study, lines: Iterable[Line], standing: Iterable[Invoice], previous: Iterable[Invoice] | None = None
) -> list[Draft]:
    """By issuer and agent. One who was billed the month before is listed even with nothing to pay."""
    grouped = dict[tuple[str, str], list[Line]]()
    for line in lines:
        grouped.setdefault((line.issuer, line.agent), []).append(line)
    issued = {(invoice.issuer, invoice.agent): invoice for invoice in standing}
    before = {(invoice.issuer, invoice.agent): invoice.total for invoice in previous or ()}
    names = {row.text("agent"): row.text("name") for row in study[AGENTS]}
    return [
        Draft(
            issuer,
            names.get(issuer) or issuer,
            agent,
            names.get(agent) or agent,
            grouped.get((issuer, agent), []),
            issued.get((issuer, agent)),
            None if previous is None else before.get((issuer, agent), total([])),
        )
        for issuer, agent in sorted({*grouped, *issued, *before})
    ]


def changed(drafts: Iterable[Draft]) -> list[Draft]:
    return [draft for draft in drafts if draft.change is not Change.UNCHANGED]
