"""Each rule of 2011 that no case covers, worked by hand."""

import pytest

from tests.billing.studies import amounts, approved, bill, found, hourly, refusal, rows, with_point
from tests.support import case_tables, with_settings
from tests.tariffs.studies import added, edited, without


def readings(*lines):
    return {"readings": rows("month,point,mwh,mw", *lines)}


def test_approved_charges_are_billed_without_a_network():
    july = bill(approved(), "2011-07")
    assert amounts(july, "cuspt") == {"G": "100000.00", "D1": "15000.00", "D2": "10000.00"}
    assert amounts(july, "soi") == {"G": "5000.00", "D1": "3000.00", "D2": "2000.00"}
    assert {line.issuer for line in july.lines} == {"RED"}
    assert july.findings == []


def test_an_exemption_lowers_the_use_charge_and_not_the_soi():
    july = bill(edited(approved(), "quantities", 2, exempt_mw=10), "2011-07")
    assert (amounts(july, "cuspt")["G"], amounts(july, "soi")["G"]) == ("90000.00", "5000.00")


def test_a_plant_pays_whole_months_from_the_first_that_counts():
    tables = with_point(approved(), "N", 12, in_service="2011-09-16", retired="2012-01-16")
    billed = [amounts(bill(tables, m), "cuspt").get("N") for m in ("2011-09", "2011-10", "2012-01", "2012-02")]
    assert billed == [None, "12000.00", "12000.00", None]


def test_a_negative_charge_is_a_credit():
    assert amounts(bill(with_point(approved(), "N", 8, bus="B"), "2011-07"), "cuspt")["N"] == "-2000.00"


def test_an_exact_half_cent_rounds_up_though_the_twelfth_never_ends():
    # 6 kW × 0.01 / 12 = 0.005
    tables = edited(edited(approved(), "approved_charges", 5, charge="0.01"), "quantities", 3, mw=0.006)
    assert amounts(bill(tables, "2011-07"), "cuspt")["D1"] == "0.01"


def test_a_reading_changes_nothing_in_its_own_month():
    assert bill(approved() | readings("2011-08,D1,,40"), "2011-08").lines == bill(approved(), "2011-08").lines


def test_an_unscheduled_plant_pays_its_zone_but_no_contribution():
    tables = with_point(case_tables(), "N", 12, agent="TERMO", years=[1], scheduled="no")
    july = bill(tables, "2011-07")
    assert amounts(july, "cuspt")["N"] == "10500.00"
    assert amounts(july, "edechi_contribution") == {"GA": "8247.20", "DC": "4252.80"}


@pytest.mark.parametrize(
    ("mw", "amount"),
    # 12 × 1000 / 12 / 730 / 0.6 = 2.2831 a MWh, on 2.5 + 5 MWh above the band, or on all 35.5.
    [(10, None), (10.1, "17.12"), (20, "17.12"), (20.1, "81.05")],
)
def test_wind_pays_by_its_band(mw, amount):
    tables = with_point(approved(), "W", mw, technology="wind") | {
        "hourly_readings": hourly("2011-07-03", W=[8, 12.5, 15])
    }
    july = bill(tables, "2011-07")
    assert amounts(july, "sporadic").get("W") == amount
    assert "W" not in amounts(july, "cuspt")
    assert found(july, "missing_hours") == (["W"] if amount else [])


@pytest.mark.parametrize(("mw", "amount", "gaps"), [(15, None, ["W"]), (30, "2283.10", [])])
def test_a_monthly_reading_serves_only_a_large_wind_farm(mw, amount, gaps):
    july = bill(with_point(approved(), "W", mw, technology="wind") | readings("2011-07,W,1000,"), "2011-07")
    assert (amounts(july, "sporadic").get("W"), found(july, "missing_hours")) == (amount, gaps)


def test_an_exchange_at_a_negative_charge_pays_only_the_soi():
    exchanges = rows("month,agent,bus,direction,mwh", "2011-07,ESTE,B,import,1000", "2011-07,GEN,B,export,1000")
    july = bill(approved() | {"exchanges": exchanges}, "2011-07")
    assert amounts(july, "sporadic") == {"GEN": "1141.60"}  # 500 / 438
    assert amounts(july, "soi_sporadic") == {"ESTE": "114.20", "GEN": "228.30"}  # 50 / 438 and 100 / 438


def test_the_true_up_takes_the_highest_reading_at_last_years_charge_and_never_refunds():
    tables = approved() | readings("2011-08,D1,,33", "2012-06,D1,,32", "2012-07,D1,,44", "2011-08,D2,,15")
    assert amounts(bill(tables, "2012-07"), "true_up") == {"D1": "18000.00"}  # 3,000 kW × 6
    assert amounts(bill(tables, "2012-08"), "true_up") == {}


def test_the_true_up_is_prorated_and_is_nothing_at_a_negative_charge():
    tables = with_point(with_point(approved(), "N", 10, in_service="2012-02-01"), "M", 10, bus="B")
    july = bill(tables | readings("2012-03,N,,12", "2012-03,M,,12"), "2012-07")
    assert amounts(july, "true_up") == {"N": "10000.00"}  # 2,000 kW × 12 × 5 / 12
    assert [f.message.en[-8:] for f in july.findings if f.code == "maximum_not_verified"] == [" D1, D2."]


