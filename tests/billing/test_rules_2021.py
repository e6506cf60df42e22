"""Paso 10 on three buses, by hand.

A year's tracing gives 945,000 to GA, 90,000 to DB and 315,000 to DC, of 2,100,000 and 900,000. September has 720 of
the 8,760 hours of 2021-2022, so the month's revenues are 172,602.74 and 73,972.60.
"""

import pytest

from billing.engine.bill import bill_month
from billing.engine.month_data import month_data, with_month_data
from tariffs.problems import InputError
from tariffs.tables.digest import canonical
from tests.billing.studies import amounts, approved, bill, found, hourly, refusal, rows, run, traced, with_point
from tests.support import case_tables
from tests.tariffs.studies import added, edited, without

MONTH = "2021-09"


def study():
    return traced(MONTH, period_start="2021-07-01")


def rates(billed, concept):
    return {line.point: str(line.rate) for line in billed.lines if line.concept == concept}


def test_a_months_rates_come_from_its_share_of_the_hours():
    september = bill(study(), MONTH)
    # 77,671.23 / 100,000; 7,397.26 / 20,000; 25,890.41 / 110,000
    assert amounts(september, "cuspt_energy") == {"GA": "77670.00", "DB": "7398.00", "DC": "25894.00"}
    # 94,931.51 / 300,000 kW; 40,684.93 / 200,000 kW
    assert rates(september, "cuspt_stamp") == {"GA": "0.3164", "GC": "0.3164", "DB": "0.2034", "DC": "0.2034"}
    stamps = september.steps[1]
    assert stamps.numbers("revenue").round(2).tolist() == [172602.74, 73972.60]
    assert stamps.numbers("stamp_cost").round(2).tolist() == [94931.51, 40684.93]
    assert september.findings == []


def test_a_leap_february_has_696_of_8784_hours():
    february = bill(traced("2012-02"), "2012-02")
    assert rates(february, "cuspt_energy")["GA"] == "0.7488"  # 945,000 × 29 / 366 = 74,877.05
    assert rates(february, "cuspt_stamp")["GA"] == "0.3051"  # 1,155,000 × 29 / 366 = 91,516.39


def test_a_zone_with_no_metered_energy_leaves_its_cost_to_the_stamp():
    september = bill(edited(study(), "readings", 2, mwh=0), MONTH)
    assert "GA" not in amounts(september, "cuspt_energy")
    assert rates(september, "cuspt_stamp")["GA"] == "0.5753"  # 172,602.74 / 300,000


def test_a_capacity_reading_moves_the_stamps_rate_but_only_the_quantity_of_the_rest():
    tables = edited(edited(study(), "readings", 5, mw=230), "quantities", 5, exempt_mw=10)
    tables = edited(tables, "settings", 5, value="cuspt-2021 soi")
    tables["additional_revenue"] = rows("year,assigned_to,amount", "1,demand,228000")
    tables["soi_revenue"] = rows("year,component,amount", "1,CND,720000")
    september = bill(tables, MONTH)
    assert amounts(september, "cuspt_stamp")["DC"] == "35794.00"  # 40,684.93 / 250,000 = 0.1627, on 220,000 kW
    assert amounts(september, "cuspt_additional")["DC"] == "22000.00"  # 228,000 / 190,000 / 12 = 0.1
    assert amounts(september, "soi")["DC"] == "34500.00"  # 360,000 / 200,000 / 12 = 0.15, on 230,000 kW


def test_the_forecast_decides_who_pays():
    tables = with_point(study(), "P", 4, agent="TERMO", years=[1])
    assert "P" not in amounts(bill(added(tables, "readings", month=MONTH, point="P", mw=6), MONTH), "cuspt_stamp")


def test_a_demand_with_no_capacity_reading_is_billed_its_forecast_with_a_finding():
    september = bill(edited(study(), "readings", 4, mw=""), MONTH)
    assert (amounts(september, "cuspt_stamp")["DB"], found(september, "forecast_billed")) == ("6102.00", ["DB"])


def test_an_unscheduled_plant_takes_a_share_of_the_month():
    tables = with_point(study(), "N", 100, agent="TERMO", bus="C", years=[1], scheduled="no")
    september = bill(added(tables, "readings", month=MONTH, point="N", mwh=0), MONTH)
    assert amounts(september, "cuspt_stamp")["N"] == "23730.00"  # 94,931.51 / 400,000


def test_a_months_own_scenarios_replace_the_years():
    # Half the dispatch halves every flow: 472,500 × 720 / 8,760 = 38,835.62 is traced to GA.
    own = {"year": 1, "scenario": "real", "hours": 720, "month": MONTH, "GA": 75, "GC": 25, "DB": 15, "DC": 85}
    tables = added(traced(MONTH, "2021-11", period_start="2021-07-01"), "scenarios", **own)
    september = bill(tables, MONTH)
    assert (rates(september, "cuspt_energy")["GA"], rates(september, "cuspt_stamp")["GA"]) == ("0.3884", "0.4459")
    assert rates(bill(tables, "2021-11"), "cuspt_energy")["GA"] == "0.7767"
    assert refusal(edited(tables, "scenarios", 3, hours=0), MONTH) == [("scenarios", 3, "hours", "0", "hours")]
    assert found(bill(edited(tables, "scenarios", 3, hours=24), MONTH), "month_hours") == ["24"]


def test_a_month_uses_its_own_lines_and_km():
    # Without AC, AB and BC cost 1,500,000 each and are full: all of generation's revenue is traced to GA.
    september = bill(edited(study(), "lines", 4, in_service="2021-10-01"), MONTH)
    assert rates(september, "cuspt_energy")["GA"] == "1.7260"
    assert "GA" not in amounts(september, "cuspt_stamp")


