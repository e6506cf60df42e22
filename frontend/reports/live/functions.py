"""The spreadsheet functions that formulas may use, all common to Excel 2016 and LibreOffice, and what each gives."""

import math
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean
from typing import Any

from tariffs.money import rounded

Value = Any
"""A number, a text, a truth value, None for a blank, or a list of them for a range."""


def numeric(value: Value) -> Value:
    return 0 if value is None else value


def _numbers(arguments: Sequence[Value]) -> Iterator[float]:
    for argument in arguments:
        for value in argument if isinstance(argument, list) else [argument]:
            if isinstance(value, int | float):
                yield value


def _sum_product(*ranges: list[Value]) -> float:
    return math.fsum(math.prod(map(numeric, values)) for values in zip(*ranges, strict=True))


def _of_all(function: Callable[[list[float]], Value]) -> Callable[..., Value]:
    """Applied to the numbers among its arguments and their ranges."""

    def applied(*arguments: Value) -> Value:
        return function(list(_numbers(arguments)))

    return applied


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "ABS": lambda value: abs(numeric(value)),
    "AND": _of_all(all),
    "AVERAGE": _of_all(fmean),
    "INDEX": lambda values, position: numeric(values[int(position) - 1]),
    "ISNUMBER": lambda value: isinstance(value, int | float),
    "MAX": _of_all(lambda numbers: max(numbers, default=0)),
    "MIN": _of_all(lambda numbers: min(numbers, default=0)),
    "NOT": lambda value: not value,
    "OR": _of_all(any),
    "ROUND": lambda value, places: float(rounded(float(numeric(value)), int(places))),
    "SUM": _of_all(math.fsum),
    "SUMPRODUCT": _sum_product,
}

CONDITIONAL: dict[str, Callable[[list[Value]], Value]] = {
    "SUMIFS": lambda values: math.fsum(_numbers(values)),
    "COUNTIFS": len,
}
"""Of the values in the rows that equal every criterion."""
