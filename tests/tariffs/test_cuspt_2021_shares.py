from collections import Counter

import pytest
from hypothesis import given

from tariffs.engine import block, pipeline
from tariffs.engine.checking import prepared
from tariffs.methods.cuspt_2021.shares import line_users, lines_used
from tariffs.problems import InputError
from tariffs.reading import read_json
from tests.strategies import random_study_2021, studies_2021
from tests.support import calculate, with_settings
from tests.tariffs.studies import added, by_key, edited, figures
from tests.tariffs.test_cuspt_2021 import BASE, LINE, with_buses


def first_year(tables):
    return prepared(read_json({"tables": tables}).study).year(1)


def shown(table, *columns):
    return [tuple(round(row[c], 6) if isinstance(row[c], float) else row[c] for c in columns) for row in table]


def test_who_uses_a_line():
    assert shown(line_users(first_year(BASE), "AB"), "side", "point", "mw", "share", "traced_cost")[0] == (
        ("generation", "GA", 60, 1, 420_000)
    )
    demand = line_users(first_year(BASE), "AB").where(side="demand")
    assert sorted(shown(demand, "point", "agent", "zone", "mw", "share", "traced_cost")) == [
        ("DB", "OESTE", "2", 30, 0.5, 90_000),
        ("DC", "CIUDAD", "3", 30, 0.5, 90_000),
    ]


def test_which_lines_a_point_pays_for_the_dearest_first():
    found = shown(lines_used(first_year(BASE), "GA"), "line", "mw", "traced_cost")
    assert found == [("AB", 60, 420_000), ("AC", 90, 315_000), ("BC", 30, 210_000)]
    assert not len(lines_used(first_year(BASE), "GC"))


def test_a_scenario_shows_its_own_mw_and_its_part_of_the_years_cost():
    year = first_year(added(edited(BASE, "scenarios", 2, hours=2190), "scenarios", year=1, scenario="s", hours=6570))
    assert shown(lines_used(year, "DB"), "mw", "share", "traced_cost") == [(7.5, 0.5, 22_500)]
    assert shown(lines_used(year, "DB", "punta"), "mw", "share", "traced_cost") == [(30, 0.5, 22_500)]
    assert not len(line_users(year, "AB", "s"))


def test_users_that_do_not_pay_are_shown_with_what_they_leave_to_the_stamp():
    tables = with_settings(edited(BASE, "scenarios", 2, GA=100), reference_bus="A")
    tables = edited(tables, "points", 2, chargeable="no")
    users = line_users(first_year(tables), "AB").where(side="generation")
    assert shown(users, "user", "point", "mw", "used_cost", "traced_cost") == [
        ("non_payer", "GA", 40, 280_000, 0),
        ("imbalance", None, 20, 140_000, 0),
    ]


def test_a_loop_that_no_power_enters_is_its_own_user():
    tables = added(with_buses(BASE, "D"), "lines", **LINE | {"line": "AD", "to_bus": "D", "shift_deg": 20})
    tables = added(
        added(tables, "lines", **LINE | {"line": "AD2", "to_bus": "D"}), "scenarios", year=1, scenario="s", hours=0
    )
    assert shown(line_users(first_year(tables), "AD", "s"), "user", "share") == [("loop", 1), ("loop", 1)]


@pytest.mark.parametrize(
    ("ask", "names", "table"),
    [(line_users, ["XY"], "lines"), (lines_used, ["XY"], "points"), (line_users, ["AB", "XY"], "scenarios")],
)
def test_an_unknown_name_is_refused(ask, names, table):
    with pytest.raises(InputError) as refusal:
        ask(first_year(BASE), *names)
    assert [(error.place.table, error.place.value) for error in refusal.value.errors] == [(table, "XY")]


@given(studies_2021())
def test_traced_cost_plus_stamp_is_the_revenue(tables):
    results, share = calculate(tables), next(r["value"] for r in tables["settings"] if r["key"] == "generation_share")
    for row in results["capacity_charges"]:
        year, side = row["year"], row["side"]
        pools = Counter()
        for revenue in tables["revenue"]:
            pools[revenue.get("assigned_to", "shared")] += revenue["amount"] * (revenue["year"] == year)
        owed = share * pools["shared"] if side == "generation" else (1 - share) * pools["shared"] + pools["demand"]
        owed *= 1 + (year == 1) * tables["revenue_adjustments"][0]["amount"] / pools.total()
        by_energy = sum(z["charge"] * z["mwh"] for z in results["energy_charges"].where(year=year, side=side))
        assert by_energy + row["stamp_charge"] * row["mw"] * 1000 == pytest.approx(owed, abs=0.005)
        assert results["point_payments"].where(year=year, side=side).numbers("amount").sum() == pytest.approx(
            owed, abs=0.005
        )
        assert min(row["stamp_shared"], row["stamp_demand"]) >= -1e-9


@given(studies_2021())
def test_each_lines_shares_sum_to_one_and_to_the_runs_costs(tables):
    results, year, paid = calculate(tables), first_year(tables), Counter()
    used, mean_mw = (
        figures(results[t].where(year=1), c) for t, c in (("used_costs", "used_cost"), ("line_loading", "mean_mw"))
    )
    for line, mw in mean_mw.items():
        users = line_users(year, line)
        for side in ("generation", "demand"):
            assert users.where(side=side).numbers("share").sum() == pytest.approx(1 if mw else 0)
            assert users.where(side=side).numbers("mw").sum() == pytest.approx(mw)
        assert users.numbers("used_cost").sum() == pytest.approx(used.get(line, 0), abs=0.005)
        for user in users:
            paid[user["point"]] += user["traced_cost"]
    for row in results["point_payments"].where(year=1):
        assert paid[row["point"]] == pytest.approx(row["traced_cost"], abs=0.005)
        assert lines_used(year, row["point"]).numbers("traced_cost").sum() == pytest.approx(
            row["traced_cost"], abs=0.005
        )


def test_working_in_blocks_changes_nothing(monkeypatch):
    tables = random_study_2021(1, buses=8, scenarios=11)

    def answers():
        year = first_year(tables)
        found = calculate(tables)["point_payments"], line_users(year, "L0"), lines_used(year, "P0")
        return [by_key(table, "traced_cost") for table in found]

    whole = answers()
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 30)
    monkeypatch.setattr(block, "_VALUES_AT_ONCE", 30)
    for found, expected in zip(answers(), whole, strict=True):
        assert found == pytest.approx(expected)
