"""Looks into a stored study without loading its dispatch."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q

from network.models import Bus
from tariffs.engine.study import Study
from tariffs.models import StoredStudy
from tariffs.network_import import still_needed
from tariffs.network_import.study_tables import PLACEHOLDER_AGENTS
from tariffs.store.rows import is_modelled, load_at, load_column, load_matching
from tariffs.store.studies import load_study, of_one_revision
from tariffs.tables.inputs import LINES, NO_COST, POINTS, QUANTITIES, REVENUE, SCENARIOS, SETTINGS
from tariffs.tables.spec import Cell, Column, Kind, TableSpec
from tariffs.tables.table import Table, cell_text
from tariffs.text import Text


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
    matches = [_holding(table, _loose(word)) for word in view.search.split()]
    indexes = sorted(set(range(len(table))).intersection(*matches))
    if (name := view.sort.removeprefix("-")) in spec:
        indexes = _in_order(indexes, table.filled(name), view)
    return table.take(indexes)


def sorted_part(stored: StoredStudy, spec: TableSpec, sort: str, start: int, stop: int) -> Table:
    """Some rows of what `viewed` gives with no search. Of a core table, it loads only those and one column."""
    view, name = View(sort=sort), sort.removeprefix("-")
    if name not in spec or not is_modelled(spec):
        return viewed(stored, spec, view).between(start, stop)

    def load() -> list[Table]:
        cells = load_column(stored, spec, name)
        return [load_at(stored, spec, _in_order(range(len(cells)), cells, view)[start:stop])]

    return of_one_revision(stored, load)[0]


def _in_order(indexes: Sequence[int], cells: Sequence[Cell], view: View) -> list[int]:
    """Blanks go last, whichever the direction."""
    ranks = {cell: _rank(cell) for cell in set(cells)}
    filled = [index for index in indexes if cells[index] is not None]
    filled.sort(key=[ranks[cell] for cell in cells].__getitem__, reverse=view.sort.startswith("-"))
    return filled + [index for index in indexes if cells[index] is None]


def _loose(text: str) -> str:
    """Without case or accents. Punctuation counts, as it must in a figure or a date."""
    if text.isascii():
        return text.lower()
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(letter)
    )


def _holding(table: Table, word: str) -> set[int]:
    found: set[int] = set()
    could_be_a_figure = not word.strip("0123456789.+-e")
    for column in (c for c in table.spec.columns if could_be_a_figure or not c.kind.is_numeric):
        cells = table.filled(column.name)
        if hits := {cell for cell in set(cells) if word in _loose(_spelt(cell, column))}:
            found.update(index for index, cell in enumerate(cells) if cell in hits)
    return found


def _spelt(cell: Cell, column: Column) -> str:
    text = cell if isinstance(cell, str) else cell_text(cell)
    if column.kind is not Kind.CHOICE:
        return text
    label = column.choice_label(text)
    return f"{text} {label.en} {label.es}"


def _rank(cell: Cell) -> tuple[float, str]:
    """Names that are numbers go in numerical order, before the others."""
    if isinstance(cell, float):
        return cell, ""
    text = cell if isinstance(cell, str) else cell_text(cell)
    is_number = text.removeprefix("-").replace(".", "", 1).isdecimal()
    return (float(text), "") if is_number else (math.inf, _loose(text))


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
