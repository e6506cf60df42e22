"""The audit log."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from frontend.api.audit import AuditFilterSerializer
from frontend.audit.wording import action_choices, told
from frontend.pages.base import Request, page, page_of
from frontend.roles import Permission
from tariffs.models import AuditEntry, StoredStudy
from tariffs.store import audit_search


@page(get=Permission.READ_AUDIT_LOG)
def audit_log(request: Request) -> HttpResponse:
    filters, language = AuditFilterSerializer(data=request.GET), request.LANGUAGE_CODE
    found = audit_search.matching(**filters.validated_data) if filters.is_valid() else AuditEntry.objects.none()
    entries = page_of(request, found)
    studies: dict[int | None, str] = dict(StoredStudy.objects.values_list("pk", "name"))
    context = {
        "page": entries,
        "rows": [told(entry, studies, language) for entry in entries],
        "head": audit_search.head(),
        "is_filtered": bool(filters.validated_data or filters.errors),
        "errors": [(request.GET.get(name), messages[0]) for name, messages in filters.errors.items()],
        "users": AuditEntry.objects.order_by("by").values_list("by", flat=True).distinct(),
        "actions": list(action_choices(language)),
        "studies": list(studies.items()),
    }
    return render(request, "audit.html", context, status=400 if filters.errors else 200)


urlpatterns = [path("audit/", audit_log, name="audit")]
