"""Distribution input with no meaning, and input that is merely odd."""

from decimal import Decimal

import pytest

from tariffs.methods.distribution.bills import Calculator
from tariffs.problems import InputError
from tariffs.reading import read_json
from tests.support import calculate, case_tables, errors_of, with_settings
from tests.tariffs.studies import added, edited, findings, without
from tests.tariffs.test_distribution import of_network, small, with_curves


def dropped(tables, name, **cells):
    return tables | {name: [row for row in tables[name] if not cells.items() <= row.items()]}


def zeroed(tables, name, column, **cells):
    return tables | {name: [row | {column: 0} if cells.items() <= row.items() else row for row in tables[name]]}


def test_wrong_shares_and_a_category_without_income_are_both_named():
    tables = edited(case_tables("distribution"), "manual_shares", 2, share=0.45)
    with pytest.raises(InputError) as refusal:
        calculate(dropped(tables, "reference_tariff", component="Comercialización", category="MTD"))
    income, shares = refusal.value.errors
    assert (income.code, income.place.value, shares.code) == ("cost_without_income", "MTD", "shares_do_not_sum")
    assert "MTD must recover" in income.message.en
    assert "Comercialización" in income.message.es
    assert shares.message.en == "The shares of Alumbrado in manual_shares sum to 0.95, not 1."


def test_shares_a_millionth_short_still_recover_the_whole_cost():
    results = calculate(edited(case_tables("distribution"), "manual_shares", 2, share=0.499999))
    assert results["distribution_summary"].find("Alumbrado")["difference"] == pytest.approx(0, abs=1e-6)


SMALL, CURVES = small(), with_curves(small())
BY_CUSTOMERS = edited(SMALL, "components", 2, allocation="customers")
ERRORS = [
    (edited(SMALL, "components", 2, allocation="manual"), ("components", 2, "allocation", "shares_do_not_sum")),
    (edited(SMALL, "reference_tariff", 4, charge=0), ("reference_tariff", 4, "category", "cost_without_income")),
    (edited(SMALL, "reference_tariff", 4, charge=1e-300), ("reference_tariff", 4, "category", "cost_without_income")),
    (edited(SMALL, "reference_tariff", 4, discount=1), ("reference_tariff", 4, "category", "cost_without_income")),
    (
        zeroed(BY_CUSTOMERS, "billing_units", "quantity", driver="customers"),
        ("components", 2, "allocation", "zero_denominator"),
    ),
    (dropped(SMALL, "coincidence", level="BT"), ("distribution_costs", 3, "level", "zero_denominator")),
    (edited(SMALL, "categories", 2, load_factor=0), ("categories", 2, "load_factor", "zero")),
    (edited(SMALL, "categories", 2, load_factor=""), ("categories", 2, "load_factor", "required")),
    (edited(SMALL, "billing_units", 2, driver="kvar"), ("billing_units", 2, "driver", "bad_choice")),
    (edited(SMALL, "reference_tariff", 2, driver="energy"), ("reference_tariff", 2, "driver", "mixed_drivers")),
    (edited(SMALL, "reference_tariff", 7, driver="demand"), ("reference_tariff", 7, "driver", "mixed_drivers")),
    (
        edited(case_tables("distribution"), "categories", 2, blocks="300"),
        ("categories", 2, "blocks", "blocks_mismatch"),
    ),
    (dropped(SMALL, "distribution_costs", component="Generación"), ("components", 2, "component", "missing_year")),
    *(
        (edited(SMALL, "categories", 2, blocks=blocks), ("categories", 2, "blocks", "bad_blocks"))
        for blocks in ("750 300", "300 300", "0", "10.000", "1 2 3 4", "many")
    ),
    (edited(SMALL, "distribution_costs", 3, level=""), ("distribution_costs", 3, "level", "required")),
    (edited(SMALL, "distribution_costs", 3, level="AT"), ("distribution_costs", 3, "level", "unknown_reference")),
    (dropped(SMALL, "distribution_costs", year="2"), ("components", 3, "component", "missing_year")),
    (dropped(SMALL, "billing_units", year="2"), ("billing_units", None, "year", "missing_year")),
    (without(SMALL, "coincidence"), ("coincidence", None, None, "missing_table")),
    (edited(SMALL, "coincidence", 2, peak_factor=""), ("coincidence", 2, "peak_factor", "required")),
    (small(discount_rate=None), ("settings", None, "key", "missing_setting")),
    (small(distribution_from_year=3), ("settings", 8, "value", "out_of_range")),
    (with_settings(CURVES, peak_end_hour=None), ("settings", None, "key", "missing_setting")),
    (with_settings(CURVES, peak_end_hour=9), ("settings", 9, "value", "out_of_range")),
    (dropped(CURVES, "load_curves", customer="b", hour=5), ("load_curves", 26, "hour", "missing_hours")),
    (zeroed(CURVES, "load_curves", "kw", category="MTH"), ("load_curves", 50, "kw", "zero_denominator")),
]


