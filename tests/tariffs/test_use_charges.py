"""Each rule of Art. 190 on three buses. Rows of `points`: 2 GA, 3 GC, 4 DB, 5 DC. Of `lines`: 2 AB, 3 BC, 4 AC."""

import pytest
from pytest import approx  # noqa: PT013

from tests.support import calculate
from tests.tariffs.studies import added, by_key, edited, figures, findings, three_buses, without

G1, G2, G3 = (("1", "generation"), ("2", "generation"), ("3", "generation"))
D2, D3 = ("2", "demand"), ("3", "demand")
TWIN = {"from_bus": "A", "to_bus": "C", "x_pu": 0.1, "kv": 230, "rating_mw": 200, "asset_class": "reinforcement"}


def zones(tables, column="charge"):
    return figures(calculate(tables)["zone_charges"], column)


def flows(tables):
    return {line: mw for (_, line), mw in figures(calculate(tables)["line_flows"], "flow_mw").items()}


def test_a_run_keeps_the_figures_of_each_paso():
    results = calculate(three_buses())
    costs, generation = results["recognised_costs"].row(0), results["side_totals"].row(0)
    assert figures(results["line_costs"], "cost") == approx({"AB": 1e6, "BC": 1e6, "AC": 1e6})
    assert [costs[name] for name in ("creci", "crecr", "nodal_total", "fpr")] == approx([2e6, 1e6, 450_000, 1 / 0.45])
    assert figures(results["nodal_costs"], "nodal_cost")["A", "generation"] == approx(450_000)
    assert [generation["stamp"], generation["floor_factor"]] == approx([1 / 3, 10.5 / (11 + 1 / 3)])
    assert figures(results["billable_capacity"], "amount") == {"GA": 2_100_000, "GC": 0, "DB": 0, "DC": 899_300}
    assert findings(results) == []


@pytest.mark.parametrize(
    ("dates", "months"),
    [
        ({"in_service": "2011-07-15"}, 12),
        ({"in_service": "2011-07-16"}, 11),
        ({"in_service": "2012-06-15"}, 1),
        ({"in_service": "2012-06-16"}, 0),
        ({"retired": "2012-01-15"}, 6),
        ({"retired": "2012-01-16"}, 7),
        ({"in_service": "2011-09-01", "retired": "2011-12-01"}, 3),
    ],
)
def test_a_plant_pays_for_the_months_on_whose_15th_it_is_in_service(dates, months):
    assert zones(edited(three_buses(), "points", 3, **dates), "mw")[G3] == approx(100 * months / 12)


def test_a_line_in_service_for_the_last_six_months_wins_the_tie():
    tables = added(three_buses(), "lines", line="AC2", length_km=100, in_service="2012-01-15", **TWIN)
    assert flows(tables) == approx({"AB": 42, "BC": 12, "AC": 54, "AC2": 54})


def test_a_line_retired_after_six_months_loses_the_tie():
    tables = added(three_buses(), "lines", line="AC2", length_km=100, retired="2012-01-15", **TWIN)
    assert flows(tables) == approx({"AB": 60, "BC": 30, "AC": 90})


def test_a_line_of_five_months_has_no_flow_but_bears_five_twelfths_of_its_km():
    tables = added(three_buses(), "lines", line="AC2", length_km=120, in_service="2012-01-16", **TWIN)
    results = calculate(edited(tables, "revenue", 2, amount=3_500_000))
    assert "AC2" not in results["line_flows"].texts("line")
    assert figures(results["line_costs"], "cost") == approx({"AB": 1e6, "BC": 1e6, "AC": 1e6, "AC2": 500_000})
    assert figures(results["zone_charges"], "reinforcement_cost")[G1] == approx(1_500_000)


def test_each_voltage_spreads_its_own_revenue_and_a_line_of_no_class_bears_none():
    tables = edited(three_buses(), "lines", 2, kv=115)
    tables = edited(tables, "lines", 3, asset_class="none", length_km="", rating_mw="")
    tables = added(tables, "revenue", year=1, kv=115, amount=400_000)
    assert figures(calculate(tables)["line_costs"], "cost") == approx({"AB": 400_000, "AC": 3e6})


def test_a_refund_is_spread_over_the_voltages_in_proportion():
    tables = added(edited(three_buses(), "lines", 2, kv=115), "revenue", year=1, kv=115, amount=1e6)
    for amount in (-500_000, 100_000):
        tables = added(tables, "revenue_adjustments", year=1, amount=amount, reason="Excess")
    results = calculate(tables)
    assert figures(results["line_costs"], "cost") == approx({"AB": 900_000, "BC": 1_350_000, "AC": 1_350_000})
    assert figures(results["side_totals"], "revenue") == approx({"generation": 2_520_000, "demand": 1_080_000})


@pytest.mark.parametrize(
    ("mw", "chargeable", "minimum", "billable"),
    [(5, "", None, 0), (5.01, "", None, 5.01), (5, "yes", None, 5), (100, "no", None, 0), (5, "", 4, 5), (9, "", 9, 0)],
)
def test_a_plant_pays_above_the_minimum_capacity_unless_chargeable_overrides_it(mw, chargeable, minimum, billable):
    tables = edited(three_buses(min_capacity_mw=minimum), "quantities", 3, mw=mw)
    assert zones(edited(tables, "points", 3, chargeable=chargeable), "mw")[G3] == billable


def test_a_demand_of_any_size_pays_unless_it_is_not_chargeable():
    tables = edited(three_buses(), "quantities", 4, mw=1)
    assert zones(tables, "mw")[D2] == 1
    assert zones(edited(tables, "points", 4, chargeable="no"), "mw")[D2] == 0


