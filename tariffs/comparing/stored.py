"""A comparison as plain JSON values, and back, exactly."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from tariffs.comparing.tables import Change, Comparison, Counts, Fate, Key
from tariffs.tables.spec import Cell
from tariffs.tables.table import cell_text


def stored_comparison(comparison: Comparison) -> dict[str, Any]:
    """For input tables, which hold no `Text`."""
    return {
        "counts": asdict(comparison.counts),
        "cell_count": comparison.cell_count,
        "changes": [[_stored(c.key), c.column, _stored((c.old, c.new)), c.fate.value] for c in comparison.changes],
        "keys": [_stored(key) for key in comparison.keys],
    }


def restored_comparison(table: str, data: Mapping[str, Any]) -> Comparison:
    changes = [
        Change(table, _restored(key), column, _cell(old), _cell(new), Fate(fate))
        for key, column, (old, new), fate in data["changes"]
    ]
    return Comparison(Counts(**data["counts"]), data["cell_count"], changes, [_restored(key) for key in data["keys"]])


def _stored(cells: Key) -> list[Any]:
    return [{type(c).__name__: cell_text(c)} if isinstance(c, Decimal | date) else c for c in cells]


def _restored(values: list[Any]) -> Key:
    return tuple(_cell(value) for value in values)


def _cell(value: Cell | dict[str, str]) -> Cell:
    if not isinstance(value, dict):
        return value
    return date.fromisoformat(value["date"]) if "date" in value else Decimal(value["Decimal"])
