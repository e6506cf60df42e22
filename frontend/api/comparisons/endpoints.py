"""Two runs side by side, and the causes of their difference."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.comparisons.serializers import (
    AttributionSerializer,
    CausesQuestion,
    ComparisonQuestion,
    ComparisonSerializer,
)
from frontend.api.paging import wants_csv
from frontend.api.runs import RunSerializer
from frontend.comparing import compared, find_charge, named_pair
from frontend.downloads import csv_download, file_name
from frontend.roles import Permission
from frontend.visibility import get_run
from frontend.wording import say
from tariffs.comparing.winners import AGENT_CHANGES, agent_table
from tariffs.problems import InputError, Place
from tariffs.store.attributions import AttributionState, attribute, attribution_for
from tariffs.store.comparisons import Compared, run_under_other_rules
from tariffs.text import Text

_NO_YEAR = Text("The two sides do not both have this year.", "Este año no está en ambos lados de la comparación.")
_NO_CHARGE = Text("The two sides do not both have this charge.", "Este cargo no está en ambos lados de la comparación.")
_REFUSALS = {400: schema.REFUSAL, 409: schema.REFUSAL}


def _years(found: Compared, asked: dict[str, Any]) -> Sequence[int]:
    if "year" not in asked:
        return found.years
    if asked["year"] not in found.years:
        raise InputError(Place(column="year", value=str(asked["year"])).error("outside_period", _NO_YEAR))
    return [asked["year"]]


class Comparison(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS}

    @extend_schema(
        parameters=[ComparisonQuestion, *schema.TABLE_FORMAT[:1]],
        responses={200: ComparisonSerializer, **schema.CSV, **_REFUSALS},
    )
    def get(self, request: Request) -> HttpResponseBase:
        """Winners and losers, each charge, and each input cell that differs. CSV gives the winners and losers."""
        asked = validated(ComparisonQuestion, request.query_params)
        found = compared(*named_pair(self.user, asked["before"], asked["after"]))
        years = _years(found, asked)
        if wants_csv(request):
            stem = f"{AGENT_CHANGES.name}-{found.before.pk if found.before else 'published'}-{found.after.pk}"
            name = file_name(stem, "csv", illustrative=found.illustrative)
            return csv_download(request, AGENT_CHANGES, [agent_table(found.agents(years))], name)
        answer = {
            "years": years,
            "illustrative": found.illustrative,
            "cautions": [say(caution) for caution in found.cautions],
            "agents": found.agents(years),
            "charges": found.charges(years),
            "inputs": found.inputs,
        }
        return Response(ComparisonSerializer(answer).data)


class Causes(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS, "POST": Permission.EDIT_STUDIES}

    @extend_schema(parameters=[CausesQuestion], responses={200: AttributionSerializer, **_REFUSALS})
    def get(self, request: Request) -> Response:
        """The waterfall of every agent, and of one charge if it is named."""
        return Response(self._answer(request, start=False))

    @extend_schema(
        parameters=[CausesQuestion, schema.IDEMPOTENCY_KEY],
        request=None,
        responses={202: AttributionSerializer, **_REFUSALS},
    )
    def post(self, request: Request) -> Response:
        """Sends the studies between the two runs to the workers. A repeat, or `published`, starts nothing."""
        return Response(self._answer(request, start=True), status.HTTP_202_ACCEPTED)

    def _answer(self, request: Request, *, start: bool) -> Any:
        asked = validated(CausesQuestion, request.query_params)
        found = compared(*named_pair(self.user, asked["before"], asked["after"]))
        years, charge = _years(found, asked), find_charge(found.every_charge, asked.get("charge", ""))
        if "charge" in asked and charge is None:
            raise InputError(Place(column="charge", value=asked["charge"]).error("unknown_charge", _NO_CHARGE))
        if start and found.before:
            attribute(found.before, found.after, by=self.user.username)
        attribution = attribution_for(found)
        ready = attribution.state is AttributionState.READY
        answer = {
            "state": attribution.state,
            "causes": attribution.causes,
            "merged": [{"cause": cause, "errors": errors} for cause, errors in attribution.invalid],
            "agents": attribution.of_agents(found.agents(years), years) if ready else {},
            "charge": attribution.of_charge(charge) if ready and charge else [],
            "collected": found.scaling.of_years(years) if found.scaling else [],
        }
        return AttributionSerializer(answer).data


class OtherRules(Endpoint):
    needs = {"POST": Permission.EDIT_STUDIES}

    @extend_schema(parameters=[schema.IDEMPOTENCY_KEY], request=None, responses={202: RunSerializer, **_REFUSALS})
    def post(self, request: Request, run_id: int) -> Response:
        """Copies the run's input to a new study under the other rules, 2011 or 2021, and starts a run of it."""
        other = run_under_other_rules(get_run(self.user, run_id), by=self.user.username)
        return Response(RunSerializer(other, context={"request": request}).data, status.HTTP_202_ACCEPTED)
