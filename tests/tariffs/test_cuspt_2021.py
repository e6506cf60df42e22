"""Three buses by hand: flows AB 60, BC 30, AC 90 MW; each line costs 1,000,000; used 600,000, 300,000, 450,000."""

from datetime import date

import pytest

from tariffs.engine.checking import prepared
from tariffs.methods.cuspt_2021.use import traced_use
from tariffs.reading import read_json
from tests.support import (
    GRIDS,
    assert_matches,
    calculate,
    case_tables,
    csv_rows,
    errors_of,
    folder_tables,
    needs_grids,
    with_settings,
)
from tests.tariffs.studies import added, edited, figures, findings, without

BASE = case_tables("three-bus-2021")
LINE = BASE["lines"][0]


def traced(tables):
    return figures(calculate(tables)["point_payments"], "traced_cost")


def stamps(tables):
    return figures(calculate(tables)["capacity_charges"], "stamp_charge")


def with_point(tables, point, bus, side, mw, **cells):
    tables = added(tables, "points", point=point, agent="HIDRO", bus=bus, side=side, **cells)
    return added(tables, "quantities", year=1, point=point, mw=mw)


def with_buses(tables, *names):
    return tables | {"buses": [*tables["buses"], *({"bus": name, "kv": 230, "zone": "3"} for name in names)]}


def test_three_buses_by_hand():
    results = calculate(BASE)
    assert figures(results["used_costs"], "used_cost") == pytest.approx({"AB": 600_000, "BC": 300_000, "AC": 450_000})
    assert figures(results["used_costs"], "unused_cost") == pytest.approx({"AB": 400_000, "BC": 700_000, "AC": 550_000})
    assert traced(BASE) == pytest.approx({"GA": 945_000, "GC": 0, "DB": 90_000, "DC": 315_000})
    assert figures(results["point_payments"], "amount") == pytest.approx(
        {"GA": 945_000 + 770_000, "GC": 385_000, "DB": 90_000 + 74_250, "DC": 315_000 + 420_750}
    )
    assert figures(results["tracing_totals"], "target") == {"generation": 2_100_000, "demand": 900_000}
    assert figures(results["tracing_totals"], "stamp_cost") == pytest.approx(
        {"generation": 1_155_000, "demand": 495_000}
    )
    assert ("settings", 5, "value", "reconstruction") in findings(results)


def test_a_point_pays_its_zones_charge_not_its_own_traced_cost():
    payments = calculate(edited(BASE, "buses", 4, zone="1"))["point_payments"].where(side="generation")
    assert figures(payments, "energy_payment") == pytest.approx({"GA": 945_000 * 0.75, "GC": 945_000 * 0.25})


def test_a_line_assigned_to_demand_is_paid_by_demand_alone():
    """BC has its own 500,000, of which 150,000 is used, all by C. AB and AC cost 1,500,000 each."""
    tables = edited(BASE, "lines", 3, assigned_to="demand")
    results = calculate(added(tables, "revenue", year=1, kv=230, amount=500_000, assigned_to="demand"))
    energy, capacity = results["energy_charges"].where(zone="3", side="demand").row(0), results["capacity_charges"]
    assert (energy["shared_cost"], energy["demand_cost"]) == pytest.approx((0.3 * (450_000 + 675_000), 150_000))
    assert (energy["shared_charge"], energy["demand_charge"]) == pytest.approx(
        (337_500 / 1_489_200, 150_000 / 1_489_200)
    )
    assert figures(capacity, "stamp_shared") == pytest.approx({"generation": 3.325, "demand": 2.1375})
    assert figures(capacity, "stamp_demand") == pytest.approx({"generation": 0, "demand": 1.75})
    assert figures(capacity, "stamp_charge") == pytest.approx({"generation": 3.325, "demand": 3.8875})


def test_additional_revenue_is_charged_by_kw_on_top_of_the_imp():
    rows = [{"year": 1, "amount": 600_000}, {"year": 1, "assigned_to": "demand", "amount": 100_000}]
    results = calculate(BASE | {"additional_revenue": rows})
    capacity = results["capacity_charges"]
    assert figures(capacity, "additional_shared") == pytest.approx({"generation": 1.4, "demand": 0.9})
    assert figures(capacity, "additional_demand") == pytest.approx({"generation": 0, "demand": 0.5})
    assert figures(capacity, "additional_charge") == pytest.approx({"generation": 1.4, "demand": 1.4})
    assert figures(results["point_payments"], "additional_payment")["DB"] == pytest.approx(42_000)
    assert figures(results["point_payments"], "amount")["DB"] == pytest.approx(164_250 + 42_000)
    assert figures(capacity, "stamp_charge") == pytest.approx({"generation": 3.85, "demand": 2.475})


