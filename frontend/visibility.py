"""Which things a user may see. Pages and the API both look them up here, so what is hidden is simply not found."""

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from billing.models import Invoice
from frontend.models import User
from frontend.roles import Permission, Role
from tariffs.engine import registry
from tariffs.models import Run, StoredStudy, Submission
from tariffs.store.results import result_counts
from tariffs.tables.spec import TableSpec


def visible_runs(user: User) -> QuerySet[Run]:
    """A run is a draft until it is approved. It stays visible after a later one takes over."""
    runs = Run.objects.select_related("study", "approval")
    return runs if user.may(Permission.READ_DRAFTS) else runs.filter(approval__isnull=False)


def get_run(user: User, run_id: int) -> Run:
    return get_object_or_404(visible_runs(user), pk=run_id)


def visible_submissions(user: User) -> QuerySet[Submission]:
    """The transmitter's users share theirs. A file that ASEP put in may hold ASEP's own figures, so it is a draft."""
    submissions = Submission.objects.select_related("study")
    if user.may(Permission.READ_DRAFTS):
        return submissions
    return submissions.filter(submitted_by__in=User.objects.filter(role=Role.TRANSMITTER).values("username"))


def get_submission(user: User, submission_id: int) -> Submission:
    return get_object_or_404(visible_submissions(user), pk=submission_id)


def get_study(study_id: int) -> StoredStudy:
    return get_object_or_404(StoredStudy, pk=study_id)


def get_invoice(invoice_id: int) -> Invoice:
    return get_object_or_404(Invoice.objects.select_related("billed__approval", "cancels", "replaces"), pk=invoice_id)


def get_input_spec(name: str) -> TableSpec:
    if name not in registry.input_tables():
        raise Http404
    return registry.input_tables()[name]


def get_result_spec(run: Run, name: str) -> tuple[TableSpec, int]:
    """With the table's number of rows."""
    counts = result_counts(run)
    if name not in counts:
        raise Http404
    return registry.result_tables()[name], counts[name]
