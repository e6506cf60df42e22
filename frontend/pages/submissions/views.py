"""The list of submissions, the form that makes one, and the page on which ASEP decides."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from frontend.pages import charge_moves, table_changes
from frontend.pages.base import Request, chosen, page, page_of
from frontend.pages.uploading import form_page
from frontend.roles import Permission
from frontend.visibility import get_study, get_submission, visible_submissions
from frontend.wording import say
from tariffs.engine.months import MONTHS_A_YEAR, add_months
from tariffs.models import StoredStudy, Submission, SubmissionStatus
from tariffs.problems import InputError, Place
from tariffs.store import submissions
from tariffs.store.conflicts import Conflict
from tariffs.submissions.outcomes import Review
from tariffs.text import Text, same


class _UploadForm(forms.Form):
    study = forms.ModelChoiceField(StoredStudy.objects.all())
    year = forms.IntegerField(required=False)
    file = forms.FileField(allow_empty_file=True)


class _DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices=[(name, name) for name in ("accept", "reject", "refresh")])
    reason = forms.CharField(required=False)
    revision = forms.IntegerField(required=False)


@page(get=Permission.READ_SUBMISSIONS)
def submission_list(request: Request) -> HttpResponse:
    listed, study = visible_submissions(request.user), None
    if (named := request.GET.get("study", "")).isdecimal():
        study = get_study(int(named[:20]))
        listed = listed.filter(study=study)
    counts = dict(listed.order_by().values_list("status").annotate(Count("pk")))
    labels = {
        SubmissionStatus.PENDING: _("Awaiting ASEP"),
        SubmissionStatus.ACCEPTED: say(Text("Accepted", "Aceptados")),
        SubmissionStatus.REJECTED: say(Text("Rejected", "Rechazados")),
    }
    tabs = [(None, _("All submissions"), sum(counts.values()))]
    status = chosen(request, "status", [None, *labels])
    context = {
        "study": study,
        "status": status,
        "tabs": [*tabs, *((state.value, label, counts.get(state, 0)) for state, label in labels.items())],
        "page": page_of(request, listed.filter(status=status) if status else listed),
    }
    return render(request, "submissions/list.html", context)


@page(get=Permission.SUBMIT_DATA, post=Permission.SUBMIT_DATA)
def new_submission(request: Request) -> HttpResponse:
    if request.method != "POST":
        return _upload_page(request)
    try:
        given = _cleaned(_UploadForm(request.POST, request.FILES))
        sent = given["study"].pk, given["year"], given["file"].read(), given["file"].name
        if "check" in request.POST:
            checked = submissions.check_submission(*sent)
            return _upload_page(request, checked=checked, counts=table_changes.counts_grid(checked.counts))
        submission = submissions.submit(*sent, by=request.user.username)
    except InputError as error:
        return _upload_page(request, problems=error.problems)
    messages.success(request, _("The submission was received."))
    return redirect("submission", submission.pk)


@page(get=Permission.READ_SUBMISSIONS, post=Permission.DECIDE_SUBMISSIONS)
def submission_detail(request: Request, submission_id: int) -> HttpResponse:
    submission = get_submission(request.user, submission_id)
    if request.method != "POST":
        return _detail_page(request, submission)
    try:
        messages.success(request, _decide(request, submission))
    except InputError as error:
        return _detail_page(request, get_submission(request.user, submission_id), error)
    return redirect("submission", submission_id)


@page(get=Permission.READ_DRAFTS)
def submission_effect(request: Request, submission_id: int) -> HttpResponse:
    """The top of the review, which asks for itself again until the effect is known. A half-written reason stays."""
    submission = get_submission(request.user, submission_id)
    return render(request, "submissions/effect.html", _answer(submission, submissions.review(submission)))


def _cleaned(form: forms.Form) -> dict[str, Any]:
    if not form.is_valid():
        faults = [(name, str(message)) for name, errors in form.errors.items() for message in errors]
        raise InputError(*(Place(column=name).error("invalid", same(message)) for name, message in faults))
    return form.cleaned_data


def _upload_page(request: Request, **outcome: object) -> HttpResponse:
    studies = list(StoredStudy.objects.all())
    context = {
        "studies": studies,
        "years": range(1, max((study.years or 1 for study in studies), default=1) + 1),
        "given": request.POST or request.GET,
        **outcome,
    }
    return form_page(request, "submissions/new.html", context)


def _decide(request: Request, submission: Submission) -> str:
    """Returns what to tell the user."""
    given, by = _cleaned(_DecisionForm(request.POST)), request.user.username
    if given["decision"] == "refresh":
        submissions.refresh_submission(submission.pk, by=by)
        return _("The submission is now compared with the study as it stands.")
    if given["decision"] == "reject":
        submissions.reject_submission(submission.pk, by=by, reason=given["reason"])
        return _("The submission was rejected. The study has not changed.")
    submissions.accept_submission(submission.pk, by=by, reason=given["reason"], revision=given["revision"])
    return _("The submission was accepted. Calculate the study to get a run with its data.")


def _detail_page(request: Request, submission: Submission, refusal: InputError | None = None) -> HttpResponse:
    context: dict[str, object] = {"submission": submission, "months": _months(submission)}
    if not request.user.may(Permission.READ_DRAFTS):
        return render(
            request, "submissions/receipt.html", context | {"counts": table_changes.counts_grid(submission.counts)}
        )
    review = submissions.review(submission)
    changes = page_of(request, review.changes)
    context |= _answer(submission, review) | {
        "counts": table_changes.counts_grid(review.counts),
        "page": changes,
        "changes": table_changes.changes_grid(changes),
        "is_stale": submission.is_pending and review.effect.revision != review.revision,
        "refusals": refusal.errors if refusal else (),
        "reason": request.POST.get("reason", ""),
    }
    status = 200 if refusal is None else 409 if isinstance(refusal, Conflict) else 400
    return render(request, "submissions/review.html", context, status=status)


def _answer(submission: Submission, review: Review) -> dict[str, object]:
    years = charge_moves.moved_years(review.effect.charges)
    return {
        "submission": submission,
        "review": review,
        "changed_tables": [name for name, counts in review.counts.items() if counts.differs],
        "moves": charge_moves.moves(review.effect.charges),
        "years": years,
        "other_years": [year for year in years if year != submission.year],
    }


def _months(submission: Submission) -> tuple[date, date] | None:
    """The first and last of its tariff year."""
    if submission.year is None or submission.study.period_start is None:
        return None
    first = add_months(submission.study.period_start, (submission.year - 1) * MONTHS_A_YEAR)
    return first, add_months(first, MONTHS_A_YEAR - 1)
