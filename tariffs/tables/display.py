"""Values as people read them. Panama writes B/. 1,234.56, in Spanish as in English."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffs.money import exact, rounded
from tariffs.tables.spec import Cell, Column, Kind
from tariffs.tables.table import Table, cell_text
from tariffs.text import Text


def number(value: float | Decimal, places: int = 2) -> str:
    return f"{rounded(value, places):,f}"


def percent(value: float | Decimal, places: int = 2) -> str:
    return f"{number(exact(value) * 100, places)}\N{NO-BREAK SPACE}%"


def balboas(value: float | Decimal, places: int = 2) -> str:
    return f"B/.\N{NO-BREAK SPACE}{number(value, places)}"


def heading(column: Column, language: str) -> str:
    return column.label.of(language) + (f" ({column.unit.of(language)})" if column.unit else "")


def shown(value: Cell, column: Column, language: str) -> str:
    if column.kind is Kind.CHOICE and value is not None:
        return column.choice_label(str(value)).of(language)
    if column.kind is Kind.INTEGER or not isinstance(value, int | float | Decimal):
        return cell_text(value, language)
    return percent(value, column.places) if column.kind is Kind.FRACTION else number(value, column.places)


@dataclass(frozen=True)
class Pivot:
    """One figure for each row key and year, as the regulator prints its charges."""

    years: Sequence[int]
    rows: dict[tuple[Cell, ...], dict[int, Cell]]


def by_year(table: Table, keys: Sequence[str], figure: str) -> Pivot:
    rows: dict[tuple[Cell, ...], dict[int, Cell]] = {}
    for row in table:
        rows.setdefault(tuple(row[key] for key in keys), {})[row.integer("year")] = row[figure]
    return Pivot(sorted({year for figures in rows.values() for year in figures}), rows)


def year_label(year: int) -> Text:
    return Text(f"Year {year}", f"Año {year}")
