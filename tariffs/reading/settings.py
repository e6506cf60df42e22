"""Reads each row of `settings` by its own declared type, and rewrites it in its plain form."""

import re
from dataclasses import replace

from tariffs.engine import registry
from tariffs.problems import Place, Problem
from tariffs.reading.cells import read_column
from tariffs.tables import options
from tariffs.tables.spec import Cell
from tariffs.tables.table import Table, cell_text
from tariffs.text import Text, fold, nearest


def read_settings(table: Table, problems: list[Problem]) -> Table:
    known = registry.settings()
    values = list(table.columns["value"])
    for row in table:
        key = row.text("key")
        if key not in known:
            message = Text(
                "No setting has this name, so it is ignored.", "Ningún parámetro tiene este nombre; se ignora."
            )
            problems.append(row.place("key").warning("unknown_setting", message + nearest(key, known)))
            continue
        place = replace(row.place("value"), setting=key)
        (value,), faults = read_column(known[key], [row.text("value")])
        problems += [place.error(f.code, Text(f"{key}: ", f"{key}: ") + f.message) for f in faults.values()]
        if value and known[key] is options.CALCULATIONS:
            value = _calculations(str(value), place, problems)
        values[row.index] = cell_text(value) or None
    return replace(table, columns={**table.columns, "value": values})


def _calculations(text: str, place: Place, problems: list[Problem]) -> Cell:
    methods = registry.methods()
    by_fold = {fold(n): m.name for m in methods.values() for n in (m.name, m.title.es, *m.aliases)}
    words = [word for word in re.split(r"[\s,;]+", text) if word]
    for word in words:
        if fold(word) not in by_fold:
            known = ", ".join(methods)
            message = Text(f"{word} is not a calculation ({known}).", f"{word} no es un cálculo ({known}).")
            problems.append(place.error("unknown_calculation", message + nearest(word, methods)))
    return " ".join(dict.fromkeys(by_fold[fold(word)] for word in words if fold(word) in by_fold))
