"""What a study's months are billed from: its approved runs and the uploaded data, and never its draft."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property

from django.db.models import QuerySet

from billing import tables
from billing.engine import calendar
from billing.engine.month_data import month_data, with_month_data
from billing.models import Dataset
from tariffs.engine.months import month_name, months_of_year
from tariffs.engine.study import Study
from tariffs.methods.flows import LINE_FLOWS
from tariffs.models import Approval
from tariffs.store.approvals import approvals_of, in_force
from tariffs.store.conflicts import Conflict
from tariffs.store.results import load_results
from tariffs.store.snapshots import Frozen
from tariffs.tables import options
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.spec import TableSpec
from tariffs.tables.table import Table
from tariffs.text import Text

YEAR = "year"
SCOPE_COLUMNS = {
    tables.READINGS: "month",
    tables.HOURLY_READINGS: "hour",
    tables.EXCHANGES: "month",
    SCENARIOS: "month",
    tables.PRICE_INDEX: YEAR,
    tables.SOI_ADJUSTMENTS: YEAR,
}
"""The tables that can be uploaded, each with the column that files a row under a month or a tariff year."""

Slot = tuple[TableSpec, str]
"""A table and a scope."""


def scopes_of(table: Table) -> list[str]:
    return [text[:7] for text in table.texts(SCOPE_COLUMNS[table.spec])]


def in_scopes(table: Table, scopes: Collection[str]) -> Table:
    return table.take([index for index, scope in enumerate(scopes_of(table)) if scope in scopes])


def joined(spec: TableSpec, parts: list[Table]) -> Table:
    """Each row keeps its number."""
    return Table(spec, Table.joined(spec, parts).columns, [number for part in parts for number in part.row_numbers])


@dataclass(frozen=True)
class _Records:
    approvals: list[Approval] = field(default_factory=list)
    """Newest first."""
    datasets: list[Dataset] = field(default_factory=list)
    outlines: dict[int, Study] = field(default_factory=dict)
    """By approval: its input without the dispatch, which is enough for the calendar."""


def _datasets(study_ids: Collection[int]) -> QuerySet[Dataset]:
    return Dataset.objects.filter(upload__study_id__in=study_ids).select_related("upload").defer("row_numbers")


class Books:
    """A study's approvals and uploads at one moment. It loads each run and dataset once, when first needed."""

    def __init__(self, study_id: int, records: _Records | None = None) -> None:
        records = records or _Records(approvals_of(study_id), list(_datasets([study_id])))
        self.study_id, self.approvals, self._outlines = study_id, records.approvals, records.outlines
        specs = {spec.name: spec for spec in SCOPE_COLUMNS}
        self.datasets: dict[Slot, Dataset] = {(specs[each.table], each.scope): each for each in records.datasets}
        self.supposed: Mapping[Slot, Table] = {}
        self._inputs: dict[int, Study] = {}
        self._results: dict[int, dict[str, Table]] = {}
        self._uploaded: dict[Slot, Table] = {}

    def supposing(self, rows: Mapping[Slot, Table]) -> "Books":
        """As they would be after an upload."""
        books = copy(self)
        books.supposed = rows
        return books

    def approval(self, month: str) -> Approval:
        """The one in force. Raises `InputError` unless the month can be billed."""
        calendar.first_day(month)
        if approval := in_force(self.approvals, month):
            calendar.year_of(self.outline(approval), month)
            return approval
        message = Text(f"No approved run is in force for {month}.", f"Ninguna corrida aprobada rige en {month}.")
        raise Conflict("not_approved", message)

    def nearest_approval(self, month: str) -> Approval:
        """For an earlier month than any approved, the first in force, whose true-ups may need its readings."""
        return in_force(self.approvals, month) or min(self.approvals, key=lambda approval: approval.from_month)

    @cached_property
    def months(self) -> list[str]:
        """Those that have an approved run in force."""
        return sorted(
            month
            for approval in self.approvals
            for month in calendar.billable_months(self.outline(approval))
            if in_force(self.approvals, month) == approval
        )

    def outline(self, approval: Approval) -> Study:
        """Its input, perhaps without the dispatch."""
        return self._outlines[approval.pk] if approval.pk in self._outlines else self.input(approval)

    def input(self, approval: Approval) -> Study:
        if approval.pk not in self._inputs:
            self._inputs[approval.pk] = Frozen(approval.run.snapshot_id).study()
        return self._inputs[approval.pk]

    def results(self, approval: Approval) -> dict[str, Table]:
        if approval.pk not in self._results:
            self._results[approval.pk] = load_results(approval.run, without=[LINE_FLOWS])
        return self._results[approval.pk]

    def rows(self, approval: Approval, spec: TableSpec, scope: str) -> Table:
        """The uploaded ones, or if there was no upload, those of the approved run's own input."""
        slot = (spec, scope)
        if slot in self.supposed:
            return self.supposed[slot]
        if slot not in self.datasets:
            return in_scopes(self.input(approval)[spec], [scope])
        if slot not in self._uploaded:
            dataset = self.datasets[slot]
            table = Frozen(dataset.snapshot_id).table(spec)
            self._uploaded[slot] = Table(spec, table.columns, dataset.row_numbers, table.matrix)
        return self._uploaded[slot]

    def slots(self, month: str) -> list[Slot]:
        """Those that may bear on the month. A true-up's month also reads the year before."""
        study, metered = self.outline(self.approval(month)), [month]
        if last := calendar.year_trued_up(study, month):
            metered[:0] = map(month_name, months_of_year(study.settings.day(options.PERIOD_START), last))
        return [
            *((spec, scope) for spec in (tables.READINGS, tables.HOURLY_READINGS) for scope in metered),
            *((spec, month) for spec in (tables.EXCHANGES, SCENARIOS)),
            *((tables.PRICE_INDEX, str(year)) for year in (0, *study.years)),
            (tables.SOI_ADJUSTMENTS, str(calendar.year_of(study, month))),
        ]

    def last_upload(self, month: str) -> int:
        return max((self.datasets[slot].upload_id for slot in self.slots(month) if slot in self.datasets), default=0)

    def data(self, month: str) -> list[Table]:
        """The rows that the month is billed from. Tables with none are left out."""
        approval, slots = self.approval(month), self.slots(month)
        monthly = [
            joined(spec, [self.rows(approval, spec, scope) for of, scope in slots if of is spec])
            for spec in tables.INPUT_TABLES
        ]
        return month_data(self.input(approval).with_tables(*monthly, self.rows(approval, SCENARIOS, month)), month)

    def month_input(self, month: str) -> Study:
        return with_month_data(self.input(self.approval(month)), self.data(month))


def books_of(study_ids: Collection[int]) -> list[Books]:
    """Those of many studies, ready to say where each month stands, in two queries."""
    records = {study_id: _Records() for study_id in study_ids}
    for approval in Approval.objects.filter(study_id__in=study_ids).select_related("run__snapshot"):
        records[approval.study_id].approvals.append(approval)
        records[approval.study_id].outlines[approval.pk] = Frozen(approval.run.snapshot).study(matrices=False)
    for dataset in _datasets(study_ids):
        records[dataset.upload.study_id].datasets.append(dataset)
    return [Books(study_id, each) for study_id, each in records.items()]
