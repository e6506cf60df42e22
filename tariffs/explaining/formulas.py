"""Formulas as small trees. One tree gives the symbols, the numbers and the value, so the three cannot disagree.

Build them with + - * / ** and the functions below. Arithmetic is `Decimal`, on floats taken at 14 digits.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from network.grid import BoolArray, FloatArray
from tariffs.explaining.origins import Origin
from tariffs.money import exact, rounded
from tariffs.tables.spec import Column
from tariffs.text import NOTHING, Text

PLUS, MINUS, TIMES, OVER, POWER = "+", "\N{MINUS SIGN}", "\N{MULTIPLICATION SIGN}", "/", "^"
MAX, MIN, ABS, ROUND = "max", "min", "abs", "round"

_OPERATORS: dict[str, Callable[[Decimal, Decimal], Decimal]] = {
    PLUS: operator.add,
    MINUS: operator.sub,
    TIMES: operator.mul,
    OVER: operator.truediv,
    POWER: operator.pow,
}
_FUNCTIONS: dict[str, Callable[..., Decimal]] = {
    MAX: max,
    MIN: min,
    ABS: abs,
    ROUND: lambda value, places: rounded(value, int(places)),
}


class Formula:
    @property
    def value(self) -> Decimal:
        raise NotImplementedError

    @property
    def parts(self) -> Sequence["Formula"]:
        return ()

    def __add__(self, other: "Formula | int") -> "Formula":
        return Operation(PLUS, self, _formula(other))

    def __sub__(self, other: "Formula | int") -> "Formula":
        return Operation(MINUS, self, _formula(other))

    def __mul__(self, other: "Formula | int") -> "Formula":
        return Operation(TIMES, self, _formula(other))

    def __truediv__(self, other: "Formula | int") -> "Formula":
        return Operation(OVER, self, _formula(other))

    def __pow__(self, other: "Formula | int") -> "Formula":
        return Operation(POWER, self, _formula(other))

    def __radd__(self, other: int) -> "Formula":
        return Constant(other) + self

    def __rsub__(self, other: int) -> "Formula":
        return Constant(other) - self

    def __rmul__(self, other: int) -> "Formula":
        return Constant(other) * self

    def __rtruediv__(self, other: int) -> "Formula":
        return Constant(other) / self

    def __neg__(self) -> "Formula":
        return Negative(self)


@dataclass(frozen=True, eq=False)
class Constant(Formula):
    """Part of the formula itself, such as 12 months or 1,000 kW to the MW."""

    number: int | Decimal

    @property
    def value(self) -> Decimal:
        return Decimal(self.number)


@dataclass(frozen=True, eq=False)
class Operand(Formula):
    symbol: str
    number: float | Decimal
    column: Column
    """Its label, unit and decimal places."""
    origin: Origin

    @cached_property
    def value(self) -> Decimal:
        return exact(self.number)


@dataclass(frozen=True, eq=False)
class Negative(Formula):
    of: Formula

    @property
    def value(self) -> Decimal:
        return -self.of.value

    @property
    def parts(self) -> Sequence[Formula]:
        return (self.of,)


@dataclass(frozen=True, eq=False)
class Operation(Formula):
    sign: str
    left: Formula
    right: Formula

    @cached_property
    def value(self) -> Decimal:
        return _OPERATORS[self.sign](self.left.value, self.right.value)

    @property
    def parts(self) -> Sequence[Formula]:
        return (self.left, self.right)


@dataclass(frozen=True, eq=False)
class Call(Formula):
    function: str
    arguments: tuple[Formula, ...]

    @cached_property
    def value(self) -> Decimal:
        return _FUNCTIONS[self.function](*(argument.value for argument in self.arguments))

    @property
    def parts(self) -> Sequence[Formula]:
        return self.arguments


@dataclass(frozen=True, eq=False)
class Term:
    name: str | Text
    """Which line, point or year it is for."""
    formula: Formula


@dataclass(frozen=True, eq=False)
class Sum(Formula):
    """Shown as a table of its terms, the largest first. Make it a step of its own: they take that step's unit."""

    over: Text
    """What the terms are, in the singular: Line, Point."""
    terms: Sequence[Term]

    @cached_property
    def value(self) -> Decimal:
        return sum((term.formula.value for term in self.terms), Decimal(0))

    @property
    def parts(self) -> Sequence[Formula]:
        return [term.formula for term in self.terms]

    def term(self, index: int) -> Term:
        return self.terms[index]

    @cached_property
    def ranking(self) -> list[int]:
        """The terms' indexes, the largest first."""
        return sorted(range(len(self.terms)), key=lambda index: abs(self.terms[index].formula.value), reverse=True)

    @cached_property
    def has_one_sign(self) -> bool:
        total = self.value
        return bool(total) and all(term.formula.value * total >= 0 for term in self.terms)

    @cached_property
    def fullest(self) -> Formula | None:
        """The term that stands for all in symbols, such as the one plant that has an exemption."""
        return max(self.parts, key=_operand_count, default=None)


