"""A formula written out, in symbols or in numbers, with no more brackets than it needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from tariffs.explaining import formulas as f
from tariffs.explaining.origins import InputCell
from tariffs.money import exact
from tariffs.tables.display import number, percent
from tariffs.tables.spec import Column, Kind
from tariffs.text import NOTHING

_SIGNIFICANT_DIGITS = 7
_MOST_PLACES = 10
_RANKS = {f.PLUS: 1, f.MINUS: 1, f.TIMES: 2, f.OVER: 2, f.POWER: 3}
_ROUND = {"en": "round", "es": "redondear"}


@dataclass(frozen=True)
class Piece:
    text: str
    stands_for: f.Operand | f.Step | None = None


def precisely(value: Decimal, column: Column, digits: int = _SIGNIFICANT_DIGITS) -> str:
    """With the column's places, and more where a reader needs them to redo the arithmetic."""
    scaled = value * 100 if column.kind is Kind.FRACTION else value
    wanted = min(_MOST_PLACES, max(column.places, digits - 1 - scaled.adjusted()))
    held = len(number(scaled, wanted).partition(".")[2].rstrip("0"))
    places = max(held, min(2, column.places) if column.kind is Kind.MONEY else 0)
    return percent(value, places) if column.kind is Kind.FRACTION else number(value, places)


def written_value(node: f.Operand | f.Step) -> str:
    """Input keeps every digit."""
    if isinstance(node, f.Operand) and isinstance(node.origin, InputCell):
        return precisely(node.value, node.column, max(_SIGNIFICANT_DIGITS, len(exact(node.value).as_tuple().digits)))
    return precisely(node.value, node.column)


@dataclass(frozen=True)
class Writer:
    language: str
    numbers: bool

    def text(self, formula: f.Formula) -> str:
        return "".join(piece.text for piece in self.pieces(formula))

    def pieces(self, formula: f.Formula) -> Iterator[Piece]:
        match formula:
            case f.Operand() | f.Step():
                yield Piece(written_value(formula) if self.numbers else formula.symbol, formula)
            case f.Operation(sign, left, right):
                yield from self._inside(left, _RANKS[sign] + (sign == f.POWER), first=sign != f.POWER)
                yield Piece(f" {sign} ")
                yield from self._inside(right, _RANKS[sign] + (sign not in (f.PLUS, f.TIMES)))
            case f.Negative(of):
                yield Piece(f.MINUS)
                yield from self._inside(of, _RANKS[f.TIMES])
            case f.Call():
                yield from self._call(formula)
            case f.Sum() | f.LongSum() if not self.numbers and formula.fullest:
                yield Piece("Σ ")
                yield from self._inside(formula.fullest, _RANKS[f.POWER])
            case _:
                yield Piece(precisely(formula.value, Column("", Kind.NUMBER, NOTHING)))

    def _call(self, call: f.Call) -> Iterator[Piece]:
        name = _ROUND[self.language[:2]] if call.function == f.ROUND else call.function
        yield Piece("|" if name == f.ABS else f"{name}(")
        for index, argument in enumerate(call.arguments):
            if index:
                yield Piece("; ")  # Numbers have commas of their own.
            yield from self.pieces(argument)
        yield Piece("|" if name == f.ABS else ")")

    def _inside(self, part: f.Formula, rank: int, *, first: bool = False) -> Iterator[Piece]:
        if isinstance(part, f.Operation):
            bracketed = _RANKS[part.sign] < rank
        else:
            shows_number = isinstance(part, f.Constant) or (self.numbers and not isinstance(part, f.Call))
            bracketed = not first and (isinstance(part, f.Negative) or (shows_number and part.value < 0))
        yield from [Piece("("), *self.pieces(part), Piece(")")] if bracketed else self.pieces(part)
