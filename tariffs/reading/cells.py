"""Turns one column of raw cells into values of its declared type."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from tariffs.problems import Place, Problem
from tariffs.reading import forms, numbers, units, values
from tariffs.reading.forms import Forms, Verdict
from tariffs.reading.sheet import BadCell, Broken, RawCell, error_cell, raw_text
from tariffs.tables import options
from tariffs.tables.spec import Cell, Column, Kind
from tariffs.tables.table import cell_text
from tariffs.text import Text

_SPREADSHEET_ERRORS = {
    *("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!"),
    *("#¡DIV/0!", "#N/D", "#¿NOMBRE?", "#¡NULO!", "#¡NUM!", "#¡REF!", "#¡VALOR!"),
}
_DASHES = ("-", "–", "—")


@dataclass(frozen=True, eq=False)
class Field:
    """A column as a file has it. `heading` is where its name stands, and `unit` what is written beside that."""

    column: Column
    heading: Place
    unit: str
    rows: Sequence[int]
    cells: Sequence[RawCell]

    @cached_property
    def shown(self) -> frozenset[str]:
        found = forms.shown_by(self.column, self.cells)
        order = self.unit.lower()[:5]
        return found | {form for start, form in (("dd/mm", "dmy"), ("mm/dd", "mdy")) if order == start}

    def place(self, index: int) -> Place:
        return replace(self.heading, row=self.rows[index], value=raw_text(self.cells[index]))


def read_field(field: Field, around: Forms, problems: list[Problem]) -> list[Cell]:
    """The values, with None for each blank or fault."""
    try:
        scale = _scale(field, problems)
    except BadCell as fault:
        problems.append(field.heading.error(fault.code, fault.message))
        # Read all the same, or the cells would be reported again as missing.
        return _Reader(field, around, Decimal(1), []).read()
    return _Reader(field, around, scale, problems).read()


def _scale(field: Field, problems: list[Problem]) -> Decimal:
    column, scale = field.column, units.factor(field.unit, field.column)
    if scale is None:
        unit = column.unit or Text("no unit", "ninguna unidad")
        message = Text(
            f"“{field.unit}” cannot be converted to what this column takes ({unit.en}).",
            f"«{field.unit}» no se puede convertir a lo que lleva esta columna ({unit.es}).",
        )
        raise BadCell("wrong_unit", message)
    if scale == 1:
        return scale
    written = filter(None, (numbers.parse(raw_text(cell)) for cell in field.cells))
    bare = [abs(value) for number in written if not number.unit for value in number.by_mark.values()]
    if scale == units.PERCENT and bare and 0 < max(bare) <= 1:
        message = Text(
            "The heading says %, but no value is above 1, so they may be fractions. Remove the % from the heading, "
            "and write each as 0.7 or as 70%.",
            "El encabezado dice %, pero ningún valor pasa de 1: pueden ser fracciones. Quite el % del encabezado "
            "y escriba cada valor como 0.7 o como 70%.",
        )
        raise BadCell("ambiguous_unit", message)
    if bare:
        by = cell_text(scale.normalize())
        message = Text(
            f"The values are in “{field.unit}”, so they were multiplied by {by}.",
            f"Los valores están en «{field.unit}»; se multiplicaron por {by}.",
        )
        problems.append(field.heading.warning("unit_converted", message))
    return scale


class _Reader:
    def __init__(self, field: Field, around: Forms, scale: Decimal, problems: list[Problem]) -> None:
        self.field, self.column, self.around, self.scale, self.problems = field, field.column, around, scale, problems
        self.setting = forms.setting_for(field.column)
        self.has_warned = False

    def read(self) -> list[Cell]:
        found: list[Cell] = []
        known: dict[str, Cell] = {}
        for index, raw in enumerate(self.field.cells):
            try:
                if not isinstance(raw, str):
                    found.append(self._cell(index, raw))
                else:
                    found.append(known[raw] if raw in known else known.setdefault(raw, self._cell(index, raw)))
            except BadCell as fault:
                found.append(None)
                self.problems.append(self.field.place(index).error(fault.code, fault.message))
        if self._is_mixed():
            message = Text(
                "The column mixes two ways of writing its values. Check each one.",
                "La columna mezcla dos formas de escribir sus valores. Revise cada uno.",
            )
            self.problems.append(self.field.heading.warning("mixed_forms", message))
        return found

    def _is_mixed(self) -> bool:
        """Excel in another language makes dates of the cells that it can misread, and leaves the others as text."""
        shown = self.field.shown
        if self.setting is options.DATE_ORDER and shown and any(isinstance(cell, date) for cell in self.field.cells):
            return True
        return self.setting is not None and shown >= {choice.value for choice in self.setting.choices}

    def _cell(self, index: int, raw: RawCell) -> Cell:
        column, text = self.column, raw_text(raw)
        broken = error_cell(text) if text in _SPREADSHEET_ERRORS else raw
        if isinstance(broken, Broken):
            raise BadCell(broken.code, broken.message)
        if not text and column.required:
            raise BadCell("required", Text("A value is required.", "Falta el valor."))
        if not text or (text in _DASHES and not column.required and column.kind is not Kind.TEXT):
            return None
        if self.setting is None:
            return values.choice(column, text) if column.kind is Kind.CHOICE else values.text(text)
        if column.kind.is_numeric and not isinstance(raw, str):
            if isinstance(raw, bool) or not isinstance(raw, int | float | Decimal) or not math.isfinite(float(text)):
                raise values.not_readable(column)
            return values.number(column, Decimal(text) * self.scale)
        return self._typed(self._settled(index, text, self.setting), text)

    def _typed(self, value: Decimal | datetime, text: str) -> Cell:
        if isinstance(value, datetime):
            return values.moment(self.column, value)
        return values.number(self.column, value * self._own_scale(text))

    def _own_scale(self, text: str) -> Decimal:
        """A cell may carry its unit, if that is the column's, the heading's or a percentage."""
        number, column = numbers.parse(text), self.column
        if number is None or (number.is_money and column.kind is not Kind.MONEY and "B/" not in column.unit.es):
            raise values.not_readable(column)
        scale = units.factor(number.unit, column) if number.unit else self.scale
        if scale is None or (scale != self.scale and number.unit != "%"):
            raise values.not_readable(column)
        return scale

    def _settled(self, index: int, text: str, setting: Column) -> Decimal | datetime:
        by_form = forms.readings(self.column, text)
        distinct = set(by_form.values())
        if not distinct:
            raise values.not_readable(self.column)
        if len(distinct) == 1:
            return distinct.pop()
        verdict = self.around.settle(setting, self.field.shown, text)
        if verdict.form is None and self.column is options.PERIOD_START:
            verdict = Verdict(next((f for f, day in by_form.items() if isinstance(day, date) and day.day == 1), None))
        if verdict.form is None:
            raise _ambiguous(setting, by_form)
        if verdict.is_assumed and not self.has_warned:
            self.has_warned, taken = True, _plain(by_form[verdict.form])
            message = Text(
                f"It can be read two ways, and was read as {taken}, like the column's other such values "
                f"({setting.name} = {verdict.form}).",
                f"Admite dos lecturas y se leyó como {taken}, igual que los demás valores así de la columna "
                f"({setting.name} = {verdict.form}).",
            )
            self.problems.append(self.field.place(index).warning("form_assumed", message))
        return by_form[verdict.form]


def _plain(value: Decimal | datetime) -> str:
    return cell_text(value.date() if isinstance(value, datetime) else value.normalize())


def _ambiguous(setting: Column, by_form: Mapping[str, Decimal | datetime]) -> BadCell:
    one, other = (f"{form} ({_plain(value)})" for form, value in by_form.items())
    return BadCell(
        "ambiguous_number" if setting is options.DECIMAL_MARK else "ambiguous_date",
        Text(
            f"It can be read two ways. In settings, set {setting.name} to {one} or {other}.",
            f"Admite dos lecturas. En los parámetros, fije {setting.name} en {one} o {other}.",
        ),
    )