def test_revenue_whose_lines_are_not_yet_in_service_goes_to_the_stamp():
    line = {"line": "X", "from_bus": "A", "to_bus": "B", "x_pu": 1, "kv": 115, "length_km": 1, "rating_mw": 9}
    tables = added(study(), "lines", **line, asset_class="initial", in_service="2022-06-01")
    september = bill(added(tables, "revenue", year=1, kv=115, amount=365000), MONTH)
    assert rates(september, "cuspt_stamp")["GA"] == "0.3864"  # (94,931.51 + 21,000) / 300,000


def test_a_plant_cut_off_that_month_is_named():
    tables = edited(edited(study(), "lines", 2, in_service="2021-10-01"), "lines", 4, in_service="2021-10-01")
    assert refusal(tables, MONTH) == [("scenarios", 2, "GA", "150", "island")]


def test_reactances_that_cancel_in_one_month_are_named():
    line = {"line": "X", "from_bus": "A", "to_bus": "C", "x_pu": -0.1, "asset_class": "none", "retired": "2021-10-01"}
    tables = added(edited(study(), "lines", 2, in_service="2021-10-01"), "lines", **line)
    assert refusal(tables, MONTH) == [("lines", 5, "x_pu", "-0.1", "singular_network")]


def test_a_side_read_at_no_capacity_cannot_bear_its_stamp():
    tables = edited(edited(study(), "readings", 4, mw=0), "readings", 5, mw=0)
    assert refusal(tables, MONTH) == [("readings", None, "mw", "demand", "empty_side")]


def test_missing_and_doubled_readings_are_named_together():
    tables = edited(edited(study(), "readings", 3, point="GA"), "readings", 4, mwh="")
    assert refusal(tables, MONTH) == [
        ("readings", 3, "point", "GA", "duplicate"),
        ("readings", None, "point", "GC", "missing_reading"),
        ("readings", 4, "mwh", "", "missing_reading"),
    ]


def test_hourly_readings_stand_in_but_do_not_shrink_a_plant():
    tables = study() | {"hourly_readings": hourly(f"{MONTH}-01", GA=[50, 70], DB=[25, 35, 20], DC=[999])}
    tables["readings"] = tables["readings"][1::2]
    september = bill(tables, MONTH)
    quantities = {(line.point, line.unit): line.quantity for line in september.lines}
    assert [quantities[point, unit] for point in ("GA", "DB", "DC") for unit in ("MWh", "kW")] == [
        *(120, 200000),
        *(80, 35000),
        *(110000, 170000),
    ]
    assert sorted(found(september, "missing_hours")) == ["DB", "GA"]
    assert found(september, "readings_disagree") == ["110000"]


def test_a_group_is_billed_its_joint_maximum_split_by_own_maxima():
    # Own maxima 40 and 160; joint 180.
    tables = edited(edited(study(), "points", 4, group="malla"), "points", 5, group="malla")
    tables = edited(edited(tables, "readings", 4, mw=""), "readings", 5, mw="")
    september = bill(tables | {"hourly_readings": hourly(f"{MONTH}-01", DB=[40, 20], DC=[100, 160])}, MONTH)
    stamps = {line.point: (line.quantity, line.origin) for line in september.lines if line.concept == "cuspt_stamp"}
    assert (stamps["DB"], stamps["DC"]) == ((36000, "group"), (144000, "group"))


def test_an_import_where_nothing_is_generated_pays_the_sides_average():
    tables = study() | {"exchanges": rows("month,agent,bus,direction,mwh", f"{MONTH},OESTE,B,import,1000")}
    assert amounts(bill(tables, MONTH), "sporadic") == {"OESTE": "539.40"}  # 945,000 / 1,752,000 MWh


def test_there_is_no_month_after_the_period():
    assert refusal(study(), "2022-07") == [(None, None, "month", "2022-07", "outside_period")]


def test_a_months_data_is_only_what_it_depends_on():
    def picked(name, month):
        return {table.spec.name: len(table) for table in month_data(run(case_tables(name))[0], month)}

    assert picked("billing-2011", "2010-01") == {}
    assert picked("billing-2011", "2012-03") == {"price_index": 2}
    assert picked("billing-2011", "2011-07") == {"readings": 5, "hourly_readings": 72, "exchanges": 2, "price_index": 2}
    assert picked("panama-2021", "2023-02").keys() == {"readings", "exchanges", "price_index", "soi_adjustments"}


def test_a_months_data_bills_a_run_that_was_approved_without_it():
    own = {"year": 1, "scenario": "real", "hours": 720, "month": MONTH, "DC": 85, "GA": 85}
    later = added(study(), "scenarios", **own)
    stale = added(without(study(), "readings"), "scenarios", **(own | {"GA": 1, "DC": 1}))
    approved_study, results = run(stale)
    data = month_data(run(later)[0], MONTH)
    merged = with_month_data(approved_study, data)
    assert bill_month(merged, results, MONTH).lines == bill(later, MONTH).lines
    assert canonical({t.spec.name: t for t in month_data(merged, MONTH)}) == canonical({t.spec.name: t for t in data})


def test_data_put_in_after_the_run_is_checked_again():
    tables = with_point(approved(), "N", 10) | {"readings": rows("month,point,mw", "2011-07,N,10")}
    approved_study, results = run(approved())
    with pytest.raises(InputError, match=r"row 2, column point, value “N”.*unknown_reference"):
        bill_month(with_month_data(approved_study, month_data(run(tables)[0], "2011-07")), results, "2011-07")
