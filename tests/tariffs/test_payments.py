"""What each agent pays, the terminal's summary and the `shares` command, on the examples worked by hand."""

from decimal import Decimal

import pytest

from tariffs import payments
from tariffs.engine import pipeline
from tariffs.examples import EXAMPLES
from tariffs.summary import summary
from tests.support import CASES, calculate, case_tables, folder_tables
from tests.tariffs.test_commands import pliego

THREE_BUSES = CASES / "three-bus-2021" / "study"


def paid(tables):
    """From only the result tables that the concepts say they read."""
    names = next(row["value"] for row in tables["settings"] if row["key"] == "calculations").split()
    results = calculate(tables)
    return payments.agent_payments(names, {spec.name: results[spec.name] for spec in payments.tables_read(names)})


def amounts(table, *key):
    return {tuple(row[name] for name in key): row.text("amount") for row in table}


def test_2011_payments_use_the_published_charges_and_the_credit_is_what_the_others_give():
    table = paid(case_tables("three-bus-2011"))
    assert amounts(table, "agent", "concept") == {
        ("HIDRO", "cuspt"): "2100000.00",  # 10.50 × 200,000 kW
        ("CIUDAD", "cuspt"): "899300.00",  # 5.29 × 170,000 kW, where the unrounded charge gives 900,000
        ("HIDRO", "edechi_contribution"): "98966.35",  # 150,000 × 300,000 / 454,700
        ("CIUDAD", "edechi_contribution"): "51033.65",
        ("OESTE", "edechi_credit"): "-150000.00",
    }
    assert set(table.texts("basis")) == {"published"}


def test_2021_payments_are_energy_stamp_and_additional_investments():
    tables = case_tables("three-bus-2021") | {"additional_revenue": [{"year": 1, "amount": 300_000}]}
    table = paid(tables)
    assert amounts(table, "agent", "concept") == {
        ("HIDRO", "cuspt_energy"): "945000.00",
        ("OESTE", "cuspt_energy"): "90000.00",
        ("CIUDAD", "cuspt_energy"): "315000.00",
        ("HIDRO", "cuspt_stamp"): "770000.00",  # 3.85 × 200,000 kW
        ("TERMO", "cuspt_stamp"): "385000.00",
        ("OESTE", "cuspt_stamp"): "74250.00",  # 2.475 × 30,000 kW
        ("CIUDAD", "cuspt_stamp"): "420750.00",
        ("HIDRO", "cuspt_additional"): "140000.00",  # 210,000 × 200 / 300
        ("TERMO", "cuspt_additional"): "70000.00",
        ("OESTE", "cuspt_additional"): "13500.00",  # 90,000 × 30 / 200
        ("CIUDAD", "cuspt_additional"): "76500.00",
    }
    assert amounts(payments.totals(table, "year"), "year") == {(1,): "3300000.00"}
    assert set(table.texts("basis")) == {"unrounded"}


def test_connection_payments_are_those_of_tabla_8():
    later = {(year, "ENSA", "connection"): "24240.33" for year in (2, 3, 4)}
    table = paid(case_tables("aserradero"))
    assert amounts(table, "year", "agent", "concept") == {(1, "ENSA", "connection"): "28846.27", **later}


def test_each_years_payments_collect_the_imp_the_additional_revenue_and_the_soi_to_half_a_cent_a_row():
    tables = case_tables("panama-2021")
    imp = folder_tables(CASES / "panama-2021" / "expected")["allowed_revenue"]
    due, table = [*imp, *tables["additional_revenue"], *tables["soi_revenue"]], paid(tables)
    for year in (1, 2, 3, 4):
        rows, target = table.where(year=year), sum(Decimal(row["amount"]) for row in due if row["year"] == str(year))
        assert abs(sum(rows.columns["amount"]) - target) <= Decimal("0.005") * len(rows)


def test_contributions_and_the_credit_cancel_to_the_cent_in_each_year():
    table = paid(case_tables("edechi-2011"))
    assert set(table.where(concept="edechi_credit").texts("agent")) == {"EDECHI"}
    assert amounts(payments.totals(table, "year"), "year") == {(3,): "0.00", (4,): "0.00"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("soi-2009", "Hidrometeorología 0.0676 0.0676 0.0676 0.0676 Total 0.1553 0.1553"),
        ("aserradero", "Total 28,846.27 24,240.33 24,240.33 24,240.33"),
        ("three-bus-2021", "demand (B/./kW-year) Concept Year 1 Postage stamp 2.4750"),
        ("three-bus-2021", "the energy charges are a reconstruction"),
        ("three-bus-2011", "Amount to compensate (B/.) 150,000.00"),
    ],
)
def test_the_summary_prints_the_charges_by_year(name, expected):
    study = EXAMPLES[name].study()
    assert expected in " ".join(summary(study, pipeline.calculate(study), "en").split())


def test_the_command_prints_and_writes_who_uses_a_line(tmp_path):
    status, out, _ = pliego("shares", THREE_BUSES, "--line", "AB", "--out", tmp_path, "--lang", "en")
    assert status == 0
    assert "Demand DB OESTE Pays 30.00 50.00 % 90,000.00" in " ".join(out.split())
    shares = {row["point"]: float(row["share"]) for row in folder_tables(tmp_path)["line_shares"]}
    assert shares == pytest.approx({"GA": 1, "DB": 0.5, "DC": 0.5})


@pytest.mark.parametrize(
    ("study", "flags", "code"),
    [
        (THREE_BUSES, ["--point", "nobody"], "unknown_reference"),
        (THREE_BUSES, ["--point", "GA", "--year", "0"], "outside_period"),
        (CASES / "three-bus-2011" / "study", ["--point", "GA"], "not_traced"),
    ],
)
def test_the_command_refuses_a_question_with_no_answer(study, flags, code, tmp_path):
    status, out, err = pliego("shares", study, *flags, "--out", tmp_path / "out")
    assert (status, out, (tmp_path / "out").exists()) == (2, "", False)
    assert f"[{code}]" in err
