"""What is odd in billing's tables, whichever month is billed."""

from collections.abc import Iterator

from billing import tables
from billing.engine.calendar import months_of_period
from billing.engine.month_data import BASE_YEAR
from tariffs.engine.method import check
from tariffs.engine.year import Period
from tariffs.problems import Place, Problem
from tariffs.tables.spec import Cell
from tariffs.text import Text


@check("period")
def _months_lie_in_the_period(period: Period) -> Iterator[Problem]:
    """Once for each stray month of a table."""
    for spec in (tables.READINGS, tables.HOURLY_READINGS, tables.EXCHANGES):
        if spec not in period.study:
            continue
        table, column, months = period.study[spec], spec.names[0], months_of_period(period.study)
        seen = {"", *months}
        for index, when in enumerate(table.texts(column)):
            if when[:7] not in seen:
                seen.add(when[:7])
                message = Text(
                    f"The period runs from {months[0]} to {months[-1]}, so the rows of {when[:7]} are never billed.",
                    f"El período va de {months[0]} a {months[-1]}, así que las filas de {when[:7]} no se facturan.",
                )
                yield table.row(index).place(column).warning("never_billed", message)


@check("readings.mwh", "readings.mw")
def _readings_hold_a_figure(period: Period) -> Iterator[Problem]:
    message = Text("The row has neither energy nor capacity.", "La fila no tiene energía ni potencia.")
    for row in period.study[tables.READINGS].where(mwh=None, mw=None):
        yield row.place("mwh").warning("empty_reading", message)


@check("exchanges", "soi_adjustments")
def _rows_are_not_repeated(period: Period) -> Iterator[Problem]:
    """These tables have no key, as two transactions may be alike. More often a row was pasted twice."""
    for spec in (tables.EXCHANGES, tables.SOI_ADJUSTMENTS):
        table, first_rows = period.study[spec], dict[tuple[Cell, ...], int]()
        for row, cells in zip(table, table.cells(), strict=True):
            if (first := first_rows.setdefault(cells, row.index)) != row.index:
                number = table.row_numbers[first]
                message = Text(
                    f"Row {number} is the same in every column. Both are billed.",
                    f"La fila {number} es igual en todas las columnas. Se facturan ambas.",
                )
                yield row.place(spec.names[-1]).warning("repeated_row", message)


@check("price_index.year")
def _index_has_its_base(period: Period) -> Iterator[Problem]:
    if tables.PRICE_INDEX in period.study and BASE_YEAR not in period.study[tables.PRICE_INDEX].columns["year"]:
        message = Text(
            "The base, year 0, is missing. No month from year 2 on can be billed without it.",
            "Falta la base, el año 0. Sin ella no se puede facturar ningún mes desde el año 2.",
        )
        yield Place(tables.PRICE_INDEX.name, None, "year", str(BASE_YEAR)).warning("no_base_index", message)


CHECKS = (_months_lie_in_the_period, _readings_hold_a_figure, _rows_are_not_repeated, _index_has_its_base)
