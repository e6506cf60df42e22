"""Cells copied from a spreadsheet, as wishes."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

from tariffs.editing.changes import Key, key_of, row_keys
from tariffs.editing.wishes import Wish, with_forms
from tariffs.engine.study import Study
from tariffs.problems import InputError, Place, Problem, stop_on_errors
from tariffs.reading import names, read_file
from tariffs.tables.encoding import unguarded
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import cell_text
from tariffs.text import Text


def block(text: str, spec: TableSpec, keys: Sequence[Key], columns: Sequence[str]) -> list[Wish]:
    """Laid over these rows and columns, from the first of each. What goes past the last row makes new rows."""
    rows = _cells(text, spec, len(columns))
    return [
        Wish(keys[index] if index < len(keys) else None, dict(zip(columns, map(unguarded, row or [""]), strict=False)))
        for index, row in enumerate(rows)
    ]


def whole_rows(text: str, spec: TableSpec, columns: Sequence[str], study: Study) -> tuple[list[Wish], list[Problem]]:
    """With the reader's findings. A row whose key is there changes that row. With no heading, `columns` is assumed."""
    rows, vocabulary = _cells(text, spec), names.Vocabulary(spec.columns)
    has_heading = sum(vocabulary.find(cell.strip()) is not None for cell in rows[0]) >= min(2, len(rows[0]) or 1)
    if not has_heading:
        text = "\t".join(columns[: max(map(len, _cells(text, spec, len(columns))))]) + "\n" + text
    file = io.BytesIO(f"sep=\t\n{text}".encode(errors="replace"))
    read = read_file(file, f"{spec.name}.csv", spec, base=with_forms(study), partial=True)
    findings = stop_on_errors(problem if has_heading else _a_row_up(problem) for problem in read.problems)
    table, present = read.study[spec], set(row_keys(study[spec])) if spec.key else set()
    wishes = []
    for cells in table.cells():
        pairs = zip(table.header, map(cell_text, cells), strict=True)
        values = {name: cell for name, cell in pairs if name in read.given[spec.name] or name not in spec}
        wishes.append(Wish(key if (key := key_of(spec, values)) in present else None, values))
    return wishes, findings


def _a_row_up(problem: Problem) -> Problem:
    row = problem.place.row
    return replace(problem, place=replace(problem.place, row=row and row - 1))


def _cells(text: str, spec: TableSpec, width: int | None = None) -> list[list[str]]:
    place = Place(spec.name)
    try:
        rows = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), delimiter="\t", strict=True))
    except csv.Error:
        message = Text("A quotation mark is out of place.", "Hay unas comillas fuera de lugar.")
        raise InputError(place.error("unreadable", message)) from None
    if not rows:
        raise InputError(place.error("required", Text("Nothing was pasted.", "No se pegó nada.")))
    if width is not None and (widest := max(map(len, rows))) > width:
        message = Text(
            f"{widest} columns were pasted, and there is room for {width}.",
            f"Se pegaron {widest} columnas y solo caben {width}.",
        )
        raise InputError(place.error("too_wide", message))
    return rows
