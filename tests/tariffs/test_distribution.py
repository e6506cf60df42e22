"""The case worked by hand in docs/methods/distribution.md, one rule at a time, and what holds for any study."""

from random import Random

import pytest

from tariffs.comparing.charges import compare_charges, published_figures
from tests.support import calculate, case_tables, with_settings
from tests.tariffs.studies import added, by_key, edited, findings

ANNUITY = 1 / 1.05 + 1 / 1.155
"""The present value of 1 in each of the small case's two years."""


def small(**settings):
    return with_settings(case_tables("distribution-small"), **settings)


def of_network(tables, table="distribution_multipliers", column="multiplier"):
    rows = calculate(tables)[table].where(component="Red")
    return {row["category"]: row[column] for row in rows}


def with_curves(tables):
    """Every curve is 1 kW but in the hours given."""
    curves = {("BTS", "a"): {10: 4, 20: 2}, ("BTS", "b"): {20: 5}, ("MTH", ""): {3: 3, 11: 7}}
    rows = [
        {"category": category, "customer": customer, "hour": hour, "kw": kw.get(hour, 1)}
        for (category, customer), kw in curves.items()
        for hour in range(24)
    ]
    blank = [row | {"peak_factor": "", "off_peak_factor": ""} for row in tables["coincidence"]]
    return with_settings(tables | {"load_curves": rows, "coincidence": blank}, peak_start_hour=9, peak_end_hour=17)


def test_the_small_case_gives_each_step_of_the_docs():
    results = calculate(small())
    loads = by_key(results["distribution_loads"].where(year=1), "load_kw")
    assert loads == pytest.approx({("BT", "BTS", 1): 700, ("MT", "BTS", 1): 788, ("MT", "MTH", 1): 612})
    assert results["distribution_vadu"].columns["vadu"] == pytest.approx([110, 55])
    costs = [481_800, 481_800, 120_340 * ANNUITY, 33_660 * ANNUITY]
    assert results["distribution_shares"].columns["cost"] == pytest.approx(costs)
    assert results["distribution_multipliers"].columns["multiplier"] == pytest.approx([1.1, 0.88, 1.1, 1.5])
    assert findings(results) == []


def test_the_reports_close_by_component_and_overall():
    results, network = calculate(small()), 154_000 * ANNUITY
    assert results["distribution_summary"].columns["subsidy"] == pytest.approx([0, 18_590 * ANNUITY])
    expected = {("supply",): 963_600, ("network",): network, ("vad",): network, ("total",): 963_600 + network}
    for column in ("target", "revenue"):
        assert by_key(results["distribution_closure"], column) == pytest.approx(expected)


def test_rounding_is_what_the_published_charges_collect_beyond_the_cost():
    results = calculate(edited(small(), "distribution_costs", 2, amount=963_603))
    assert results["distribution_summary"].row(0)["rounding"] == pytest.approx(-3)


def test_the_extraordinary_calculation_recovers_the_rest_in_year_2_and_leaves_supply_alone():
    results = calculate(small(distribution_from_year=2))
    assert results["distribution_multipliers"].columns["multiplier"] == pytest.approx([1.1, 0.88, 1.21, 2.05])
    yearly = results["distribution_yearly_charges"].where(category="BTS", driver="energy_1")
    assert yearly.numbers("charge") == pytest.approx([0.11 + 0.025, 0.11 + 0.03025])


def test_year_1_earns_the_applied_tariff_and_the_reference_where_that_is_silent():
    tables = added(
        small(distribution_from_year=2),
        "applied_tariff",
        component="Red",
        category="MTH",
        driver="demand_peak",
        charge=2,
    )
    assert of_network(tables) == pytest.approx({"BTS": 1.21, "MTH": (2.1 * 33_660 - 1.1 * 28_440) / 22_440})
    assert of_network(with_settings(tables, distribution_from_year=1)) == pytest.approx({"BTS": 1.1, "MTH": 1.5})


def test_an_applied_charge_that_the_new_tariff_drops_still_counts_in_year_1():
    tables = added(
        small(distribution_from_year=2),
        "applied_tariff",
        component="Red",
        category="MTH",
        driver="customers",
        charge=17,
    )
    assert of_network(tables)["MTH"] == pytest.approx(2.05 - 1.1 * 2040 / 22_440)


@pytest.mark.parametrize(
    ("allocation", "share"),
    [("customers", 12_000 / 12_120), ("energy", 0.5), ("revenue", 109_400 / 131_840), ("manual", 0.7)],
)
def test_each_allocation_gives_its_share(allocation, share):
    shares = [{"component": "Red", "category": name, "share": part} for name, part in (("BTS", 0.7), ("MTH", 0.3))]
    tables = edited(small(), "components", 3, allocation=allocation) | {"manual_shares": shares}
    assert of_network(tables, "distribution_shares", "share") == pytest.approx({"BTS": share, "MTH": 1 - share})


def test_seasonality_scales_a_load_and_so_moves_cost():
    tables = edited(small(), "coincidence", 4, seasonality=1.5)
    assert of_network(tables)["MTH"] == pytest.approx(77_000 * 918 / (788 + 918) / 22_440)


