"""One page of an input table, made ready to search, sort and edit."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.core.paginator import Page, Paginator
from django.utils.translation import gettext as _

from frontend import grids
from frontend.pages.base import Request, chosen, page_of
from frontend.roles import Permission
from frontend.wording import say
from tariffs.editing.changes import Key, row_keys, typed
from tariffs.engine import registry
from tariffs.models import StoredStudy
from tariffs.store import studies
from tariffs.store.browsing import View, sorted_part, viewed
from tariffs.store.dispatch import dispatch_names, dispatch_rows
from tariffs.store.rows import load_names
from tariffs.tables.inputs import POINTS, SETTINGS
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import FIRST_ROW, Table, cell_text
from tariffs.text import fold, same

_ROWS_A_PAGE = 50
"""The page is drawn again after each edit."""
_WIDE_ROWS_A_PAGE = 24
"""A day of hourly dispatch."""


@dataclass(frozen=True)
class SheetCell:
    value: str
    """What its editor starts with."""
    text: str
    numeric: bool


@dataclass(frozen=True)
class SheetRow:
    number: int | None
    key: str
    """As JSON."""
    cells: Sequence[SheetCell]
    setting: Column | None = None


@dataclass(frozen=True)
class Layout:
    """The columns on show, and the rows that are wanted under them."""

    columns: Sequence[Column]
    view: View
    points: Sequence[str] = ()
    first_point: int = 0


def layout_of(request: Request, study: StoredStudy, spec: TableSpec) -> Layout:
    """In the dispatch, a search that names points chooses columns and not rows."""
    view = View(request.GET.get("q", "").strip(), request.GET.get("sort", ""))
    if spec.matrix is None:
        return Layout(spec.columns, view)
    points = list(dict.fromkeys((*dispatch_names(study), *load_names(study, POINTS))))
    is_word = any(map(str.isalpha, view.search))
    if is_word and (named := [point for point in points if fold(view.search) in fold(point)]):
        points, view = named, replace(view, search="")
    first = chosen(request, "columns", range(0, max(1, len(points)), grids.MOST_MATRIX_COLUMNS))
    shown = [
        replace(spec.matrix, name=p, label=same(p), refers=None) for p in points[first:][: grids.MOST_MATRIX_COLUMNS]
    ]
    return Layout([*spec.columns, *shown], view, points, first)


def keys_in_view(study: StoredStudy, spec: TableSpec, view: View) -> list[Key]:
    if spec is SETTINGS:
        return [(column.name,) for column, _row in _settings(study, view)]
    return row_keys(viewed(study, spec, view))


def sheet_context(request: Request, study: StoredStudy, spec: TableSpec, length: int) -> dict[str, Any]:
    layout = layout_of(request, study, spec)
    if spec is SETTINGS:
        columns, rows = _settings_sheet(study, layout.view)
        context: dict[str, Any] = {"rows": rows, "is_settings": True}
    else:
        columns, (page, table) = layout.columns, _page(request, study, spec, layout.view, length)
        context = {"rows": _rows(study, table, columns), "page": page}
    starts = range(0, len(layout.points), grids.MOST_MATRIX_COLUMNS)
    return context | {
        "columns": [(column, grids.heading_of(column), column.name in spec, f"-{column.name}") for column in columns],
        "column_groups": [(first, f"{layout.points[first]} …") for first in starts] if len(starts) > 1 else [],
        "first_column": layout.first_point,
        "editors": _editors(study, columns) if request.user.may(Permission.EDIT_STUDIES) else None,
    }


def _page(request: Request, study: StoredStudy, spec: TableSpec, view: View, length: int) -> tuple[Page, Table]:
    size = _WIDE_ROWS_A_PAGE if spec.matrix else _ROWS_A_PAGE
    if view.search:
        table = viewed(study, spec, view)
        page = page_of(request, range(len(table)), size)
        return page, table.between(max(0, page.start_index() - 1), page.end_index())
    page, row = page_of(request, range(length), size), request.GET.get("row", "")[:9]
    if view.sort:
        return page, sorted_part(study, spec, view.sort, max(0, page.start_index() - 1), page.end_index())
    if row.isdecimal() and "page" not in request.GET:
        page = Paginator(range(length), size).get_page(max(0, int(row) - FIRST_ROW) // size + 1)
    return page, studies.load_table(study, spec, max(0, page.start_index() - 1), page.end_index())


def _rows(study: StoredStudy, table: Table, columns: Sequence[Column]) -> list[SheetRow]:
    values = dict(table.columns)
    if table.spec.matrix:
        names = {name: at for at, name in enumerate(table.matrix.names if table.matrix else dispatch_names(study))}
        positions = [number - FIRST_ROW for number in table.row_numbers]
        matrix = table.matrix.values if table.matrix else dispatch_rows(study, positions, len(names))
        for name in (column.name for column in columns if column.name not in table.spec):
            values[name] = matrix[:, names[name]].tolist() if name in names else [0.0] * len(table)
    cells = [_cells(values[column.name], column) for column in columns]
    return [
        SheetRow(number, json.dumps(key), [own[index] for own in cells])
        for index, (number, key) in enumerate(zip(table.row_numbers, row_keys(table), strict=True))
    ]


def _cells(values: Sequence[Cell], column: Column) -> list[SheetCell]:
    """Most columns repeat a few values. 1.5 and 1.50 are equal, but each is shown as it was written."""
    texts = list(map(cell_text, values))
    made = {text: _cell(value, column) for text, value in dict(zip(texts, values, strict=True)).items()}
    return [made[text] for text in texts]


def _cell(value: Cell, column: Column) -> SheetCell:
    shown = grids.in_full(value, column)
    return SheetCell(cell_text(value), shown.text, shown.numeric)


def _settings(study: StoredStudy, view: View) -> list[tuple[Column, tuple[int | None, str]]]:
    """Each that its calculations read, set or not, and any other that it has; with its row and value."""
    table = studies.load_table(study, SETTINGS)
    written = {row.text("key"): (row.place().row, row.text("value")) for row in table}
    columns = [
        registry.settings().get(name) or Column(name, Kind.TEXT, same(name), required=False)
        for name in dict.fromkeys((*registry.settings_in_use(study.calculations.split()), *written))
    ]
    wanted = [c for c in columns if fold(view.search) in fold(f"{c.name} {say(c.label)}")]
    return [(column, written.get(column.name, (None, ""))) for column in wanted]


def _settings_sheet(study: StoredStudy, view: View) -> tuple[Sequence[Column], list[SheetRow]]:
    columns, rows = [], []
    for column, (number, text) in _settings(study, view):
        shown = grids.in_full(typed(column, text) if text else column.default, column).text
        if not text and (shown or column.required):
            shown = f"{shown} {_('(default)')}" if shown else _("Missing")
        columns.append(column)
        rows.append(SheetRow(number, json.dumps([column.name]), [SheetCell(text, shown, False)], column))
    return columns, rows


def _editors(study: StoredStudy, columns: Sequence[Column]) -> dict[str, Any]:
    """What the script offers in each column: its choices, or the keys of the table that it refers to."""
    targets = {column.refers for column in columns if column.refers}
    return {
        "choices": {c.name: _choices(c) for c in columns if c.choices},
        "refers": {c.name: c.refers for c in columns if c.refers},
        "keys": {name: load_names(study, registry.input_tables()[name]) for name in targets},
    }


def _choices(column: Column) -> list[tuple[str, str]]:
    return [("", "—"), *((choice.value, say(choice.label)) for choice in column.choices)]