def test_exempt_mw_are_not_billed_and_do_not_put_a_plant_under_the_minimum():
    tables = edited(three_buses(), "quantities", 2, exempt_mw=50)
    assert zones(tables)[G1] == approx(2_100_000 / 150_000)
    assert zones(edited(tables, "quantities", 3, exempt_mw=98), "mw")[G3] == 2


@pytest.mark.parametrize(
    ("table", "cells"),
    [
        ("points", {"chargeable": "no"}),
        ("points", {"scheduled": "no"}),
        ("points", {"technology": "wind", "chargeable": "yes"}),
        ("quantities", {"exempt_mw": 200}),
        ("quantities", {"exempt_mw": 199.99999999999997}),
    ],
)
def test_when_the_only_user_of_the_reinforcement_does_not_pay_fpr_is_0_and_the_stamp_collects_it(table, cells):
    results = calculate(edited(three_buses(), table, 2, **cells))
    assert figures(results["line_flows"], "flow_mw")["punta", "AC"] == approx(90)
    assert results["recognised_costs"].row(0)["fpr"] == 0
    assert figures(results["side_totals"], "stamp")["generation"] == approx(23)
    assert figures(results["zone_charges"], "charge") == approx(
        {G1: 23, G2: 23, G3: 21, ("1", "demand"): 0, D2: 0, D3: 900 / 170}
    )
    assert ("lines", None, None, "reinforcements_unused") in findings(results)


def test_plants_and_demands_share_a_reinforcement_as_one_total():
    """Seen from B, a third of GA's 150 MW and of DC's 170 MW runs along AC."""
    costs = zones(three_buses(reference_bus="B"), "reinforcement_cost")
    assert [costs[G1], costs[D3], costs[G3]] == approx([1e6 * 150 / 320, 1e6 * 170 / 320, 0], abs=1e-6)


def test_the_use_of_an_overloaded_line_is_not_capped():
    results = calculate(edited(three_buses(), "lines", 4, rating_mw=45))
    assert results["recognised_costs"].row(0)["nodal_total"] == approx(2e6)


def test_a_scenario_weighs_its_hours_over_those_of_a_leap_year():
    tables = edited(three_buses(), "scenarios", 2, hours=2196)
    results = calculate(added(tables, "scenarios", year=1, scenario="idle", hours=6588))
    assert results["recognised_costs"].row(0)["nodal_total"] == approx(450_000 / 4)
    assert figures(results["line_loading"], "mean_mw")["AC"] == approx(90 / 4)


def test_a_scenario_that_names_a_month_takes_no_part():
    tables = added(three_buses(), "scenarios", year=1, scenario="july", hours=744, month="2011-07", GC=90, DB=90)
    results = calculate(tables)
    assert set(results["line_flows"].texts("scenario")) == {"punta"}
    assert results["recognised_costs"].row(0)["nodal_total"] == approx(450_000)


def test_a_zone_without_payers_is_charged_the_mean_of_its_connected_buses_plus_the_stamp():
    """One more MW costs 3,333.33 at B and 6,666.67 at E, which hangs from A. F is cut off."""
    tables = added(added(three_buses(), "buses", bus="E", kv=230, zone=2), "buses", bus="F", kv=230, zone=2)
    tables = added(tables, "lines", line="AE", from_bus="A", to_bus="E", x_pu=0.1, asset_class="none")
    assert zones(tables, "charge_before_floor")[G2] == approx(5 + 1 / 3)


def test_negative_charges_stand_before_floor_from_year():
    tables = three_buses(years=2, floor_from_year=2)
    for name in ("quantities", "scenarios", "revenue"):
        tables[name] += [row | {"year": 2} for row in tables[name]]
    charges = by_key(calculate(tables)["zone_charges"], "charge")
    assert [charges[year, *zone] for year in (1, 2) for zone in (G1, G3)] == approx([34 / 3, -5 / 3, 10.5, 0])


def test_generation_share_sets_what_each_side_pays():
    charges = zones(three_buses(generation_share=0.5))
    assert [charges[G1], charges[D3]] == approx([1500 / 200, 1500 / 170])


def test_a_side_with_no_share_needs_no_payers():
    charges = zones(three_buses(generation_share=0, min_capacity_mw=500))
    assert [charges[G1], charges[D2], charges[D3]] == approx([0, 10 - 20 / 3, 10 + 120 / 17])


def test_without_factors_of_its_own_a_study_takes_those_of_paso_6():
    costs = zones(without(three_buses(), "initial_factors"), "initial_cost")
    assert [costs[G2], costs[G3], costs["1", "demand"]] == approx([0.43792 * 2e6, 0.14159 * 2e6, -0.04388 * 2e6])


def test_a_year_with_no_line_in_its_network_is_all_stamp_and_factors():
    tables = edited(three_buses(), "scenarios", 2, GA=0, DB=0)
    tables["lines"] = [line | {"in_service": "2012-05-01"} for line in tables["lines"]]
    assert zones(tables)[G1] == approx(6 + 1100 / 300)


def test_flows_alone_need_no_costs_ratings_or_quantities():
    tables = without(three_buses(calculations="flows"), "quantities", "revenue", "initial_factors")
    tables["lines"] = [{key: line[key] for key in ("line", "from_bus", "to_bus", "x_pu")} for line in tables["lines"]]
    assert flows(tables) == approx({"AB": 60, "BC": 30, "AC": 90})


def test_a_phase_shift_drives_a_flow_in_proportion_to_base_mva():
    """0.03 rad round 0.3 pu is 0.1 pu."""
    tables = edited(three_buses(base_mva=200), "lines", 4, shift_deg=1.7188733853924696)
    assert flows(tables) == approx({"AB": 80, "BC": 50, "AC": 70})
