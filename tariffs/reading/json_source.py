"""JSON as sheets: `{"tables": {"buses": [{"bus": "A", ...}]}}`."""

import json
import sys
from decimal import Decimal
from pathlib import PurePosixPath

from tariffs.problems import Place
from tariffs.reading.sheet import RawCell, Sheet, Source, unreadable
from tariffs.tables.table import FIRST_ROW
from tariffs.text import Text


def parsed(text: str, name: str) -> object:
    """Numbers keep every digit, and NaN stays text so that it is refused as any other word is."""
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=str)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise unreadable(name, Text(f"This is not valid JSON: {error}.", f"No es un JSON válido: {error}.")) from None


def of_text(text: str, name: str) -> Source:
    data = parsed(text, name)
    is_table = isinstance(data, list) or (isinstance(data, dict) and ("rows" in data or "results" in data))
    return of_table(data, PurePosixPath(name).stem) if is_table else of_study(data)


def of_study(data: object) -> Source:
    tables = data.get("tables") if isinstance(data, dict) else None
    if not isinstance(tables, dict):
        shape = '{"tables": {"buses": [{"bus": "A", …}], …}}'
        raise unreadable("JSON", Text(f"A study has the form {shape}.", f"Un estudio tiene la forma {shape}."))
    return Source([_sheet(name, rows) for name, rows in tables.items()])


def of_table(data: object, name: str) -> Source:
    """A list of rows, bare or under `rows` or `results`, as the API gives it."""
    rows = data.get("rows", data.get("results")) if isinstance(data, dict) else data
    return Source([_sheet(name, rows)])


def _sheet(name: str, rows: object) -> Sheet:
    message = Text(
        "A table is a list of objects, one for each row.", "Una tabla es una lista de objetos, uno por fila."
    )
    if not isinstance(rows, list):
        return Sheet(name, None, [Place(name).error("unreadable", message)])
    if strays := [index for index, row in enumerate(rows) if not isinstance(row, dict)]:
        return Sheet(name, None, [Place(name, FIRST_ROW + index).error("unreadable", message) for index in strays])
    header = list(dict.fromkeys(key for row in rows for key in row))
    return Sheet(name, [header, *([_cell(row.get(key)) for key in header] for row in rows)])


def _cell(value: object) -> RawCell:
    # Written out in full, 1e999999999 would fill the memory.
    if isinstance(value, Decimal) and abs(value.adjusted()) > sys.float_info.max_10_exp:
        return str(value)
    return value if isinstance(value, str | int | float | Decimal | None) else json.dumps(value, default=str)
