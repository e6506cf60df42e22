"""Art. 186 A on the four assets that docs/methods/imp.md works by hand. Rates: 1 % and 2 % of upkeep, 8 % of return."""

from decimal import Decimal

import pytest

from tariffs.engine.checking import check_study
from tariffs.problems import InputError
from tariffs.reading import read_json
from tests.support import CASES, calculate, case_tables, errors_of, folder_tables, with_settings
from tests.tariffs.studies import added, by_key, edited, figures, findings, three_buses, without

BUILDINGS, DEMAND_LINE = 4, 5
CAPPED = ("assets", None, "gross_cost", "non_electric_capped")


def register(**settings):
    return with_settings(case_tables("imp-2021"), **settings)


def first_calendar_year(tables):
    return calculate(tables)["imp_calendar_years"].where(calendar_year=2021, assigned_to="shared").row(0)


def of_asset(tables, asset, column):
    return list(calculate(tables)["imp_assets"].where(asset=asset).columns[column])


def network(calculations="imp cuspt-2011"):
    """One asset that earns 3 % of 100 million and nothing else: the 3,000,000 of the three buses' revenue table."""
    tables = three_buses(calculations=calculations, om_rate=0.02, admin_rate=0.01, return_rate=0.08)
    values = {"gross_cost": 1, "net_value": 0, "depreciation_rate": 0, "replacement_value": 100_000_000}
    return added(without(tables, "revenue"), "assets", asset="Red", category="electric", kv=230, **values)


def test_a_tariff_year_is_the_mean_of_its_two_calendar_years():
    results = calculate(register())
    assert results["allowed_revenue"].where(year=1, assigned_to="shared").row(0)["amount"] == Decimal(18_356_000)
    assert figures(results["imp_components"].where(year=2, assigned_to="shared"), "amount") == {
        ("shared", "administration"): 2_200_000,
        ("shared", "operation"): 4_400_000,
        ("shared", "depreciation"): (5_600_000 + 4_600_000) / 2,
        ("shared", "return_on_assets"): (5_432_000 + 5_024_000) / 2,
        ("shared", "other_costs"): (600_000 + 500_000) / 2,
    }
    assert findings(results) == [CAPPED]


@pytest.mark.parametrize(("start", "amount"), [("2021-01-01", 10_900_000), ("2021-10-01", 10_780_000)])
def test_a_year_that_does_not_start_in_july_counts_each_calendar_year_by_its_months(start, amount):
    """Demand's calendar years are 10,900,000 and 10,740,000."""
    assert by_key(calculate(register(period_start=start))["allowed_revenue"], "amount")[1, "demand"] == amount


def test_panamas_register_gives_the_revenue_of_an_independent_implementation():
    case = case_tables("panama-2021")
    tables = with_settings({name: case[name] for name in ("settings", "assets", "other_costs")}, calculations="imp")
    expected = folder_tables(CASES / "panama-2021" / "expected")["allowed_revenue"]
    assert by_key(calculate(tables)["allowed_revenue"], "amount") == pytest.approx(
        {(int(row["year"]), row["assigned_to"]): float(row["amount"]) for row in expected}, abs=1e-4, rel=0
    )


def test_non_electric_assets_above_the_cap_are_scaled_down_to_it():
    """25 over the whole company's 200 is 12.5 %; over the shared assets alone it would be 20.8 %."""
    assert next(calculate(register())["imp_non_electric"].cells()) == (200_000_000, 25_000_000, 0.125, 0.1, 0.8, 0.1)
    assert of_asset(register(), "Edificios", "net_value") == [12_000_000, 10_400_000, 8_800_000]
    assert of_asset(register(), "Edificios", "depreciation") == [1_600_000] * 3


@pytest.mark.parametrize(("gross_cost", "base"), [(16_000_000, 216_000_000), (20_000_000, 220_000_000)])
def test_non_electric_assets_up_to_the_cap_count_in_full(gross_cost, base):
    tables = edited(register(), "assets", BUILDINGS, gross_cost=gross_cost)
    year = first_calendar_year(tables)
    assert (year["upkeep_base"], year["net_value"]) == (base, 76_500_000)
    assert findings(calculate(tables)) == []


@pytest.mark.parametrize(("cap", "base", "depreciation"), [(0.05, 210, 4.8), (0, 200, 4), (0.2, 225, 6)])
def test_the_cap_is_a_setting(cap, base, depreciation):
    year = first_calendar_year(register(non_electric_cap=cap))
    assert (year["upkeep_base"], year["depreciation"]) == (base * 1e6, depreciation * 1e6)


@pytest.mark.parametrize(("share", "upkeep"), [(0.05, 6_300_000), (0, 6_000_000), (0.15, 6_900_000)])
def test_a_given_non_electric_share_changes_upkeep_alone(share, upkeep):
    tables = register(non_electric_share=share)
    year = first_calendar_year(tables)
    assert year["administration"] + year["operation"] == upkeep
    assert (year["depreciation"], year["return_on_assets"]) == (5_600_000, 5_880_000)
    assert ("share_above_cap" in [finding[3] for finding in findings(calculate(tables))]) == (share > 0.1)


def test_an_asset_earns_a_whole_years_depreciation_until_a_year_starts_with_nothing_left():
    assert of_asset(register(), "Red de 115 kV", "net_value") == [1_500_000, 500_000, 0]
    assert of_asset(register(), "Red de 115 kV", "depreciation") == [1_000_000, 1_000_000, 0]


