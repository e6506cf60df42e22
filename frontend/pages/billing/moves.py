"""A month's invoices, each beside an earlier figure, with the largest moves first."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.urls import reverse
from django.utils.http import urlencode

from billing.models import Invoice
from billing.store.drafts import Draft
from billing.store.invoices import total
from tariffs.tables import display

_HALF_BAR = 50


@dataclass(frozen=True)
class Move:
    parties: Draft | Invoice
    after: Decimal
    before: Decimal | None
    """None if there is nothing to compare with."""
    url: str = ""
    code: str = ""
    bar_width: int = 0
    """Out of 50, to one side of the middle."""

    @property
    def difference(self) -> Decimal:
        return self.after - (self.before or 0)

    @property
    def relative(self) -> str:
        """Empty after a credit, where a percentage would mislead."""
        if self.before is None or self.before <= 0 or not self.difference:
            return ""
        return f"{'+' if self.difference > 0 else ''}{display.percent(self.difference / self.before, 1)}"

    @property
    def bar_x(self) -> int:
        return _HALF_BAR - (self.bar_width if self.difference < 0 else 0)


@dataclass(frozen=True)
class Moves:
    rows: Sequence[Move]

    @property
    def compared(self) -> bool:
        return any(row.before is not None for row in self.rows)

    @property
    def count(self) -> int:
        """Of the invoices. One who is no longer billed has a row and none."""
        return sum(bool(row.url) for row in self.rows)

    @property
    def before(self) -> Decimal:
        return total(row.before for row in self.rows if row.before is not None)

    @property
    def after(self) -> Decimal:
        return total(row.after for row in self.rows)

    @property
    def difference(self) -> Decimal:
        return self.after - self.before


def previewed_moves(study_id: int, month: str, drafts: Iterable[Draft]) -> Moves:
    """Against the month before."""
    return _ranked(Move(d, d.total, d.previous_total, _url(study_id, month, d) if d.lines else "") for d in drafts)


def corrected_moves(study_id: int, month: str, changes: Iterable[Draft], *, linked: bool = True) -> Moves:
    """Against the invoices that stand."""
    return _ranked(
        Move(d, d.total, d.total - d.difference, _url(study_id, month, d) if linked else "", str(d.standing or ""))
        for d in changes
    )


def issued_moves(standing: Iterable[Invoice], previous: Iterable[Invoice] | None) -> Moves:
    before, rows = {(invoice.issuer, invoice.agent): invoice for invoice in previous or ()}, []
    for invoice in standing:
        old = before.pop((invoice.issuer, invoice.agent), None)
        amount = None if previous is None else old.total if old else total([])
        rows.append(Move(invoice, invoice.total, amount, reverse("invoice", args=[invoice.pk]), invoice.code))
    return _ranked([*rows, *(Move(invoice, total([]), invoice.total) for invoice in before.values())])


def _url(study_id: int, month: str, draft: Draft) -> str:
    query = urlencode({"issuer": draft.issuer, "agent": draft.agent})
    return f"{reverse('billing-preview', args=[study_id, month])}?{query}"


def _ranked(moves: Iterable[Move]) -> Moves:
    rows = sorted(moves, key=lambda move: (-abs(move.difference), -abs(move.after)))
    scale = max((abs(move.difference) for move in rows), default=0) or 1
    return Moves([replace(move, bar_width=round(_HALF_BAR * abs(move.difference) / scale)) for move in rows])
