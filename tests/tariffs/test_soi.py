"""ETESA's printed figures of 2009, and each rule on a study small enough to work by hand."""

from decimal import Decimal

import pytest

from tariffs.engine.discounting import discount_factors
from tariffs.methods.soi.steps import published_rates
from tariffs.money import rounded
from tests.support import calculate, case_tables, errors_of, with_settings
from tests.tariffs.studies import added, by_key, edited, findings, without

POINTS = (("G", "GEN", "generation", 100), ("SMALL", "GEN", "generation", 5), ("D", "DIS", "demand", 50))
REVENUE = ((1, "CND", 180_000), (1, "Other", 60_000), (2, "CND", 480_000))


def study(revenue=REVENUE, **settings):
    """Each side owes 120,000 in year 1 and 240,000 in year 2. Generation has 100 MW that pay, and demand 50."""
    tables = {
        "settings": [],
        "buses": [{"bus": "A", "kv": 230, "zone": "1"}],
        "agents": [{"agent": "GEN", "kind": "generator"}, {"agent": "DIS", "kind": "distributor"}],
        "points": [{"point": point, "agent": agent, "bus": "A", "side": side} for point, agent, side, _ in POINTS],
        "quantities": [{"year": year, "point": point, "mw": mw} for year in (1, 2) for point, _, _, mw in POINTS],
        "soi_revenue": [{"year": year, "component": name, "amount": amount} for year, name, amount in revenue],
    }
    return with_settings(tables, period_start="2021-07-01", years=2, calculations="soi", **settings)


def charges(tables, year=1, side="generation"):
    rows = calculate(tables)["soi_charges"].where(year=year, side=side)
    return {row["component"]: row["charge"] for row in rows}


@pytest.fixture(scope="module")
def etesa():
    return calculate(case_tables("soi-2009"))


@pytest.mark.parametrize(
    ("side", "printed"), [("generation", ("0.1553", "0.0877", "0.0676")), ("demand", ("0.2329", "0.1315", "0.1014"))]
)
def test_etesas_printed_charges_hold_in_every_year(etesa, side, printed):
    expected = dict(zip(("total", "CND", "Hidrometeorología"), map(Decimal, printed), strict=True))
    assert [published_rates(etesa["soi_charges"], year, side) for year in (1, 2, 3, 4)] == [expected] * 4


@pytest.mark.parametrize(
    ("column", "unit", "printed"),
    [
        ("revenue", 1000, (28_011, 6_185, 8_883, 6_629, 6_313)),
        ("present_revenue", 1000, (23_036, 5_871, 7_616, 5_134, 4_416)),
        ("generation_revenue", 1000, (11_518, 2_936, 3_808, 2_567, 2_208)),
        ("demand_revenue", 1000, (11_518, 2_936, 3_808, 2_567, 2_208)),
        ("generation_mw", 1, (7_618, 1_722, 1_795, 1_869, 2_232)),
        ("demand_mw", 1, (5_053, 1_180, 1_240, 1_289, 1_344)),
        ("present_generation_mw", 1, (6_182, 1_635, 1_539, 1_447, 1_562)),
        ("present_demand_mw", 1, (4_121, 1_120, 1_063, 999, 940)),
    ],
)
def test_etesas_table_of_present_values_holds_to_its_last_digit(etesa, column, unit, printed):
    """The total, then each year. Its inputs are rounded to thousands: it prints 3,388 + 2,798 as 6,185."""
    figures = etesa["soi_present_values"].numbers(column) / unit
    assert [figures.sum(), *figures] == pytest.approx(printed, abs=1)


def test_etesas_present_value_of_each_component(etesa):
    for name, printed in (("CND", 13_337), ("Hidrometeorología", 9_700)):
        values = etesa["soi_components"].where(component=name).numbers("present_value")
        assert values[:4].sum() / 1000 == pytest.approx(printed, abs=1)


def test_a_rate_of_10_71_gives_etesas_factors():
    assert [str(rounded(f, 4)) for f in discount_factors(0.1071, 4)] == ["0.9492", "0.8573", "0.7744", "0.6995"]


def test_by_default_each_years_half_goes_over_that_years_kw():
    assert charges(study()) == pytest.approx({"total": 0.1, "CND": 0.075, "Other": 0.025})
    assert charges(study(), 2, "demand") == pytest.approx({"total": 0.4, "CND": 0.4, "Other": 0})
    results = calculate(study())
    paid = {(1, "G"): 120_000, (1, "D"): 120_000, (2, "G"): 240_000, (2, "D"): 240_000}
    assert by_key(results["soi_payments"], "payment") == pytest.approx(paid)
    assert findings(results) == []


def test_the_period_basis_gives_one_charge_that_collects_the_present_value():
    """At 20 % the factors are 1/1.1 and 1/1.32, as 6 to 5: (6 × 0.1 + 5 × 0.2) / 11."""
    tables = study(soi_basis="period", discount_rate=0.2)
    expected = {"total": 1.6 / 11, "CND": 1.45 / 11, "Other": 0.15 / 11}
    assert [charges(tables, year) for year in (1, 2)] == [pytest.approx(expected)] * 2
    collected = calculate(tables)["soi_totals"].numbers("revenue")
    assert collected == pytest.approx([120_000 / 1.1 + 240_000 / 1.32] * 2)