def test_a_year_that_drops_its_additional_revenue_is_a_finding():
    twice = {
        name: BASE[name] + [row | {"year": 2} for row in BASE[name]] for name in ("revenue", "quantities", "scenarios")
    }
    tables, finding = (
        with_settings(BASE | twice, years=2),
        ("additional_revenue", None, "year", "no_additional_revenue"),
    )
    assert finding in findings(calculate(added(tables, "additional_revenue", year=1, amount=5)))
    assert finding not in findings(calculate(added(tables, "additional_revenue", year=2, amount=5)))


def test_a_refund_of_a_tenth_takes_a_tenth_from_both_pools_and_nothing_from_cuspta():
    tables = added(edited(BASE, "lines", 3, assigned_to="demand"), "additional_revenue", year=1, amount=600_000)
    tables = added(tables, "revenue", year=1, kv=230, amount=500_000, assigned_to="demand")
    results = calculate(added(tables, "revenue_adjustments", year=1, amount=-350_000, reason="Exceso"))
    assert figures(results["tracing_totals"], "revenue") == pytest.approx(
        {"generation": 1_890_000, "demand": 1_260_000}
    )
    assert figures(results["energy_charges"], "demand_cost")["3", "demand"] == pytest.approx(135_000)
    assert figures(results["capacity_charges"], "stamp_charge") == pytest.approx(
        {"generation": 2.9925, "demand": 3.49875}
    )
    assert figures(results["capacity_charges"], "additional_charge")["generation"] == pytest.approx(1.4)


def test_an_overloaded_line_is_used_in_full_and_no_more():
    assert traced(edited(BASE, "lines", 2, rating_mw=40))["GA"] == pytest.approx(0.7 * 1_750_000)


def test_scenarios_weigh_by_their_hours():
    tables = added(edited(BASE, "scenarios", 2, hours=2190), "scenarios", year=1, scenario="calma", hours=6570)
    assert traced(tables)["GA"] == pytest.approx(945_000 / 4)


@pytest.mark.parametrize("cells", [{"chargeable": "no"}, {"scheduled": "no"}])
def test_the_stamp_collects_what_is_traced_to_a_plant_that_does_not_pay(cells):
    tables = edited(with_point(BASE, "GX", "A", "generation", 50, **cells), "scenarios", 2, GA=100, GX=50)
    assert traced(tables) == pytest.approx({"GA": 630_000, "GC": 0, "DB": 90_000, "DC": 315_000})
    assert stamps(tables)["generation"] == pytest.approx(4.9)


def test_wind_pays_like_any_plant():
    assert traced(edited(BASE, "points", 2, technology="wind"))["GA"] == pytest.approx(945_000)


def test_the_imbalance_takes_its_share_and_does_not_pay():
    tables = with_settings(edited(BASE, "scenarios", 2, GA=100), reference_bus="A")
    assert traced(tables)["GA"] == pytest.approx(630_000)
    assert traced(edited(BASE, "scenarios", 2, DC=85))["DC"] == pytest.approx(315_000 / 2)


def test_a_parallel_line_may_be_given_either_way_round():
    same = added(BASE, "lines", **LINE | {"line": "AB2"})
    assert traced(edited(same, "lines", 5, from_bus="B", to_bus="A")) == pytest.approx(traced(same))


def test_the_stamp_collects_the_cost_of_a_line_with_no_flow():
    tables = added(with_buses(BASE, "D"), "lines", **LINE | {"line": "AD", "to_bus": "D"})
    assert traced(tables)["GA"] == pytest.approx(945_000 * 3 / 4)
    assert stamps(tables)["generation"] == pytest.approx((2_100_000 - 708_750) / 300_000)