def test_the_last_years_true_up_is_billed_alone_after_the_period():
    tables = approved() | readings("2013-01,D2,,21") | {"price_index": rows("year,ipc", "0,100", "2,110")}
    lines = bill(tables, "2013-07").lines
    assert [(line.concept, line.point, line.year, line.amount) for line in lines] == [("true_up", "D2", 2, 9000)]


@pytest.mark.parametrize(("group", "expected"), [("malla", {"D1": "7200.00", "D2": "10800.00"}), (None, None)])
def test_a_meshed_group_is_trued_up_on_its_joint_maximum(group, expected):
    # Own maxima 39 and 27.25; joint 53, which is 0.8 of their sum: 31.2 and 21.8.
    tables = edited(edited(approved(), "points", 3, group=group), "points", 4, group=group)
    july = bill(tables | {"hourly_readings": hourly("2012-01-09", D1=[39, 20], D2=[14, 27.25])}, "2012-07")
    assert amounts(july, "true_up") == (expected or {"D1": "54000.00", "D2": "43500.00"})


def test_soi_is_indexed_from_year_two_and_rounded_before_it_multiplies():
    tables = approved() | {"price_index": rows("year,ipc", "0,100", "1,150", "2,110")}
    assert amounts(bill(tables, "2012-06"), "soi")["G"] == "5000.00"
    assert amounts(bill(tables, "2012-08"), "soi")["G"] == "5340.00"  # 0.05 × 1.067 = 0.05335


def test_no_index_is_a_finding_and_a_missing_year_an_error():
    august = bill(approved(), "2012-08")
    assert (amounts(august, "soi")["G"], found(august, "not_indexed")) == ("5000.00", [None])
    assert refusal(approved() | {"price_index": rows("year,ipc", "3,100")}, "2012-08") == [
        ("price_index", None, "year", "0", "missing_year"),
        ("price_index", None, "year", "2", "missing_year"),
    ]


def test_the_soi_adjustment_sums_its_items():
    items = rows("year,item,billed,actual", "1,Personal,50000,80000", "1,SCADA,6000,0", "2,Personal,0,999")
    july = bill(approved() | {"soi_adjustments": items}, "2011-07")
    assert amounts(july, "soi_adjustment") == {"G": "1000.00", "D1": "600.00", "D2": "400.00"}  # 24,000 / 2 / 12


def test_a_payer_whose_zone_has_no_charge_is_an_error():
    tables = approved()
    tables["approved_charges"] = tables["approved_charges"][:3]
    assert refusal(tables, "2011-07") == [("approved_charges", None, "zone", "2", "missing_charge")]


@pytest.mark.parametrize(
    ("month", "code"),
    [("2011-06", "outside_period"), ("2013-08", "outside_period"), ("2011-13", "not_a_month"), ("", "not_a_month")],
)
def test_a_month_that_cannot_be_billed_is_named(month, code):
    assert refusal(approved(), month) == [(None, None, "month", month, code)]


def test_the_issuer_is_the_setting_then_the_transmitter_then_etesa():
    assert {line.issuer for line in bill(approved(issuer="GEN"), "2011-07").lines} == {"GEN"}
    july = bill(case_tables(), "2011-07")
    assert ({line.issuer for line in july.lines}, found(july, "issuer_assumed")) == ({"ETESA"}, ["issuer"])


def test_a_connection_is_billed_in_its_owners_name():
    tables = case_tables("aserradero")
    owners = {row["asset"]: row["owner"] for row in tables["connection_assets"]}
    assert {line.detail: line.issuer for line in bill(tables, "2017-07").lines} == owners


def test_a_study_with_both_use_charges_bills_the_adopted_ones_unless_told():
    tables = with_settings(case_tables(), calculations="cuspt-2011 cuspt-2021")
    assumed, told = bill(tables, "2011-07"), bill(with_settings(tables, billing_rules="2011"), "2011-07")
    assert amounts(assumed, "cuspt")["GA"] == "175000.00"  # 200,000 kW × 10.50 / 12
    assert assumed.lines == told.lines
    assert (found(assumed, "rules_assumed"), found(told, "rules_assumed")) == (["billing_rules"], [])
    assert {error[-1] for error in refusal(with_settings(tables, billing_rules="2021"), "2011-07")} == {
        "missing_reading"
    }


def test_a_study_that_sets_no_charge_cannot_be_billed():
    tables = with_settings(without(case_tables(), "previous_charges"), calculations="flows")
    assert [error[-1] for error in refusal(tables, "2011-07")] == ["nothing_to_bill"]


def test_odd_rows_are_findings():
    tables = with_point(approved(), "N", 10, in_service="2012-01-01")
    tables |= readings("2011-07,N,5,", "2011-07,D1,,30000", "2011-07,G,9000000,", "2011-07,D2,,")
    for _ in range(2):
        tables = added(tables, "exchanges", month="2011-07", agent="GEN", bus="A", direction="import", mwh=1)
    assert {(f.code, f.place.row) for f in bill(tables, "2011-07").findings} == {
        ("reading_out_of_service", 2),
        ("far_from_forecast", 3),
        ("energy_above_capacity", 4),
        ("empty_reading", 5),
        ("repeated_row", 3),
    }
