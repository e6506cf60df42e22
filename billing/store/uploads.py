"""Taking in a month's data."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from django.db import transaction
from django.db.models import QuerySet

from billing.engine import calendar
from billing.engine.bill import bill_month
from billing.models import Dataset, DataUpload
from billing.store import invoices
from billing.store.books import SCOPE_COLUMNS, YEAR, Books, Slot, in_scopes, joined, scopes_of
from billing.store.intake import Sent, approval_for, take_in
from billing.store.previews import Affected, affected_months
from tariffs.engine.study import Study
from tariffs.models import Blob
from tariffs.problems import InputError, Problem, abridged
from tariffs.store import audit
from tariffs.store.snapshots import freeze
from tariffs.store.studies import locked_study
from tariffs.tables.digest import sha256
from tariffs.tables.spec import LONGEST_TEXT, TableSpec
from tariffs.tables.table import Table


@dataclass(frozen=True)
class RowCounts:
    """What an upload does to one table's rows for one month or tariff year."""

    spec: TableSpec
    scope: str
    added: int
    changed: int
    removed: int
    unchanged: int


@dataclass(frozen=True)
class Receipt:
    counts: Sequence[RowCounts]
    findings: Sequence[Problem]
    blockers: Sequence[Problem]
    """What still keeps the named month from being issued, such as a missing reading. A later upload may supply it."""
    affected: Sequence[Affected]
    """Issued months that need a correction with this data."""
    upload: DataUpload | None = None
    """None if it was only checked."""


def check_data(study_id: int, sent: Sent) -> Receipt:
    """Stores nothing. Raises `InputError`."""
    return _received(Books(study_id), sent)[0]


@transaction.atomic
def upload_data(study_id: int, sent: Sent, *, by: str) -> Receipt:
    """Readings and the price index are merged by their key. Other tables replace their month's or year's rows."""
    locked_study(study_id)
    receipt, rows = _received(Books(study_id), sent)
    file = Blob(sha256(sent.data), sent.data)
    Blob.objects.bulk_create([file], ignore_conflicts=True)
    name = "".join(filter(str.isprintable, sent.name))[-LONGEST_TEXT:]
    upload = DataUpload.objects.create(study_id=study_id, file_name=name, file_id=file.sha256, uploaded_by=by)
    for (spec, scope), table in rows.items():
        Dataset.objects.create(
            upload=upload,
            table=spec.name,
            scope=scope,
            snapshot_id=freeze(Study.of([table])).sha256,
            row_count=len(table),
            row_numbers=list(table.row_numbers),
        )
    counts = {f"{spec.name} {scope}": len(table) for (spec, scope), table in rows.items()}
    audit.record(by, "data.uploaded", str(upload), study_id=study_id, sha256=file.sha256, rows=counts)
    return replace(receipt, upload=upload)


def uploads_of(study_id: int, month: str | None = None) -> QuerySet[DataUpload]:
    """Newest first. With `month`, those that hold rows of that very month."""
    found = DataUpload.objects.filter(study_id=study_id).prefetch_related("datasets")
    return found if month is None else found.filter(datasets__scope=month).distinct()


def _received(books: Books, sent: Sent) -> tuple[Receipt, Mapping[Slot, Table]]:
    intake, rows, counts = take_in(books, sent), dict[Slot, Table](), list[RowCounts]()
    for table in intake.tables:
        spec = table.spec
        for scope in sorted(set(scopes_of(table))) or [_own_scope(books, spec, str(sent.month))]:
            old, new = books.rows(approval_for(books, sent, spec, scope), spec, scope), in_scopes(table, [scope])
            if spec.key and not spec.matrix and not sent.replace:
                new = _merged(old, new, intake.given.get(spec.name, spec.names))
            rows[spec, scope] = new
            counts.append(_counts(scope, old, new))
    after = books.supposing(rows)
    problems = abridged([*intake.findings, *(_month_problems(after, sent.month) if sent.month else ())])
    findings, blockers = [p for p in problems if not p.is_error], [p for p in problems if p.is_error]
    affected = affected_months(after, rows, invoices.latest_revisions(books.study_id))
    return Receipt(counts, findings, blockers, affected), rows


def _own_scope(books: Books, spec: TableSpec, month: str) -> str:
    return str(calendar.year_of(books.input(books.approval(month)), month)) if SCOPE_COLUMNS[spec] == YEAR else month


def _merged(old: Table, new: Table, given: Collection[str]) -> Table:
    """A row keeps its place, and the values of the columns that the file does not have."""
    spec, positions = new.spec, {key: index for index, key in enumerate(old.keys())}
    columns, numbers, added = {name: list(old.columns[name]) for name in spec.names}, list(old.row_numbers), []
    for index, key in enumerate(new.keys()):
        if key not in positions:
            added.append(index)
            continue
        numbers[positions[key]] = new.row_numbers[index]
        for name in given:
            columns[name][positions[key]] = new.columns[name][index]
    return joined(spec, [Table(spec, columns, numbers), new.take(added)])


def _counts(scope: str, old: Table, new: Table) -> RowCounts:
    unchanged = (Counter(old.cells()) & Counter(new.cells())).total()
    kept = len(set(old.keys()) & set(new.keys())) if new.spec.key else unchanged
    return RowCounts(new.spec, scope, len(new) - kept, kept - unchanged, len(old) - kept, unchanged)


def _month_problems(books: Books, month: str) -> Sequence[Problem]:
    try:
        return bill_month(books.month_input(month), books.results(books.approval(month)), month).findings
    except InputError as refusal:
        return refusal.problems
