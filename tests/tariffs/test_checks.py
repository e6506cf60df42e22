"""Each error and finding, in its place. One fault neither hides another nor echoes."""

from decimal import Decimal

import pytest

from tariffs.engine import pipeline
from tariffs.engine.reconciliation import reconcile
from tariffs.methods.cuspt_2011.tables import SIDE_TOTALS
from tariffs.problems import InputError, Place, Problem
from tariffs.reading import read_path
from tariffs.tables.table import Table
from tariffs.text import same
from tests.support import CASES, calculate, case_tables, errors_of, with_settings
from tests.tariffs.studies import added, edited, findings, three_buses, without

STUDY = case_tables()
ISLAND = added(STUDY, "buses", bus="E", kv=230, zone=3)


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "code"),
    [
        ("buses", 2, "kv", "high", "not_a_number"),
        ("buses", 2, "zone", "", "required"),
        ("buses", 2, "lat", "91", "out_of_range"),
        ("buses", 2, "name", "a" * 251, "too_long"),
        ("buses", 2, "name", "a\x07", "bad_text"),
        ("lines", 3, "line", "AB", "duplicate"),
        ("lines", 2, "x_pu", "0", "zero"),
        ("lines", 2, "x_pu", "NaN", "not_a_number"),
        ("lines", 4, "x_pu", "-0.2", "singular_network"),
        ("lines", 2, "to_bus", "Z", "unknown_reference"),
        ("lines", 2, "to_bus", "A", "same_bus"),
        ("lines", 2, "asset_class", "old", "bad_choice"),
        ("lines", 2, "asset_class", "", "required"),
        ("lines", 2, "length_km", "", "required"),
        ("lines", 2, "length_km", "-1", "out_of_range"),
        ("lines", 4, "rating_mw", "0", "out_of_range"),
        ("lines", 4, "rating_mw", "1e-300", "out_of_range"),
        ("lines", 2, "kv", "115", "line_without_revenue"),
        ("lines", 2, "in_service", "soon", "not_a_date"),
        ("points", 2, "agent", "NOBODY", "unknown_reference"),
        ("points", 2, "bus", "Z", "unknown_reference"),
        ("quantities", 2, "year", "2", "outside_period"),
        ("quantities", 2, "year", "1.5", "not_an_integer"),
        ("quantities", 2, "exempt_mw", "201", "out_of_range"),
        ("scenarios", 2, "hours", "8000", "hours"),
        ("scenarios", 2, "GA", "-1", "out_of_range"),
        ("revenue", 2, "amount", "-1", "out_of_range"),
        ("settings", 3, "value", "2011-07-02", "period_start"),
        ("settings", 4, "value", "11", "too_large"),
        ("settings", 5, "value", "cuspt-1999 compensation", "unknown_calculation"),
        ("settings", 6, "value", "Z", "unknown_reference"),
        ("settings", 7, "value", "NOBODY", "unknown_reference"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_one_bad_cell_gives_one_error_that_names_it(table, row, column, value, code):
    ((*place, shown, found),) = errors_of(edited(STUDY, table, row, **{column: value}))
    assert (*place, found) == (table, row, column, code)
    assert shown == value or float(shown) == float(value)


@pytest.mark.parametrize("name", sorted(set(STUDY) - {"initial_factors"}))
def test_a_missing_table_is_one_error(name):
    assert errors_of(without(STUDY, name)) == [(name, None, None, None, "missing_table")]


@pytest.mark.parametrize("key", ["period_start", "years", "calculations", "reference_bus", "compensated_agent"])
def test_a_missing_setting_is_one_error(key):
    assert errors_of(with_settings(STUDY, **{key: None})) == [("settings", None, "key", key, "missing_setting")]


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        (edited(ISLAND, "points", 3, bus="E"), ("scenarios", 2, "GC", "50", "island")),
        (edited(STUDY, "scenarios", 2, GZ=1), ("scenarios", 1, "GZ", "GZ", "unknown_reference")),
        (with_settings(STUDY, min_capacity_mw=200), ("quantities", None, "mw", "generation", "empty_side")),
        (added(STUDY, "revenue", year=1, kv=115, amount=1), ("revenue", 3, "kv", "115", "revenue_without_lines")),
        (
            added(STUDY, "revenue_adjustments", year=1, amount=-3_000_001),
            ("revenue_adjustments", 2, "amount", "-3000001", "negative_revenue"),
        ),
        (
            added(edited(STUDY, "revenue", 2, amount=0), "revenue_adjustments", year=1, amount=5),
            ("revenue_adjustments", 2, "amount", "5", "adjustment_without_revenue"),
        ),
        (
            edited(STUDY, "points", 3, in_service="2012-01-01", retired="2011-01-01"),
            ("points", 3, "retired", "2011-01-01", "retired_before_entry"),
        ),
        (
            added(STUDY, "scenarios", year=1, scenario="late", hours=744, month="2012-07"),
            ("scenarios", 3, "month", "2012-07", "outside_period"),
        ),
        (
            STUDY | {"agents": [{"agent": row["agent"]} for row in STUDY["agents"]]},
            ("agents", 1, "kind", None, "missing_column"),
        ),
    ],
    ids=lambda value: value[-1] if isinstance(value, tuple) else "",
)
def test_tables_that_do_not_fit_together_give_one_error(tables, error):
    assert errors_of(tables) == [error]


