"""A study's months, their invoices, statements and reconciliations."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from billing.store import invoices, issuing, months, previews, reconciliations
from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.billing import serializers as forms
from frontend.api.paging import paged_list
from frontend.roles import Permission
from frontend.visibility import get_invoice, get_study

_REFUSALS = {400: schema.REFUSAL, 409: schema.REFUSAL}
_ISSUED = {201: forms.IssuedSerializer, 200: forms.IssuedSerializer, **_REFUSALS}


class _Reading(Endpoint):
    needs = {"GET": Permission.READ_BILLING}


class Months(_Reading):
    @extend_schema(
        operation_id="studies_months_list", parameters=schema.PAGING, responses=schema.page_of(forms.MonthSerializer)
    )
    def get(self, request: Request, study_id: int) -> Response:
        """Each month that has an approved run in force, and where it stands."""
        states: Any = months.month_states(get_study(study_id).pk)
        return paged_list(request, states, forms.MonthSerializer)


class Month(_Reading):
    @extend_schema(responses={200: forms.MonthSerializer, **_REFUSALS})
    def get(self, request: Request, study_id: int, month: str) -> Response:
        """Whether a month is open, issued, or in need of a correction."""
        return Response(forms.MonthSerializer(months.month_state(get_study(study_id).pk, month)).data)


class MonthPreview(_Reading):
    @extend_schema(responses={200: forms.MonthPreviewSerializer, **_REFUSALS})
    def get(self, request: Request, study_id: int, month: str) -> Response:
        """All the invoices beside the month before's and any already issued. 400 names each missing reading."""
        return Response(forms.MonthPreviewSerializer(previews.preview_month(get_study(study_id).pk, month)).data)


class IssueMonth(Endpoint):
    needs = {"POST": Permission.ISSUE_INVOICES}

    @extend_schema(parameters=[schema.IDEMPOTENCY_KEY], request=forms.IssuingSerializer, responses=_ISSUED)
    def post(self, request: Request, study_id: int, month: str) -> Response:
        """Issues the previewed invoices together. 200 if that preview was already issued, 409 if it is outdated."""
        study, given = get_study(study_id), validated(forms.IssuingSerializer, request.data)
        return _issued(issuing.issue_month(study.pk, month, by=self.user.username, **given))


class CorrectMonth(Endpoint):
    needs = {"POST": Permission.ISSUE_INVOICES}

    @extend_schema(parameters=[schema.IDEMPOTENCY_KEY], request=forms.CorrectingSerializer, responses=_ISSUED)
    def post(self, request: Request, study_id: int, month: str) -> Response:
        """Issues a credit note and a new invoice for each invoice that the preview shows as changed."""
        study, given = get_study(study_id), validated(forms.CorrectingSerializer, request.data)
        return _issued(issuing.correct_month(study.pk, month, by=self.user.username, **given))


class MonthRecalculation(_Reading):
    @extend_schema(responses=forms.RecalculationSerializer(many=True))
    def get(self, request: Request, study_id: int, month: str) -> Response:
        """Works out each revision of an issued month again from its own snapshot, and compares its invoices."""
        revisions = invoices.issued_revisions(get_study(study_id).pk, month)
        return Response(forms.RecalculationSerializer([months.recalculate(each) for each in revisions], many=True).data)


class StudyInvoices(_Reading):
    @extend_schema(
        operation_id="studies_invoices_list",
        parameters=[forms.InvoiceFilterSerializer, *schema.PAGING],
        responses=schema.page_of(forms.InvoiceSerializer),
    )
    def get(self, request: Request, study_id: int) -> Response:
        """Invoices and credit notes, in the order of issue."""
        wanted = validated(forms.InvoiceFilterSerializer, request.query_params)
        return paged_list(request, invoices.documents(get_study(study_id).pk).filter(**wanted), forms.InvoiceSerializer)


class Invoice(_Reading):
    @extend_schema(responses=forms.InvoiceWithLinesSerializer)
    def get(self, request: Request, invoice_id: int) -> Response:
        """An invoice or credit note, with the figures behind each line."""
        return Response(forms.InvoiceWithLinesSerializer(get_invoice(invoice_id)).data)


class Statement(_Reading):
    @extend_schema(parameters=[forms.StatementFilterSerializer], responses=forms.AgentStatementSerializer)
    def get(self, request: Request, study_id: int) -> Response:
        """An agent's invoices and credit notes, with a running balance."""
        wanted = validated(forms.StatementFilterSerializer, request.query_params)
        return Response(forms.AgentStatementSerializer(invoices.statement(get_study(study_id).pk, **wanted)).data)


class Reconciliation(_Reading):
    @extend_schema(responses={200: forms.YearReconciliationSerializer, **_REFUSALS})
    def get(self, request: Request, study_id: int, year: int) -> Response:
        """What a tariff year billed, net of credit notes, against what it was allowed."""
        found = reconciliations.reconcile(get_study(study_id).pk, year)
        return Response(forms.YearReconciliationSerializer(found).data)


def _issued(issued: issuing.Issued) -> Response:
    code = status.HTTP_201_CREATED if issued.is_new else status.HTTP_200_OK
    return Response(forms.IssuedSerializer(issued.billed).data, code)
