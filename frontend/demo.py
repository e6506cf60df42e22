"""Fills an installation with the examples. Doing it again adds only what is missing."""

from billing.store import invoices, issuing, previews, uploads
from frontend.access import accounts
from frontend.roles import Role
from tariffs.examples import Example
from tariffs.models import Run, Status, StoredStudy
from tariffs.reading import Read
from tariffs.store import approvals, runs, studies
from tariffs.store.audit import SYSTEM
from tariffs.tasks import execute_run

USER = "demo"
BILLED_MONTHS = {"billing-2011": ("2011-06", "2011-07"), "panama-2021": ("2022-08",)}
"""By example. July 2011 opens a tariff year, so it has true-ups, and also wind, exchanges and EDECHI's credit."""

_STAND_IN = "(Pliego demo)"
"""Approves and issues in the place of a person. No user can have this name."""
_REASON = "Aprobación de demostración, con datos ilustrativos. No es una decisión de la ASEP."


def load_example(example: Example) -> Run:
    """Its latest successful run, made here and now if it has none."""
    study = StoredStudy.objects.filter(example=example.name).last()
    if study is None:
        read = Read(list(example.study().tables.values()), [])
        study, _findings = studies.create_study(read, by=SYSTEM, example=example.name)
    succeeded = study.runs.filter(status=Status.SUCCEEDED)
    if not succeeded.exists():
        execute_run.apply((runs.queue_run(study.pk, by=SYSTEM).pk,))
    return succeeded[0]


def bill_example(run: Run) -> None:
    """Approves the run and issues its example's months, unless a user has taken the study further."""
    months = BILLED_MONTHS.get(run.study.example, ())
    if months and run.started_by == SYSTEM and not approvals.approvals_of(run.study_id):
        approvals.approve_run(run.pk, by=_STAND_IN, reason=_REASON)
    approvers = [approval.approved_by for approval in approvals.approvals_of(run.study_id)]
    if approvers != [_STAND_IN] or uploads.uploads_of(run.study_id).exists():
        return
    for month in months:
        if not invoices.revisions(run.study_id, month).exists():
            preview = previews.preview_month(run.study_id, month)
            issuing.issue_month(run.study_id, month, by=_STAND_IN, fingerprint=preview.fingerprint)


def new_login() -> str:
    """Only a password's hash is kept, so each start makes a new one."""
    return accounts.reset_password(accounts.save_user(USER, Role.ADMIN, by=SYSTEM), by=SYSTEM)
