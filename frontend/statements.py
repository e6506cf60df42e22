"""Results laid out as the regulator prints its workings: a line for each concept, a column for each span of time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

from frontend.explaining import explanation_url
from frontend.grids import Grid, Heading, Shown, cell_of
from frontend.wording import current_language
from tariffs.tables.display import heading
from tariffs.tables.spec import Cell, Column
from tariffs.tables.table import Table


def statement(
    table: Table,
    lines: Sequence[Column],
    spans: Sequence[Heading],
    *,
    summed: Sequence[str] = (),
    result: bool = False,
    run_id: int | None = None,
) -> Grid:
    """The table on its side, with a heading in `spans` for each of its rows.

    The lines named in `summed` get a total in front. With `result`, the last line is set apart as the bottom line.
    """
    rows = []
    for line in lines:
        total = cell_of(sum(row.money(line.name) for row in table), line) if line.name in summed else Shown("")
        figures = [replace(cell_of(row[line.name], line), why=explanation_url(run_id, row, line.name)) for row in table]
        rows.append([Shown(heading(line, current_language())), *([total] if summed else []), *figures])
    headings = [Heading(_("Concept")), *([Heading(_("Total"), numeric=True)] if summed else []), *spans]
    return Grid(headings, rows[:-1], rows[-1]) if result else Grid(headings, rows)


def yearly_sums(table: Table, key: str, figure: str) -> Table:
    """A row for each value of `key` and each year, the largest over the period first. Other columns are blank."""
    sums: dict[Cell, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for row in table:
        sums[row[key]][row.integer("year")] += row.money(figure)
    ranked = sorted(sums, key=lambda name: -sum(sums[name].values()))
    rows = [(name, year, amount) for name in ranked for year, amount in sums[name].items()]
    return Table.of_columns(table.spec, dict(zip((key, "year", figure), zip(*rows, strict=True), strict=False)))
