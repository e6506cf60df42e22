"""A method's charges as the regulator prints them: a column for each year, and a table for each side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffs.engine.schedule import Listing
from tariffs.engine.year import zone_order
from tariffs.tables.columns import SIDE, SIDES
from tariffs.tables.display import by_year, heading, shown, year_label
from tariffs.tables.spec import Column
from tariffs.tables.table import Table
from tariffs.text import Text

_TOTAL = Text("Total", "Total")
_FIGURE = Text("Concept", "Concepto")


@dataclass(frozen=True)
class PrintedRow:
    labels: Sequence[str]
    figures: Sequence[str]
    """One for each year."""


@dataclass(frozen=True)
class Printed:
    title: str
    unit: str
    """Blank where each row names its own."""
    header: PrintedRow
    rows: Sequence[PrintedRow]
    totals: Sequence[PrintedRow]


def printed_tables(listing: Listing, table: Table, language: str) -> Iterator[Printed]:
    keys = [table.spec[name] for name in table.spec.key if name not in ("year", SIDE.name)]
    title = listing.title.of(language)
    if "zone" in table.spec.key:
        zones = table.texts("zone")
        table = table.take(sorted(range(len(table)), key=lambda index: zone_order(zones[index])))
    parts = {title: table}
    if SIDE.name in table.spec.key:
        parts = {f"{title}: {SIDE.choice_label(side).of(language).lower()}": table.where(side=side) for side in SIDES}
    years = sorted({row.integer("year") for row in table})
    return (_printed(listing, name, part, keys, years, language) for name, part in parts.items() if len(part))


def _printed(
    listing: Listing, title: str, table: Table, keys: Sequence[Column], years: Sequence[int], language: str
) -> Printed:
    figures = [table.spec[name] for name in listing.figures]
    one_unit, named = len({figure.unit for figure in figures}) == 1, len(figures) > 1 or not keys
    rows = []
    for figure in figures:
        name = figure.label.of(language) if one_unit else heading(figure, language)
        for values, of_year in by_year(table, [key.name for key in keys], figure.name).rows.items():
            labels = [shown(value, key, language) for value, key in zip(values, keys, strict=True)]
            cells = [shown(of_year.get(year), figure, language) for year in years]
            rows.append(PrintedRow([*labels, name] if named else labels, cells))
    labels = [label.of(language) for label in (*(key.label for key in keys), *([_FIGURE] if named else []))]
    header = PrintedRow(labels, [year_label(year).of(language) for year in years])
    totals = [_totals(table, figures[0], years, len(labels), language)] if listing.summed and len(rows) > 1 else []
    if own := next((row for row in rows if row.labels == [listing.total_key]), None):
        rows.remove(own)
        totals = [PrintedRow([_TOTAL.of(language)], own.figures)]
    return Printed(title, figures[0].unit.of(language) if one_unit else "", header, rows, totals)


def _totals(table: Table, figure: Column, years: Sequence[int], labels: int, language: str) -> PrintedRow:
    sums = (sum((row.money(figure.name) for row in table.where(year=year)), Decimal(0)) for year in years)
    return PrintedRow([_TOTAL.of(language), *[""] * (labels - 1)], [shown(sum_, figure, language) for sum_ in sums])
