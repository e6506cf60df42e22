"""Networks that have broken other tools, written as studies: their flows and their charges under the 2011 rules."""

import math

import pytest

from tests.support import calculate, errors_of
from tests.tariffs.studies import added, edited, figures, three_buses

SHARES_OF_THE_IMP = {"generation": 2_100_000, "demand": 900_000}


def with_line(tables, name, start, end, **cells):
    usual = {"x_pu": "0.1", "kv": "230", "length_km": "100", "rating_mw": "100", "asset_class": "reinforcement"}
    return added(tables, "lines", line=name, from_bus=start, to_bus=end, **usual | cells)


def with_buses(tables, *names):
    return tables | {"buses": [*tables["buses"], *({"bus": name, "kv": "230", "zone": "3"} for name in names)]}


def flows(results):
    return {line: mw for (_, line), mw in figures(results["line_flows"], "flow_mw").items()}


def charges(results):
    return figures(results["zone_charges"], "charge")


def collected(results):
    return pytest.approx(figures(results["side_totals"], "revenue"), abs=0.005)


def test_a_parallel_line_given_backwards_leaves_the_charges_alone():
    along, against = (calculate(with_line(three_buses(), "P", *ends)) for ends in ("AC", "CA"))
    assert flows(against)["P"] == pytest.approx(-flows(against)["AC"])
    assert charges(against) == pytest.approx(charges(along))


def test_a_phase_shifter_against_its_parallel_line_still_recovers_the_imp():
    results = calculate(with_line(three_buses(), "P", "A", "C", shift_deg="20"))
    assert flows(results)["P"] < 0 < flows(results)["AC"]
    assert collected(results) == SHARES_OF_THE_IMP


def test_the_cost_of_a_loop_with_circling_flow_and_no_power_goes_to_the_stamp():
    tables = edited(with_buses(three_buses(), "D"), "lines", 4, asset_class="initial")
    results = calculate(with_line(with_line(tables, "X", "C", "D"), "Y", "D", "C", shift_deg="-2"))
    circling = math.radians(2) / 0.2 * 100
    assert [flows(results)[line] for line in "XY"] == pytest.approx([circling, circling])
    assert not results["zone_charges"].numbers("reinforcement_cost").any()
    assert collected(results) == SHARES_OF_THE_IMP


def test_the_cost_of_a_line_with_no_flow_is_recovered():
    results = calculate(with_line(with_buses(three_buses(), "D"), "X", "C", "D"))
    assert (flows(results)["X"], figures(results["line_costs"], "cost")["X"]) == (0, 750_000)
    assert collected(results) == SHARES_OF_THE_IMP


def test_an_island_is_left_out_unless_it_has_power():
    tables = with_line(with_buses(three_buses(), "D", "E"), "X", "D", "E")
    [finding] = calculate(tables)["findings"].where(code="buses_left_out")
    assert "D, E" in finding["message"].en
    assert ("scenarios", 2, "GC", "50", "island") in errors_of(edited(tables, "points", 3, bus="E"))


@pytest.mark.parametrize(("column", "value"), [("x_pu", "0"), ("tap", "NaN"), ("shift_deg", "NaN")])
def test_zero_reactance_and_nan_are_errors_in_a_study(column, value):
    [error] = errors_of(edited(three_buses(), "lines", 2, **{column: value}))
    assert error[:4] == ("lines", 2, column, value)


def test_a_blank_tap_is_1_and_a_blank_shift_is_0():
    for cells in ({"tap": "", "shift_deg": ""}, {"tap": "1", "shift_deg": "0"}):
        assert flows(calculate(edited(three_buses(), "lines", 2, **cells))) == pytest.approx(
            {"AB": 60, "BC": 30, "AC": 90}
        )


def test_bus_identifiers_that_look_like_numbers_or_blanks_stay_text():
    names, tables = {"A": "007", "B": "NA", "C": "1e3"}, with_buses(three_buses(), "7", "1000")
    renamed = {
        table: [{column: names.get(cell, cell) for column, cell in row.items()} for row in rows]
        for table, rows in tables.items()
    }
    results = calculate(renamed)
    assert {"007", "NA", "1e3"} <= set(results["nodal_costs"].texts("bus"))
    assert charges(results) == pytest.approx(charges(calculate(three_buses())))
