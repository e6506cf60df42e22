"""Creating, reading and changing stored studies."""

from collections.abc import Callable, Iterable, Sequence

from django.db import transaction

from network.models import Network
from tariffs.engine import registry
from tariffs.engine.checking import check_study
from tariffs.engine.study import Study
from tariffs.models import StoredStudy
from tariffs.problems import Problem, stop_on_errors
from tariffs.reading import Read
from tariffs.store import audit
from tariffs.store.rows import load_rows, save_rows
from tariffs.tables import options
from tariffs.tables.spec import LONGEST_TEXT, TableSpec
from tariffs.tables.table import Table


def check_read(read: Read, base: Study | None = None) -> list[Problem]:
    """The findings of the study that these tables make, alone or on top of `base`. Raises `InputError`."""
    study = base.with_tables(*read.tables) if base else read.study
    return stop_on_errors(check_study(study, read.problems)[1])


def create_study(read: Read, *, by: str, name: str = "", example: str = "") -> tuple[StoredStudy, list[Problem]]:
    """The study and its findings. `name` serves if its settings give none."""
    findings = check_read(read)
    name = "".join(filter(str.isprintable, name)).strip()[:LONGEST_TEXT]
    with transaction.atomic():
        stored = StoredStudy.objects.create(network=Network.objects.create(), name=name, example=example, created_by=by)
        _save(stored, read, read.study)
        _log(stored, "study.created", by, read.tables)
    return stored, findings


@transaction.atomic
def replace_tables(study_id: int, read: Read, *, by: str, reason: str = "") -> list[Problem]:
    """Each table given takes the place of the study's own; an empty one removes it. Returns the findings."""
    stored = locked_study(study_id)
    study = load_study(stored)
    findings = check_read(read, study)
    _save(stored, read, study.with_tables(*read.tables))
    _log(stored, "study.changed", by, read.tables, reason)
    return findings


def locked_study(study_id: int) -> StoredStudy:
    """Holds off every other change to it until the transaction ends."""
    return StoredStudy.objects.select_for_update(no_key=True).get(pk=study_id)


def load_study(stored: StoredStudy, only: Iterable[TableSpec] | None = None) -> Study:
    order = list(registry.input_tables())
    names = order if only is None else [spec.name for spec in only]

    def load() -> list[Table]:
        tables = sorted(stored.tables.filter(name__in=names), key=lambda table: order.index(table.name))
        return [load_rows(stored, table) for table in tables]

    return Study.of(_of_one_revision(stored, load))


def load_table(stored: StoredStudy, spec: TableSpec, start: int = 0, stop: int | None = None) -> Table:
    def load() -> list[Table]:
        return [load_rows(stored, table, start, stop) for table in stored.tables.filter(name=spec.name)]

    return next(iter(_of_one_revision(stored, load)), Table.of_rows(spec, []))


def row_counts(stored: StoredStudy) -> dict[str, int]:
    """For the tables that it has, in their declared order."""
    counts = dict(stored.tables.values_list("name", "row_count"))
    return {name: counts[name] for name in registry.input_tables() if name in counts}


def _of_one_revision(stored: StoredStudy, load: Callable[[], list[Table]]) -> list[Table]:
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


def _save(stored: StoredStudy, read: Read, whole: Study) -> None:
    save_rows(stored, read.tables)
    replaced, settings = {table.spec.name for table in read.tables}, whole.settings
    kept = [finding for finding in stored.reading_findings if finding["place"]["table"] not in replaced]
    stored.reading_findings = kept + [finding.stored() for finding in stop_on_errors(read.problems)]
    stored.name = settings.text(options.NAME) or stored.name or f"#{stored.pk}"
    stored.period_start, stored.years = settings.day(options.PERIOD_START), len(whole.years)
    stored.calculations, stored.illustrative = " ".join(whole.calculations), whole.is_illustrative
    stored.revision += 1
    stored.save()


def _log(stored: StoredStudy, action: str, by: str, tables: Sequence[Table], reason: str = "") -> None:
    rows = {table.spec.name: len(table) for table in tables}
    audit.record(
        by, action, f"study {stored.pk}", study_id=stored.pk, reason=reason, revision=stored.revision, rows=rows
    )
