"""Rules that hold for any study, whatever it calculates: unique keys, references and years in the period."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from tariffs import limits
from tariffs.engine import registry
from tariffs.engine.method import Check, check
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.problems import Place, Problem
from tariffs.tables import options
from tariffs.tables.inputs import LINES, POINTS, QUANTITIES
from tariffs.tables.spec import Cell, Column
from tariffs.tables.table import Table
from tariffs.text import NOTHING, Text, nearest

_FIRST_CALENDAR_YEAR, _LAST_CALENDAR_YEAR = 1900, 2200
_JULY = 7
# Finding the nearest name reads every known one, so only a column's first few faults get that help.
_MOST_SUGGESTIONS = 20


def integrity_checks(study: Study) -> Iterator[Check]:
    yield from (_years_are_within_the_limit, _period_starts_with_a_month)
    for table in study.tables.values():
        yield from _table_checks(table)
    for setting in registry.settings_in_use(study.calculations).values():
        if setting.refers and setting in study.settings:
            yield _reference_check(setting, [study.settings.place(setting)])
    yield from (_lines_join_two_buses, _retirement_follows_entry, _exemptions_fit)


def _table_checks(table: Table) -> Iterator[Check]:
    spec = table.spec
    for column in spec.columns:
        if column.refers:
            yield _reference_check(column, _written_cells(table, column))
        if column.in_period:
            yield Check(("settings.years",), partial(_outside, table, column.name))
    if spec.matrix and spec.matrix.refers and table.matrix:
        header_row = max(1, table.row_numbers[0] - 1)
        yield _reference_check(spec.matrix, [Place(spec.name, header_row, n, n) for n in table.matrix.names])
    if spec.key:
        yield Check((), lambda period: _duplicates(table))


def _written_cells(table: Table, column: Column) -> Iterator[Place]:
    return (row.place(column.name) for row in table if row[column.name] is not None)


def _reference_check(column: Column, places: Iterable[Place]) -> Check:
    target = registry.input_tables()[str(column.refers)]

    def find(period: Period) -> Iterator[Problem]:
        if target not in period.study:
            for place in islice(places, 1):
                yield Place(target.name).error(
                    "missing_table",
                    Text(
                        f"The table is missing or empty, and {place.table} refers to it.",
                        f"La tabla falta o está vacía, y {place.table} hace referencia a ella.",
                    ),
                )
            return
        known = set(period.study[target].texts(target.key[0]))
        for count, place in enumerate(place for place in places if place.value not in known):
            hint = nearest(str(place.value), sorted(known)) if count < _MOST_SUGGESTIONS else NOTHING
            message = Text(f"It is not in the table {target.name}.", f"No existe en la tabla {target.name}.")
            yield place.error("unknown_reference", message + hint)

    return Check((f"{target.name}.{target.key[0]}",), find)


def _outside(table: Table, column: str, period: Period) -> Iterator[Problem]:
    if options.YEARS not in period.study.settings:
        return
    last = len(period.study.years)
    for row in table:
        if row[column] is not None and row.integer(column) > last:
            yield row.place(column).error(
                "outside_period",
                Text(
                    f"Years are counted from 1 to {last}, the setting years.",
                    f"Los años se cuentan de 1 a {last}, el parámetro years.",
                ),
            )


def _duplicates(table: Table) -> Iterator[Problem]:
    key, first_rows = table.spec.key, dict[tuple[Cell, ...], int]()
    required = [position for position, name in enumerate(key) if table.spec[name].required]
    for index, values in enumerate(table.keys()):
        first = first_rows.setdefault(values, index)
        if first != index and all(values[position] is not None for position in required):
            names, row = ", ".join(key), table.row_numbers[first]
            yield (
                table.row(index)
                .place(key[-1])
                .error(
                    "duplicate",
                    Text(f"Row {row} has the same key ({names}).", f"La fila {row} tiene la misma clave ({names})."),
                )
            )


@check("settings.years")
def _years_are_within_the_limit(period: Period) -> Iterator[Problem]:
    settings = period.study.settings
    if options.YEARS in settings and settings.integer(options.YEARS) > limits.YEARS.value:
        yield limits.YEARS.refusal(settings.place(options.YEARS))


@check("settings.period_start")
def _period_starts_with_a_month(period: Period) -> Iterator[Problem]:
    settings = period.study.settings
    if options.PERIOD_START not in settings:
        return
    start, place = settings.day(options.PERIOD_START), settings.place(options.PERIOD_START)
    if start.day != 1 or not _FIRST_CALENDAR_YEAR <= start.year <= _LAST_CALENDAR_YEAR:
        yield place.error(
            "period_start",
            Text(
                "The period must start on the first day of a month, between 1900 and 2200.",
                "El período debe empezar el primer día de un mes, entre 1900 y 2200.",
            ),
        )
    elif start.month != _JULY:
        yield place.warning(
            "period_not_july",
            Text(
                "Tariff years normally run from July to June; these start in another month.",
                "Los años tarifarios suelen ir de julio a junio; estos empiezan en otro mes.",
            ),
        )


@check()
def _lines_join_two_buses(period: Period) -> Iterator[Problem]:
    for row in period.study[LINES]:
        if row["from_bus"] is not None and row["from_bus"] == row["to_bus"]:
            yield row.place("to_bus").error(
                "same_bus", Text("A line must join two different buses.", "Una línea debe unir dos barras distintas.")
            )


@check()
def _retirement_follows_entry(period: Period) -> Iterator[Problem]:
    for table in (period.study[LINES], period.study[POINTS]):
        for index, (entered, retired) in enumerate(zip(table.dates("in_service"), table.dates("retired"), strict=True)):
            if entered and retired and retired < entered:
                yield (
                    table.row(index)
                    .place("retired")
                    .error(
                        "retired_before_entry",
                        Text(f"It enters service later, on {entered}.", f"Entra en servicio después, el {entered}."),
                    )
                )


@check()
def _exemptions_fit(period: Period) -> Iterator[Problem]:
    for row in period.study[QUANTITIES]:
        if row["mw"] is not None and row.number("exempt_mw") > row.number("mw"):
            yield row.place("exempt_mw").error(
                "out_of_range",
                Text(f"It exceeds the point's {row.text('mw')} MW.", f"Supera los {row.text('mw')} MW del punto."),
            )
