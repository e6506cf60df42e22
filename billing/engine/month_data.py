"""A month's own data: picked out of a study, and put into the input of an approved run."""

from collections.abc import Collection, Iterable

import numpy as np

from billing import tables
from billing.engine.calendar import bills_by_tracing, year_of, year_trued_up
from tariffs.engine.months import month_name, months_of_year
from tariffs.engine.study import Study
from tariffs.tables import options
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.table import Matrix, Table

BASE_YEAR = 0
FIRST_INDEXED_YEAR = 2


def month_data(study: Study, month: str) -> list[Table]:
    """The rows that the month depends on, with their row numbers. Tables with none are left out."""
    year, metered = year_of(study, month), {month}
    if last := year_trued_up(study, month):
        metered.update(map(month_name, months_of_year(study.settings.day(options.PERIOD_START), last)))
    picked = [
        in_months(study[tables.READINGS], "month", metered),
        in_months(study[tables.HOURLY_READINGS], "hour", metered),
    ]
    if year in study.years:
        picked += [
            study[tables.EXCHANGES].where(month=month),
            _index_rows(study[tables.PRICE_INDEX], year),
            study[tables.SOI_ADJUSTMENTS].where(year=year),
        ]
    if bills_by_tracing(study):
        picked.append(study[SCENARIOS].where(month=month))
    return [table for table in picked if len(table)]


def with_month_data(approved: Study, data: Iterable[Table]) -> Study:
    """The approved input with `month_data` in place of whatever monthly data it held. Its years' scenarios stay."""
    given = Study.of(data)
    study = approved.with_tables(*(given[spec] for spec in tables.INPUT_TABLES))
    yearly = approved[SCENARIOS]
    if any(yearly.columns["month"]):
        yearly = yearly.where(month=None)
    return study.with_tables(_stacked(yearly, given[SCENARIOS]) if SCENARIOS in given else yearly)


def in_months(table: Table, column: str, months: Collection[str]) -> Table:
    """The column holds months or hours."""
    return table.take([index for index, when in enumerate(table.texts(column)) if when[:7] in months])


def _index_rows(index: Table, year: int) -> Table:
    """All of a table that lacks the year, which is an error, where having no table is not."""
    if year < FIRST_INDEXED_YEAR:
        return index.take([])
    rows = [row.index for row in index if row["year"] in (BASE_YEAR, year)]
    return index.take(rows) if year in index.columns["year"] else index


def _stacked(upper: Table, lower: Table) -> Table:
    """A point that either table has no column for is dispatched at 0 in it."""
    names = tuple(dict.fromkeys(name for part in (upper, lower) if part.matrix for name in part.matrix.names))
    position = {name: index for index, name in enumerate(names)}
    values = np.zeros((len(upper) + len(lower), len(names)))
    for part, rows in ((upper, values[: len(upper)]), (lower, values[len(upper) :])):
        if part.matrix:
            rows[:, [position[name] for name in part.matrix.names]] = part.matrix.values
    columns = Table.joined(SCENARIOS, [upper, lower]).columns
    return Table(SCENARIOS, columns, [*upper.row_numbers, *lower.row_numbers], Matrix(names, values))
