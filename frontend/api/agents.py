"""A run's agents, and one agent's figures."""

from django.http import HttpResponseBase
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.agent_figures import AgentFigures, agents_of
from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.derived import succeeded_run, table_response, table_responses
from frontend.maps.rules import RULES_2011, RULES_2021
from frontend.roles import Permission
from frontend.wording import current_language
from tariffs.payments import AGENT_PAYMENTS
from tariffs.tables.encoding import json_rows
from tariffs.tables.inputs import AGENTS, POINTS

_TABLES = (AGENTS, AGENT_PAYMENTS, POINTS, *(s for r in (RULES_2011, RULES_2021) for s in (r.payers, r.charges)))
_FIGURES = {
    "type": "object",
    "properties": {spec.name: {"type": "array", "items": schema.row_of(spec)} for spec in _TABLES},
}


class AgentName(serializers.Serializer):
    agent = serializers.CharField()


class Agents(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(parameters=schema.TABLE_FORMAT, responses=table_responses(AGENTS))
    def get(self, request: Request, run_id: int) -> HttpResponseBase:
        """The agents of the run's input."""
        run = succeeded_run(self.user, run_id)
        return table_response(request, run, agents_of(run))


class Agent(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    @extend_schema(parameters=[AgentName], responses={200: _FIGURES, 400: schema.REFUSAL})
    def get(self, request: Request, run_id: int) -> HttpResponseBase:
        """One agent's rows of each table, for every year: its payments, its points and its zones' charges."""
        run = succeeded_run(self.user, run_id)
        figures = AgentFigures.of(run, validated(AgentName, request.query_params)["agent"])
        return Response({table.spec.name: json_rows(table, current_language()) for table in figures.tables()})


urlpatterns = [
    path("runs/<int:run_id>/agents/", Agents.as_view(), name="run-agents"),
    path("runs/<int:run_id>/agent/", Agent.as_view(), name="run-agent"),
]
