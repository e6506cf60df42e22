"""What is worked out from a run on request: what each agent pays, and the shares of the lines."""

from typing import ClassVar

from django.http import HttpResponseBase
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request

from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.derived import succeeded_run, table_response, table_responses
from frontend.roles import Permission
from tariffs import usage
from tariffs.methods.cuspt_2021.tables import LINE_SHARES
from tariffs.payments import AGENT_PAYMENTS
from tariffs.store.derived import load_payments, load_shares


class PaymentsFilter(serializers.Serializer):
    year = serializers.IntegerField(required=False, min_value=1, help_text="Only this tariff year.")
    agent = serializers.CharField(required=False, help_text="Only this agent.")


class _When(serializers.Serializer):
    year = serializers.IntegerField(default=1, help_text="The tariff year.")
    scenario = serializers.CharField(required=False, help_text="One scenario. Without it, the whole year.")


class LineQuestion(_When):
    line = serializers.CharField()


class PointQuestion(_When):
    point = serializers.CharField(help_text="A plant or a delivery point.")


class Payments(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(parameters=[PaymentsFilter, *schema.TABLE_FORMAT], responses=table_responses(AGENT_PAYMENTS))
    def get(self, request: Request, run_id: int) -> HttpResponseBase:
        """What each agent pays in each year for each concept, to the cent."""
        run = succeeded_run(self.user, run_id)
        return table_response(request, run, load_payments(run).where(**validated(PaymentsFilter, request.query_params)))


class _Shares(Endpoint):
    needs = {"GET": Permission.READ_RUNS}
    about: ClassVar[str]
    question: ClassVar[type[serializers.Serializer]]

    @extend_schema(parameters=schema.TABLE_FORMAT, responses=table_responses(LINE_SHARES))
    def get(self, request: Request, run_id: int) -> HttpResponseBase:
        run, asked = succeeded_run(self.user, run_id), validated(self.question, request.query_params)
        question = usage.Question(self.about, asked[self.about], asked["year"], asked.get("scenario"))
        return table_response(request, run, load_shares(run.snapshot_id, question))


@extend_schema_view(get=extend_schema(parameters=[LineQuestion]))
class LineUsers(_Shares):
    """Who uses this line? For a run of cuspt-2021, whose tracing is a reconstruction."""

    about, question = usage.LINE, LineQuestion


@extend_schema_view(get=extend_schema(parameters=[PointQuestion]))
class PointLines(_Shares):
    """Which lines does this point pay for? For a run of cuspt-2021, whose tracing is a reconstruction."""

    about, question = usage.POINT, PointQuestion


urlpatterns = [
    path("runs/<int:run_id>/payments/", Payments.as_view(), name="run-payments"),
    path("runs/<int:run_id>/line-users/", LineUsers.as_view(), name="run-line-users"),
    path("runs/<int:run_id>/point-lines/", PointLines.as_view(), name="run-point-lines"),
]
