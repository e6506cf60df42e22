"""Tells a table's rows from what people put around them: titles, totals, notes and the header again."""

import re
from collections.abc import Mapping
from decimal import Decimal

from tariffs.problems import Place, Problem
from tariffs.reading import numbers
from tariffs.reading.sheet import RawRow, Sheet, raw_text
from tariffs.tables.spec import Column, Kind, TableSpec
from tariffs.text import Text

_TOTAL = re.compile(r"(?:(?:gran|grand|sub)[ -]?)?(?:total(?:es|s)?|suma?)\b", re.IGNORECASE)
_NOTE = re.compile(r"(?:notas?|notes?|fuentes?|sources?|elaborado por)\b[ \d]*:|\*|# |\d/ ", re.IGNORECASE)
_SCALE = re.compile(r"\b(?:miles|millones|thousands|millions)\b|\b(?:en|in) [kg]wh?\b", re.IGNORECASE)
_WORDS_IN_A_SENTENCE = 4
_ROUNDING = Decimal("0.005")


def may_be_a_margin(text: str) -> bool:
    return bool(_TOTAL.match(text) or _NOTE.match(text))


def _filled(row: RawRow) -> dict[int, str]:
    return {position: text for position, cell in enumerate(row) if (text := raw_text(cell))}


class Margins:
    def __init__(
        self, spec: TableSpec, sheet: Sheet, header_row: int, columns: Mapping[int, Column], problems: list[Problem]
    ) -> None:
        self.spec, self.sheet, self.header_row, self.columns, self.problems = spec, sheet, header_row, columns, problems
        self.required = {position for position, column in columns.items() if column.required}

    def data(self, below_header: Mapping[int, RawRow]) -> dict[int, RawRow]:
        self._check_titles()
        rows = dict(below_header)
        if self.sheet.block or not self.columns:
            return rows
        self._drop_closing_notes(rows)
        header = _filled(self.sheet.rows[self.header_row])
        first = min(header)
        for number, row in list(rows.items()):
            if first < len(row) and raw_text(row[first]) == header[first] and _filled(row) == header:
                del rows[number]
            elif any(isinstance(cell, str) and may_be_a_margin(cell.strip()) for cell in row):
                self._drop_if_margin(rows, number)
        return rows

    def _check_titles(self) -> None:
        for number, row in self.sheet.rows.items():
            if number >= self.header_row:
                return
            cells = _filled(row)
            self._check_scale(number, cells)
            if len(self.required) > 1 and self.required <= cells.keys() and any(map(numbers.parse, cells.values())):
                message = Text("It is above the header, so it is ignored.", "Está sobre el encabezado; se ignora.")
                self.problems.append(self._place(number, cells).warning("row_above_header", message))

    def _check_scale(self, number: int, cells: Mapping[int, str]) -> None:
        if _SCALE.search(" ".join(cells.values())):
            message = Text(
                "This seems to give a unit, which was not applied. Put it in the column's heading, in brackets.",
                "Parece indicar una unidad, que no se aplicó. Póngala entre paréntesis en el encabezado de la columna.",
            )
            self.problems.append(self._place(number, cells).warning("unit_not_applied", message))

    def _place(self, number: int, cells: Mapping[int, str]) -> Place:
        return Place(self.spec.name, number, None, next(iter(cells.values())))

    def _drop_closing_notes(self, rows: dict[int, RawRow]) -> None:
        """Lone phrases at the end, which could not be rows since a row needs more than one cell."""
        for number in list(reversed(rows)):
            cells = _filled(rows[number])
            words = next(iter(cells.values())).split()
            least = _WORDS_IN_A_SENTENCE if number - 1 in self.sheet.rows else 2
            if len(cells) == 1 and len(self.required) > 1 and len(words) >= least:
                self._drop_note(rows, number, cells)
            elif not (_NOTE.match(" ".join(words)) and self._drop_if_margin(rows, number)):
                return

    def _drop_note(self, rows: dict[int, RawRow], number: int, cells: Mapping[int, str]) -> None:
        del rows[number]
        self._check_scale(number, cells)
        message = Text("It was taken for a note and left out.", "Se tomó por una nota y se omitió.")
        self.problems.append(self._place(number, cells).info("note_row", message))

    def _drop_if_margin(self, rows: dict[int, RawRow], number: int) -> bool:
        cells = _filled(rows[number])
        first = min(cells)
        if _NOTE.match(cells[first]) and (self._cannot_hold_words(first) or not self.required <= cells.keys()):
            self._drop_note(rows, number, cells)
            return True
        label = next((position for position, text in cells.items() if _TOTAL.match(text)), None)
        if label is None or not self._is_total(rows, number, cells, label):
            return False
        del rows[number]
        message = Text("It was taken for a row of totals and left out.", "Se tomó por una fila de totales y se omitió.")
        self.problems.append(Place(self.spec.name, number, None, cells[label]).info("totals_row", message))
        return True

    def _cannot_hold_words(self, position: int) -> bool:
        return position in self.columns and self.columns[position].kind not in (Kind.TEXT, Kind.CHOICE)

    def _is_total(self, rows: dict[int, RawRow], number: int, cells: Mapping[int, str], label: int) -> bool:
        """A company may be called Total: a row that could be data is, unless it is last and sums the others."""
        if self._cannot_hold_words(label) and label == min(cells):
            return True
        others = {p: self.columns[p] for p in cells if p != label and p in self.columns}
        texts = [p for p, column in others.items() if not column.kind.is_numeric]
        if not all(numbers.parse(cells[p]) for p in texts):
            return False
        column = self.columns.get(label)
        is_whole = self.required <= cells.keys() and not (column and column.kind is Kind.CHOICE)
        if not is_whole and not texts:
            return True
        is_last = all(other <= number for other in reversed(rows))
        if column is None or column.refers or column.name not in self.spec.key or not is_last:
            return False
        figures = [p for p, other in others.items() if other.name not in self.spec.key]
        above = [row for other, row in rows.items() if other < number]
        return len(above) > 1 and bool(figures) and all(_is_sum(cells[p], above, p) for p in figures)


def _is_sum(text: str, rows: list[RawRow], position: int) -> bool:
    def value(written: str, mark: str) -> Decimal:
        number = numbers.parse(written)
        if number is None:
            return Decimal(0)
        return number.by_mark.get(mark, min(number.by_mark.values())) / (100 if number.unit == "%" else 1)

    parts = [raw_text(row[position]) for row in rows if position < len(row)]
    totals = {mark: value(text, mark) for mark in numbers.readings(text)}
    return any(
        abs(sum(value(part, mark) for part in parts) - total) < abs(total) * _ROUNDING for mark, total in totals.items()
    )
