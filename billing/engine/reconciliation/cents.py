"""Rounding parts so that they still add up."""

from collections.abc import Sequence
from decimal import Decimal

from billing.engine.sites import ZERO
from tariffs.money import rounded

CENT = Decimal("0.01")


def in_cents(total: Decimal, unrounded: Sequence[Decimal]) -> list[Decimal]:
    """The parts of a total. The odd cents go to those that rounding treated worst, the earlier first."""
    parts = [rounded(part) for part in unrounded]
    odd = int((total - sum(parts, ZERO)) / CENT)
    step = CENT if odd > 0 else -CENT
    for index in sorted(range(len(parts)), key=lambda index: (parts[index] - unrounded[index]) / step)[: abs(odd)]:
        parts[index] += step
    return parts


def apportioned(total: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """In proportion to positive weights."""
    whole = sum(weights, ZERO)
    return in_cents(total, [total * weight / whole for weight in weights])
