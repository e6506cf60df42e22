"""Turns one column of raw cells into values of its declared type."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal

from tariffs.reading.sheet import RawCell
from tariffs.tables.spec import LONGEST_TEXT, Cell, Column, Kind
from tariffs.tables.table import cell_text
from tariffs.text import NOTHING, Text, fold

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_LARGEST, _SMALLEST = 1e15, 1e-12


class BadCell(Exception):
    def __init__(self, code: str, message: Text) -> None:
        self.code, self.message = code, message


def raw_text(raw: RawCell) -> str:
    return unicodedata.normalize("NFC", cell_text(raw)).strip()


def read_column(column: Column, cells: Sequence[RawCell]) -> tuple[list[Cell], dict[int, BadCell]]:
    """The values, with None for each blank or fault, and the faults by position."""
    values: list[Cell] = []
    faults: dict[int, BadCell] = {}
    for index, raw in enumerate(cells):
        try:
            values.append(_read_cell(column, raw_text(raw)))
        except BadCell as fault:
            values.append(None)
            faults[index] = fault
    return values, faults


def _read_cell(column: Column, text: str) -> Cell:
    if text:
        return _READERS[column.kind](column, text)
    if column.required:
        raise BadCell("required", Text("A value is required.", "Falta el valor."))
    return None


def _text(column: Column, text: str) -> str:
    if len(text) > LONGEST_TEXT:
        raise BadCell("too_long", Text(f"At most {LONGEST_TEXT} characters.", f"Máximo {LONGEST_TEXT} caracteres."))
    if any(unicodedata.category(letter) in ("Cc", "Cs") and letter not in "\t\r\n" for letter in text):
        raise BadCell("bad_text", Text("It holds a control character.", "Contiene un carácter de control."))
    return text


def _choice(column: Column, text: str) -> str:
    for choice in column.choices:
        if fold(text) in map(fold, (choice.value, choice.label.en, choice.label.es, *choice.aliases)):
            return choice.value
    allowed = ", ".join(choice.value for choice in column.choices)
    spanish = ", ".join(f"{choice.value} ({choice.label.es.lower()})" for choice in column.choices)
    raise BadCell("bad_choice", Text(f"It must be one of: {allowed}.", f"Debe ser uno de: {spanish}."))


def _decimal(column: Column, text: str) -> Decimal:
    if not _NUMBER.fullmatch(text):
        raise BadCell("not_a_number", Text("It is not a number.", "No es un número."))
    value = Decimal(cell_text(Decimal(text).normalize())) + 0
    _check_range(column, float(value))
    return value


def _check_range(column: Column, value: float) -> None:
    if not math.isfinite(value) or abs(value) > _LARGEST:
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


def _float(column: Column, text: str) -> float:
    return float(_decimal(column, text))


def _integer(column: Column, text: str) -> int:
    value = _decimal(column, text)
    if value != int(value):
        raise BadCell("not_an_integer", Text("It must be a whole number.", "Debe ser un número entero."))
    return int(value)


def _moment(text: str, example: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise BadCell("not_a_date", Text(f"Write it as {example}.", f"Escríbalo como {example}.")) from None


def _date(column: Column, text: str) -> date:
    return _moment(text, "2011-07-15").date()


def _month(column: Column, text: str) -> str:
    return _moment(f"{text}-01", "2011-07").isoformat()[:7]


def _hour(column: Column, text: str) -> str:
    return _moment(text, "2011-07-15T13:00").isoformat(timespec="minutes")


_READERS: dict[Kind, Callable[[Column, str], Cell]] = {
    Kind.TEXT: _text,
    Kind.CHOICE: _choice,
    Kind.INTEGER: _integer,
    Kind.NUMBER: _float,
    Kind.FRACTION: _float,
    Kind.MONEY: _decimal,
    Kind.DATE: _date,
    Kind.MONTH: _month,
    Kind.HOUR: _hour,
}
