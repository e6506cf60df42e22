"""Hourly studies: reducing one to typical scenarios, and a line's duration curve."""

from django.http import Http404, HttpResponseBase
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.derived import succeeded_run, table_response, table_responses
from frontend.api.effects import EffectSerializer
from frontend.api.paging import wants_csv
from frontend.downloads import csv_download, file_name
from frontend.roles import Permission
from frontend.visibility import get_result_spec, get_study
from tariffs.duration import LINE_DURATION
from tariffs.methods.flows import LINE_LOADING
from tariffs.reduction.tables import CHARGE_MOVES, charge_moves
from tariffs.reduction.typical import MOST_TYPICAL
from tariffs.store.conflicts import Conflict
from tariffs.store.line_flows import load_duration
from tariffs.store.reductions import reduce_study, reduction_of
from tariffs.submissions.outcomes import EffectState
from tariffs.text import Text

_NOT_READY = Text("The charges have not been compared yet.", "Los cargos aún no se han comparado.")


class ReductionOrderSerializer(serializers.Serializer):
    scenarios = serializers.IntegerField(help_text=f"How many typical scenarios a year: 1 to {MOST_TYPICAL}.")
    seed = serializers.IntegerField(default=0, help_text="Another seed gives another grouping.")


class ReductionSerializer(ReductionOrderSerializer):
    id = serializers.IntegerField(source="study.pk", help_text="The new study.")
    original = serializers.IntegerField(source="source.pk", help_text="The study that it was made from.")
    is_outdated = serializers.BooleanField(help_text="Whether either study has been edited since.")
    effect = EffectSerializer(help_text="`before` is the original's charge, and `after` the new study's.")


class DurationQuestion(serializers.Serializer):
    line = serializers.CharField()
    year = serializers.IntegerField(default=1, help_text="The tariff year.")


class Reduce(Endpoint):
    needs = {"POST": Permission.EDIT_STUDIES}

    @extend_schema(
        parameters=[schema.IDEMPOTENCY_KEY],
        request=ReductionOrderSerializer,
        responses={201: ReductionSerializer, 400: schema.REFUSAL},
    )
    def post(self, request: Request, study_id: int) -> Response:
        """Makes a new study with typical scenarios. Ask for its `reduction/` until the effect is no longer pending."""
        study, order = get_study(study_id), validated(ReductionOrderSerializer, request.data)
        reduction = reduce_study(study.pk, order["scenarios"], order["seed"], by=self.user.username)
        return Response(ReductionSerializer(reduction).data, status.HTTP_201_CREATED)


class Reduction(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS}

    @extend_schema(parameters=schema.TABLE_FORMAT[:1], responses={200: ReductionSerializer, **schema.CSV})
    def get(self, request: Request, study_id: int) -> HttpResponseBase:
        """For a study that a reduction made: how far each charge moved. CSV answers 409 until that is known."""
        reduction = reduction_of(get_study(study_id))
        if reduction is None:
            raise Http404
        if not wants_csv(request):
            return Response(ReductionSerializer(reduction).data)
        if (effect := reduction.effect()).state != EffectState.READY:
            raise Conflict("not_ready", _NOT_READY)
        name = file_name(f"{CHARGE_MOVES.name}-{study_id}", "csv", illustrative=reduction.study.illustrative)
        return csv_download(request, CHARGE_MOVES, [charge_moves(effect.charges)], name)


class LineDuration(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(parameters=[DurationQuestion, *schema.TABLE_FORMAT], responses=table_responses(LINE_DURATION))
    def get(self, request: Request, run_id: int) -> HttpResponseBase:
        """A line's flow in each scenario of a year, the largest first, with the hours that it has lasted so far."""
        run = succeeded_run(self.user, run_id)
        get_result_spec(run, LINE_LOADING.name)
        asked = validated(DurationQuestion, request.query_params)
        return table_response(request, run, load_duration(run.snapshot_id, asked["year"], asked["line"]))


urlpatterns = [
    path("studies/<int:study_id>/reduce/", Reduce.as_view(), name="study-reduce"),
    path("studies/<int:study_id>/reduction/", Reduction.as_view(), name="study-reduction"),
    path("runs/<int:run_id>/line-duration/", LineDuration.as_view(), name="run-line-duration"),
]
