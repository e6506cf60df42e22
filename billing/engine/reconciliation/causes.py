"""Why a month billed other than its target. Each cause is worked out on its own: none is a remainder."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from billing.engine import catalogue
from billing.engine.lines import Line
from billing.engine.reconciliation import tables
from billing.engine.reconciliation.plans import Expected, Key, Plan, collected
from billing.engine.sites import ZERO

Parts = Iterator[tuple[str, Decimal]]
"""Causes with unrounded amounts. A cause may come many times."""

_WHOLLY = {
    catalogue.TRUE_UP: tables.TRUE_UPS,
    catalogue.SPORADIC: tables.SPORADIC,
    catalogue.SOI_ADJUSTMENT: tables.ADJUSTMENT,
}
"""Concepts that no charge was set to collect."""


def month_causes(plan: Plan, position: int, lines: Sequence[Line]) -> Parts:
    """For the month at this position in its year, given its lines of the account."""
    yield from ((_WHOLLY[line.concept], line.amount) for line in lines if line.concept in _WHOLLY)
    regular, target = [line for line in lines if line.concept not in _WHOLLY], plan.month_targets[position]
    if plan.expected is None:
        yield from _recalculated(regular, target)
    else:
        yield plan.gap_cause, collected(plan.expected[position]) - target
        yield from _against_forecast(regular, plan.expected[position])


def _recalculated(lines: Sequence[Line], target: Decimal) -> Parts:
    """Paso 10 shares the month's revenue among those who were there, so quantities move nothing in all."""
    unrounded = sum((line.quantity * line.unrounded_rate for line in lines), ZERO)
    yield tables.ROUNDING, sum((line.amount for line in lines), ZERO) - unrounded
    yield tables.OTHER_CHARGES, unrounded - target


def _against_forecast(lines: Sequence[Line], expected: Mapping[Key, Expected]) -> Parts:
    unmet = dict(expected)
    for line in lines:
        planned = unmet.pop((line.agent, line.point, line.detail), None)
        if planned is None:
            yield tables.UNSCHEDULED if line.scheduled == "no" else tables.QUANTITIES, line.amount
            continue
        rate = line.base_charge if line.concept == catalogue.SOI and line.base_charge else line.unrounded_rate
        yield tables.ROUNDING, line.amount - line.quantity * line.unrounded_rate
        yield tables.INDEXING, line.quantity * (line.unrounded_rate - rate)
        yield tables.QUANTITIES, (line.quantity - planned.quantity) * rate
        yield from _rate_causes(planned, rate)
    for planned in unmet.values():
        yield tables.QUANTITIES, -planned.quantity * planned.rate_in_force
        yield from _rate_causes(planned, planned.rate_in_force)


def _rate_causes(planned: Expected, rate: Decimal) -> Parts:
    yield tables.OTHER_CHARGES, planned.quantity * (rate - planned.published_rate)
    yield tables.ROUNDING, planned.quantity * (planned.published_rate - planned.exact_rate)
