"""Distribution tariffs: a customer's bill, and a supply cost taken from a transmission run."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from frontend.api import schema
from frontend.api.base import Endpoint, validated
from frontend.api.errors import published_findings
from frontend.retail_bills import METERS, Tariffs, distribution_run, other_run, source_run
from frontend.roles import Permission
from frontend.visibility import get_study
from tariffs.methods.distribution.drivers import DRIVER, unit_of
from tariffs.store.supply import take_supply_cost


def _decimal(places: int | None = 2, **options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, places, **options)


class TariffsQuestion(serializers.Serializer):
    month = serializers.CharField(required=False, help_text="Such as 2023-07, for its update factors. Else none apply.")
    against = serializers.CharField(
        required=False, help_text="Another distribution run, whose new charges give `old`. Else the reference tariff."
    )


class BillQuestion(TariffsQuestion):
    category = serializers.CharField()


class RetailLineSerializer(serializers.Serializer):
    component = serializers.CharField()
    driver = serializers.CharField()
    quantity = _decimal(None)
    charge = _decimal(None, help_text="As published, the update factor included.")
    factor = _decimal(None)
    amount = _decimal(help_text="Quantity × charge, to the cent.")
    discount = _decimal()
    net = _decimal()


class RetailBillSerializer(serializers.Serializer):
    tariff = serializers.CharField(help_text="`new`, `reference`, or `applied` in year 1 of an extraordinary run.")
    lines = RetailLineSerializer(many=True)
    by_component = serializers.DictField(child=_decimal(), help_text="Net of the discount.")
    subtotal = _decimal()
    discount = _decimal()
    total = _decimal()


class BillComparisonSerializer(serializers.Serializer):
    category = serializers.CharField(source="new.category")
    usage = serializers.DictField(child=_decimal(None))
    old = RetailBillSerializer()
    new = RetailBillSerializer()
    change = _decimal(help_text="The new total less the old.")
    relative_change = serializers.FloatField(allow_null=True, help_text="Null if the old total is 0.")


class _BasisSerializer(serializers.Serializer):
    run = serializers.IntegerField()
    against = serializers.IntegerField(allow_null=True)
    month = serializers.CharField(allow_null=True)
    illustrative = serializers.BooleanField(help_text="Whether either run is.")


class CustomerBillSerializer(BillComparisonSerializer, _BasisSerializer):
    pass


class TypicalBillsSerializer(_BasisSerializer):
    customers = BillComparisonSerializer(many=True)


class SupplyOrderSerializer(serializers.Serializer):
    component = serializers.CharField(help_text="A supply component of this study.")
    run = serializers.IntegerField(help_text="A transmission run that has succeeded.")
    agent = serializers.CharField(help_text="A distributor in that run.")
    year = serializers.IntegerField(help_text="A tariff year of that run.")


class SupplyTakenSerializer(SupplyOrderSerializer):
    run = serializers.IntegerField(source="run.pk")
    input_sha256 = serializers.CharField(source="run.snapshot_id")
    amount = _decimal(help_text="The component's cost in year 1 from now on.")
    previous = _decimal(help_text="The cost that it replaces.")
    by_concept = serializers.DictField(child=_decimal(), help_text="A credit is negative.")
    illustrative = serializers.BooleanField(help_text="The study is, if it was or if the run is.")
    findings = serializers.SerializerMethodField()

    def get_findings(self, taken: Any) -> list[dict[str, Any]]:
        return published_findings(taken.findings)


_READINGS = [
    OpenApiParameter(
        meter, float, description=f"{DRIVER.choice_label(meter).en}, in {unit_of(meter).en}, if the category meters it."
    )
    for meter in METERS
]


class _Bills(Endpoint):
    needs = {"GET": Permission.READ_RUNS}

    def question(self, run_id: int, form: type[TariffsQuestion]) -> tuple[Tariffs, dict[str, Any]]:
        run, asked = distribution_run(self.user, run_id), validated(form, self.request.query_params)
        return Tariffs(run, other_run(self.user, asked.get("against", ""))), asked


def _basis(tariffs: Tariffs, month: str | None) -> dict[str, object]:
    against = tariffs.against.pk if tariffs.against else None
    return {"run": tariffs.run.pk, "against": against, "month": month, "illustrative": tariffs.illustrative}


class CustomerBill(_Bills):
    @extend_schema(parameters=[BillQuestion, *_READINGS], responses={200: CustomerBillSerializer, 400: schema.REFUSAL})
    def get(self, request: Request, run_id: int) -> Response:
        """A customer's month in a distribution run, line by line, at the old tariff and at the new."""
        tariffs, asked = self.question(run_id, BillQuestion)
        bills = tariffs.compare_typed(asked["category"], request.query_params, asked.get("month"))
        return Response({**_basis(tariffs, asked.get("month")), **BillComparisonSerializer(bills).data})


class TypicalBills(_Bills):
    @extend_schema(parameters=[TariffsQuestion], responses={200: TypicalBillsSerializer, 400: schema.REFUSAL})
    def get(self, request: Request, run_id: int) -> Response:
        """The same for each category's mean customer-month of year 1."""
        tariffs, asked = self.question(run_id, TariffsQuestion)
        month = asked.get("month")
        return Response(TypicalBillsSerializer({**_basis(tariffs, month), "customers": tariffs.typical(month)}).data)


class SupplyCost(Endpoint):
    needs = {"POST": Permission.EDIT_STUDIES}

    @extend_schema(
        parameters=[schema.IDEMPOTENCY_KEY],
        request=SupplyOrderSerializer,
        responses={200: SupplyTakenSerializer, 400: schema.REFUSAL, 409: schema.REFUSAL},
    )
    def post(self, request: Request, study_id: int) -> Response:
        """Sets a supply component's cost to what a distributor pays in a transmission run, net of its credits."""
        study, order = get_study(study_id), validated(SupplyOrderSerializer, request.data)
        order["run"] = source_run(self.user, str(order["run"]))
        return Response(SupplyTakenSerializer(take_supply_cost(study.pk, **order, by=self.user.username)).data)


urlpatterns = [
    path("runs/<int:run_id>/bill/", CustomerBill.as_view(), name="run-bill"),
    path("runs/<int:run_id>/typical-bills/", TypicalBills.as_view(), name="run-typical-bills"),
    path("studies/<int:study_id>/supply/", SupplyCost.as_view(), name="study-supply"),
]
