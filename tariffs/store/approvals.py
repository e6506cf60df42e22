"""Approving a run, and finding the one in force for a month."""

from collections.abc import Iterable
from functools import lru_cache

from django.db import transaction

from tariffs.engine.months import month_name, months_of_year
from tariffs.engine.study import Study
from tariffs.models import Approval, Run, Status
from tariffs.problems import InputError, Place
from tariffs.store import audit
from tariffs.store.conflicts import Conflict
from tariffs.store.reasons import checked_reason
from tariffs.store.snapshots import Frozen
from tariffs.store.studies import locked_study
from tariffs.tables import options
from tariffs.tables.inputs import SETTINGS
from tariffs.text import Text

OWN_RUN = "own_run"

_NOT_SUCCEEDED = Text("Only a run that has succeeded can be approved.", "Solo se aprueba una corrida que terminó bien.")
_ALREADY_APPROVED = Text("The run is already approved.", "La corrida ya está aprobada.")
_OWN_RUN = Text(
    "You started this run, so someone else must approve it.",
    "Usted inició esta corrida, así que debe aprobarla otra persona.",
)


@transaction.atomic
def approve_run(run_id: int, *, by: str, reason: str, from_month: str | None = None) -> Approval:
    """From that month, or from the start of the period, it takes over from every earlier approval.

    Invoices already issued stay as they are until they are corrected.
    """
    locked_study(Run.objects.values_list("study_id", flat=True).get(pk=run_id))
    run = Run.objects.get(pk=run_id)
    if refusal := why_not_approvable(run, by=by):
        raise refusal
    reason, months = checked_reason(reason), months_of_run(run)
    if from_month and from_month not in months:
        message = Text(
            f"Give a month from {months[0]} to {months[-1]}, written as YYYY-MM.",
            f"Indique un mes de {months[0]} a {months[-1]}, escrito como AAAA-MM.",
        )
        raise InputError(Place(column="from_month", value=from_month).error("outside_period", message))
    month = from_month or months[0]
    approval = Approval.objects.create(run=run, study_id=run.study_id, from_month=month, reason=reason, approved_by=by)
    audit.record(
        by, "run.approved", str(run), study_id=run.study_id, reason=reason, from_month=month, sha256=run.snapshot_id
    )
    return approval


def why_not_approvable(run: Run, *, by: str) -> Conflict | None:
    if run.status != Status.SUCCEEDED:
        return Conflict("not_succeeded", _NOT_SUCCEEDED)
    if run.started_by == by:
        return Conflict(OWN_RUN, _OWN_RUN)
    if Approval.objects.filter(run=run).exists():
        return Conflict("already_approved", _ALREADY_APPROVED)
    earlier = next(iter(approvals_of(run.study_id)), None)
    months = months_of_run(earlier.run) if earlier else []
    if months_of_run(run)[: len(months)] != months:
        # Data and invoices are filed by tariff year, and those would come to mean other months, or none.
        message = Text(
            f"The study is approved from {months[0]} to {months[-1]}. A period that starts in another month or ends "
            "sooner needs a new study.",
            f"El estudio está aprobado de {months[0]} a {months[-1]}. Un período que empiece en otro mes o termine "
            "antes requiere otro estudio.",
        )
        return Conflict("other_period", message)
    return None


def months_of_run(run: Run) -> list[str]:
    """Those from which it can take effect."""
    return list(_months_of(run.snapshot_id))


@lru_cache(maxsize=256)
def _months_of(snapshot_id: str) -> tuple[str, ...]:
    """Every page of a draft run asks, and a large snapshot is slow to open."""
    study = Study.of([Frozen(snapshot_id).table(SETTINGS)])
    start = study.settings.day(options.PERIOD_START)
    return tuple(month_name(month) for year in study.years for month in months_of_year(start, year))


def approvals_of(study_id: int) -> list[Approval]:
    """Newest first."""
    return list(Approval.objects.filter(study_id=study_id).select_related("run"))


def in_force(approvals: Iterable[Approval], month: str) -> Approval | None:
    """Among a study's approvals, newest first."""
    return next((approval for approval in approvals if approval.from_month <= month), None)
