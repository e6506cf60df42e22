"""Finds the table in a sheet: its header, what each column is, and which rows are data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from tariffs.problems import Place, Problem
from tariffs.reading import margins, names, sizes, units
from tariffs.reading.cells import Field
from tariffs.reading.names import Identifiers, Vocabulary
from tariffs.reading.sheet import JSON, WORKBOOK, Broken, RawCell, RawRow, Sheet, raw_text
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import Column, TableSpec
from tariffs.text import NOTHING, Text, fold

ROWS_SEARCHED = 50
_MOST_HINTS = 20
_NOTES_ON_SETTINGS = ("nota", "notas", "note", "notes")


@dataclass(frozen=True)
class Heading:
    position: int
    column: Column
    unit: str


class Layout:
    """`declared` and `further`, a wide table's other columns, are by the names that the study will know them by."""

    def __init__(self, spec: TableSpec, sheet: Sheet, points: Identifiers, problems: list[Problem]) -> None:
        self.spec, self.sheet, self._problems = spec, sheet, problems
        self._vocabulary = Vocabulary(spec.columns)
        self.header_row = 1 if sheet.dialect == JSON else self._find_header()
        self.header = [raw_text(cell) for cell in sheet.rows.get(self.header_row, ())]
        self.declared: dict[str, Heading] = {}
        self.further: dict[str, Heading] = {}
        self._name_columns(points)
        self.rows = {number: row for number, row in sheet.rows.items() if number > self.header_row}
        if sheet.dialect != JSON:
            self._take_units_row()
            columns = {heading.position: heading.column for heading in self.declared.values()}
            self.rows = margins.Margins(spec, sheet, self.header_row, columns, problems).data(self.rows)
        sizes.refuse_large_table(spec, len(self.rows), len(self.further))
        self.numbers = list(self.rows)
        problems += self._strays()
        problems += islice(self._uneven_rows(), 1)

    def place(self, column: str | None, value: str | None = None) -> Place:
        return Place(self.spec.name, self.header_row, column, value)

    def cells(self, position: int) -> list[RawCell]:
        block = self.sheet.block
        if block and position >= block.start:
            return list(block.values[:, position - block.start].tolist())
        return [row[position] if position < len(row) else None for row in self.rows.values()]

    def field(self, name: str, heading: Heading) -> Field:
        place = self.place(name, self.header[heading.position])
        return Field(heading.column, place, heading.unit, self.numbers, self.cells(heading.position))

    def _find_header(self) -> int:
        def known_columns(row: RawRow) -> int:
            found = (self._vocabulary.find(raw_text(cell)) for cell in row if isinstance(cell, str))
            return len({match[0].name for match in found if match})

        scores: dict[int, int] = {}
        for number, row in islice(self.sheet.rows.items(), ROWS_SEARCHED):
            scores[number] = known_columns(row)
            if scores[number] >= max(2, sum(column.required for column in self.spec.columns)):
                break
        return max(scores, key=scores.__getitem__, default=1)

    def _name_columns(self, points: Identifiers) -> None:
        unknown = 0
        # Exact names go first, so that beside `month` a plant may be called Mes.
        for position, text in sorted(enumerate(self.header), key=lambda item: item[1] not in self.spec):
            cell = self.sheet.rows[self.header_row][position]
            if isinstance(cell, Broken):
                self._problems.append(self.place(None, text).error(cell.code, cell.message))
            elif text and not self._take(position, text, points):
                unknown += 1
                hint = names.hint(text, self.spec.columns) if unknown <= _MOST_HINTS else NOTHING
                message = Text(
                    "The table has no such column, so it is ignored.", "La tabla no tiene esa columna; se ignora."
                )
                self._problems.append(self.place(text, text).warning("unknown_column", message + hint))
        self.further = dict(sorted(self.further.items(), key=lambda item: item[1].position))

    def _take(self, position: int, text: str, points: Identifiers) -> bool:
        match, matrix = self._vocabulary.find(text), self.spec.matrix
        if match and matrix and self._is_a_point(text, match[0], points):
            match = None
        if match:
            group, name, heading = self.declared, match[0].name, Heading(position, *match)
        elif matrix:
            name, unit = _point_and_unit(text, matrix, points)
            group, heading = self.further, Heading(position, matrix, unit)
        else:
            return self.spec is SETTINGS and fold(text) in _NOTES_ON_SETTINGS
        if group.setdefault(name, heading) is not heading:
            message = Text("The column is given twice.", "La columna aparece dos veces.")
            self._problems.append(self.place(name, text).error("duplicate_column", message))
        return True

    def _is_a_point(self, text: str, column: Column, points: Identifiers) -> bool:
        label, unit = names.without_unit(text)
        if text not in points.exact and label not in points.exact:
            return False
        is_alone = not column.required and text != column.name and self.header.count(text) == 1
        return column.name in self.declared or (is_alone and (bool(unit) or f"{label} (MW)" not in self.header))

    def _take_units_row(self) -> None:
        """A second header row, which holds nothing but units and dashes."""
        cells = [raw_text(cell).strip("()[] ") for cell in self.rows.get(self.header_row + 1, ())]
        written = {position: text for position, text in enumerate(cells) if text.strip("-–—")}
        with_units = [
            (group, name, replace(heading, unit=written[heading.position]))
            for group in (self.declared, self.further)
            for name, heading in group.items()
            if heading.position in written and heading.column.kind.is_numeric
            if heading.unit in ("", written[heading.position])
            and units.factor(written[heading.position], heading.column)
        ]
        if cells and len(with_units) == len(written) and not self.sheet.block:
            del self.rows[self.header_row + 1]
            for group, name, heading in with_units:
                group[name] = heading

    def _strays(self) -> Iterator[Problem]:
        """Values under no heading. In delimited text they are the sign of a row that has slipped to the right."""
        message = Text("This value is under no heading.", "Este valor no está bajo ningún encabezado.")
        first = next((position for position, text in enumerate(self.header) if text), 0)
        blanks, ignored = [position for position, text in enumerate(self.header) if not text], set()
        for number, row in self.rows.items():
            for position in (*blanks, *range(len(self.header), len(row))):
                if position >= len(row) or position in ignored or not (text := raw_text(row[position])):
                    continue
                place = Place(self.spec.name, number, None, text)
                if position < first or (self.sheet.dialect == WORKBOOK and not self.spec.matrix):
                    ignored.add(position)
                    yield place.warning(
                        "no_heading", message + Text(" Its column is ignored.", " Se ignora su columna.")
                    )
                else:
                    yield place.error("no_heading", message)

    def _uneven_rows(self) -> Iterator[Problem]:
        lengths, width = {len(row) for row in self.rows.values()}, len(self.header)
        named = max((position + 1 for position, text in enumerate(self.header) if text), default=0)
        if not self.sheet.is_delimited or self.sheet.block or (len(lengths) == 1 and min(lengths) >= named):
            return
        for number, row in self.rows.items():
            if not named <= len(row) <= width:
                message = Text(
                    f"The row has {len(row)} cells and the header {width}. Check that none is missing or has slipped.",
                    f"La fila tiene {len(row)} celdas y el encabezado {width}. Revise que ninguna falte ni se haya "
                    "corrido.",
                )
                yield Place(self.spec.name, number).warning("uneven_row", message)


def _point_and_unit(text: str, matrix: Column, points: Identifiers) -> tuple[str, str]:
    """A name that is no point's stays as written, for the checks to report."""
    if point := points.find(text):
        return point, ""
    label, unit = names.without_unit(text)
    if label and unit and units.factor(unit, matrix):
        return points.find(label) or label, unit
    return text, ""
