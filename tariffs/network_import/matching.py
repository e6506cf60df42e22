"""Which line of a study each line of a network file is."""

from collections import defaultdict
from collections.abc import Callable

from tariffs.network_import.names import circuit_of
from tariffs.tables.table import Row, Table


def match_lines(existing: Table, imported: Table) -> tuple[dict[int, Row], list[str]]:
    """The imported row for each matched position of `existing`, and the parallel lines matched by order alone."""
    by_name = {name: index for index, name in enumerate(existing.texts("line"))}
    matches = {by_name[row.text("line")]: row for row in imported if row.text("line") in by_name}
    # A line that is not to be retired is the likelier one to be in the file.
    corridors = _corridors(sorted(existing, key=lambda row: row["retired"] is not None))
    guessed: list[str] = []
    for ends, rows in _corridors([row for row in imported if row.text("line") not in by_name]).items():
        candidates = corridors.get(ends, [])
        unnamed = [old for old in candidates if _circuit(old) is None]
        rows = _pair(rows, candidates, matches, _same_circuit)
        left = _pair(rows, unnamed, matches, _at_its_place(unnamed))
        left = _pair(left, unnamed, matches, lambda old, new: True)
        if len(rows) > 1 or len(unnamed) > 1:
            new = {row.index for row in left}
            guessed += [row.text("line") for row in rows if row.index not in new]
    return matches, guessed


def _corridors(rows: list[Row]) -> dict[frozenset[str], list[Row]]:
    corridors = defaultdict(list)
    for row in rows:
        corridors[frozenset((row.text("from_bus"), row.text("to_bus")))].append(row)
    return corridors


def _circuit(row: Row) -> str | None:
    return circuit_of(row.text("line"), row.text("from_bus"), row.text("to_bus"))


def _same_circuit(old: Row, new: Row) -> bool:
    """An identifier such as 230-1A names circuit 1A."""
    return (_circuit(old) or old.text("line").rpartition("-")[2]).casefold() == str(_circuit(new)).casefold()


def _at_its_place(parallel: list[Row]) -> Callable[[Row, Row], bool]:
    """Circuit 2 is the second line between its buses, even if circuit 1 is out of service."""
    places = {row.index: str(place) for place, row in enumerate(parallel, 1)}
    return lambda old, new: places[old.index] == _circuit(new)


def _pair(
    rows: list[Row], candidates: list[Row], matches: dict[int, Row], fits: Callable[[Row, Row], bool]
) -> list[Row]:
    """Gives each row the first free candidate that fits, and returns those that got none."""
    left = []
    for row in rows:
        if found := next((old for old in candidates if old.index not in matches and fits(old, row)), None):
            matches[found.index] = row
        else:
            left.append(row)
    return left