def test_only_the_nominal_split_counts_years_past_the_period():
    """Undiscounted, CND has 660,000 and the other 220,000."""
    tables = study((*REVENUE, (3, "Other", 160_000)), soi_basis="period", discount_rate=0)
    assert charges(tables) == pytest.approx({"total": 0.15, "CND": 0.1375, "Other": 0.0125})
    assert findings(calculate(tables)) == [("soi_revenue", 5, "year", "past_the_period")]
    nominal = with_settings(tables, soi_split="nominal")
    assert charges(nominal) == pytest.approx({"total": 0.15, "CND": 0.1125, "Other": 0.0375})


def test_the_nominal_split_gives_every_year_the_same_proportions_and_says_so():
    tables = study(soi_split="nominal")
    assert charges(tables, 2) == pytest.approx({"total": 0.2, "CND": 0.2 * 11 / 12, "Other": 0.2 / 12})
    assert findings(calculate(tables)) == [("settings", 5, "value", "nominal_split_by_year")]


@pytest.mark.parametrize(
    ("tables", "mw"),
    [
        (study(soi_min_capacity_mw=0), 105),
        (study(min_capacity_mw=4), 105),
        (study(min_capacity_mw=4, soi_min_capacity_mw=5), 100),
        (study(generation_share=0.9), 100),
        (edited(study(), "points", 3, chargeable="yes"), 105),
        (edited(study(soi_min_capacity_mw=0), "points", 3, chargeable="no"), 100),
        (edited(study(soi_min_capacity_mw=0), "points", 3, scheduled="no"), 100),
        (edited(study(), "points", 2, technology="wind"), 100),
        (edited(study(), "quantities", 2, exempt_mw=10), 100),
        (edited(study(), "points", 2, in_service="2022-01-15"), 50),
        (edited(study(), "points", 2, in_service="2021-09-16"), 75),
    ],
)
def test_which_mw_bear_generations_half(tables, mw):
    assert charges(tables)["total"] == pytest.approx(120_000 / (mw * 1000) / 12)


def test_the_reconciliation_shows_what_rounding_each_component_costs():
    """On 105 MW the components are 0.0714 and 0.0238: 0.0952 × 105,000 kW × 12 = 119,952."""
    row = calculate(study(soi_min_capacity_mw=0))["soi_totals"].row(0)
    assert [row[name] for name in ("revenue", "published_revenue", "rounding")] == pytest.approx(
        [120_000, 119_952, -48]
    )


def test_a_year_whose_revenue_is_zero_has_no_charge():
    assert charges(study(((1, "CND", 0), (2, "CND", 480_000)))) == {"total": 0, "CND": 0}


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        (without(study(), "soi_revenue"), ("soi_revenue", None, None, None, "missing_table")),
        (without(study(), "quantities"), ("quantities", None, None, None, "missing_table")),
        (study(soi_basis="period"), ("settings", None, "key", "discount_rate", "missing_setting")),
        (study(REVENUE[:2]), ("soi_revenue", None, "year", "2", "missing_year")),
        (edited(study(), "quantities", 4, mw=0), ("quantities", None, "mw", "demand", "empty_side")),
        (
            study(soi_basis="period", discount_rate=0.1, soi_min_capacity_mw=100),
            ("quantities", None, "mw", "generation", "empty_side"),
        ),
        (
            study(((1, "CND", 0), (2, "CND", 0)), soi_split="nominal"),
            ("soi_revenue", None, "amount", "0", "zero_denominator"),
        ),
        (study((*REVENUE, (2, "TOTAL", 480_000))), ("soi_revenue", 5, "component", "TOTAL", "reserved_name")),
        (edited(study(), "soi_revenue", 2, amount=-1), ("soi_revenue", 2, "amount", "-1", "out_of_range")),
    ],
)
def test_an_error_names_what_is_wrong(tables, error):
    assert set(errors_of(tables)) == {error}


def test_one_charge_for_the_period_survives_a_year_without_payers():
    tables = edited(study(soi_basis="period", discount_rate=0), "quantities", 4, mw=0)
    assert charges(tables, side="demand")["total"] == pytest.approx(360_000 / 50_000 / 12)
    assert findings(calculate(tables)) == [("quantities", None, "mw", "empty_side")]


def test_revenue_in_thousands_and_a_misspelt_component_are_findings():
    assert findings(calculate(study(((1, "CND", 240), REVENUE[2])))) == [("soi_revenue", 2, "amount", "unit_slip")]
    misspelt = added(study(), "soi_revenue", year=2, component="other", amount=1)
    assert findings(calculate(misspelt)) == [("soi_revenue", 5, "component", "similar_component")]


def test_a_discount_rate_alone_levels_nothing_and_says_so():
    assert charges(study(discount_rate=0.2))["total"] == pytest.approx(0.1)
    assert findings(calculate(study(discount_rate=0.2))) == [("settings", 5, "value", "not_discounted")]
