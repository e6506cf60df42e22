"""How an invoice line came about."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from billing.store.explanations import ExplainedLine
from billing.store.previews import preview_month
from frontend import explained_lines
from frontend.api import schema
from frontend.api.base import Endpoint
from frontend.api.explanations import ExplanationSerializer
from frontend.explaining import figure_url
from frontend.roles import Permission
from frontend.shown_steps import StepShower
from frontend.visibility import get_invoice, get_study
from frontend.wording import say
from tariffs.explaining.origins import Figure, Origin

_PAGING = [
    OpenApiParameter("step", int, description="Page this step's sum, rather than list its largest terms."),
    OpenApiParameter("page", int, description="Of that sum."),
]
_PARTIES = [OpenApiParameter(name, str, required=True) for name in explained_lines.PARTIES]
_TRACED = [
    OpenApiParameter(
        "point", str, description="Under Paso 10: explain the cost traced to this point, by network line."
    ),
    OpenApiParameter("line", str, description="With `point`: explain its cost for this network line, by scenario."),
]


class IssuedLine(Endpoint):
    needs = {"GET": Permission.READ_BILLING}

    @extend_schema(parameters=[*_TRACED, *_PAGING], responses=ExplanationSerializer)
    def get(self, request: Request, invoice_id: int, position: int) -> Response:
        """The steps that give a line of an invoice or credit note. Lines count from 1."""
        return _answer(request, explained_lines.issued_line(get_invoice(invoice_id), request.query_params, position))


class PreviewedLine(Endpoint):
    needs = {"GET": Permission.READ_BILLING}

    @extend_schema(
        parameters=[*_PARTIES, *_TRACED, *_PAGING],
        responses={200: ExplanationSerializer, 400: schema.REFUSAL, 409: schema.REFUSAL},
    )
    def get(self, request: Request, study_id: int, month: str, position: int) -> Response:
        """The steps that give a line of an invoice in the month's preview. Lines count from 1."""
        preview = preview_month(get_study(study_id).pk, month)
        return _answer(request, explained_lines.previewed_line(preview, request.query_params, position))


def _answer(request: Request, explained: ExplainedLine) -> Response:
    explanation, query = explained.explanation, request.query_params

    def address(origin: Origin) -> str:
        if not isinstance(origin, Figure):
            return ""
        traced = explained_lines.traced_url(request.path, query, origin)
        return traced or figure_url(explained.run.pk, origin, "api:run-explanation")

    answer = {
        "title": explained_lines.title_of(explained),
        "subject": explained_lines.subject_of(explained),
        "value": explained.value,
        "unit": say(explanation.last.column.unit),
        "account": say(explanation.account),
        "agrees": explained.agrees,
        "steps": StepShower(explanation, address, query.get("step", ""), query.get("page", "")).steps(),
    }
    return Response(ExplanationSerializer(answer).data)
