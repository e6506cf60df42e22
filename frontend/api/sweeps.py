"""Sweeps: one setting or quantity through a range."""

from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.errors import published
from frontend.api.paging import paged_list, paged_table, wants_csv
from frontend.downloads import csv_download, file_name
from frontend.roles import Permission
from frontend.visibility import get_study
from tariffs.models.sweeps import Sweep, Variant
from tariffs.problems import InputError, Place
from tariffs.store.sweeps import all_sweeps, cancel_sweep, figures_of, start_sweep, swept_charges
from tariffs.sweeping.ranges import FEWEST_STEPS, MOST_STEPS
from tariffs.sweeping.targets import Target
from tariffs.text import Text

_FIGURE = OpenApiParameter("figure", str, description="One of the sweep's `figures`. The first, if left out.")


class SweepOrderSerializer(serializers.Serializer):
    table = serializers.CharField(help_text="An input table, or `settings`.")
    column = serializers.CharField(help_text="A numeric column, a setting's key, or `dispatch` of `scenarios`.")
    where = serializers.DictField(
        child=serializers.CharField(), default=dict, help_text="Key columns and their values. Empty: every row."
    )
    by_factor = serializers.BooleanField(default=False, help_text="Whether values multiply the cells or replace them.")
    start = serializers.CharField(help_text="A number.")
    stop = serializers.CharField(help_text="A number. It is tried too.")
    steps = serializers.CharField(help_text=f"How many values: {FEWEST_STEPS} to {MOST_STEPS}.")


class VariantSerializer(serializers.Serializer):
    value = serializers.FloatField()
    status = serializers.CharField(help_text="As a run's.")
    errors: Any = serializers.SerializerMethodField("get_problems")

    @extend_schema_field(schema.ErrorSerializer(many=True))
    def get_problems(self, variant: Variant) -> list[dict[str, str | int | None]]:
        return published(variant.errors)


class SweepSerializer(serializers.ModelSerializer):
    status = serializers.CharField(
        help_text="`running`, then `cancelled`, `succeeded` if any variant has, or `failed`."
    )
    where = serializers.DictField(child=serializers.CharField())
    variants = VariantSerializer(many=True)
    figures = serializers.SerializerMethodField(help_text="The kinds of charge that `charges/` gives.")

    class Meta:
        model = Sweep
        fields = [
            *("id", "study", "study_revision", "illustrative", "table", "column", "where", "by_factor"),
            *("status", "variants", "figures", "started_by", "created_at"),
        ]

    def get_figures(self, sweep: Sweep) -> list[str]:
        return list(figures_of(sweep))


class StudySweeps(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS, "POST": Permission.EDIT_STUDIES}

    @extend_schema(parameters=schema.PAGING, responses=schema.page_of(SweepSerializer))
    def get(self, request: Request, study_id: int) -> Response:
        """The newest first."""
        return paged_list(request, all_sweeps().filter(study=get_study(study_id)), SweepSerializer)

    @extend_schema(
        parameters=[schema.IDEMPOTENCY_KEY],
        request=SweepOrderSerializer,
        responses={202: SweepSerializer, 400: schema.REFUSAL},
    )
    def post(self, request: Request, study_id: int) -> Response:
        """Sends a variant for each value to the workers. The study does not change."""
        study, order = get_study(study_id), validated(SweepOrderSerializer, request.data)
        target = Target(order["table"], order["column"], order["where"], order["by_factor"])
        sweep = start_sweep(study.pk, target, order["start"], order["stop"], order["steps"], by=self.user.username)
        return Response(SweepSerializer(sweep).data, status.HTTP_202_ACCEPTED)


class SweepDetail(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS}

    @extend_schema(responses=SweepSerializer)
    def get(self, request: Request, sweep_id: int) -> Response:
        """Its state, and why any variant is not a valid study."""
        return Response(SweepSerializer(get_object_or_404(all_sweeps(), pk=sweep_id)).data)


class SweepCharges(Endpoint):
    needs = {"GET": Permission.READ_DRAFTS}

    @extend_schema(
        parameters=[_FIGURE, *schema.TABLE_FORMAT],
        responses={200: schema.rows_page({"type": "array", "items": {"type": "object"}}), **schema.CSV},
    )
    def get(self, request: Request, sweep_id: int) -> HttpResponseBase:
        """A row for each charge of each variant that has succeeded so far: `value`, the charge's key, the charge."""
        sweep = get_object_or_404(all_sweeps(), pk=sweep_id)
        figures = figures_of(sweep)
        code, known = request.query_params.get("figure") or next(iter(figures)), ", ".join(figures)
        if code not in figures:
            message = Text(f"This sweep has: {known}.", f"Este barrido tiene: {known}.")
            raise InputError(Place(column="figure", value=code).error("invalid_choice", message))
        table = swept_charges(sweep, figures[code])
        if not wants_csv(request):
            return paged_table(request, len(table), table.between)
        name = file_name(f"barrido-{sweep.pk}-{table.spec.name}", "csv", illustrative=sweep.illustrative)
        return csv_download(request, table.spec, [table], name)


class CancelSweep(Endpoint):
    needs = {"POST": Permission.EDIT_STUDIES}

    @extend_schema(
        parameters=[schema.IDEMPOTENCY_KEY], request=None, responses={200: SweepSerializer, 409: schema.REFUSAL}
    )
    def post(self, request: Request, sweep_id: int) -> Response:
        """Variants that have finished keep their charges."""
        sweep = cancel_sweep(get_object_or_404(all_sweeps(), pk=sweep_id).pk, by=self.user.username)
        return Response(SweepSerializer(sweep).data)


urlpatterns = [
    path("studies/<int:study_id>/sweeps/", StudySweeps.as_view(), name="study-sweeps"),
    path("sweeps/<int:sweep_id>/", SweepDetail.as_view(), name="sweep"),
    path("sweeps/<int:sweep_id>/charges/", SweepCharges.as_view(), name="sweep-charges"),
    path("sweeps/<int:sweep_id>/cancel/", CancelSweep.as_view(), name="sweep-cancel"),
]
