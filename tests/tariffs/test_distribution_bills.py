"""Customers' bills, against arithmetic on the tariffs as written."""

from decimal import Decimal

import pytest

from tariffs.engine import pipeline
from tariffs.methods.distribution.bills import REFERENCE, Calculator
from tariffs.problems import InputError
from tariffs.reading import read_json
from tests.support import case_tables, with_settings
from tests.tariffs.studies import added
from tests.tariffs.test_distribution import small


def calculator(tables):
    study = read_json({"tables": tables}).study
    return Calculator(study, pipeline.calculate(study))


def usage(**readings):
    return {meter: Decimal(value) for meter, value in readings.items()}


@pytest.fixture(scope="module")
def by_rule():
    tables = case_tables("distribution")
    return {
        rule: calculator(tables | {"categories": [row | {"block_rule": rule} for row in tables["categories"]]})
        for rule in ("incremental", "independent")
    }


# The reference charges of Generación are 0.111, 0.117, 0.123 and 0.129 by block.
@pytest.mark.parametrize(
    ("category", "kwh", "blocks", "incremental", "block", "independent"),
    [
        ("BTS", "300", [300], "33.30", 1, "33.30"),
        ("BTS", "300.5", [300, 0.5], "33.36", 2, "35.16"),
        ("BTS", "301", [300, 1], "33.42", 2, "35.22"),
        ("BTS", "750", [300, 450], "85.95", 2, "87.75"),
        ("BTS", "751", [300, 450, 1], "86.07", 3, "92.37"),
        ("BTS", "800", [300, 450, 50], "92.10", 3, "98.40"),
        ("BTD", "10000", [10_000], "1110.00", 1, "1110.00"),
        ("BTD", "10001", [10_000, 1], "1110.12", 2, "1170.12"),
        ("BTD", "50001", [10_000, 20_000, 20_000, 1], "5910.13", 4, "6450.13"),
    ],
)
def test_a_limit_belongs_to_the_block_below_it(by_rule, category, kwh, blocks, incremental, block, independent):
    readings = usage(energy=kwh, **({"demand": 40} if category == "BTD" else {}))
    expected = {
        "incremental": (incremental, {f"energy_{n}": quantity for n, quantity in enumerate(blocks, 1)}),
        "independent": (independent, {f"energy_{block}": Decimal(kwh)}),
    }
    for rule, (amount, quantities) in expected.items():
        old, new = (by_rule[rule].bill(category, readings, tariff=tariff) for tariff in ("reference", "new"))
        assert str(old.by_component["Generación"]) == amount
        assert {line.driver: line.quantity for line in new.lines if line.component == "Generación"} == quantities


def test_the_bill_of_the_docs():
    bills = calculator(small())
    bill = bills.bill("BTS", usage(energy=400))
    assert [str(line.amount) for line in bill.lines] == ["33.00", "11.00", "8.25", "4.60"]
    assert list(map(str, (bill.subtotal, bill.discount, bill.total))) == ["56.85", "1.65", "55.20"]
    assert bills.bill("BTS", usage(energy=400), tariff=REFERENCE).total == Decimal("50.18")


def test_each_period_is_billed_at_its_own_charge(by_rule):
    readings = usage(energy_peak=1000, energy_mid=2000, energy_low=3000, demand_peak=20, demand_off_peak=30)
    assert by_rule["incremental"].bill("MTH", readings, tariff=REFERENCE).by_component == {
        "Generación": 111 + 234 + 369,
        "Pérdidas": 54,
        "Distribución": 15 + 36 + 63 + 130 + 75,
        "Comercialización": Decimal("7.80"),
        "Alumbrado": 27,
    }


def test_no_consumption_pays_the_fixed_charge_alone(by_rule):
    assert by_rule["independent"].bill("BTS", usage(energy=0), tariff=REFERENCE).total == Decimal("2.80")


def test_an_update_applies_from_its_month_to_its_component_in_the_new_tariff():
    bills = calculator(added(small(), "update_factors", from_month="2023-01", component="Generación", factor=1.1))
    totals = [
        str(bills.bill("BTS", usage(energy=400), month).total) for month in (None, "2022-12", "2023-01", "2024-06")
    ]
    assert totals == ["55.20", "55.20", "59.60", "59.60"]
    assert bills.bill("BTS", usage(energy=400), "2023-01", REFERENCE).total == Decimal("50.18")


def test_a_typical_customer_is_the_mean_customer_month_of_year_1():
    bills = calculator(small())
    home, factory = bills.typical_customers()
    assert (home.usage, factory.usage) == (
        usage(energy=365),
        usage(energy=36_500, demand_peak=100, demand_off_peak=200),
    )
    assert (factory.old.total, factory.new.total, factory.change) == (4749.5, 4295.5, -454)
    assert float(factory.relative_change) == pytest.approx(-454 / 4749.5)
    assert bills.categories["MTH"].usage_at(Decimal(3650)) == usage(energy=3650, demand_peak=10, demand_off_peak=20)


@pytest.mark.parametrize(
    ("request_", "errors"),
    [
        (("BTX", {}), [("category", "unknown_reference")]),
        (("BTS", usage(demand=1)), [("energy", "required"), ("demand", "not_metered")]),
        (("BTS", usage(energy="NaN")), [("energy", "out_of_range")]),
        (
            ("BTS", usage(energy=-1), "2024-07", "old"),
            [("energy", "out_of_range"), ("month", "outside_period"), ("tariff", "bad_choice")],
        ),
    ],
)
def test_a_bad_request_gets_all_its_errors(request_, errors):
    with pytest.raises(InputError) as refusal:
        calculator(small()).bill(*request_)
    assert [(error.place.column, error.code) for error in refusal.value.errors] == errors


def test_year_1_of_an_extraordinary_run_pays_the_applied_tariff_for_all_but_supply():
    ordinary = case_tables("distribution")
    row = next(r for r in ordinary["reference_tariff"] if (r["category"], r["driver"]) == ("BTS", "customers"))
    update = {"from_month": "2022-07", "component": row["component"], "factor": 3}
    tables = with_settings(ordinary, distribution_from_year=2)
    bills = calculator(tables | {"applied_tariff": [row | {"charge": "9.87"}], "update_factors": [update]})
    supply = {each["component"] for each in tables["components"] if each["kind"] == "supply"}
    june, july, new, reference = (
        {(line.component, line.driver): line.charge for line in bills.bill("BTS", usage(energy=200), *when).lines}
        for when in (["2023-06"], ["2023-07"], [], [None, REFERENCE])
    )
    fixed = (row["component"], "customers")
    assert june == {key: (new if key[0] in supply else reference)[key] for key in new} | {fixed: Decimal("9.87")}
    assert july[fixed] == pytest.approx(3 * new[fixed], abs=Decimal("0.000002"))
    assert [bills.bill("BTS", usage(energy=200), month).tariff for month in ("2023-06", "2023-07")] == [
        "applied",
        "new",
    ]
