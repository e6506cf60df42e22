"""A formula is written once, in Python's syntax, and gives both its spreadsheet text and its value.

    mw                         this row's cell in that column
    settings.generation_share  a setting
    zones.mw                   the whole column of a sheet
    zones.mw[zone_row]         its cell in the row that this row's `link` names; 0 if the link is blank
    zones.mw[3], zones.mw[3:7] by position, counted from 0, for formulas that differ by row
    + - * / **, comparisons, IF, and those of `functions`
    SUMIFS(zones.mw, zones.year, year, zones.side, "demand"), COUNTIFS(zones.side_row, n)

Criteria match by equality alone. A choice is compared by its code, and written in the workbook's language.
`x == ""` tests for a blank.
"""

import ast
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from frontend.reports.live.functions import CONDITIONAL, FUNCTIONS, Value, numeric
from tariffs.tables.spec import Column

_ATOM = 9
_ARITHMETIC: dict[type, tuple[str, int, Callable[[Value, Value], Value]]] = {
    ast.Add: ("+", 2, operator.add),
    ast.Sub: ("-", 2, operator.sub),
    ast.Mult: ("*", 3, operator.mul),
    ast.Div: ("/", 3, operator.truediv),
    ast.Pow: ("^", 4, operator.pow),
}
_COMPARISONS: dict[type, tuple[str, Callable[[Value, Value], bool]]] = {
    ast.Eq: ("=", operator.eq),
    ast.NotEq: ("<>", operator.ne),
    ast.Lt: ("<", operator.lt),
    ast.LtE: ("<=", operator.le),
    ast.Gt: (">", operator.gt),
    ast.GtE: (">=", operator.ge),
}


@dataclass(frozen=True, eq=False)
class Term:
    """Both are functions of the row, counted from 0."""

    text: Callable[[int], str]
    value: Callable[[int], Value]
    column: Column | None = None
    binding: int = _ATOM

    def within(self, binding: int) -> Callable[[int], str]:
        return self.text if self.binding >= binding else lambda row: f"({self.text(row)})"


class Scope(Protocol):
    """What the names in a formula stand for."""

    @property
    def language(self) -> str: ...

    def own(self, name: str) -> Term: ...

    def whole(self, sheet: str, name: str, rows: slice | None = None) -> Term: ...

    def cell(self, sheet: str, name: str, at: int | str) -> Term: ...


def compiled(source: str, scope: Scope) -> Term:
    return _term(ast.parse(source.strip(), mode="eval").body, scope)


def _term(node: ast.expr, scope: Scope) -> Term:
    match node:
        case ast.Constant(value=constant):
            text = f'"{constant}"' if isinstance(constant, str) else repr(constant).upper()
            return Term(lambda _: text, lambda _: constant)
        case ast.Name(id=name):
            return scope.own(name)
        case ast.Attribute(value=ast.Name(id=sheet), attr=name):
            return scope.whole(sheet, name)
        case ast.Subscript(value=ast.Attribute(value=ast.Name(id=sheet), attr=name), slice=at):
            return _part(sheet, name, at, scope)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            inner = _term(operand, scope)
            return Term(lambda row: f"-{inner.within(_ATOM)(row)}", lambda row: -numeric(inner.value(row)), binding=2)
        case ast.BinOp(left=left, op=op, right=right):
            return _arithmetic(_term(left, scope), op, _term(right, scope))
        case ast.Compare(left=left, ops=[comparison], comparators=[right]):
            subject = _term(left, scope)
            return _comparison(subject, comparison, _compared_with(subject, right, scope))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return _call(name, arguments, scope)
    raise ValueError(f"Not a formula: {ast.unparse(node)}")


def _part(sheet: str, name: str, at: ast.expr, scope: Scope) -> Term:
    if isinstance(at, ast.Slice) and at.lower and at.upper:
        return scope.whole(sheet, name, slice(ast.literal_eval(at.lower), ast.literal_eval(at.upper)))
    return scope.cell(sheet, name, at.id if isinstance(at, ast.Name) else ast.literal_eval(at))


def _arithmetic(left: Term, op: ast.operator, right: Term) -> Term:
    sign, binding, apply = _ARITHMETIC[type(op)]
    first, second = left.within(binding), right.within(binding + 1)
    return Term(
        lambda row: f"{first(row)}{sign}{second(row)}",
        lambda row: apply(numeric(left.value(row)), numeric(right.value(row))),
        binding=binding,
    )


def _comparison(left: Term, op: ast.cmpop, right: Term) -> Term:
    sign, apply = _COMPARISONS[type(op)]

    def value(row: int) -> bool:
        pair = left.value(row), right.value(row)
        blank = "" if any(isinstance(one, str) for one in pair) else 0
        return apply(*(blank if one is None else one for one in pair))

    return Term(lambda row: f"{left.within(2)(row)}{sign}{right.within(2)(row)}", value, binding=1)


def _compared_with(subject: Term, node: ast.expr, scope: Scope) -> Term:
    term = _term(node, scope)
    if isinstance(node, ast.Constant) and isinstance(node.value, str) and subject.column:
        words = subject.column.choice_label(node.value).of(scope.language)
        return replace(term, text=lambda _: f'"{words}"')
    return term


def _call(name: str, nodes: Sequence[ast.expr], scope: Scope) -> Term:
    terms = [_term(node, scope) for node in nodes]
    if name in CONDITIONAL:
        first = len(terms) % 2
        for index in range(first, len(terms), 2):
            terms[index + 1] = _compared_with(terms[index], nodes[index + 1], scope)
        value = _conditional(CONDITIONAL[name], terms[0], terms[first::2], terms[first + 1 :: 2])
    else:
        value = _choice(*terms) if name == "IF" else _applied(FUNCTIONS[name], terms)
    return Term(lambda row: f"{name}({','.join(term.text(row) for term in terms)})", value)


def _choice(test: Term, yes: Term, no: Term) -> Callable[[int], Value]:
    return lambda row: (yes if test.value(row) else no).value(row)


def _applied(function: Callable[..., Value], terms: Sequence[Term]) -> Callable[[int], Value]:
    return lambda row: function(*(term.value(row) for term in terms))


def _conditional(
    total: Callable[[list[Value]], Value], values: Term, ranges: Sequence[Term], criteria: Sequence[Term]
) -> Callable[[int], Value]:
    """The rows are grouped once, so that a column of these formulas takes linear time."""
    groups: dict[tuple[Value, ...], list[Value]] = {}

    def value(row: int) -> Value:
        if not groups:
            for figure, *key in zip(values.value(row), *(term.value(row) for term in ranges), strict=True):
                groups.setdefault(tuple(key), []).append(figure)
        return total(groups.get(tuple(term.value(row) for term in criteria), []))

    return value
