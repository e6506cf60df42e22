"""The methods' sheets and a billed month's, by Pliego's own reading of their formulas."""

import io
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

from frontend.reports.live.cells import Cells
from frontend.reports.live.checking import AGREE
from frontend.reports.live.month import hourly, month_model, write_month
from frontend.reports.live.sheet import Role
from tariffs.reading import read_json
from tests.billing.studies import approved, rows, traced
from tests.frontend.reports.live_books import disagreements
from tests.frontend.reports.live_changes import Case, example, from_register, half_cents, meshed, month_subject


def billed(tables, month):
    return month_subject(read_json({"tables": tables}).study, month)


def amounts(model):
    lines = model["lines"]
    return dict(zip(lines.keys("point", "concept"), Cells(model, "es").column(lines, lines["amount"]), strict=True))


def test_an_exact_half_cent_rounds_up():
    found = amounts(Case(half_cents(), month="2011-07").model())
    assert (found["H", "cuspt"], found["H", "soi"]) == (5.03, 286.43)


def test_the_month_after_the_period_has_only_true_ups():
    model = Case(approved() | {"readings": rows("month,point,mw", "2013-01,D1,32")}, month="2013-07").model()
    assert {key: amount for key, amount in amounts(model).items() if amount} == {("D1", "true_up"): 2000 * 9}
    assert disagreements(model) == []


def test_a_month_of_connection_charges_needs_no_points():
    assert disagreements(Case(example("aserradero"), month="2018-03").model()) == []


def test_too_many_hourly_readings_give_fixed_sums_and_the_same_invoices(monkeypatch):
    monkeypatch.setattr(hourly, "MOST_ROWS", 5)
    model = Case(meshed(), month="2011-07").model()
    assert "hourly" not in model
    assert model["meters"]["hourly_mwh"].role is Role.FIXED
    assert disagreements(model) == []


def test_an_invoice_that_is_one_cent_out_fails_the_check():
    subject = billed(approved(), "2011-07")
    first, *others = subject.bill.lines
    bill = replace(subject.bill, lines=[replace(first, amount=first.amount + Decimal("0.01")), *others])
    assert [found[0] for found in disagreements(month_model(replace(subject, bill=bill)))] == ["lines", "invoices"]


def test_a_typed_revenue_table_stays_an_input_beside_the_asset_register():
    assert Case(from_register()).model()["revenue"]["amount"].role is Role.FORMULA
    typed = from_register() | {"revenue": traced()["revenue"]}
    assert Case(typed).model()["revenue"]["amount"].role is Role.INPUT


@pytest.mark.parametrize(("language", "draft"), [("es", "Borrador"), ("en", "Draft")])
def test_a_month_that_is_not_issued_is_marked_and_keeps_names_as_text(language, draft):
    tables = approved()
    for name in ("agents", "points"):
        tables[name] = [row | {"agent": "=1+1"} if row["agent"] == "ESTE" else row for row in tables[name]]
    file = io.BytesIO()
    write_month(billed(tables, "2011-07"), file, language)
    cover = openpyxl.load_workbook(file, data_only=True).worksheets[0]
    assert (cover["A2"].value, cover["B4"].value) == (draft, AGREE.of(language))
    cells = [cell for page in openpyxl.load_workbook(file) for row in page for cell in row if cell.value == "=1+1"]
    assert {cell.data_type for cell in cells} == {"s"}