def test_update_factors_scale_the_schedule_without_compounding_and_nothing_else():
    updates = [{"from_month": m, "component": "Red", "factor": f} for m, f in (("2023-07", 1.2), ("2023-01", 1.1))]
    results = calculate(small() | {"update_factors": updates})
    rows = results["distribution_schedule"].where(driver="demand_peak")
    assert rows.texts("from_month") == ["2022-07", "2023-01", "2023-07"]
    assert rows.columns["charge"] == pytest.approx([2.25, 2.475, 2.7])
    assert results["distribution_yearly_charges"].where(driver="demand_peak").numbers("charge").tolist() == [2.25, 2.7]
    assert results["distribution_charges"].where(driver="demand_peak").columns["charge"] == pytest.approx([2.25])
    assert results["distribution_summary"].columns["revenue"] == pytest.approx([963_600, 154_000 * ANNUITY])


def test_load_curves_give_the_parameters_of_section_5():
    results = calculate(edited(with_curves(small()), "categories", 2, load_factor=""))
    factors = results["distribution_curve_factors"]
    assert factors.columns["hour"] == (10, 20, 11, 20, 11, 20)
    assert factors.columns["total"] == pytest.approx([5 / 9, 7 / 9, 2 / 9, 7 / 9, 1, 1 / 3])
    assert factors.columns["internal"] == pytest.approx([7 / 9] * 4 + [1, 1])
    assert factors.columns["external"] == pytest.approx([5 / 7, 1, 2 / 7, 1, 1, 1 / 3])
    assert next(results["distribution_curve_shares"].cells())[1:] == pytest.approx(
        (12_000 / 56, 19 / 56, 37 / 56, 7 / 27)
    )
    level = by_key(results["distribution_level_curves"], "kw")
    assert (level["MT", 11], level["MT", 20]) == pytest.approx((2 * 12_000 / 56 * 1.1 + 7 * 375, 1950))
    # With FC from the same curves, the load is the level's own curve at its two maxima.
    assert results["distribution_loads"].row(0)["load_kw"] == pytest.approx((0.75 * 5 + 0.25 * 7) * 12_000 / 56)


def test_a_written_factor_prevails_over_the_curves():
    results = calculate(edited(with_curves(small()), "coincidence", 2, peak_factor=0.8))
    assert results["distribution_loads"].row(0)["load_kw"] == pytest.approx(600 + 250 * 7 / 9)
    assert findings(results) == [("coincidence", None, None, "curves_overridden")]


def test_a_peak_may_run_past_midnight():
    results = calculate(with_settings(with_curves(small()), peak_start_hour=19, peak_end_hour=1))
    assert results["distribution_curve_shares"].row(0)["peak_share"] == pytest.approx(17 / 56)


def test_a_dearer_supply_changes_only_the_supply_charges():
    dearer = calculate(edited(small(), "distribution_costs", 2, amount=1_051_200))
    effects = compare_charges(published_figures(["distribution"]), calculate(small()), dearer)
    assert [(effect.key[0], float(effect.difference)) for effect in effects if effect.differs] == [
        ("Generación", 0.01)
    ] * 3


def shaken(seed, from_year):
    """The full case with other figures, kinds, allocations, discounts and an applied tariff."""
    random, tables = Random(seed), case_tables("distribution")
    for name, column in (("distribution_costs", "amount"), ("billing_units", "quantity")):
        tables[name] = [row | {column: round(float(row[column]) * random.uniform(0.5, 2))} for row in tables[name]]
    charges = tables["reference_tariff"]
    for name in ("reference_tariff", "applied_tariff"):
        tables[name] = [
            row | {"charge": abs(float(row["charge"])) * random.uniform(0.5, 2), "discount": random.choice([0, 0.3])}
            for row in charges
        ]
    for row in tables["components"]:
        row["kind"] = random.choice(["supply", "network", "commercial", "lighting"])
        row["allocation"] = random.choice([row["allocation"]] * 2 + ["customers", "energy", "revenue"])
    return with_settings(tables, discount_rate=random.uniform(0, 0.2), distribution_from_year=from_year)


@pytest.mark.parametrize("from_year", [1, 2])
@pytest.mark.parametrize("seed", range(15))
def test_each_components_income_equals_its_allowed_cost_in_present_value(seed, from_year):
    tables = shaken(seed, from_year)
    new = by_key(calculate(tables)["distribution_charges"], "charge")
    rate = next(row["value"] for row in tables["settings"] if row["key"] == "discount_rate")
    units = {(int(row["year"]), row["category"], row["driver"]): row["quantity"] for row in tables["billing_units"]}
    for component in tables["components"]:
        name, is_supply = component["component"], component["kind"] == "supply"
        factors = {1: 1} if is_supply else {y: 1 / (1 + rate / 2) / (1 + rate) ** (y - 1) for y in range(1, 5)}
        costs = [row for row in tables["distribution_costs"] if row["component"] == name]
        income = 0
        for year, factor in factors.items():
            is_applied = year < from_year and not is_supply
            for row in tables["applied_tariff" if is_applied else "reference_tariff"]:
                if row["component"] == name:
                    charge = row["charge"] if is_applied else new[name, row["category"], row["driver"]]
                    income += factor * units[year, row["category"], row["driver"]] * charge * (1 - row["discount"])
        assert income == pytest.approx(sum(r["amount"] * factors.get(int(r["year"]), 0) for r in costs), abs=0.005)


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_rows_changes_nothing_and_twice_the_cost_doubles_each_charge(seed):
    tables = shaken(seed, 1)
    other = {name: Random(seed).sample(rows, len(rows)) for name, rows in tables.items()}
    other["distribution_costs"] = [row | {"amount": 2 * row["amount"]} for row in other["distribution_costs"]]
    once, twice = (by_key(calculate(study)["distribution_charges"], "charge") for study in (tables, other))
    assert twice == pytest.approx({key: 2 * charge for key, charge in once.items()}, rel=1e-12)
