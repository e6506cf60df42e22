"""Where a run's or a month's reports are downloaded, and the key that signs their bundles."""

from collections.abc import Mapping

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse

from frontend.bundles import signing
from frontend.bundles.files import BUNDLE, FILES
from frontend.bundles.keys import signing_key
from frontend.bundles.sources import Source, month_source
from frontend.pages.base import Request, chosen, page
from frontend.pages.billing.frame import calendar_of
from frontend.pages.runs.frame import finished_run, render_run
from frontend.roles import Permission
from frontend.tasks import request_reports
from frontend.wording import current_language
from tariffs.text import LANGUAGES

_FILES = "reports/files.html"


@page(get=Permission.READ_RUNS)
def run_reports(request: Request, run_id: int) -> HttpResponse:
    run = finished_run(request, run_id)
    context = _offer(request, Source(run), "api:run-report", run_id)
    if request.htmx:
        return render(request, _FILES, context)
    return render_run(request, run, "reports/run.html", "reports", context)


@page(get=Permission.READ_BILLING)
def month_reports(request: Request, study_id: int, month: str) -> HttpResponse:
    heading, source = calendar_of(study_id).around(month), month_source(study_id, month)
    if source is None:
        raise Http404
    context = _offer(request, source, "api:month-report", study_id, month)
    return render(request, _FILES if request.htmx else "reports/month.html", {**heading, **context})


def _offer(request: Request, source: Source, route: str, *arguments: object) -> Mapping[str, object]:
    """`?in=` is the files' language, which need not be the page's. Opening a large study's page sets a worker going."""
    language = chosen(request, "in", LANGUAGES, current_language())
    pdf, workbook, bundle = (f"{reverse(route, args=[*arguments, name])}?lang={language}" for name in FILES)
    return {
        "source": source,
        "files_language": language,
        "bundle_name": source.file_name(BUNDLE, language),
        "urls": {"pdf": pdf, "workbook": workbook, "bundle": bundle},
        "job": request_reports(source, language) if source.is_large else None,
    }


@page(get=Permission.READ_RUNS)
def public_key(request: Request) -> HttpResponse:
    key = signing_key().public_key()
    return render(request, "reports/key.html", {"pem": signing.pem(key), "fingerprint": signing.fingerprint(key)})


urlpatterns = [
    path("runs/<int:run_id>/reports/", run_reports, name="run-reports"),
    path("billing/<int:study_id>/months/<slug:month>/reports/", month_reports, name="billing-reports"),
    path("signing-key/", public_key, name="signing-key"),
]
