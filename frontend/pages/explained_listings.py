"""A method's charges by year, each leading to its explanation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from frontend.explaining import explanation_url
from frontend.grids import Grid, Shown
from frontend.pages.listings import Charges, charges_of
from frontend.wording import current_language
from tariffs.engine.schedule import Listing
from tariffs.listings import Printed, PrintedRow, printed_tables
from tariffs.models import Run
from tariffs.store.results import load_result


def explained_charges(run: Run, listings: Sequence[Listing]) -> Iterator[Charges]:
    for listing in listings:
        for charges in charges_of(run, [listing]):
            pairs = zip(charges.tables, _addresses(run, listing), strict=True)
            yield replace(charges, tables=[(title, _linked(grid, urls), cut) for (title, grid, cut), urls in pairs])


def _addresses(run: Run, listing: Listing) -> Iterator[Printed]:
    """The same listing laid out again, with each figure's address in its place."""
    table = load_result(run, listing.table)
    urls = {name: [explanation_url(run.pk, row, name) for row in table] for name in listing.figures}
    addresses = replace(table, columns={**table.columns, **urls})
    return printed_tables(replace(listing, summed=False), addresses, current_language())


def _linked(grid: Grid, urls: Printed) -> Grid:
    def linked(cells: Sequence[Shown], row: PrintedRow) -> list[Shown]:
        return [
            replace(cell, why=url) for cell, url in zip(cells, [*[""] * len(row.labels), *row.figures], strict=True)
        ]

    totals = linked(grid.totals, urls.totals[0]) if urls.totals else grid.totals
    return replace(grid, rows=list(map(linked, grid.rows, urls.rows)), totals=totals)
