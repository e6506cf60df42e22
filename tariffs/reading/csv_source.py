"""Delimited text as a sheet."""

import csv
import io

from tariffs.problems import Place
from tariffs.reading.sheet import Sheet
from tariffs.tables.encoding import unguarded
from tariffs.text import Text


def decoded(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def sheet(name: str, data: bytes) -> Sheet:
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(decoded(data), newline=""), strict=True):
            rows.append([unguarded(cell) for cell in row])
    except csv.Error as error:
        message = Text(f"This is not valid CSV: {error}.", f"No es un CSV válido: {error}.")
        return Sheet(name, None, [Place(name, len(rows) + 1).error("unreadable", message)])
    return Sheet(name, rows)
