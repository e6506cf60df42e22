"""Reads a submission's file, and settles which year it is for."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tariffs.engine import registry
from tariffs.engine.checking import Review
from tariffs.engine.study import Study
from tariffs.engine.unit_slips import UNIT_CHECKS
from tariffs.engine.year import Period
from tariffs.network_import import is_network_file
from tariffs.problems import InputError, Place, Problem, stop_on_errors
from tariffs.reading import Read, read_file
from tariffs.submissions.merging import YEAR, Sent, is_yearly
from tariffs.submissions.network_rows import network_rows
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.table import Table
from tariffs.text import Text

_READING_SETTINGS = (options.DECIMAL_MARK.name, options.DATE_ORDER.name)

_SETTINGS_IGNORED = Text(
    "A submission does not change the study's settings. Only decimal_mark and date_order count, to read this file.",
    "Un envío no cambia los parámetros del estudio. Solo cuentan decimal_mark y date_order, para leer este archivo.",
)
_EMPTY_TABLE = Text("The table has no rows, so it changes nothing.", "La tabla no tiene filas y no cambia nada.")
_NOT_READY = Text(
    "ASEP has not yet set this study's tariff years, so it takes no submissions.",
    "La ASEP aún no ha fijado los años tarifarios de este estudio, por lo que no admite envíos.",
)
_NO_TABLE = Text(
    "The file holds no table with rows. Name each file or sheet after its table, such as quantities or scenarios.",
    "El archivo no trae ninguna tabla con filas. Dé a cada archivo u hoja el nombre de su tabla, como cantidades o "
    "escenarios.",
)


@dataclass(frozen=True)
class Intake:
    year: int | None
    tables: Mapping[str, Sent]
    """In their declared order. None is empty."""
    problems: Sequence[Problem]
    """Found in the file alone."""


def take_in(draft: Study, year: int | None, data: bytes, name: str) -> Intake:
    """Raises `InputError` if there is nothing to merge."""
    if options.YEARS not in draft.settings:
        raise InputError(Place().error("study_not_ready", _NOT_READY))
    if year is not None:
        _refuse_outside(draft, year, Place(column=YEAR, value=str(year)))
    if is_network_file(data, name):
        return Intake(year, *network_rows(draft, data, name))
    # The sender cannot see the study's decimal_mark or date_order, so they must not decide what the file means.
    base = Study.of(table for table in draft.tables.values() if table.spec is not SETTINGS)
    read = read_file(io.BytesIO(data), name, base=base, defaults={} if year is None else {YEAR: year}, partial=True)
    tables, problems = _sent(read), _problems(read)
    if not tables:
        raise InputError(*stop_on_errors(problems), Place(value=name).error("no_tables", _NO_TABLE))
    own = [sent.table for sent in tables.values()]
    return Intake(year or _named_year(draft, own, problems), tables, _with_unit_slips(own, problems))


def _with_unit_slips(tables: Sequence[Table], problems: Sequence[Problem]) -> list[Problem]:
    """Sought in the file alone, because in the merged study they are measured against the draft's figures."""
    review = Review(problems)
    review.run(UNIT_CHECKS, Period(Study.of(tables)))
    return review.problems


def _sent(read: Read) -> dict[str, Sent]:
    tables = read.study.tables
    return {
        name: Sent(tables[name], read.given.get(name, spec.names))
        for name, spec in registry.input_tables().items()
        if name in tables and spec is not SETTINGS
    }


def _problems(read: Read) -> list[Problem]:
    problems = [p for p in read.problems if p.place.table != SETTINGS.name or p.place.setting in _READING_SETTINGS]
    for table in read.tables:
        place = Place(table.spec.name)
        if table.spec is SETTINGS:
            if any(key not in _READING_SETTINGS for key in table.texts("key")):
                problems.append(place.info("settings_ignored", _SETTINGS_IGNORED))
        elif not len(table):
            problems.append(place.info("empty_table", _EMPTY_TABLE))
    return problems


def _named_year(draft: Study, tables: Sequence[Table], problems: Sequence[Problem]) -> int | None:
    """The one year that the rows name, if they name any."""
    rows = {row.integer(YEAR): row for t in tables if is_yearly(t.spec) for row in t if row[YEAR] is not None}
    if len(rows) > 1:
        years = ", ".join(map(str, sorted(rows)))
        message = Text(
            f"The rows name several years ({years}). Send each year apart.",
            f"Las filas indican varios años ({years}). Envíe cada año por separado.",
        )
        raise InputError(*problems, Place(column=YEAR).error("several_years", message))
    for year, row in rows.items():
        _refuse_outside(draft, year, row.place(YEAR), problems)
    return next(iter(rows), None)


def _refuse_outside(draft: Study, year: int, place: Place, others: Sequence[Problem] = ()) -> None:
    if year not in draft.years:
        last = len(draft.years)
        message = Text(
            f"The study's tariff years are counted from 1 to {last}.",
            f"Los años tarifarios del estudio se cuentan de 1 a {last}.",
        )
        raise InputError(*others, place.error("outside_period", message))
