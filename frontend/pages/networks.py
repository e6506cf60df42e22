"""A study's network: what it still needs, and its update from a network file."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _

from frontend.pages.base import Request, page
from frontend.pages.uploading import form_page, noticed, only_checks, posted_revision, posted_upload
from frontend.roles import Permission
from frontend.visibility import get_study
from tariffs.problems import InputError
from tariffs.store import browsing, history, studies
from tariffs.store.network_updates import preview_network, update_network
from tariffs.tables.inputs import BUSES, LINES


@page(get=Permission.READ_DRAFTS, post=Permission.EDIT_STUDIES)
def network(request: Request, study_id: int) -> HttpResponse:
    stored = get_study(study_id)
    context: dict[str, Any] = {}
    if request.method == "POST":
        try:
            upload = posted_upload(request)
            if not only_checks(request):
                imported, by = upload.network(), request.user.username
                with transaction.atomic():
                    if (revision := posted_revision(request)) is not None:
                        history.refuse_if_tables_changed(
                            studies.locked_study(study_id), revision, [BUSES.name, LINES.name]
                        )
                    outcome = update_network(study_id, imported, by=by, file_name=upload.name)
                message = _("The network was updated. Findings: %(count)d.") % {"count": len(outcome.findings)}
                messages.success(request, message)
                return redirect("study-network", study_id)
            context["checked"] = preview_network(stored, upload.network())
        except InputError as error:
            context["problems"] = error.problems
    counts = studies.row_counts(stored)
    context |= {
        "study": stored,
        "buses": counts.get(BUSES.name, 0),
        "lines": counts.get(LINES.name, 0),
        "zones": browsing.zone_count(stored),
        "still_needed": browsing.network_needs(stored),
        "noticed": noticed(stored),
    }
    return form_page(request, "studies/network.html", context)


urlpatterns = [path("studies/<int:study_id>/network/", network, name="study-network")]
