"""Present values over tariff years."""

from collections.abc import Iterable
from math import fsum


def discount_factors(rate: float, years: int) -> list[float]:
    """The Factor de Actualización of years 1 to `years`: 1 / ((1 + r/2)(1 + r)^(j−1)).

    A year's money falls at its middle, and that first half year earns simple interest.
    """
    return [1 / ((1 + rate / 2) * (1 + rate) ** elapsed) for elapsed in range(years)]


def present_value(by_year: Iterable[float], factors: Iterable[float]) -> float:
    return fsum(figure * factor for figure, factor in zip(by_year, factors, strict=True))