def test_each_year_needs_scenarios_and_revenue():
    errors = errors_of(three_buses(years=2))
    assert {table for table, *rest in errors if rest == [None, "year", "2", "missing_year"]} == {"scenarios", "revenue"}


def test_a_year_past_the_limit_of_scenarios_is_refused(monkeypatch):
    monkeypatch.setenv("PLIEGO_MAX_SCENARIOS", "1")
    tables = added(STUDY, "scenarios", year=1, scenario="idle", hours=24)
    assert errors_of(tables) == [("scenarios", 2, "year", "1", "too_large")]


def test_faults_of_every_stage_come_at_once():
    tables = edited(edited(ISLAND, "points", 3, bus="E"), "points", 2, agent="NOBODY")
    tables = edited(edited(tables, "lines", 2, line="", x_pu="abc"), "lines", 4, rating_mw="")
    tables = added(edited(tables, "scenarios", 2, hours=100, DB="-3"), "agents", agent="HIDRO", kind="generator")
    tables = added(tables, "scenarios", year=1, scenario="late", hours=744, month="2013-01")
    tables = added(tables, "revenue", year=1, kv=115, amount=7)
    tables["previous_charges"] = tables["previous_charges"][1:]
    assert set(errors_of(tables)) == {
        ("lines", 2, "line", "", "required"),
        ("lines", 2, "x_pu", "abc", "not_a_number"),
        ("lines", 4, "rating_mw", "", "required"),
        ("agents", 6, "agent", "HIDRO", "duplicate"),
        ("points", 2, "agent", "NOBODY", "unknown_reference"),
        ("scenarios", 2, "DB", "-3", "out_of_range"),
        ("scenarios", 2, "GC", "50", "island"),
        ("scenarios", 2, "hours", "100", "hours"),
        ("scenarios", 3, "month", "2013-01", "outside_period"),
        ("revenue", 3, "kv", "115", "revenue_without_lines"),
        ("previous_charges", None, "zone", "1", "missing_charge"),
    }


def test_an_unknown_dispatch_column_given_twice_is_an_error(tmp_path):
    for file in (CASES / "three-bus-2011" / "study").iterdir():
        (tmp_path / file.name).write_bytes(file.read_bytes())
    (tmp_path / "scenarios.csv").write_text("year,scenario,hours,GZ,GZ\n1,punta,8760,1,1\n")
    read = read_path(tmp_path)
    with pytest.raises(InputError, match="row 1, column GZ"):
        pipeline.calculate(read.study, read.problems)


def test_a_json_number_with_a_vast_exponent_is_refused_without_being_written_out():
    ((table, row, column, value, _),) = errors_of(edited(STUDY, "buses", 2, kv=Decimal("1e999999999")))
    assert (table, row, column, value) == ("buses", 2, "kv", "1E+999999999")


def test_a_mistyped_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean “CIUDAD”"):
        calculate(edited(STUDY, "points", 5, agent="CIUDA"))


