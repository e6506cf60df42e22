"""Paso 10's traced costs, followed down to the network lines, the scenarios and the cells.

On the three buses, AB, BC and AC cost 1,000,000 each and carry 60, 30 and 90 MW, of ratings of 100, 100 and 200.
"""

import pytest

from billing.engine.bill import bill_month, month_of
from billing.engine.explaining import explain_line, tracing
from billing.engine.explaining.basis import Basis
from tariffs.explaining.origins import InputCell
from tariffs.explaining.workings import NoSuchFigureError, Workings
from tariffs.tables.table import Table
from tests.billing.studies import run, traced
from tests.support import case_tables
from tests.tariffs.studies import added, edited

MONTH = "2011-09"
OWN = {"year": 1, "scenario": "real", "hours": 720, "month": MONTH, "GA": 75, "GC": 25, "DB": 15, "DC": 85}


def basis_of(tables, side="generation", month=MONTH, concept="cuspt_energy"):
    study, results = run(tables)
    workings = Workings(lambda: study, lambda spec: results.get(spec.name) or Table.of_rows(spec, []))
    line = next(x for x in bill_month(study, results, month).lines if (x.concept, x.side) == (concept, side))
    return Basis(workings, month_of(study, results, month), line)


def by_line(basis, point):
    """Checks that each line's own steps, and each scenario's formula, give its term."""
    terms = {x.origin.key[1]: x.value for x in tracing.explain_traced(basis, point).explanation.operands}
    for line, cost in terms.items():
        explanation = tracing.explain_traced(basis, point, line).explanation
        assert explanation.gives(cost), line
        for total in (total for step in explanation.steps for total in step.sums):
            assert sum(total.term(index).formula.value for index in total.ranking) == pytest.approx(total.value)
    return {line: round(float(cost), 2) for line, cost in terms.items()}


def cells(basis, *key):
    operands = tracing.explain_traced(basis, *key).explanation.operands
    return {(x.origin.table, x.origin.row, x.origin.column): x.value for x in operands if type(x.origin) is InputCell}


def test_a_plant_bears_70_percent_of_the_used_part_of_each_line_that_carries_its_power():
    basis = basis_of(traced(MONTH))
    assert by_line(basis, "GA") == {"AB": 420_000, "AC": 315_000, "BC": 210_000}
    assert by_line(basis, "GC") == {}
    assert cells(basis, "GA", "AC") == {
        **{("lines", row, "length_km"): 100 for row in (2, 3, 4)},
        ("lines", 4, "rating_mw"): 200,
        ("revenue", 2, "amount"): 3_000_000,
        ("scenarios", 2, "hours"): 8760,
        ("scenarios", 2, "GA"): 150,
    }


def test_demand_bears_the_whole_used_cost_of_a_line_assigned_to_it_with_its_adjustment():
    # AB alone costs 500,000 and the others 1,500,000 each, less a tenth. DB and DC each take half of AB's 60 MW.
    tables = added(traced(MONTH), "revenue", year=1, kv=230, assigned_to="demand", amount=500_000)
    tables = added(edited(tables, "lines", 2, assigned_to="demand"), "revenue_adjustments", year=1, amount=-350_000)
    assert by_line(basis_of(tables, "demand"), "DC") == {"AB": 135_000, "BC": 121_500, "AC": 182_250}
    with pytest.raises(NoSuchFigureError):
        tracing.explain_traced(basis_of(tables), "GA", "AB")


def test_the_lines_are_costed_on_the_months_km_and_not_on_the_years():
    # Until AC comes in, AB and BC cost 1,500,000 each and are full.
    basis = basis_of(edited(traced(MONTH), "lines", 4, in_service="2011-10-01"))
    assert by_line(basis, "GA") == {"AB": 1_050_000, "BC": 1_050_000}


def test_a_months_own_scenarios_are_numbered_within_its_data():
    basis = basis_of(added(traced(MONTH), "scenarios", **OWN))
    assert by_line(basis, "GA") == {"AB": 210_000, "AC": 157_500, "BC": 105_000}
    assert cells(basis, "GA", "AB").items() >= {(("scenarios", 2, "hours"), 720), (("scenarios", 2, "GA"), 75)}


def test_the_years_scenarios_keep_their_rows_in_the_runs_input():
    tables = traced(MONTH, "2011-10")
    tables["scenarios"].insert(0, OWN)
    assert cells(basis_of(tables, month="2011-10"), "GA", "AB")["scenarios", 3, "GA"] == 150


@pytest.mark.parametrize("side", ["generation", "demand"])
def test_the_lines_add_up_to_a_points_cost_in_the_panama_example(side):
    basis = basis_of(case_tables("panama-2021"), side, "2022-08", "cuspt_stamp")
    costs = [x for x in explain_line(basis.run, basis.month, basis.line).operands if x.symbol == "CP"]
    dearest = max(costs, key=lambda operand: operand.value)
    assert sum(by_line(basis, *dearest.origin.key).values()) == pytest.approx(float(dearest.value), abs=0.25)
