"""The home page: what awaits this user. Each list is short, and leads to the page that has the rest."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from billing.store.months import MonthState, month_states_of, next_to_do
from frontend.models import User
from frontend.pages.base import Request, page, page_of
from frontend.pages.studies import listed_studies
from frontend.roles import Permission
from frontend.visibility import visible_runs, visible_submissions
from tariffs.models import Run, Status, StoredStudy, Submission
from tariffs.models.runs import UNFINISHED
from tariffs.models.submissions import SubmissionStatus

_ROWS = 6
_APPROVED_A_PAGE = 20


@page(get=Permission.LIST_STUDIES)
def home(request: Request) -> HttpResponse:
    user = request.user
    submissions = visible_submissions(user)
    approved = visible_runs(user).filter(approval__isnull=False).order_by("-approval__pk")
    context: dict[str, object] = {"approved": page_of(request, approved, _APPROVED_A_PAGE)}
    if user.may(Permission.DECIDE_SUBMISSIONS):
        context |= _awaiting("to_decide", submissions.filter(status=SubmissionStatus.PENDING).order_by("pk"))
    elif user.may(Permission.SUBMIT_DATA):
        context["sent"] = submissions[:_ROWS]
    if user.may(Permission.APPROVE_RUNS):
        context |= _awaiting("to_approve", _to_approve(user))
    if user.may(Permission.EDIT_STUDIES):
        context |= _awaiting("own_runs", _running_or_failed(user))
    if user.may(Permission.ISSUE_INVOICES):
        context["to_bill"] = list(_to_bill())
    if user.may(Permission.READ_DRAFTS):
        context["studies"] = listed_studies(user).order_by("-updated_at", "-pk")[:_ROWS]
    return render(request, "home/home.html", context)


def _awaiting(name: str, things: QuerySet[Run] | QuerySet[Submission]) -> dict[str, object]:
    return {name: things[:_ROWS], f"{name}_count": things.count()}


def _later_runs() -> QuerySet[Run]:
    return Run.objects.filter(study=OuterRef("study"), pk__gt=OuterRef("pk"))


def _to_approve(user: User) -> QuerySet[Run]:
    """Each study's latest result, unless it is approved or this user's own."""
    latest = visible_runs(user).filter(~Exists(_later_runs().filter(status=Status.SUCCEEDED)), status=Status.SUCCEEDED)
    return latest.filter(approval__isnull=True).exclude(started_by=user.username)


def _running_or_failed(user: User) -> QuerySet[Run]:
    """A failure stops mattering once its study is run again."""
    unmended = Q(~Exists(_later_runs()), status=Status.FAILED)
    return visible_runs(user).filter(Q(status__in=UNFINISHED) | unmended, started_by=user.username)


def _to_bill() -> Iterator[tuple[StoredStudy, MonthState]]:
    studies = list(StoredStudy.objects.filter(approvals__isnull=False).distinct())
    states = month_states_of([study.pk for study in studies])
    for study in studies:
        if state := next_to_do(states[study.pk]):
            yield study, state


urlpatterns = [path("", home, name="home")]
