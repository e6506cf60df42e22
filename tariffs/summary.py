"""A run's headline tables as plain text, for a terminal."""

from collections.abc import Iterator, Mapping, Sequence

from tariffs.engine import registry
from tariffs.engine.findings import FINDINGS
from tariffs.engine.study import Study
from tariffs.tables import options
from tariffs.tables.display import by_year, heading, shown, year_label
from tariffs.tables.table import Table
from tariffs.text import Text

ILLUSTRATIVE = Text(
    "Illustrative data: these are not official figures.", "Datos ilustrativos: no son cifras oficiales."
)
_MOST_ROWS = 40
_MOST_FINDINGS = 10


def summary(study: Study, results: Mapping[str, Table], language: str) -> str:
    lines = [study.settings.text(options.NAME), *([ILLUSTRATIVE.of(language)] if study.is_illustrative else [])]
    for method in registry.chosen_methods(study.calculations):
        if method.name in study.calculations:
            lines += ["", method.title.of(language), *_headline(results[method.results[0].name], language)]
    findings = results[FINDINGS.name]
    lines += ["", f"{FINDINGS.label.of(language)}: {len(findings)}"]
    for row in findings.between(0, _MOST_FINDINGS):
        place = ", ".join(filter(None, (row.text("table"), row.text("row"), row.text("value"))))
        lines.append(f"  - {shown(row['message'], FINDINGS['message'], language)} ({place})")
    return "\n".join(lines).strip()


def _headline(table: Table, language: str) -> Iterator[str]:
    """Charges go side by side by year. Any other table is printed as it is."""
    spec = table.spec
    if "charge" in spec and "year" in spec.key:
        keys = [spec[name] for name in spec.key if name != "year"]
        pivot = by_year(table, [key.name for key in keys], "charge")
        yield f"  {heading(spec['charge'], language)}"
        rows = [[*(key.label.of(language) for key in keys), *(year_label(year).of(language) for year in pivot.years)]]
        for values, figures in pivot.rows.items():
            labels = [shown(value, key, language) for value, key in zip(values, keys, strict=True)]
            rows.append([*labels, *(shown(figures.get(year), spec["charge"], language) for year in pivot.years)])
    else:
        rows = [[heading(column, language) for column in spec.columns]]
        rows += [[shown(row[c.name], c, language) for c in spec.columns] for row in table.between(0, _MOST_ROWS + 1)]
    yield from aligned(rows[: _MOST_ROWS + 1])
    if len(rows) > _MOST_ROWS + 1:
        yield f"  … {spec.name}.csv"


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))
