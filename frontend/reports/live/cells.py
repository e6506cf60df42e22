"""Where each cell of a model is, what its formula says, and what it is worth."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from xlsxwriter.utility import xl_col_to_name

from frontend.reports.live.expressions import Term, compiled
from frontend.reports.live.functions import Value, numeric
from frontend.reports.live.model import Model
from frontend.reports.live.sheet import FIRST_ROW, Field, Role, Sheet, label
from tariffs.engine import registry
from tariffs.tables.columns import YEAR
from tariffs.tables.spec import Column, Kind
from tariffs.text import NOTHING, Text

SETTINGS_TITLE = Text("Settings", "Parámetros")
SETTINGS_COLUMN = "B"


class Cells:
    """Values are worked out when first asked for, from the formulas and not from the engine's results."""

    def __init__(self, model: Model, language: str) -> None:
        self.model, self.language = model, language
        self.settings: list[Column] = []
        """Those that some formula uses, in the order of their sheet."""
        self._values: dict[Field, dict[int, Value]] = {}
        self._term = cache(lambda sheet, source: compiled(source, _Scope(self, sheet)))
        self.column = cache(lambda sheet, field: [self.value(sheet, field, row) for row in range(sheet.count)])
        for sheet in model.sheets.values():
            for field in sheet.fields:
                for row in range(sheet.count if field.role is Role.FORMULA else 0):
                    self.term(sheet, field, row)

    def term(self, sheet: Sheet, field: Field, row: int) -> Term:
        return self._term(sheet, field.cells if isinstance(field.cells, str) else field.cells[row])

    def alone(self, source: str) -> Term:
        """A formula for a cell outside the model's sheets."""
        return self._term(Sheet("", NOTHING, NOTHING, [label(YEAR, [])]), source)

    def value(self, sheet: Sheet, field: Field, row: int) -> Value:
        if field.role is not Role.FORMULA:
            cell = field.cells[row]
            return float(cell) if isinstance(cell, Decimal) else cell
        known = self._values.setdefault(field, {})
        if row not in known:
            known[row] = numeric(self.term(sheet, field, row).value(row))
        return known[row]

    def setting(self, column: Column) -> Value:
        """None for one that is blank and has no default."""
        text = self.model.study.settings.text(column)
        if not text or not column.kind.is_numeric:
            return text or None
        return int(text) if column.kind is Kind.INTEGER else float(text)

    def tab(self, title: Text) -> str:
        return f"'{title.of(self.language)}'!"

    def address(self, sheet: Sheet, name: str, row: int) -> str:
        return f"{self.tab(sheet.title)}{xl_col_to_name(sheet.position(name))}{FIRST_ROW + row}"


@dataclass(frozen=True)
class _Scope:
    cells: Cells
    sheet: Sheet

    @property
    def language(self) -> str:
        return self.cells.language

    def own(self, name: str) -> Term:
        field, letter = self.sheet[name], xl_col_to_name(self.sheet.position(name))
        return Term(
            lambda row: f"{letter}{FIRST_ROW + row}", lambda row: self.cells.value(self.sheet, field, row), field.column
        )

    def whole(self, sheet: str, name: str, rows: slice | None = None) -> Term:
        if sheet == "settings":
            return self._setting(name)
        other, field, tab, letter = self._find(sheet, name)
        start, stop, _ = (rows or slice(None)).indices(other.count)
        if rows and start >= stop:
            return Term(lambda _: "0", lambda _: [0])
        text = f"{tab}${letter}${FIRST_ROW + start}:${letter}${FIRST_ROW + max(start, stop - 1)}"
        if rows:
            return Term(lambda _: text, lambda _: [self.cells.value(other, field, r) for r in range(start, stop)])
        return Term(lambda _: text, lambda _: self.cells.column(other, field), field.column)

    def cell(self, sheet: str, name: str, at: int | str) -> Term:
        other, field, tab, letter = self._find(sheet, name)
        links = self.sheet[at] if isinstance(at, str) else None

        def number(row: int) -> Value:
            return int(at) + 1 if links is None else links.cells[row]

        return Term(
            lambda row: f"{tab}{letter}{FIRST_ROW + number(row) - 1}" if number(row) else "0",
            lambda row: self.cells.value(other, field, number(row) - 1) if number(row) else 0,
            field.column,
        )

    def _find(self, sheet: str, name: str) -> tuple[Sheet, Field, str, str]:
        other = self.cells.model[sheet]
        tab = "" if other is self.sheet else self.cells.tab(other.title)
        return other, other[name], tab, xl_col_to_name(other.position(name))

    def _setting(self, name: str) -> Term:
        column, used = registry.settings()[name], self.cells.settings
        if column not in used:
            used.append(column)
        text = f"{self.cells.tab(SETTINGS_TITLE)}${SETTINGS_COLUMN}${FIRST_ROW + used.index(column)}"
        value = self.cells.setting(column)
        return Term(lambda _: text, lambda _: value, column)