@dataclass(frozen=True, eq=False)
class LongSum(Formula):
    """A `Sum` that may have thousands of terms. It adds and ranks `values`, and builds only the terms asked for."""

    over: Text
    values: FloatArray
    term: Callable[[int], Term]
    """Its formula gives that one of `values`, and holds no step. It is kept, so it should not refer to a dispatch."""
    among: BoolArray | None = None
    """Which of `values` are terms, if not all."""
    fuller: BoolArray | None = None
    """The terms that have more operands than the others, if any can."""

    @cached_property
    def value(self) -> Decimal:
        return exact(math.fsum(self.values[self.ranking].tolist()))

    @cached_property
    def ranking(self) -> list[int]:
        order = np.argsort(-np.abs(self.values), kind="stable")
        return list((order if self.among is None else order[self.among[order]]).tolist())

    @cached_property
    def has_one_sign(self) -> bool:
        return bool(self.value) and bool((self.values[self.ranking] * float(self.value) >= 0).all())

    @cached_property
    def fullest(self) -> Formula | None:
        if not self.ranking:
            return None
        return self.term(self.ranking[0 if self.fuller is None else self.fuller[self.ranking].argmax()]).formula


@dataclass(frozen=True, eq=False)
class Step(Formula):
    """A numbered step. Use it in a later step's formula, where it stands as its symbol."""

    symbol: str
    formula: Formula
    column: Column
    """Its label is the step's title. It also gives the unit and decimal places."""
    article: Text
    note: Text = NOTHING

    @property
    def value(self) -> Decimal:
        return self.formula.value

    @property
    def parts(self) -> Sequence[Formula]:
        return (self.formula,)

    @cached_property
    def sums(self) -> list[Sum | LongSum]:
        """Its own, and not those of the steps that it rests on."""
        return [node for node in walk(self.formula, into_steps=False) if isinstance(node, Sum | LongSum)]


def greatest(*of: Formula | int) -> Formula:
    return Call(MAX, tuple(map(_formula, of)))


def least(*of: Formula | int) -> Formula:
    return Call(MIN, tuple(map(_formula, of)))


def magnitude(of: Formula) -> Formula:
    return Call(ABS, (of,))


def to_places(of: Formula, places: int = 2) -> Formula:
    """Half up, as money is."""
    return Call(ROUND, (of, Constant(places)))


def walk(formula: Formula, *, into_steps: bool = True) -> Iterator[Formula]:
    """Every node, each after its parts. A `LongSum` is one node."""
    nodes, waiting = [], [formula]
    while waiting:
        nodes.append(node := waiting.pop())
        if into_steps or not isinstance(node, Step):
            waiting += node.parts
    return reversed(nodes)


def _operand_count(formula: Formula) -> int:
    return sum(isinstance(node, Operand) for node in walk(formula, into_steps=False))


def _formula(value: Formula | int) -> Formula:
    return value if isinstance(value, Formula) else Constant(value)
