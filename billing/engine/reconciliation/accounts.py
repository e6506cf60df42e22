"""One account of a year: its target, what was billed, and the difference by cause."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from billing.engine.lines import Line
from billing.engine.reconciliation import tables
from billing.engine.reconciliation.causes import month_causes
from billing.engine.reconciliation.cents import CENT, in_cents
from billing.engine.reconciliation.plans import Plan
from billing.engine.sites import ZERO
from tariffs.engine.months import MONTHS_A_YEAR
from tariffs.money import rounded

# Each cause, and each month's target, is rounded once.
_MOST_ODD_CENTS = (len(tables.CAUSE.choices) + MONTHS_A_YEAR) * CENT


@dataclass(frozen=True)
class MonthTotal:
    month: str
    target: Decimal
    billed: Decimal
    is_billed: bool


@dataclass(frozen=True)
class Account:
    name: str
    target: Decimal
    months: Sequence[MonthTotal]
    causes: Mapping[str, Decimal]
    """They add up to the difference. None is zero."""

    @property
    def billed(self) -> Decimal:
        return total([month.billed for month in self.months])

    @property
    def difference(self) -> Decimal:
        return self.billed - self.target


def total(amounts: Sequence[Decimal]) -> Decimal:
    return rounded(sum(amounts, ZERO))


def account(plan: Plan, months: Sequence[str], billed: Mapping[str, Sequence[Line]]) -> Account:
    """`months` are the year's twelve, and then that of its true-ups if it has one. `billed` holds the year's lines."""
    own = {month: [line for line in lines if line.concept in plan.concepts] for month, lines in billed.items()}
    targets, causes, totals = in_cents(plan.target, plan.month_targets), defaultdict[str, Decimal](Decimal), []
    for position, month in enumerate(months):
        amount = total([line.amount for line in own.get(month, ())])
        if position == MONTHS_A_YEAR:
            causes[tables.TRUE_UPS] += amount
        elif month in own:
            for cause, part in month_causes(plan, position, own[month]):
                causes[cause] += part
        else:
            causes[tables.NOT_BILLED] -= targets[position]
        target = targets[position] if position < MONTHS_A_YEAR else rounded(ZERO)
        totals.append(MonthTotal(month, target, amount, month in own))
    difference = total([month.billed for month in totals]) - plan.target
    return Account(plan.account, plan.target, totals, _to_the_cent(causes, difference))


def _to_the_cent(causes: Mapping[str, Decimal], difference: Decimal) -> dict[str, Decimal]:
    cents = {choice.value: rounded(causes.get(choice.value, ZERO)) for choice in tables.CAUSE.choices}
    odd = difference - sum(cents.values(), ZERO)
    if abs(odd) > _MOST_ODD_CENTS:
        raise ArithmeticError(f"The causes {cents} leave B/. {odd} of {difference} unexplained")
    cents[tables.ROUNDING] += odd
    return {cause: amount for cause, amount in cents.items() if amount}
