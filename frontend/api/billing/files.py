"""Invoices, months, statements and reconciliations as files."""

from collections.abc import Collection
from functools import partial
from typing import Any

from django.http import Http404, HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from billing.engine.calendar import first_day
from billing.store.invoices import statement
from billing.store.reconciliations import reconcile
from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.billing.serializers import StatementFilterSerializer
from frontend.downloads import CONTENT_TYPES, written_download
from frontend.reports.invoices import invoice_name, write_invoice
from frontend.reports.months import MONTH_WRITERS, issued_month
from frontend.reports.reconciliations import reconciliation_name, write_reconciliation
from frontend.reports.statements import STATEMENT_WRITERS, AgentStatement
from frontend.roles import Permission
from frontend.visibility import get_invoice, get_study


def _files(extensions: Collection[str], *refusals: int) -> dict[Any, Any]:
    files = {(200, CONTENT_TYPES[extension]): OpenApiTypes.BINARY for extension in extensions}
    return {**files, **dict.fromkeys(refusals, schema.REFUSAL)}


def _extension(extensions: Collection[str]) -> OpenApiParameter:
    return OpenApiParameter("extension", str, "path", enum=list(extensions))


class _BillingFile(Endpoint):
    needs = {"GET": Permission.READ_BILLING}


class InvoicePdf(_BillingFile):
    @extend_schema(operation_id="invoices_pdf", responses=_files(["pdf"]))
    def get(self, request: Request, invoice_id: int) -> HttpResponseBase:
        """An invoice or a credit note, in Spanish, as it was issued."""
        invoice = get_invoice(invoice_id)
        return written_download(partial(write_invoice, invoice), invoice_name(invoice))


class MonthFile(_BillingFile):
    @extend_schema(
        operation_id="months_file", parameters=[_extension(MONTH_WRITERS)], responses=_files(MONTH_WRITERS, 400, 404)
    )
    def get(self, request: Request, study_id: int, month: str, extension: str) -> HttpResponseBase:
        """An issued month as a workbook, or as a zip of its PDFs and invoice_lines.csv."""
        first_day(month)
        issued = issued_month(get_study(study_id).pk, month)
        if issued is None or extension not in MONTH_WRITERS:
            raise Http404
        return written_download(partial(MONTH_WRITERS[extension], issued), issued.name(extension))


class AgentStatementFile(_BillingFile):
    @extend_schema(
        operation_id="statement_file",
        parameters=[_extension(STATEMENT_WRITERS), StatementFilterSerializer],
        responses=_files(STATEMENT_WRITERS, 400, 404),
    )
    def get(self, request: Request, study_id: int, extension: str) -> HttpResponseBase:
        """An agent's invoices and credit notes as a PDF or a workbook. Not found if it has none."""
        wanted = validated(StatementFilterSerializer, request.query_params)
        report = AgentStatement(statement(get_study(study_id).pk, **wanted), wanted.get("year"))
        if not report.statement.entries or extension not in STATEMENT_WRITERS:
            raise Http404
        return written_download(partial(STATEMENT_WRITERS[extension], report), report.name(extension))


class ReconciliationFile(_BillingFile):
    @extend_schema(operation_id="reconciliation_file", responses=_files(["xlsx"], 400, 409))
    def get(self, request: Request, study_id: int, year: int) -> HttpResponseBase:
        """A tariff year's reconciliation as a workbook."""
        reconciled = reconcile(get_study(study_id).pk, year)
        return written_download(partial(write_reconciliation, reconciled), reconciliation_name(reconciled))


_STUDY = "studies/<int:study_id>/"

urlpatterns = [
    path("invoices/<int:invoice_id>.pdf", InvoicePdf.as_view(), name="invoice-pdf"),
    path(f"{_STUDY}months/<slug:month>.<slug:extension>", MonthFile.as_view(), name="month-file"),
    path(f"{_STUDY}statement.<slug:extension>", AgentStatementFile.as_view(), name="agent-statement-file"),
    path(f"{_STUDY}reconciliation/<int:year>.xlsx", ReconciliationFile.as_view(), name="reconciliation-file"),
]
