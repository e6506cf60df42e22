"""A run's headline tables as plain text, for a terminal."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

from tariffs.engine import registry
from tariffs.engine.findings import FINDINGS
from tariffs.engine.method import Method
from tariffs.engine.schedule import schedule_of
from tariffs.engine.study import Study
from tariffs.listings import printed_tables
from tariffs.methods.distribution import result_tables as retail
from tariffs.methods.distribution.bills import Calculator
from tariffs.methods.distribution.tables import CATEGORY
from tariffs.tables import options
from tariffs.tables.display import heading, number, percent, shown
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text, same

ILLUSTRATIVE = Text(
    "Illustrative data: these are not official figures.", "Datos ilustrativos: no son cifras oficiales."
)
_CLOSING = ("target", "revenue", "difference")
_TYPICAL = Text(
    "A typical customer's month, at the base charges (B/.)", "El mes de un cliente típico, con los cargos base (B/.)"
)
_BILL_HEADINGS = (
    CATEGORY.label,
    Text("Reference tariff", "Tarifa de referencia"),
    Text("New tariff", "Tarifa nueva"),
    Text("Change", "Variación"),
    same("%"),
)
_MOST_ROWS = 40
_MOST_FINDINGS = 10
_LINE_WIDTH = 100


def summary(study: Study, results: Mapping[str, Table], language: str) -> str:
    lines = [study.settings.text(options.NAME), *([ILLUSTRATIVE.of(language)] if study.is_illustrative else []), ""]
    for method in registry.chosen_methods(study.calculations):
        if method.name in study.calculations:
            lines += [method.title.of(language), *_of_method(method, study, results, language)]
    findings = results[FINDINGS.name]
    lines.append(f"{FINDINGS.label.of(language)}: {len(findings)}")
    for row in findings.between(0, _MOST_FINDINGS):
        place = ", ".join(filter(None, (row.text("table"), row.text("row"), row.text("value"))))
        lines.append(f"  - {shown(row['message'], FINDINGS['message'], language)} ({place})")
    return "\n".join(lines).strip()


def _of_method(method: Method, study: Study, results: Mapping[str, Table], language: str) -> Iterator[str]:
    """Its charges side by side by year, and its headline table as it is if that is not among them."""
    schedule, headline = schedule_of(method), method.results[0]
    if headline is retail.CHARGES:
        yield from _of_distribution(study, results, language)
    elif headline not in {listing.table for listing in schedule.listings} and results.get(headline.name):
        yield from _abridged(plain_rows(results[headline.name].between(0, _MOST_ROWS + 1), language), headline)
        yield ""
    for listing in (listing for listing in schedule.listings if listing.table.name in results):
        for printed in printed_tables(listing, results[listing.table.name], language):
            yield f"  {printed.title}" + (f" ({printed.unit})" if printed.unit else "")
            rows = [[*row.labels, *row.figures] for row in (printed.header, *printed.rows, *printed.totals)]
            yield from _abridged(rows, listing.table, len(printed.header.labels))
            yield ""
    if schedule.caution:
        yield from wrapped(schedule.caution.of(language))
        yield ""


def _of_distribution(study: Study, results: Mapping[str, Table], language: str) -> Iterator[str]:
    """Its charges by component are too many to read, so the closures and a few bills stand in for them."""
    for spec in (retail.SUMMARY, retail.CLOSURE):
        yield f"  {spec.label.of(language)}"
        yield from _abridged(plain_rows(results[spec.name], language, (*spec.key, *_CLOSING)), spec, 1)
        yield ""
    bills = [
        [
            each.category,
            *map(number, (each.old.total, each.new.total, each.change)),
            "" if each.relative_change is None else percent(each.relative_change),
        ]
        for each in Calculator(study, results).typical_customers()
    ]
    if bills:
        yield f"  {_TYPICAL.of(language)}"
        yield from aligned([[label.of(language) for label in _BILL_HEADINGS], *bills], 1)
        yield ""


def _abridged(rows: Sequence[Sequence[str]], spec: TableSpec, labels: int = 0) -> Iterator[str]:
    yield from aligned(rows[: _MOST_ROWS + 1], labels)
    if len(rows) > _MOST_ROWS + 1:
        yield f"  … {spec.name}.csv"


def plain_rows(table: Table, language: str, names: Sequence[str] = ()) -> list[list[str]]:
    """The headings, then each row, for these columns or for all."""
    columns = [table.spec[name] for name in names or table.spec.names]
    rows = [[shown(row[column.name], column, language) for column in columns] for row in table]
    return [[heading(column, language) for column in columns], *rows]


def wrapped(paragraph: str) -> list[str]:
    return textwrap.wrap(paragraph, _LINE_WIDTH, initial_indent="  ", subsequent_indent="  ")


def aligned(rows: Sequence[Sequence[str]], labels: int = 0) -> Iterator[str]:
    """The first `labels` columns to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.ljust(widths[i]) if i < labels else cell.rjust(widths[i]) for i, cell in enumerate(row))
        yield ("  " + "  ".join(cells)).rstrip()