def test_an_asset_written_off_to_the_cent_stops_although_the_cap_has_endless_decimals():
    """30,000,000.30 × 10 % × 2 years is exactly its net value; two thirds of it count."""
    cells = {"gross_cost": "30000000.30", "net_value": "6000000.06", "depreciation_rate": 0.1}
    depreciation = of_asset(edited(register(), "assets", BUILDINGS, **cells), "Edificios", "depreciation")
    assert list(map(float, depreciation)) == pytest.approx([2_000_000, 2_000_000, 0])


def test_land_keeps_its_value_and_earns_only_a_return():
    tables = edited(register(), "assets", DEMAND_LINE, depreciation_rate=0)
    assert of_asset(tables, "Línea de la demanda", "return_on_assets") == [5_600_000] * 3
    assert of_asset(tables, "Línea de la demanda", "depreciation") == [0] * 3


def test_other_costs_are_optional():
    assert first_calendar_year(without(register(), "other_costs"))["amount"] == 18_080_000


def test_other_costs_count_half_in_each_tariff_year_that_they_touch():
    results = calculate(added(register(), "other_costs", calendar_year=2022, assigned_to="demand", amount=100_000))
    assert list(results["allowed_revenue"].where(assigned_to="demand").columns["amount"]) == [10_870_000, 10_710_000]
    assert ("other_costs", None, "calendar_year", "year_without_costs") in findings(results)


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "code"),
    [
        ("other_costs", 4, "calendar_year", 2024, "cost_outside_period"),
        ("assets", 3, "net_value", 21_000_000, "net_above_gross"),
        ("assets", BUILDINGS, "replacement_value", 1, "replacement_value_ignored"),
    ],
)
def test_what_is_odd_in_the_register_is_a_finding(table, row, column, value, code):
    assert (table, row, column, code) in findings(calculate(edited(register(), table, row, **{column: value})))


def test_the_revenue_supplied_to_use_charges_is_split_by_replacement_value():
    period, _problems = check_study(read_json({"tables": register(calculations="imp cuspt-2011")}).study)
    assert list(period.study.tables["revenue"].where(year=1).cells()) == [
        (1, 230, 13_767_000, "shared"),
        (1, 115, 4_589_000, "shared"),
        (1, 230, 10_820_000, "demand"),
    ]


def test_the_split_by_voltage_is_shown_with_its_shares():
    assert list(calculate(register())["imp_voltages"].where(year=2).cells()) == [
        (2, "shared", 230, 150_000_000, 0.75, 13_108_500),
        (2, "shared", 115, 50_000_000, 0.25, 4_369_500),
        (2, "demand", 230, 100_000_000, 1, 10_660_000),
    ]


def test_the_register_feeds_the_2011_charges():
    assert figures(calculate(network())["zone_charges"], "charge")["1", "generation"] == pytest.approx(10.5)


def test_the_register_feeds_the_2021_charges():
    charges = calculate(network("imp cuspt-2021"))["capacity_charges"]
    assert figures(charges, "stamp_charge")["generation"] == pytest.approx(3.85)


def test_adjustments_apply_to_the_supplied_revenue():
    results = calculate(added(network(), "revenue_adjustments", year=1, amount=-300_000))
    assert results["zone_charges"].numbers("revenue").sum() == pytest.approx(2_700_000)


@pytest.mark.parametrize(("amount", "differs"), [(3_000_000, False), (6_000_000, True)])
def test_a_studys_own_revenue_prevails_with_a_finding_if_the_register_disagrees(amount, differs):
    results = calculate(added(network(), "revenue", year=1, kv=230, amount=amount))
    assert results["zone_charges"].numbers("revenue").sum() == pytest.approx(amount)
    assert (("revenue", None, "year", "revenue_differs") in findings(results)) == differs


def test_a_missing_table_and_every_missing_rate_are_named_at_once():
    assert errors_of(without(register(om_rate=None, return_rate=None), "assets")) == [
        ("assets", None, None, None, "missing_table"),
        ("settings", None, "key", "om_rate", "missing_setting"),
        ("settings", None, "key", "return_rate", "missing_setting"),
    ]


def test_a_study_with_assets_but_no_revenue_is_told_to_add_imp():
    with pytest.raises(InputError, match="Add imp to calculations"):
        calculate(network("cuspt-2011"))


@pytest.mark.parametrize(
    ("cells", "error"),
    [
        ({"gross_cost": 0}, (None, "gross_cost", "0", "no_electric_assets")),
        ({"replacement_value": 0}, (None, "replacement_value", "0", "no_replacement_value")),
        ({"replacement_value": None}, (2, "replacement_value", "", "required")),
        ({"kv": None}, (2, "kv", "", "required")),
        ({"net_value": -1}, (2, "net_value", "-1", "out_of_range")),
    ],
)
def test_a_fault_in_the_register_is_one_error_with_no_echo_in_the_charges(cells, error):
    assert errors_of(edited(network(), "assets", 2, **cells)) == [("assets", *error)]


def test_a_voltage_without_lines_is_reported_at_its_asset():
    tables = network()
    tables = added(tables, "assets", **tables["assets"][0] | {"asset": "Otra", "kv": 115})
    assert errors_of(tables) == [("assets", 3, "kv", "115", "revenue_without_lines")]


def test_a_register_in_thousands_of_balboas_is_a_finding():
    results = calculate(edited(network(), "assets", 2, replacement_value=100_000))
    assert ("assets", 2, None, "unit_slip") in findings(results)


def test_the_imp_alone_needs_no_voltages():
    results = calculate(edited(register(), "assets", DEMAND_LINE, kv=None))
    assert by_key(results["allowed_revenue"], "amount")[1, "demand"] == 10_820_000
    assert set(results["imp_voltages"].texts("assigned_to")) == {"shared"}
    assert ("assets", DEMAND_LINE, "kv", "required") in findings(results)
