"""Reads a file of monthly data, and checks it against the approved runs."""

import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from billing import tables
from billing.engine import calendar
from billing.engine.checks import CHECKS
from billing.store.books import SCOPE_COLUMNS, YEAR, Books, in_scopes, scopes_of
from tariffs.engine.checking import Review, check_integrity
from tariffs.engine.study import Study
from tariffs.engine.year import Period
from tariffs.models import Approval
from tariffs.problems import InputError, Place, Problem, stop_on_errors
from tariffs.reading import Read, read_file
from tariffs.store.conflicts import Conflict
from tariffs.tables.inputs import AGENTS, BUSES, POINTS, SCENARIOS, SETTINGS
from tariffs.tables.spec import Cell, TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

UPLOADABLE = {spec.name: spec for spec in SCOPE_COLUMNS}
_NAMES = ", ".join(UPLOADABLE)
_NOT_MONTHLY = Text(
    "This table is not monthly data, so it is ignored.", "Esta tabla no es de datos mensuales, así que se ignora."
)
_NO_TABLE = Text(
    f"The file holds no monthly data. Name each file or sheet after its table: {_NAMES}.",
    f"El archivo no trae datos mensuales. Dé a cada archivo u hoja el nombre de su tabla: {_NAMES}.",
)
_NOT_APPROVED = Text("The study has no approved run.", "El estudio no tiene ninguna corrida aprobada.")
_NO_MONTH = Text("A month's scenario must name its month.", "Un escenario del mes debe indicar su mes.")
_SCENARIOS_UNUSED = Text(
    "Only the 2021 rules bill by a month's scenarios, so these are not used.",
    "Solo las reglas de 2021 facturan con los escenarios del mes, así que estos no se usan.",
)


@dataclass(frozen=True)
class Sent:
    """A file, and what its sender says of it."""

    data: bytes
    name: str
    month: str | None = None
    """Fills a missing month or year column, and refuses rows that do not bear on it. None: any months."""
    table: str | None = None
    """The one table that the file holds, whatever it is called."""
    replace: bool = False
    """Whether readings that the file leaves out are removed. With `month`, an empty table then empties it."""


@dataclass(frozen=True)
class Intake:
    tables: Sequence[Table]
    given: Mapping[str, frozenset[str]]
    findings: Sequence[Problem]


def approval_for(books: Books, sent: Sent, spec: TableSpec, scope: str) -> Approval:
    """Whose input the rows of this scope are checked against."""
    if sent.month:
        return books.approval(sent.month)
    return books.nearest_approval(books.months[-1] if SCOPE_COLUMNS[spec] == YEAR else scope)


def take_in(books: Books, sent: Sent) -> Intake:
    """Raises `InputError` with all the errors."""
    if not books.approvals:
        raise Conflict("not_approved", _NOT_APPROVED)
    read = _read(books, sent)
    wanted = [t for t in read.tables if t.spec in SCOPE_COLUMNS and (len(t) or (sent.replace and sent.month))]
    ignored = [t.spec.name for t in read.tables if t.spec not in SCOPE_COLUMNS and t.spec is not SETTINGS]
    problems = [problem for problem in read.problems if problem.place.table not in ignored]
    problems += [Place(name).warning("not_monthly_data", _NOT_MONTHLY) for name in ignored]
    if not wanted:
        raise InputError(*stop_on_errors(problems), Place(value=sent.name).error("no_tables", _NO_TABLE))
    for table in filter(len, wanted):
        problems = _checked(books, sent, table, problems)
    return Intake(wanted, read.given, stop_on_errors(problems))


def _read(books: Books, sent: Sent) -> Read:
    if sent.table and sent.table not in UPLOADABLE:
        message = Text(f"It must be one of: {_NAMES}.", f"Debe ser una de estas: {_NAMES}.")
        raise InputError(Place(column="table", value=sent.table).error("bad_choice", message))
    approved = books.input(books.approval(sent.month) if sent.month else books.approvals[0])
    defaults: dict[str, Cell] = (
        {"month": sent.month, YEAR: calendar.year_of(approved, sent.month)} if sent.month else {}
    )

    def read(only: TableSpec | None) -> Read:
        # The study's decimal_mark and date_order describe the regulator's files, and not the sender's.
        return read_file(io.BytesIO(sent.data), sent.name, only, base=Study.of([approved[POINTS]]), defaults=defaults)

    found = read(UPLOADABLE.get(sent.table or ""))
    if found.tables or [problem.code for problem in found.problems] != ["unknown_table"]:
        return found
    # A lone sheet under any name, such as julio.csv, is known by its columns. Readings ask for the fewest.
    trials = (read(spec) for spec in reversed(SCOPE_COLUMNS))
    return next((each for each in trials if all(p.code != "missing_column" for p in each.problems)), found)


def _checked(books: Books, sent: Sent, table: Table, known: list[Problem]) -> list[Problem]:
    """The known problems and this table's. Each row is checked against the run in force for its month."""
    scopes = dict[Approval, set[str]]()
    for scope in dict.fromkeys(scopes_of(table)):
        scopes.setdefault(approval_for(books, sent, table.spec, scope), set()).add(scope)
    for approval, its_scopes in scopes.items():
        approved, rows = books.input(approval), in_scopes(table, its_scopes)
        study = Study.of([*(approved[spec] for spec in (SETTINGS, AGENTS, BUSES, POINTS)), rows])
        review = Review(check_integrity(study, known))
        review.add(_misfiled(books, sent, approved, rows))
        review.run(CHECKS, Period(study))
        found = (p for p in review.problems if p.place.table == table.spec.name and p.code != "no_base_index")
        known = list(dict.fromkeys([*known, *found]))
    return known


def _misfiled(books: Books, sent: Sent, approved: Study, table: Table) -> Iterator[Problem]:
    spec, column, months = table.spec, SCOPE_COLUMNS[table.spec], calendar.months_of_period(approved)
    if column == YEAR:
        allowed = [str(year) for year in range(0 if spec is tables.PRICE_INDEX else 1, len(approved.years) + 1)]
    else:
        allowed = [scope for of, scope in books.slots(sent.month) if of is spec] if sent.month else months
    span = allowed[0] if len(allowed) == 1 else f"{allowed[0]} … {allowed[-1]}"
    message = Text(f"Only rows for {span} belong here.", f"Aquí solo van filas de {span}.")
    for row, scope in zip(table, scopes_of(table), strict=True):
        if scope and scope not in allowed:
            yield row.place(column).error("other_month" if scope in months else "outside_period", message)
        elif spec is SCENARIOS and not scope:
            yield row.place(column).error("required", _NO_MONTH)
        elif spec is SCENARIOS and (year := calendar.year_of(approved, scope)) != (row[YEAR] or year):
            wrong = Text(f"{scope} is in tariff year {year}.", f"{scope} pertenece al año tarifario {year}.")
            yield row.place(YEAR).error("other_year", wrong)
    if spec is SCENARIOS and not calendar.bills_by_tracing(approved):
        yield Place(spec.name).warning("never_billed", _SCENARIOS_UNUSED)
