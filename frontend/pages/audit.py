"""The audit log."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from frontend.pages.base import Request, page, page_of
from frontend.roles import Permission
from tariffs.models import AuditEntry


@page(get=Permission.READ_AUDIT_LOG)
def audit_log(request: Request) -> HttpResponse:
    return render(request, "audit.html", {"page": page_of(request, AuditEntry.objects.all())})


urlpatterns = [path("audit/", audit_log, name="audit")]