@pytest.mark.parametrize(("tables", "error"), ERRORS)
def test_a_fault_gets_one_error_at_its_place(tables, error):
    assert [(table, row, column, code) for table, row, column, _, code in errors_of(tables)] == [error]


def test_the_extraordinary_calculation_needs_a_second_year():
    tables = dropped(small(years=1, distribution_from_year=2), "billing_units", year="2")
    assert [error[-1] for error in errors_of(dropped(tables, "distribution_costs", year="2"))] == ["outside_period"]


def with_source(amount):
    source = {"component": "Generación", "year": 1, "agent": "EDECHI", "run": 7, "input_sha256": "ab" * 32}
    return added(SMALL, "supply_sources", **source, run_year=3, amount=amount)


FINDINGS = [
    (with_source("963600.00"), []),
    (with_source("963600.01"), ["source_differs"]),
    (added(SMALL, "update_factors", from_month="2024-07", component="Red", factor=1), ["update_outside_period"]),
    (added(SMALL, "update_factors", from_month="2023-01", component="Red", factor=0.03), ["odd_factor"]),
    (edited(SMALL, "coincidence", 3, peak_loss=0.1), ["odd_factor"]),
    (edited(SMALL, "categories", 3, level="AT"), ["level_not_used"]),
    (edited(SMALL, "reference_tariff", 8, charge=-0.1), ["negative_charge"]),
    (edited(SMALL, "distribution_costs", 2, amount=-963_600), ["negative_charge"] * 2),
    (edited(SMALL, "distribution_costs", 2, amount=963.6), ["odd_multiplier"] * 2),
    (dropped(SMALL, "reference_tariff", component="Red", driver="energy_2"), ["driver_not_charged"]),
    (dropped(SMALL, "billing_units", year="2", driver="energy_2"), ["missing_units"]),
    (dropped(SMALL, "distribution_costs", year="2", level="BT"), ["missing_level_cost"]),
    (added(SMALL, "manual_shares", component="Red", category="BTS", share=1), ["unused_shares"]),
]


@pytest.mark.parametrize(("tables", "codes"), FINDINGS)
def test_what_is_merely_odd_is_a_finding(tables, codes):
    assert [finding[-1] for finding in findings(calculate(tables))] == codes


def test_a_category_with_no_customers_yet_keeps_its_reference_charges():
    tables = added(SMALL, "categories", category="NUEVA", level="BT")
    results = calculate(
        added(tables, "reference_tariff", component="Red", category="NUEVA", driver="energy", charge=0.03)
    )
    assert results["distribution_charges"].where(category="NUEVA").columns["charge"] == [0.03]
    assert {finding[-1] for finding in findings(results)} == {
        "charge_without_units",
        "level_not_used",
        "reference_kept",
    }


@pytest.mark.parametrize(("row", "blocks"), [(2, ""), (2, "300 750"), (3, "300")])
def test_the_charges_need_no_block_limits(row, blocks):
    results = calculate(edited(SMALL, "categories", row, blocks=blocks))
    assert results["distribution_multipliers"].columns["multiplier"] == pytest.approx([1.1, 0.88, 1.1, 1.5])
    assert [finding[-1] for finding in findings(results)] == ["blocks_not_used"]


@pytest.mark.parametrize("blocks", ["", "300 750"])
def test_without_limits_that_fit_a_bill_takes_each_blocks_kwh(blocks):
    tables = edited(SMALL, "categories", 2, blocks=blocks)
    calculator = Calculator(read_json({"tables": tables}).study, calculate(tables))
    bill = calculator.bill("BTS", {"energy_1": Decimal(300), "energy_2": Decimal(100)})
    assert bill.total == Decimal("55.20")  # 33.00 + 11.00 + 8.25 + 4.60 − 1.65


def test_a_year_that_only_one_component_lacks_costs_it_nothing():
    tables = added(
        dropped(SMALL, "distribution_costs", year="2"), "distribution_costs", year=2, component="Generación", amount=1
    )
    # Of a present cost of 280,000, year 1 is 140,000 / 1.05, which is 10 / 21.
    assert of_network(tables) == pytest.approx({"BTS": 1.1 * 10 / 21, "MTH": 1.5 * 10 / 21})
    assert [finding[-1] for finding in findings(calculate(tables))] == ["missing_cost"]


def test_supply_alone_needs_the_units_of_year_1_only():
    tables = dropped(SMALL, "billing_units", year="2")
    for name in ("components", "distribution_costs", "reference_tariff"):
        tables = dropped(tables, name, component="Red")
    assert calculate(tables)["distribution_multipliers"].columns["multiplier"] == pytest.approx([1.1, 0.88])
