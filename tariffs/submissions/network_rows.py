"""A network file as the rows that it would set in a study."""

from collections.abc import Mapping
from dataclasses import replace

from tariffs.engine.study import Study
from tariffs.network_import import network_update, read_network
from tariffs.network_import.matching import match_lines
from tariffs.problems import Problem
from tariffs.submissions.merging import Sent
from tariffs.tables.inputs import BUSES, LINES
from tariffs.tables.table import Table


def network_rows(draft: Study, data: bytes, name: str) -> tuple[dict[str, Sent], list[Problem]]:
    """Only the buses and lines that the file has, and its findings. Raises `InputError`."""
    imported = read_network(data, name)
    update = network_update(draft, imported)
    buses, lines, file = update.study[BUSES], update.study[LINES], imported.study
    bus_names = file[BUSES].texts("bus")
    matched = {index: row.text("line") for index, row in match_lines(draft[LINES], file[LINES])[0].items()}
    added = {index: lines.row(index).text("line") for index in range(len(draft[LINES]), len(lines))}
    tables = {
        BUSES.name: _sent(buses, dict(zip(buses.positions(bus_names).tolist(), bus_names, strict=True))),
        LINES.name: _sent(lines, matched | added),
    }
    return tables, update.problems


def _sent(whole: Table, names: Mapping[int, str]) -> Sent:
    """`names` holds what the file calls each position of the table."""
    table = whole.take(list(names))
    return Sent(replace(table, row_numbers=range(1, len(table) + 1)), table.spec.names, list(names.values()))
