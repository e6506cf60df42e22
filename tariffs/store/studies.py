"""Creating, reading and changing stored studies."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from django.db import transaction

from network.models import Network
from tariffs import limits
from tariffs.engine import registry
from tariffs.engine.checking import check_integrity, check_study
from tariffs.engine.study import Study
from tariffs.models import StoredStudy
from tariffs.problems import Problem, Severity, stop_on_errors
from tariffs.reading import Read
from tariffs.store import audit, history
from tariffs.store.rows import load_rows, save_rows
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.tables.spec import LONGEST_TEXT, TableSpec
from tariffs.tables.table import Table


def check_read(read: Read, base: Study | None = None) -> list[Problem]:
    """The findings of the study that these tables make, alone or on top of `base`. Raises `InputError`.

    A base that could not be run is being built step by step, so what it would still lack is only a warning.
    """
    study = base.with_tables(*read.tables) if base else read.study
    problems = check_study(study, read.problems)[1]
    if base and _has_error(problems) and _has_error(check_study(base)[1]):
        check_draft(study, read.problems)
        problems = [replace(found, severity=Severity.WARNING) if found.is_error else found for found in problems]
    return stop_on_errors(problems)


def check_draft(study: Study, known: Iterable[Problem] = ()) -> list[Problem]:
    """What even an incomplete study must pass. Until it has a period, its years must fit the longest one."""
    if options.YEARS not in study.settings:
        rows = [*study[SETTINGS].cells(), (options.YEARS.name, str(limits.YEARS.value))]
        study = study.with_tables(Table.of_rows(SETTINGS, rows))
    return stop_on_errors(check_integrity(study, known))


def _has_error(problems: Iterable[Problem]) -> bool:
    return any(problem.is_error for problem in problems)


def check_stored(stored: StoredStudy) -> list[Problem]:
    """Its findings. Raises `InputError` with all that stops it from being run."""
    return stop_on_errors(check_study(load_study(stored))[1])


def create_study(
    read: Read, *, by: str, name: str = "", example: str = "", is_draft: bool = False
) -> tuple[StoredStudy, list[Problem]]:
    """The study and its findings. `name` serves if its settings give none. A draft need not be ready to run."""
    findings = check_draft(read.study, read.problems) if is_draft else check_read(read)
    name = "".join(filter(str.isprintable, name)).strip()[:LONGEST_TEXT]
    with transaction.atomic():
        stored = StoredStudy.objects.create(network=Network.objects.create(), name=name, example=example, created_by=by)
        save_tables(stored, read, read.study)
        _log(stored, "study.created", by, read.tables)
    return stored, findings


@transaction.atomic
def replace_tables(
    study_id: int, read: Read, *, by: str, reason: str = "", revision: int | None = None
) -> list[Problem]:
    """Each table given takes the place of the study's own; an empty one removes it. Returns the findings.

    With a `revision`, it is refused if one of those tables has changed since.
    """
    stored = locked_study(study_id)
    refuse_if_changed(stored, read, revision)
    study = load_study(stored)
    findings = check_read(read, study)
    save_tables(stored, read, study.with_tables(*read.tables))
    history.record_replacement(stored, study, read.tables, by=by, reason=reason)
    _log(stored, "study.changed", by, read.tables, reason)
    return findings


def refuse_if_changed(stored: StoredStudy, read: Read, revision: int | None) -> None:
    if revision is not None:
        history.refuse_if_tables_changed(stored, revision, [table.spec.name for table in read.tables])


def locked_study(study_id: int) -> StoredStudy:
    """Holds off every other change to it until the transaction ends."""
    return StoredStudy.objects.select_for_update(no_key=True).get(pk=study_id)


def load_study(stored: StoredStudy, only: Iterable[TableSpec] | None = None, *, matrices: bool = True) -> Study:
    """Without `matrices`, the dispatch has its names and NaN for every value."""
    order = list(registry.input_tables())
    names = order if only is None else [spec.name for spec in only]

    def load() -> list[Table]:
        tables = sorted(stored.tables.filter(name__in=names), key=lambda table: order.index(table.name))
        return [load_rows(stored, table, matrices=matrices) for table in tables]

    return Study.of(of_one_revision(stored, load))


def load_table(stored: StoredStudy, spec: TableSpec, start: int = 0, stop: int | None = None) -> Table:
    def load() -> list[Table]:
        return [load_rows(stored, table, start, stop) for table in stored.tables.filter(name=spec.name)]

    return next(iter(of_one_revision(stored, load)), Table.of_rows(spec, []))


def row_counts(stored: StoredStudy) -> dict[str, int]:
    """For the tables that it has, in their declared order."""
    counts = dict(stored.tables.values_list("name", "row_count"))
    return {name: counts[name] for name in registry.input_tables() if name in counts}


def of_one_revision(stored: StoredStudy, load: Callable[[], list[Table]]) -> list[Table]:
    """Loading takes several queries and no lock, so it starts again if a change was committed among them."""
    revision = stored.revision
    revisions = StoredStudy.objects.values_list("revision", flat=True)
    while True:
        try:
            tables = load()
        except (IndexError, ValueError):
            if (latest := revisions.get(pk=stored.pk)) == revision:
                raise
        else:
            if (latest := revisions.get(pk=stored.pk)) == revision:
                return tables
        revision = latest


def save_tables(stored: StoredStudy, read: Read, whole: Study) -> None:
    save_rows(stored, read.tables)
    replaced = {table.spec.name for table in read.tables}
    kept = [finding for finding in stored.reading_findings if finding["place"]["table"] not in replaced]
    stored.reading_findings = kept + [finding.stored() for finding in stop_on_errors(read.problems)]
    advance(stored, whole)


def advance(stored: StoredStudy, whole: Study) -> None:
    """Gives it its next revision, and what it repeats of its settings."""
    settings = whole.settings
    stored.name = settings.text(options.NAME) or stored.name or f"#{stored.pk}"
    stored.period_start = settings.day(options.PERIOD_START) if options.PERIOD_START in settings else None
    stored.years = len(whole.years) if options.YEARS in settings else None
    stored.calculations, stored.illustrative = " ".join(whole.calculations), whole.is_illustrative
    stored.revision += 1
    stored.save()


def _log(stored: StoredStudy, action: str, by: str, tables: Sequence[Table], reason: str = "") -> None:
    rows = {table.spec.name: len(table) for table in tables}
    audit.record(
        by, action, f"study {stored.pk}", study_id=stored.pk, reason=reason, revision=stored.revision, rows=rows
    )
