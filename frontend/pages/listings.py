"""A method's charges by year, made ready for `runs/charges.html`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from frontend import grids
from frontend.wording import current_language
from tariffs.engine.schedule import Listing
from tariffs.listings import Printed, PrintedRow, printed_tables
from tariffs.models import Run
from tariffs.store.results import load_result

_MOST_ROWS = 100
_LETTERS_IN_HALF_A_PAGE, _LETTERS_BETWEEN_COLUMNS = 66, 2


@dataclass(frozen=True)
class Charges:
    table: str
    tables: Sequence[tuple[str, grids.Grid, bool]]
    """For each side, its title, its grid and whether that lacks the last rows."""
    side_by_side: bool


def charges_of(run: Run, listings: Sequence[Listing]) -> Iterator[Charges]:
    for listing in listings:
        if printed := list(printed_tables(listing, load_result(run, listing.table), current_language())):
            tables = [(one.title, _printed_grid(one), len(one.rows) > _MOST_ROWS) for one in printed]
            yield Charges(listing.table.name, tables, max(map(_letters_across, printed)) <= _LETTERS_IN_HALF_A_PAGE)


def _letters_across(printed: Printed) -> int:
    units = PrintedRow(printed.header.labels, [printed.unit] * len(printed.header.figures))
    rows = ([*row.labels, *row.figures] for row in (printed.header, units, *printed.rows))
    return sum(max(map(len, column)) + _LETTERS_BETWEEN_COLUMNS for column in zip(*rows, strict=True))


def _printed_grid(printed: Printed) -> grids.Grid:
    def cells(row: PrintedRow) -> list[grids.Shown]:
        return [*map(grids.Shown, row.labels), *(grids.Shown(figure, numeric=True) for figure in row.figures)]

    years = (grids.Heading(year, printed.unit, numeric=True) for year in printed.header.figures)
    totals = [cell for row in printed.totals for cell in cells(row)]
    rows = [cells(row) for row in printed.rows[:_MOST_ROWS]]
    return grids.Grid([*map(grids.Heading, printed.header.labels), *years], rows, totals)
