"""Looks into a stored study without loading its dispatch."""

from dataclasses import dataclass

from django.db.models import Q

from network.models import Bus
from tariffs.editing.changes import declared
from tariffs.engine.study import Study
from tariffs.models import StoredStudy
from tariffs.network_import import still_needed
from tariffs.network_import.study_tables import PLACEHOLDER_AGENTS
from tariffs.store.rows import load_matching
from tariffs.store.studies import load_study
from tariffs.tables.inputs import LINES, NO_COST, POINTS, QUANTITIES, REVENUE, SCENARIOS, SETTINGS
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Row, Table, cell_text
from tariffs.text import Text, fold


@dataclass(frozen=True)
class View:
    """Which rows of a table are wanted, and in what order."""

    search: str = ""
    sort: str = ""
    """A declared column, after a minus sign for descending order."""


def viewed(stored: StoredStudy, spec: TableSpec, view: View) -> Table:
    """The rows that hold every word, in any case or accents. They keep their numbers, and have no matrix."""
    table = load_study(stored, [spec], matrices=False)[spec]
    table = Table(spec, table.columns, table.row_numbers)
    words = [_loose(word) for word in view.search.split()]
    indexes = [row.index for row in table if not words or _holds(row, words)]
    if (name := view.sort.removeprefix("-")) in spec:
        cells = table.filled(name)
        indexes.sort(key=lambda index: _rank(cells[index]), reverse=view.sort.startswith("-"))
        indexes.sort(key=lambda index: cells[index] is None)
    return table.take(indexes)


def _loose(word: str) -> str:
    """In a figure or a date, punctuation counts."""
    return fold(word) if any(map(str.isalpha, word)) else word


def _holds(row: Row, words: list[str]) -> bool:
    spec = row.table.spec
    spellings = [_loose(text) for name in spec.names for text in _spellings(row[name], declared(spec, name))]
    return all(any(word in text for text in spellings) for word in words)


def _spellings(cell: Cell, column: Column) -> tuple[str, ...]:
    text = cell_text(cell)
    label = column.choice_label(text)
    return (text, label.en, label.es) if column.kind is Kind.CHOICE else (text,)


def _rank(cell: Cell) -> tuple[float, str]:
    """Names that are numbers go in numerical order, before the others."""
    text = cell_text(cell)
    is_number = text.removeprefix("-").replace(".", "", 1).isdecimal() or isinstance(cell, float)
    return (float(text), "") if is_number else (float("inf"), fold(text))


def zone_count(stored: StoredStudy) -> int:
    return Bus.objects.filter(network=stored.network_id).values("zone").distinct().count()


def network_needs(stored: StoredStudy) -> list[Text]:
    """`still_needed`, shown only the rows that bear on its answer."""
    lacking = Q(asset_class=None) | Q(kv=None) | Q(length_km=None) | Q(rating_mw=None)
    placeholders = load_matching(stored, POINTS, Q(agent__agent__in=PLACEHOLDER_AGENTS.values()), 1)
    telling = [
        load_study(stored, [SETTINGS])[SETTINGS],
        load_matching(stored, LINES, lacking & ~Q(asset_class=NO_COST)),
        placeholders or load_matching(stored, POINTS, Q(), 1),
        *(load_matching(stored, spec, Q(position__lt=2)) for spec in (QUANTITIES, SCENARIOS, REVENUE)),
    ]
    return still_needed(Study.of(telling))
