from decimal import Decimal

import pytest

from billing.engine.reconciliation import reconcile_year
from billing.engine.reconciliation.cents import apportioned
from tariffs.problems import InputError
from tariffs.tables.table import cell_text
from tests.billing.studies import approved, billed_months, reconciled, rows, run, traced, with_point
from tests.support import case_tables
from tests.tariffs.studies import added, edited

YEAR = [f"{2011 + (month < 7)}-{month:02}" for month in (*range(7, 13), *range(1, 7))]


def causes(result, name):
    (account,) = [account for account in result.accounts if account.name == name]
    assert sum(account.causes.values()) == account.difference
    return {cause: str(amount) for cause, amount in account.causes.items()}


def written(result, name):
    """Without the year."""
    return [",".join(map(cell_text, row[1:])) for row in result.tables[name].cells()]


def test_three_buses_miss_the_imp_by_the_rounding_of_one_charge():
    # Demand in zone 3 pays 5.29 for 5.2941: 12 × 74,941.67 against 900,000.
    result = reconciled(case_tables())
    assert written(result, "reconciliation") == [
        "use,3000000.00,2999300.04,-699.96,12",
        "compensation,150000.00,150000.00,0.00,12",
    ]
    assert causes(result, "use") == {"rounding": "-699.96"}
    assert written(result, "compensation_balance") == ["OESTE,150000.00,150000.00,150000.00,0.00,0.00"]
    assert written(result, "revenue_adjustments") == []


def test_an_excess_is_explained_and_proposed_for_refund():
    tables = with_point(case_tables(), "N", 12, agent="TERMO", years=[1], scheduled="no", in_service="2012-05-01")
    result = reconciled(tables | {"readings": rows("month,point,mw", "2012-01,DC,171")})
    assert causes(result, "use") == {"rounding": "-699.96", "unscheduled": "21000.00", "true_ups": "5290.00"}
    assert written(result, "reconciliation_months")[11:13] == [
        "use,2012-06,250000.00,260441.67,10441.67,yes",
        "use,2012-07,0.00,5290.00,5290.00,yes",
    ]
    assert written(result, "billed_by_concept")[-1] == "2012-07,true_up,use,5290.00"
    (row,) = result.tables["revenue_adjustments"]
    assert (row["year"], row["amount"]) == (1, Decimal("-25590.04"))
    assert [finding.code for finding in result.findings] == ["next_period"]


def test_an_open_year_proposes_nothing():
    result = reconciled(case_tables(), count=3)
    assert causes(result, "use") == {"rounding": "-174.99", "not_billed": "-2250000.00"}
    assert written(result, "compensation_balance") == ["OESTE,150000.00,37500.00,37500.00,0.00,112500.00"]
    assert ([f.code for f in result.findings], len(result.tables["revenue_adjustments"])) == (["year_open"], 0)


def test_approved_charges_that_miss_the_imp_are_a_cause_of_their_own():
    result = reconciled(approved() | {"revenue": rows("year,kv,amount", "1,230,1400000", "2,230,1")})
    assert causes(result, "use") == {"other_charges": "100000.00"}
    assert [row[:2] for row in result.tables["revenue_adjustments"].cells()] == [(2, -100000)]
    assert [finding.code for finding in reconciled(approved()).findings] == ["no_imp"]


def test_calculated_charges_that_are_never_billed_bring_no_rounding():
    charges = rows("year,zone,side,charge", "1,1,generation,9", "1,3,generation,0", "1,2,demand,0", "1,3,demand,6")
    result = reconciled(case_tables() | {"approved_charges": charges})
    assert causes(result, "use") == {"other_charges": "-180000.00"}  # 1,800,000 + 1,020,000 against 3,000,000


def test_months_billed_from_an_earlier_run_are_told_apart():
    before, after = run(approved()), run(edited(approved(), "approved_charges", 2, charge=18))
    billed = billed_months(*after) | billed_months(*before, count=2)
    assert causes(reconcile_year(*after, 1, billed), "use") == {"other_charges": "-100000.00"}  # 2 × 100,000 × 6 / 12


def test_the_soi_is_explained_by_index_quantities_and_adjustment():
    tables = approved(billing_rules="2021") | {
        "price_index": rows("year,ipc", "0,100", "2,110"),
        "readings": rows("month,point,mw", "2012-07,D1,40", "2012-08,D2,0"),
        "soi_adjustments": rows("year,billed,actual", "2,0,24000"),
    }
    assert causes(reconciled(tables, year=2), "soi") == {
        "rounding": "60.00",  # 0.05335 is billed as 0.0534, on 1,200,000 kW
        "quantities": "-1000.00",  # 10,000 kW less, at 0.10
        "indexing": "7973.00",  # 6.7 % of 119,000
        "soi_adjustment": "23800.00",
    }


def test_a_levelled_soi_collects_more_in_the_cheaper_year():
    tables = edited(approved(soi_basis="period", discount_rate=0), "soi_revenue", 3, amount=360000)
    assert causes(reconciled(tables), "soi") == {"levelling": "120000.00"}


def test_sporadic_income_is_split_95_to_5_and_stays_out_of_the_imp():
    result = reconciled(approved() | {"exchanges": rows("month,agent,bus,direction,mwh", "2011-09,GEN,B,export,1000")})
    assert written(result, "sporadic_splits") == ["sporadic,1141.60,1084.52,57.08", "soi_sporadic,228.30,216.89,11.41"]
    assert written(result, "distributor_parts") == [
        *("sporadic,ESTE,30,650.71", "sporadic,OESTE,20,433.81"),
        *("soi_sporadic,ESTE,30,130.13", "soi_sporadic,OESTE,20,86.76"),
    ]
    assert causes(result, "use") == {}


def test_under_paso_10_only_rounding_and_exchanges_move_the_total():
    tables = added(traced(*YEAR), "exchanges", month="2011-09", agent="OESTE", bus="B", direction="import", mwh=1000)
    tables["additional_revenue"] = rows("year,assigned_to,amount", "1,demand,240000")
    result = reconciled(edited(tables, "readings", 5, mw=180))
    assert causes(result, "use").keys() == {"rounding", "sporadic"}
    assert causes(result, "use")["sporadic"] == "539.40"
    assert causes(result, "additional") == {"quantities": "1000.00"}
    assert written(result, "reconciliation_months")[7].startswith("use,2012-02,237704.92,")  # 3,000,000 × 29 / 366
    assert written(result, "sporadic_splits") == []


def test_a_years_connection_charges_differ_by_cents():
    result = reconciled(case_tables("aserradero"), count=12)
    assert written(result, "reconciliation") == ["connection,28846.27,28846.32,0.05,12"]  # Tabla 8; 12 × 2,403.86


def test_a_year_outside_the_period_is_refused():
    with pytest.raises(InputError, match="outside_period"):
        reconcile_year(*run(approved()), 3, {})


def test_odd_cents_go_to_the_parts_that_lost_most():
    assert apportioned(Decimal("1.00"), [Decimal(1)] * 3) == [Decimal("0.34"), Decimal("0.33"), Decimal("0.33")]
    assert apportioned(Decimal("0.05"), [Decimal(1)] * 2) == [Decimal("0.02"), Decimal("0.03")]
