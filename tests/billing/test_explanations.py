"""Each invoice line's steps give its quantity, rate and amount, from cells and figures that hold those numbers."""

from decimal import Decimal

import pytest

from billing.engine import catalogue
from billing.engine.bill import bill_month, month_of
from billing.engine.explaining import credited, explain_line, tracing
from billing.engine.explaining.basis import Basis
from tariffs.explaining.catalogue import explain
from tariffs.explaining.origins import Figure, InputCell
from tariffs.explaining.workings import Workings
from tariffs.tables.table import Table
from tests.billing.studies import approved, hourly, rows, run, traced, with_point
from tests.billing.test_cases import MONTHS
from tests.support import folder_tables
from tests.tariffs.studies import added


def explained(tables, name):
    """Checks every line of the month, and gives each with its explanation."""
    study, results = run(tables)
    workings = Workings(lambda: study, lambda spec: results.get(spec.name) or Table.of_rows(spec, []))
    month = month_of(study, results, name)
    found = [(line, explain_line(workings, month, line)) for line in bill_month(study, results, name).lines]
    quoted = {}
    for line, explanation in found:
        steps = {step.symbol: step.value for step in explanation.steps}
        assert (explanation.last.value, credited(explanation).last.value) == (line.amount, -line.amount), line
        assert (steps["Q"], steps["T"]) == pytest.approx((line.quantity, line.rate), abs=Decimal("1e-9")), line
        quoted |= {(operand.origin, float(operand.value)): line for operand in explanation.operands}
    for (origin, value), line in quoted.items():
        if isinstance(origin, InputCell):
            table = study.tables[origin.table]
            assert float(table.columns[origin.column][table.row_numbers.index(origin.row)]) == pytest.approx(value)
        elif isinstance(origin, Figure) and origin.table == tracing.TRACING:
            assert tracing.explain_traced(Basis(workings, month, line), *origin.key).explanation.gives(value), origin
        elif isinstance(origin, Figure):
            assert explain(workings, origin).explanation.gives(value), origin
    assert found
    return found


def kinds(found):
    return {(line.concept, line.origin) for line, _explanation in found}


@pytest.mark.parametrize("folder", MONTHS, ids=lambda folder: f"{folder.parts[-3]}/{folder.name}")
def test_the_steps_give_every_line_of_every_expected_month(folder):
    explained(folder_tables(folder.parent.parent / "study"), folder.name)


def test_a_use_charge_is_explained_by_the_forecast_and_the_approved_charge():
    line, explanation = next(pair for pair in explained(approved(), "2011-07") if pair[0].point == "D1")
    assert line.concept == catalogue.CUSPT
    assert [(step.symbol, step.value) for step in explanation.steps] == [
        *(("Q", 30_000), ("CZ", 6), ("T", Decimal("0.5")), ("M0", 15_000), ("M", 15_000))
    ]
    assert {operand.origin for operand in explanation.operands} == {
        InputCell("quantities", 3, "mw"),
        InputCell("approved_charges", 5, "charge"),
    }


def test_half_a_cent_that_comes_from_a_twelfth_rounds_up_in_the_steps_too():
    tables = with_point(approved(), "D3", 0.006, agent="ESTE", bus="A", side="demand")
    tables["approved_charges"][2]["charge"] = "0.07"  # 6 kW × 0.07 / 12 = 0.035
    found = explained(tables, "2011-07")
    assert [str(x.last.value) for line, x in found if (line.point, line.concept) == ("D3", "cuspt")] == ["0.04"]


def test_true_ups_wind_exchanges_and_indexing_are_explained_under_the_2011_rules():
    tables = with_point(approved(), "W", 15, technology="wind")
    for point in ("M1", "M2"):
        tables = with_point(tables, point, 5, agent="ESTE", bus="B", side="demand", group="M", in_service="2011-10-01")
    tables |= {
        "readings": rows("month,point,mw", "2011-09,D1,31", "2012-02,D1,33.5"),
        "hourly_readings": hourly("2012-03-01", M1=[9, 2], M2=[4, 8], D2=[22, 21]) + hourly("2012-07-02", W=[4, 12.5]),
        "exchanges": rows("month,agent,bus,direction,mwh", "2012-07,GEN,A,import,70", "2012-07,GEN,B,export,30"),
        "price_index": rows("year,ipc", "0,100", "2,107.3"),
        "soi_adjustments": rows("year,item,billed,actual", "2,,1000,9000", "2,Estudios,500,100"),
    }
    assert kinds(explained(tables, "2012-07")) >= {
        *(("true_up", origin) for origin in ("reading", "hourly", "group")),
        *(("sporadic", "hourly_above_band"), ("sporadic", "exchange"), ("soi_sporadic", "exchange")),
        ("soi_adjustment", "forecast"),
    }


def test_paso_10_is_explained_with_hourly_readings_an_exemption_a_refund_and_a_zone_with_no_energy():
    month = next(row["value"] for row in traced()["settings"] if row["key"] == "period_start")[:7]
    tables = added(traced(month), "revenue_adjustments", year=1, amount=-250_000, reason="Refund")
    tables["quantities"][0]["exempt_mw"] = 7
    tables |= {
        "readings": rows("month,point,mwh,mw", f"{month},GA,100000,", f"{month},GC,0,", f"{month},DB,20000,30"),
        "hourly_readings": hourly(f"{month}-01", DC=[150, 171.5, 90]),
        "exchanges": rows("month,agent,bus,direction,mwh", *(f"{month},HIDRO,{bus},import,70" for bus in "AB")),
    }
    assert kinds(explained(tables, month)) >= {
        *((concept, origin) for concept in ("cuspt_energy", "cuspt_stamp") for origin in ("reading", "hourly")),
        ("sporadic", "exchange"),
    }
