"""The arithmetic with which MATPOWER cases rescale their tables. Text is parsed and looked at, never executed."""

import ast
import re
from collections.abc import Callable, Mapping

import numpy as np

from network.grid import FloatArray, IntArray

Variables = Mapping[str, FloatArray]
"""Each is a matrix. A number is one of 1 × 1."""

_LONGEST = 500
_MOST_VALUES = 10_000_000
_ALLOWED = re.compile(r"[\w\s.,:()\[\]+\-*/^]+", re.ASCII)
# Python's parser does the parsing. @ and % stand for .* and ./ because they bind as tightly as * and / do.
_SPELLINGS = ((".*", "@"), ("./", "%"), (".^", "**"), ("^", "**"))
_FUNCTIONS: dict[str, np.ufunc] = {
    **{"sqrt": np.sqrt, "abs": np.abs, "sin": np.sin, "cos": np.cos, "tan": np.tan},
    **{"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan},
}
_OPERATORS: dict[type[ast.operator], Callable[[FloatArray, FloatArray], FloatArray]] = {
    **{ast.Add: np.add, ast.Sub: np.subtract, ast.Pow: np.power},
    **{ast.Mult: np.multiply, ast.MatMult: np.multiply, ast.Div: np.divide, ast.Mod: np.divide},
}


class UnsupportedError(Exception):
    """More than plain arithmetic on what the file has defined."""


def scalar(value: float) -> FloatArray:
    return np.full((1, 1), value, dtype=np.float64)


def evaluate(text: str, variables: Variables) -> FloatArray:
    with np.errstate(all="ignore"):
        return _value(_parsed(text), variables)


def assign_part(target: str, value: FloatArray, variables: Variables) -> None:
    """`target` has the form `table(rows, columns)`."""
    with np.errstate(all="ignore"):
        table, rows, columns = _part(_parsed(target), variables)
    if value.shape not in ((1, 1), (len(rows), len(columns))):
        raise UnsupportedError
    table[np.ix_(rows, columns)] = value


def _parsed(text: str) -> ast.expr:
    text = " ".join(text[: 10 * _LONGEST].split())
    if len(text) > _LONGEST or not _ALLOWED.fullmatch(text) or "**" in text:
        raise UnsupportedError
    text = re.sub(r"\[([\w ,]*)\]", lambda match: f"[{','.join(match[1].replace(',', ' ').split())}]", text)
    text = re.sub(r"(?<=[(,]) ?: ?(?=[,)])", "...", text)
    text = re.sub(r"(?<=[(,]) ?(\w+) ?: ?(\w+) ?(?=[,)])", r"{\1:\2}", text)
    for matlab, python in _SPELLINGS:
        text = text.replace(matlab, python)
    try:
        return ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise UnsupportedError from None


def _value(node: ast.expr, variables: Variables) -> FloatArray:
    match node:
        case ast.Constant(int() | float() as number) if abs(number) < 1e300:
            return scalar(number)
        case ast.Name() | ast.Attribute() if ast.unparse(node) in variables:
            return variables[ast.unparse(node)].copy()
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            return _value(operand, variables) * (-1.0 if isinstance(sign, ast.USub) else 1.0)
        case ast.BinOp():
            return _operation(node, variables)
        case ast.Call(ast.Name(name), [argument], []) if name in _FUNCTIONS and name not in variables:
            return np.asarray(_FUNCTIONS[name](_value(argument, variables)))
    table, rows, columns = _part(node, variables)
    return table[np.ix_(rows, columns)]


def _operation(node: ast.BinOp, variables: Variables) -> FloatArray:
    left, right, kind = _value(node.left, variables), _value(node.right, variables), type(node.op)
    is_matrix_algebra = right.size != 1 and (kind in (ast.Div, ast.Pow) or (kind is ast.Mult and left.size != 1))
    # MATLAB reads a^b^c from the left, and Python from the right.
    is_chained = kind is ast.Pow and any(isinstance(inner, ast.Pow) for inner in ast.walk(node.right))
    fits = left.shape == right.shape or 1 in (left.size, right.size)
    if kind not in _OPERATORS or is_matrix_algebra or is_chained or not fits:
        raise UnsupportedError
    return _OPERATORS[kind](left, right)


def _part(node: ast.expr, variables: Variables) -> tuple[FloatArray, IntArray, IntArray]:
    match node:
        case ast.Call(name, [of_rows, of_columns], []) if ast.unparse(name) in variables:
            table = variables[ast.unparse(name)]
            rows, columns = _index(of_rows, table.shape[0], variables), _index(of_columns, table.shape[1], variables)
            if len(rows) * len(columns) <= _MOST_VALUES:
                return table, rows, columns
    raise UnsupportedError


def _index(node: ast.expr, size: int, variables: Variables) -> IntArray:
    """Positions from 0, for `:`, `first:last`, a list or a number."""
    known = {**variables, "end": scalar(size)}
    match node:
        case ast.Constant(value) if value is ...:
            return np.arange(size)
        case ast.Dict([ast.expr() as first], [last]):
            start, stop = _index(first, size, variables), _index(last, size, variables)
            if start.size != 1 or stop.size != 1:
                raise UnsupportedError
            return np.arange(start[0], stop[0] + 1)
        case ast.List(items) if items:
            numbers = np.concatenate([_value(item, known).ravel() for item in items])
        case _:
            numbers = _value(node, known).ravel()
    if not ((numbers >= 1) & (numbers <= size) & (numbers == np.floor(numbers))).all():
        raise UnsupportedError
    return numbers.astype(np.intp) - 1
