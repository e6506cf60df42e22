from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.engine import pipeline
from tariffs.engine.checking import prepared
from tariffs.methods.cuspt_2011 import reinforcements
from tariffs.reading import read_json
from tests.strategies import random_study, studies
from tests.support import calculate
from tests.tariffs import dense
from tests.tariffs.studies import added, by_key, edited


def charges(tables):
    return by_key(calculate(tables)["zone_charges"], "charge")


def close_to(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-7)


def dense_charges(tables):
    years = {row["year"] for row in tables["revenue"]}
    return {key: charge for year in years for key, charge in dense.zone_charges(tables, year).items()}


@given(studies())
def test_charges_agree_with_plain_loops_over_a_dense_matrix(tables):
    assert charges(tables) == close_to(dense_charges(tables))


@pytest.mark.parametrize("seed", range(5))
def test_working_in_blocks_of_scenarios_and_lines_changes_nothing(seed, monkeypatch):
    tables = random_study(seed, buses=8, scenarios=11, years=2)
    whole = calculate(tables)
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 30)
    monkeypatch.setattr(reinforcements, "_SENSITIVITIES_AT_ONCE", 16)
    assert len(pipeline.plan(prepared(read_json({"tables": tables}).study))) >= 6
    split = calculate(tables)
    assert by_key(split["zone_charges"], "charge") == close_to(dense_charges(tables))
    assert by_key(split["line_flows"], "flow_mw") == close_to(by_key(whole["line_flows"], "flow_mw"))
    for column in ("mean_mw", "max_mw", "hours_over_rating"):
        assert by_key(split["line_loading"], column) == close_to(by_key(whole["line_loading"], column))


@given(studies())
def test_each_side_pays_its_share_of_the_imp_to_the_cent(tables):
    share = next(row["value"] for row in tables["settings"] if row["key"] == "generation_share")
    table = calculate(tables)["zone_charges"]
    for year in {row["year"] for row in tables["revenue"]}:
        imp = sum(row["amount"] for row in tables["revenue"] if row["year"] == year)
        for side, part in (("generation", share), ("demand", 1 - share)):
            paid = sum(row["charge"] * row["mw"] * 1000 for row in table.where(year=year, side=side))
            assert paid == pytest.approx(part * imp, abs=0.005)


@given(studies(), st.data())
def test_reversing_a_line_changes_only_the_sign_of_its_flow(tables, data):
    index = data.draw(st.integers(0, len(tables["lines"]) - 1))
    line = tables["lines"][index]
    ends = {"from_bus": line["to_bus"], "to_bus": line["from_bus"], "shift_deg": -line["shift_deg"]}
    before, after = calculate(tables), calculate(edited(tables, "lines", index + 2, **ends))
    flows = {key: -mw if key[2] == line["line"] else mw for key, mw in by_key(before["line_flows"], "flow_mw").items()}
    assert by_key(after["line_flows"], "flow_mw") == close_to(flows)
    assert by_key(after["zone_charges"], "charge") == close_to(by_key(before["zone_charges"], "charge"))


@given(studies(), st.integers())
def test_reordering_rows_and_columns_changes_nothing(tables, seed):
    def shuffled(items):
        return Random(seed).sample(list(items), len(items))

    mixed = {name: [dict(shuffled(row.items())) for row in shuffled(rows)] for name, rows in shuffled(tables.items())}
    assert charges(mixed) == close_to(charges(tables))


@given(studies(), st.sampled_from([0, 0.25, 0.5]))
def test_splitting_a_scenario_in_two_changes_nothing(tables, part):
    first = tables["scenarios"][0]
    split = edited(tables, "scenarios", 2, hours=first["hours"] * (1 - part))
    split = added(split, "scenarios", **first | {"scenario": "twin", "hours": first["hours"] * part})
    assert charges(split) == close_to(charges(tables))


@given(studies())
def test_doubling_the_revenue_doubles_each_charge(tables):
    doubled = tables | {"revenue": [row | {"amount": 2 * row["amount"]} for row in tables["revenue"]]}
    assert charges(doubled) == close_to({key: 2 * charge for key, charge in charges(tables).items()})
