"""A stored run or billed month, as the subject of its reports."""

import math
import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

import numpy as np
from django.utils.timezone import localtime

from billing.engine.bill import Bill, bill_month
from billing.models import BilledMonth
from billing.store import invoices
from billing.store.drafts import changed, drafts_of
from frontend.bundles.files import BUNDLE, Subject, write_all, write_report
from frontend.bundles.keys import signing_key
from frontend.bundles.manifest import PDF, WORKBOOK
from frontend.bundles.writing import Extras
from frontend.downloads import file_name
from frontend.reports.subject import Act, Approved, Identity, Issued, MonthSubject, RunSubject
from tariffs.engine.study import Study
from tariffs.methods.flows import LINE_FLOWS
from tariffs.models import Approval, Run
from tariffs.problems import InputError
from tariffs.store.derived import load_outline
from tariffs.store.results import load_results, result_chunks, result_counts
from tariffs.store.snapshots import Frozen
from tariffs.tables.digest import MATRIX_ROWS_A_BLOCK
from tariffs.tables.inputs import SCENARIOS
from tariffs.tables.table import Matrix

MOST_ROWS_AT_ONCE = int(os.environ.get("PLIEGO_REPORT_ROWS_AT_ONCE") or 100_000)
MOST_DISPATCH_AT_ONCE = 2_000_000
"""Past either, a worker makes the files."""

_STEMS = {PDF: "informe", WORKBOOK: "libro", BUNDLE: "expediente"}


@dataclass(frozen=True)
class Source:
    """The run's approval is read once, so that a file and its name agree on whether it is a draft."""

    run: Run
    billed: BilledMonth | None = None

    @cached_property
    def approval(self) -> Approval | None:
        return Approval.objects.filter(run=self.run).first()

    @cached_property
    def _counts(self) -> dict[str, int]:
        return result_counts(self.run)

    @property
    def is_large(self) -> bool:
        if sum(self._counts.values()) > MOST_ROWS_AT_ONCE:
            return True
        if self.billed:
            return _is_long(Frozen(self.billed.snapshot_id).table(SCENARIOS, matrices=False).matrix)
        return _is_long(load_outline(self.run.snapshot_id)[SCENARIOS].matrix)  # The run's other pages keep it.

    def file_name(self, name: str, language: str) -> str:
        if billed := self.billed:
            correction = f"-correccion-{billed.revision - 1}" if billed.is_correction else ""
            what = f"estudio-{billed.study_id}-{billed.month}{correction}"
        else:
            what = f"corrida-{self.run.pk}{'' if self.approval else '-borrador'}"
        stem = f"{_STEMS[name]}-{what}-{language}"
        return file_name(stem, name.rpartition(".")[2], illustrative=self.run.illustrative)

    def write(self, name: str, language: str, file: IO[bytes]) -> None:
        if name != BUNDLE:
            write_report(self.subject(), name, file, language)
            return
        with TemporaryDirectory() as scratch:
            write_all(self.subject(), Path(scratch), language, self.extras())
            file.write((Path(scratch) / BUNDLE).read_bytes())

    def subject(self) -> Subject:
        long = [LINE_FLOWS] if self._streams_flows else []
        run = RunSubject(_study(self.run.snapshot_id), load_results(self.run, without=long), self._identity())
        return _month(run, self.billed) if self.billed else run

    def extras(self) -> Extras:
        pieces = {LINE_FLOWS.name: result_chunks(self.run, LINE_FLOWS)} if self._streams_flows else {}
        return Extras(signing_key() if self.approval else None, pieces, self.run.flows)

    @property
    def _streams_flows(self) -> bool:
        return self._counts.get(LINE_FLOWS.name, 0) > MOST_ROWS_AT_ONCE

    def _identity(self) -> Identity:
        run, approved = self.run, None
        if given := self.approval:
            approved = Approved(given.approved_by, localtime(given.approved_at), given.reason, given.from_month)
        started = Act(run.started_by, localtime(run.created_at))
        return Identity(run.snapshot_id, run.engine_version, run.pk, started, approved)


def month_source(study_id: int, month: str) -> Source | None:
    """Its latest revision, if it is issued."""
    billed = invoices.revisions(study_id, month).last()
    return Source(billed.approval.run, billed) if billed else None


def _is_long(dispatch: Matrix | None) -> bool:
    return dispatch is not None and math.prod(dispatch.values.shape) > MOST_DISPATCH_AT_ONCE


def _study(snapshot_id: str) -> Study:
    """A long dispatch is mapped from a scratch file, whose pages the system can drop at will."""
    frozen = Frozen(snapshot_id)
    study = frozen.study(matrices=False)
    scenarios = study[SCENARIOS]
    if scenarios.matrix is None or not _is_long(scenarios.matrix):
        return frozen.study()
    with TemporaryFile() as file:
        for start in range(0, len(scenarios), MATRIX_ROWS_A_BLOCK):
            rows = np.arange(start, min(start + MATRIX_ROWS_A_BLOCK, len(scenarios)))
            file.write(frozen.matrix_rows(SCENARIOS, rows).tobytes())
        file.flush()
        values = np.asarray(np.memmap(file, np.float64, "r", shape=scenarios.matrix.values.shape))
    return study.with_tables(replace(scenarios, matrix=Matrix(scenarios.matrix.names, values)))


def _month(run: RunSubject, billed: BilledMonth) -> MonthSubject:
    study = _study(billed.snapshot_id)
    documents = invoices.documents(billed.study_id, billed.month).filter(billed__revision__lte=billed.revision)
    codes = tuple(document.code for document in documents)
    issued = Issued(billed.issued_by, localtime(billed.issued_at), codes, billed.revision, billed.reason)
    bill = _as_issued(run, study, billed)
    return MonthSubject(run, billed.month, study, bill, billed.snapshot_id, billed.engine_version, issued)


def _as_issued(run: RunSubject, study: Study, billed: BilledMonth) -> Bill:
    """The steps are not stored, so they are worked out again. Where today's engine differs, the invoices count."""
    standing = list(invoices.invoices_as_of(billed).order_by("issuer", "agent"))
    issued = Bill(billed.month, [line for invoice in standing for line in invoice.as_lines()], billed.findings, [])
    try:
        bill = bill_month(study, run.results, billed.month)
    except InputError:
        return issued
    lines = issued.lines if changed(drafts_of(study, bill.lines, standing)) else bill.lines
    return replace(issued, lines=lines, steps=bill.steps)
