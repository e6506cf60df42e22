"""Checks one value against its column's declaration."""

import unicodedata
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from tariffs.reading.sheet import BadCell
from tariffs.tables.spec import LONGEST_TEXT, Cell, Choice, Column, Kind
from tariffs.tables.table import cell_text
from tariffs.text import NOTHING, Text, fold, nearest

LARGEST = 1e15
_SMALLEST = 1e-12


def text(written: str) -> str:
    if len(written) > LONGEST_TEXT:
        raise BadCell("too_long", Text(f"At most {LONGEST_TEXT} characters.", f"Máximo {LONGEST_TEXT} caracteres."))
    letters = "" if written.isprintable() else written
    if any(unicodedata.category(letter) in ("Cc", "Cs") and letter not in "\t\n" for letter in letters):
        raise BadCell("bad_text", Text("It holds a control character.", "Contiene un carácter de control."))
    return written


def _key(word: str) -> str:
    """Without letters, punctuation counts: -1 and 0.1 are not 1 and 01."""
    return fold(word) if any(map(str.isalpha, word)) else word


@lru_cache(maxsize=256)
def _by_spelling(choices: tuple[Choice, ...]) -> dict[str, str]:
    known = {_key(word): c.value for c in choices for word in (*c.aliases, c.label.en, c.label.es)}
    return known | {_key(c.value): c.value for c in choices}


def choice(column: Column, written: str) -> str:
    if value := _by_spelling(column.choices).get(_key(written[:LONGEST_TEXT])):
        return value
    allowed = ", ".join(one.value for one in column.choices)
    spanish = ", ".join(f"{one.value} ({one.label.es.lower()})" for one in column.choices)
    hint = nearest(written, [word for one in column.choices for word in (one.label.es, one.value)])
    raise BadCell("bad_choice", Text(f"It must be one of: {allowed}.", f"Debe ser uno de: {spanish}.") + hint)


def number(column: Column, value: Decimal) -> Cell:
    _check_range(column, float(value))
    if column.kind is Kind.MONEY:
        return Decimal(cell_text(value.normalize())) + 0
    if column.kind is not Kind.INTEGER:
        return float(value) + 0.0
    if value != int(value):
        raise BadCell("not_an_integer", Text("It must be a whole number.", "Debe ser un número entero."))
    return int(value)


def _check_range(column: Column, value: float) -> None:
    if abs(value) > LARGEST:
        raise BadCell("out_of_range", Text("The number is too large.", "El número es demasiado grande."))
    if column.nonzero and abs(value) < _SMALLEST:
        raise BadCell("zero", Text("It cannot be zero.", "No puede ser cero."))
    if column.minimum is not None and value < column.minimum:
        least = f"{column.minimum:g}"
        raise BadCell("out_of_range", Text(f"It cannot be below {least}.", f"No puede ser menor que {least}."))
    if column.maximum is not None and value > column.maximum:
        most, hint = f"{column.maximum:g}", NOTHING
        if column.kind is Kind.FRACTION:
            hint = Text(f" For {value:g} %, write {value / 100:g}.", f" Para {value:g} %, escriba {value / 100:g}.")
        raise BadCell("out_of_range", Text(f"It cannot be above {most}.", f"No puede ser mayor que {most}.") + hint)


def moment(column: Column, value: datetime) -> Cell:
    if column.kind is Kind.DATE:
        return value.date()
    return value.isoformat()[:7] if column.kind is Kind.MONTH else value.isoformat(timespec="minutes")


def not_readable(column: Column) -> BadCell:
    if column.kind.is_numeric:
        return BadCell("not_a_number", Text("It is not a number.", "No es un número."))
    example = {Kind.MONTH: "2011-07", Kind.HOUR: "2011-07-15T13:00"}.get(column.kind, "2011-07-15")
    return BadCell("not_a_date", Text(f"Write it as {example}.", f"Escríbalo como {example}."))
