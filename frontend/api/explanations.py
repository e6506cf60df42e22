"""How a figure of a run came about."""

from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from frontend import explaining
from frontend.api.base import Endpoint
from frontend.api.derived import succeeded_run
from frontend.roles import Permission
from frontend.shown_steps import LARGEST_TERMS, TERMS_A_PAGE, StepShower
from frontend.wording import say
from tariffs.explaining.origins import Figure, Origin


def _exact(help_text: str = "Unrounded.") -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=None, coerce_to_string=True, help_text=help_text)


class InputCellSerializer(serializers.Serializer):
    table = serializers.CharField()
    row = serializers.IntegerField(help_text="As a spreadsheet counts: the first is 2.")
    column = serializers.CharField()


class OperandSerializer(serializers.Serializer):
    symbol = serializers.CharField()
    name = serializers.CharField(source="label")
    value = _exact()
    unit = serializers.CharField()
    origin = serializers.CharField(source="source", help_text="Where it comes from, in words.")
    step = serializers.IntegerField(allow_null=True, help_text="The earlier step whose result it is.")
    cell = InputCellSerializer(allow_null=True, help_text="The cell of the run's input that holds it.")
    url = serializers.CharField(help_text="Of its own explanation, or #step-N, or blank.")


class TermSerializer(serializers.Serializer):
    name = serializers.CharField()
    numbers = serializers.CharField()
    value = _exact()
    operands = OperandSerializer(many=True)


class SumSerializer(serializers.Serializer):
    over = serializers.CharField()
    count = serializers.IntegerField()
    terms = TermSerializer(many=True, help_text="The largest first.")
    rest = TermSerializer(allow_null=True, help_text="All the terms that are not listed, together.")


class StepSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    title = serializers.CharField()
    article = serializers.CharField()
    note = serializers.CharField()
    symbol = serializers.CharField()
    formula = serializers.CharField(help_text="In symbols.")
    numbers = serializers.CharField(help_text="The same formula with the run's numbers, rounded for reading.")
    value = _exact()
    unit = serializers.CharField()
    operands = OperandSerializer(many=True)
    sums = SumSerializer(many=True)


class ExplanationSerializer(serializers.Serializer):
    title = serializers.CharField()
    subject = serializers.CharField()
    value = _exact(help_text="The run's figure.")
    unit = serializers.CharField()
    account = serializers.CharField()
    agrees = serializers.BooleanField(help_text="Whether the last step gives the run's figure.")
    steps = StepSerializer(many=True)


_PARAMETERS = [
    OpenApiParameter("key", dict, style="form", explode=True, description="Each column of the table's key."),
    OpenApiParameter(
        "step", int, description=f"Page this step's sum, rather than list its {LARGEST_TERMS} largest terms."
    ),
    OpenApiParameter("page", int, description=f"Of that sum, {TERMS_A_PAGE} terms to the page."),
]


class RunExplanation(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(parameters=_PARAMETERS, responses=ExplanationSerializer)
    def get(self, request: Request, run_id: int, table: str, column: str) -> Response:
        """The steps that give one figure, as in `explain/zone_charges/charge/?year=1&zone=2&side=generation`."""
        run, query = succeeded_run(self.user, run_id), request.query_params
        figure = explaining.asked_figure(table, column, query)
        explained = explaining.explained_or_404(run, figure)

        def address(origin: Origin) -> str:
            return explaining.figure_url(run.pk, origin, "api:run-explanation") if isinstance(origin, Figure) else ""

        answer = {
            "title": explaining.title_of(figure),
            "subject": " · ".join(explaining.subject_of(figure)),
            "value": explained.value,
            "unit": say(explained.row.table.spec[column].unit),
            "account": say(explained.explanation.account),
            "agrees": explained.agrees,
            "steps": StepShower(explained.explanation, address, query.get("step", ""), query.get("page", "")).steps(),
        }
        return Response(ExplanationSerializer(answer).data)


urlpatterns = [
    path("runs/<int:run_id>/explain/<slug:table>/<slug:column>/", RunExplanation.as_view(), name="run-explanation")
]