@pytest.mark.parametrize(
    ("tables", "finding"),
    [
        (ISLAND, ("buses", 5, "bus", "buses_left_out")),
        (edited(STUDY, "scenarios", 2, GC=61), ("scenarios", 2, "scenario", "imbalance")),
        (edited(STUDY, "quantities", 3, mw=49), ("scenarios", 2, "GC", "dispatch_above_capacity")),
        (edited(STUDY, "points", 3, retired="2010-01-01"), ("scenarios", 2, "GC", "dispatch_out_of_service")),
        (edited(STUDY, "lines", 4, rating_mw=89), ("lines", 4, "rating_mw", "overload")),
        (edited(STUDY, "points", 3, technology="wind"), ("points", 3, "technology", "wind_pays_by_energy")),
        (edited(STUDY, "initial_factors", 2, demand=0.2), ("initial_factors", None, None, "factors_sum")),
        (added(STUDY, "points", **STUDY["points"][0] | {"point": "N"}), ("points", 6, "point", "no_quantity")),
        (with_settings(STUDY, period_start="2011-01-01"), ("settings", 3, "value", "period_not_july")),
        (with_settings(STUDY, colour="red"), ("settings", 8, "key", "unknown_setting")),
        (three_buses(compensated_agent="NOBODY"), ("settings", 7, "value", "unused_setting")),
        (edited(STUDY, "buses", 2, colour="red"), ("buses", 1, "colour", "unknown_column")),
        (added(STUDY, "colours", colour="red"), ("colours", None, None, "unknown_table")),
        (
            three_buses() | {"previous_charges": STUDY["previous_charges"]},
            ("previous_charges", None, None, "unused_table"),
        ),
        (
            added(STUDY, "initial_factors", zone=9, generation=0, demand=0),
            ("initial_factors", None, None, "factor_without_zone"),
        ),
        (
            added(STUDY, "previous_charges", year=1, zone=9, side="demand", charge=1),
            ("previous_charges", 8, "zone", "charge_without_zone"),
        ),
        (
            STUDY | {"scenarios": [STUDY["scenarios"][0] | {"scenario": name, "hours": 2190} for name in "abcd"]},
            ("scenarios", None, None, "many_scenarios"),
        ),
        (
            added(
                edited(three_buses(), "lines", 2, assigned_to="demand"),
                "revenue",
                **{"year": 1, "kv": 230, "amount": 1, "assigned_to": "demand"},
            ),
            ("lines", 2, "assigned_to", "assigned_to_ignored"),
        ),
    ],
    ids=lambda value: value[-1] if isinstance(value, tuple) else "",
)
def test_what_is_merely_odd_is_one_finding(tables, finding):
    assert findings(calculate(tables)) == [finding]


def test_a_zone_without_a_factor_is_flagged():
    tables = STUDY | {"initial_factors": STUDY["initial_factors"][1:]}
    assert ("initial_factors", None, None, "zone_without_factor") in findings(calculate(tables))


def test_each_line_at_a_bus_of_another_voltage_is_flagged():
    found = findings(calculate(edited(STUDY, "buses", 2, kv=115)))
    assert found == [("lines", 2, "kv", "voltage_mismatch"), ("lines", 4, "kv", "voltage_mismatch")]


def test_a_line_at_its_rating_and_an_imbalance_of_5_percent_are_not_flagged():
    assert findings(calculate(edited(edited(STUDY, "lines", 4, rating_mw=90), "scenarios", 2, GC=60))) == []


def test_charges_that_miss_their_target_by_a_cent_are_an_error():
    columns = {"year": [1, 1], "side": ["generation", "demand"], "target": [7e7, 3e7], "revenue": [7e7, 3e7 - 0.01]}
    assert [(p.place.row, p.code) for p in reconcile(Table.of_columns(SIDE_TOTALS, columns))] == [
        (3, "does_not_add_up")
    ]


def test_one_fault_on_endless_rows_ends_in_a_count():
    errors = InputError(*(Place("buses", row).error("required", same("!")) for row in range(1200))).errors
    assert (len(errors), errors[-1].message.en) == (1001, "And 200 more of the kind required.")


def test_a_problem_is_the_same_after_being_stored():
    problem = Place("settings", 2, "value", "x", "years").error("not_a_number", same("!"))
    assert Problem.from_stored(problem.stored()) == problem
