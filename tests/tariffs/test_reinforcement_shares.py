"""Paso 7 line by line. In the three buses, AC is the one reinforcement and costs B/. 1,000,000."""

import pytest

from tariffs.engine.checking import prepared
from tariffs.engine.spans import net_flow_mw
from tariffs.engine.study import Study
from tariffs.methods.cuspt_2011 import shares
from tariffs.problems import InputError
from tariffs.reading import read_json
from tests.support import calculate, case_tables


def year_of(tables, number=1):
    return prepared(Study.of(read_json({"tables": tables}).tables)).year(number)


def test_the_net_flows_of_the_three_buses():
    # A gives 150 MW, B takes 30 and C 120, over three equal reactances.
    assert net_flow_mw(year_of(case_tables())) == pytest.approx([60, 30, 90])


def test_a_reinforcement_is_shared_by_those_who_add_to_its_flow():
    # From the reference bus C, β of AC is 2/3 at A and 1/3 at B: GA adds 100 MW, and DB takes 10 MW off.
    tables = case_tables()
    tables["settings"] = [row | {"value": "C"} if row["key"] == "reference_bus" else row for row in tables["settings"]]
    (row,) = shares.line_users(year_of(tables), "AC", fpr=2.0)
    assert (row["point"], row["mw"], row["share"]) == ("GA", pytest.approx(100), pytest.approx(1))
    assert (row["nodal_cost"], row["reinforcement_cost"]) == pytest.approx((1e6 * 90 / 200, 2e6 * 90 / 200))


def test_an_initial_line_has_no_users():
    assert len(shares.line_users(year_of(case_tables()), "AB", fpr=1.0)) == 0


@pytest.mark.parametrize(("line", "scenario"), [("ZZ", None), ("AB", "never")])
def test_an_unknown_name_is_refused(line, scenario):
    with pytest.raises(InputError):
        shares.line_users(year_of(case_tables()), line, 1.0, scenario)


def test_in_panama_each_zones_lines_add_up_to_its_czonr():
    tables = case_tables("panama-2009")
    results, year = calculate(tables), year_of(tables, 2)
    fpr = results["recognised_costs"].where(year=2).row(0)["fpr"]
    used = [shares.lines_used(year, point["point"], fpr) for point in tables["points"]]
    for row in results["zone_charges"].where(year=2):
        cost = sum(
            lines.where(zone=row["zone"], side=row["side"]).numbers("reinforcement_cost").sum() for lines in used
        )
        assert cost == pytest.approx(row["reinforcement_cost"], abs=1e-3)
