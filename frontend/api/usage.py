"""What is worked out from a run on request: what each agent pays, and the shares of the lines."""

from typing import ClassVar

from django.http import Http404, HttpResponseBase
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request

from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.derived import succeeded_run, table_response, table_responses
from frontend.roles import Permission
from tariffs import usage
from tariffs.methods import cuspt_2011
from tariffs.methods.cuspt_2011.shares import REINFORCEMENT_SHARES
from tariffs.methods.cuspt_2021.tables import LINE_SHARES
from tariffs.payments import AGENT_PAYMENTS
from tariffs.store.derived import AGENT, load_payments, load_reinforcement_shares, load_shares

_ABOUT = (usage.LINE, usage.POINT, AGENT)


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


class AgentQuestion(_When):
    agent = serializers.CharField()


class AnyQuestion(_When):
    line = serializers.CharField(required=False)
    point = serializers.CharField(required=False)
    agent = serializers.CharField(required=False)

    def validate(self, attrs: dict[str, object]) -> dict[str, object]:
        if sum(about in attrs for about in _ABOUT) != 1:
            raise serializers.ValidationError({"line": _("Give exactly one of line, point and agent.")})
        return attrs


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


@extend_schema_view(get=extend_schema(parameters=[AgentQuestion]))
class AgentLines(_Shares):
    """Which lines do this agent's points pay for? For a run of cuspt-2021, whose tracing is a reconstruction."""

    about, question = AGENT, AgentQuestion


class ReinforcementShares(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(parameters=[AnyQuestion, *schema.TABLE_FORMAT], responses=table_responses(REINFORCEMENT_SHARES))
    def get(self, request: Request, run_id: int) -> HttpResponseBase:
        """Who pays for this reinforcement, or which does this point or agent pay for? For a run of cuspt-2011."""
        run = succeeded_run(self.user, run_id)
        if cuspt_2011.METHOD.name not in run.calculations.split():
            raise Http404
        asked = validated(AnyQuestion, request.query_params)
        about = next(about for about in _ABOUT if about in asked)
        question = usage.Question(about, asked[about], asked["year"], asked.get("scenario"))
        return table_response(request, run, load_reinforcement_shares(run, question))


urlpatterns = [
    path("runs/<int:run_id>/payments/", Payments.as_view(), name="run-payments"),
    path("runs/<int:run_id>/line-users/", LineUsers.as_view(), name="run-line-users"),
    path("runs/<int:run_id>/point-lines/", PointLines.as_view(), name="run-point-lines"),
    path("runs/<int:run_id>/agent-lines/", AgentLines.as_view(), name="run-agent-lines"),
    path("runs/<int:run_id>/reinforcement-shares/", ReinforcementShares.as_view(), name="run-reinforcement-shares"),
]
