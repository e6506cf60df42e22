"""JSON as sheets: `{"tables": {"buses": [{"bus": "A", ...}]}}`."""

import json
import math
import sys
from collections import Counter
from decimal import Decimal

from tariffs.problems import Place
from tariffs.reading import names, sizes
from tariffs.reading.sheet import JSON, Broken, RawCell, RawRow, Sheet, Source, is_filled, unreadable
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.table import FIRST_ROW
from tariffs.text import Text, fold

_ROWS = Text("A table is a list of objects, one for each row.", "Una tabla es una lista de objetos, uno por fila.")
_NOT_A_NUMBER = Text("It is not a number. For a blank, write null.", "No es un número. Para un vacío, escriba null.")
_NESTED = Text(
    "A cell holds one value, not a list or an object.", "Una celda lleva un valor, no una lista ni un objeto."
)
_REPEATED = Text("This key is given twice in one object.", "Esta clave aparece dos veces en un mismo objeto.")


class _Repeating(dict[str, object]):
    """An object that gives a key twice. A plain parser would keep the last and say nothing."""

    key: str


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found = dict(pairs)
    if len(found) < len(pairs):
        found = _Repeating(found)
        found.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return found


def parsed(text: str, name: str) -> object:
    """Numbers keep every digit."""
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_object)
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise unreadable(name, Text(f"This is not valid JSON: {error}.", f"No es un JSON válido: {error}.")) from None


def _tables(data: object) -> object:
    keys = [key for key in data if fold(str(key)) in ("tables", "tablas")] if isinstance(data, dict) else []
    return data[keys[0]] if isinstance(data, dict) and len(keys) == 1 else None


def of_data(data: object, name: str, *, may_be_anything: bool) -> Source:
    """A study, or the one table that the file is named after."""
    is_table = isinstance(data, list) or (isinstance(data, dict) and ("rows" in data or "results" in data))
    if _tables(data) is None and (is_table or may_be_anything or names.table_named(name)):
        return of_table(data, name)
    return of_study(data)


def of_study(data: object) -> Source:
    tables = _tables(data)
    if not isinstance(tables, dict) or not isinstance(data, dict):
        shape = '{"tables": {"buses": [{"bus": "A", …}], …}}'
        raise unreadable("JSON", Text(f"A study has the form {shape}.", f"Un estudio tiene la forma {shape}."))
    for part in (data, tables):
        if isinstance(part, _Repeating):
            raise unreadable(part.key, _REPEATED)
    message = Text('It is outside "tables", so it is ignored.', 'Está fuera de "tables"; se ignora.')
    outside = [Place(str(key)).warning("unknown_table", message) for key in data if names.table_named(str(key))]
    return Source([_sheet(str(name), rows) for name, rows in tables.items()], outside)


def of_table(data: object, name: str) -> Source:
    """A list of rows, bare or under `rows` or `results`, as the API gives it."""
    if isinstance(data, _Repeating):
        raise unreadable(data.key, _REPEATED)
    if isinstance(data, dict) and data.get("next"):
        message = Text("This is one page of a longer table.", "Es solo una página de una tabla más larga.")
        raise unreadable(name, message)
    return Source([_sheet(name, data.get("rows", data.get("results", data)) if isinstance(data, dict) else data)])


def _sheet(name: str, rows: object) -> Sheet:
    spec = names.table_named(name)
    if spec is SETTINGS and isinstance(rows, dict) and not isinstance(rows, _Repeating):
        rows = [{"key": key, "value": value} for key, value in rows.items()]
    if not isinstance(rows, list):
        return Sheet(name, {}, JSON, [Place(name).error("unreadable", _ROWS)])
    numbered = dict(enumerate(rows, FIRST_ROW))
    if strays := [number for number, row in numbered.items() if not isinstance(row, dict)]:
        return Sheet(name, {}, JSON, [Place(name, number).error("unreadable", _ROWS) for number in strays])
    header = list(dict.fromkeys(key for row in rows for key in row))
    if spec and spec.matrix:
        sizes.refuse_large_table(spec, len(rows), len(header) - len(spec.columns))
    sizes.refuse_large_sheet(spec, name, len(rows), len(header))
    cells: dict[int, RawRow] = {1: header}
    cells |= {number: [_cell(row.get(key)) for key in header] for number, row in numbered.items()}
    repeats = [
        Place(name, number, row.key, row.key).error("duplicate_column", _REPEATED)
        for number, row in numbered.items()
        if isinstance(row, _Repeating)
    ]
    return Sheet(name, {number: row for number, row in cells.items() if is_filled(row)}, JSON, repeats)


def _cell(value: object) -> RawCell:
    if isinstance(value, float) and not math.isfinite(value):
        return Broken(json.dumps(value), "not_a_number", _NOT_A_NUMBER)
    # Written out in full, 1e999999999 would fill the memory.
    if isinstance(value, Decimal) and (not value.is_finite() or abs(value.adjusted()) > sys.float_info.max_10_exp + 20):
        return str(value)
    if isinstance(value, list | dict):
        return Broken("[…]" if isinstance(value, list) else "{…}", "nested_value", _NESTED)
    return value if isinstance(value, str | int | float | Decimal | None) else str(value)