def test_the_stamp_collects_the_cost_of_a_loop_with_no_power_in_or_out():
    tables = added(with_buses(BASE, "D", "E"), "lines", **LINE | {"line": "AD", "to_bus": "D"})
    for name, shift_deg in (("DE", 0), ("shifter", 20)):
        tables = added(tables, "lines", **LINE | {"line": name, "from_bus": "D", "to_bus": "E", "shift_deg": shift_deg})
    assert figures(calculate(tables)["used_costs"], "used_cost")["DE"] == pytest.approx(500_000)
    assert stamps(tables)["generation"] == pytest.approx((2_100_000 - 945_000 / 2) / 300_000)


def test_an_island_is_left_out_unless_it_has_power():
    tables = with_point(with_buses(BASE, "D"), "DD", "D", "demand", 25)
    assert stamps(tables)["demand"] == pytest.approx(495_000 / 225_000)
    assert errors_of(edited(tables, "scenarios", 2, DD=5)) == [("scenarios", 2, "DD", "5", "island")]


def test_a_negative_reactance_is_traced():
    """BC's −0.05 makes the way through B the shorter: AB 90, BC 60, AC 60."""
    assert traced(edited(BASE, "lines", 3, x_pu=-0.05))["DB"] == pytest.approx(0.3 * 900_000 / 3)


def test_a_side_with_no_energy_pays_by_stamp_alone():
    results = calculate(edited(BASE, "scenarios", 2, GA=0, GC=0))
    assert not len(results["energy_charges"].where(side="generation"))
    assert figures(results["capacity_charges"], "stamp_charge")["generation"] == pytest.approx(7)
    assert ("scenarios", None, None, "side_without_energy") in findings(results)


@pytest.mark.parametrize("name", ["revenue", "quantities", "scenarios", "lines", "points", "agents", "buses"])
def test_a_missing_table_is_named(name):
    assert {(error[0], error[-1]) for error in errors_of(without(BASE, name))} == {(name, "missing_table")}


def test_an_empty_side_is_an_error_only_if_it_owes_something():
    tables = edited(edited(BASE, "points", 4, chargeable="no"), "points", 5, chargeable="no")
    error = [("quantities", None, "mw", "demand", "empty_side")]
    assert errors_of(tables) == error
    tables = with_settings(tables, generation_share=1)
    assert stamps(tables) == pytest.approx({"generation": 5.5, "demand": 0})
    assert errors_of(added(tables, "additional_revenue", year=1, assigned_to="demand", amount=1)) == error


def test_a_zero_denominator_is_named():
    assert errors_of(edited(BASE, "lines", 2, rating_mw=0)) == [("lines", 2, "rating_mw", "0", "out_of_range")]
    assert errors_of(edited(BASE, "scenarios", 2, hours=0)) == [("scenarios", 2, "hours", "0", "hours")]
    no_km = BASE | {"lines": [line | {"length_km": 0} for line in BASE["lines"]]}
    assert errors_of(no_km) == [("revenue", 2, "kv", "230", "revenue_without_lines")]


def test_a_month_is_traced_on_its_own_lines_and_scenarios():
    """Without AC, from June, AB and BC cost 1,500,000 each and carry 50 and 20 MW."""
    tables = edited(BASE, "lines", 4, retired="2012-06-01")
    tables = added(tables, "scenarios", year=1, scenario="junio", month="2012-06", hours=720, GA=50, DB=30, DC=20)
    year = prepared(read_json({"tables": tables}).study).year(1)
    assert traced_use(year.month(date(2012, 5, 1))).cost["shared"] == pytest.approx([945_000, 0, 90_000, 315_000])
    assert traced_use(year.month(date(2012, 6, 1))).cost["shared"] == pytest.approx([735_000, 0, 135_000, 180_000])


@needs_grids
def test_rts_gmlc_gives_its_charges_and_the_flows_of_plexos():
    folder = GRIDS / "rts-gmlc"
    results = calculate(folder_tables(folder / "study"), flows=True)
    for name, expected in folder_tables(folder / "expected").items():
        assert_matches(
            name, [dict(zip(results[name].header, row, strict=True)) for row in results[name].cells()], expected
        )
    plexos = {
        (r["scenario"], r["line"]): float(r["flow_mw"]) for r in csv_rows((folder / "plexos_flows.csv").read_text())
    }
    flows = figures(results["line_flows"], "flow_mw")
    assert flows.keys() == plexos.keys()
    assert max(abs(flows[key] - mw) for key, mw in plexos.items()) < 1e-5
