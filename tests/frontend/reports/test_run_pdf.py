"""The PDF of a run and of a billed month, read back with pypdf. Figures come from the cases' expected tables."""

import io
import subprocess
import sys
from dataclasses import replace
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from xml.etree import ElementTree
from xml.sax.saxutils import escape
from zoneinfo import ZoneInfo

import pytest

from billing.engine.bill import bill_month
from billing.engine.readings import READINGS
from frontend.reports import chapters, month_pdf, run_pdf
from frontend.reports.composer import Composer
from frontend.reports.document import Figure, Grid, GridColumn
from frontend.reports.subject import Act, Approved, Identity, Issued, MonthSubject, RunSubject
from tariffs.engine import pipeline, registry
from tariffs.methods.connection.tables import CONNECTION_CHARGES
from tariffs.reading import read_json
from tariffs.tables.table import Table
from tests.frontend.reports.reading import pdf_pages, pdf_text
from tests.support import CASE_NAMES, CASES, case_tables, folder_tables, with_settings

NOON = datetime(2011, 6, 23, 12, 5, tzinfo=ZoneInfo("America/Panama"))
DRAFT = Identity("ab" * 32, "9.8.7")
APPROVED = Identity("ab" * 32, "9.8.7", 41, Act("analyst", NOON), Approved("director", NOON, "As resolved", "2011-07"))
PRINTED = {
    "zone_charges": ("charge", 2),
    "compensation": ("amount", 2),
    "energy_charges": ("charge", 4),
    "capacity_charges": ("stamp_charge", 4),
    "soi_charges": ("charge", 4),
    "allowed_revenue": ("amount", 2),
    "connection_charges": ("charge", 2),
    "distribution_charges": ("charge", 6),
}


def run_of(tables, identity=DRAFT):
    read = read_json({"tables": tables})
    return RunSubject(read.study, pipeline.calculate(read.study, read.problems), identity)


def month_of(run, month, issued=None):
    return MonthSubject(run, month, run.study, bill_month(run.study, run.results, month), "cd" * 32, "9.8.8", issued)


def pdf(subject, language="es"):
    file = io.BytesIO()
    (run_pdf if isinstance(subject, RunSubject) else month_pdf).write(subject, file, language)
    return file.getvalue()


def printed(value, places):
    return f"{Decimal(value).quantize(Decimal(10) ** -places, ROUND_HALF_UP) + 0:,f}"


def readings(tables):
    run = run_of(tables)
    return {
        reading.code for reading in run_pdf.readings_relied_on(run, registry.chosen_methods(run.study.calculations))
    }


@pytest.mark.parametrize("name", CASE_NAMES)
def test_every_expected_charge_is_printed(name):
    words = set(pdf_text(pdf(run_of(case_tables(name)))).split())
    expected = folder_tables(CASES / name / "expected")
    figures = {
        printed(row[column], places) for table, (column, places) in PRINTED.items() for row in expected.get(table, ())
    }
    assert figures
    assert figures - words == set()


def test_connection_charges_read_like_tabla_8():
    text = pdf_text(pdf(run_of(case_tables("aserradero"))))
    assert "Total 28,846.27 24,240.33 24,240.33 24,240.33" in text
    assert "ENSA 2,403.86 2,020.03 2,020.03 2,020.03" in text
    assert "1 de julio de 2017 al 30 de junio de 2021" in text


@pytest.mark.parametrize(
    ("language", "marks"), [("es", "BORRADOR · DATOS ILUSTRATIVOS"), ("en", "DRAFT · ILLUSTRATIVE DATA")]
)
def test_an_illustrative_draft_says_so_on_every_page(language, marks):
    run = run_of(with_settings(case_tables("aserradero"), illustrative="yes"))
    for subject in (run, month_of(run, "2017-07")):
        pages = pdf_pages(pdf(subject, language))
        assert len(pages) > 1
        assert all(marks in page for page in pages)


def test_an_approved_run_names_who_ran_and_approved_it_and_is_no_draft():
    run = run_of(case_tables("aserradero"), APPROVED)
    pages = pdf_pages(pdf(run, "en"))
    assert "Run by analyst, June 23, 2011, 12:05 Approved by director, June 23, 2011, 12:05" in pages[0]
    assert "Reason As resolved In force from July 2011" in pages[0]
    assert all("Run no. 41" in page and f"9.8.7 · SHA-256 {'ab' * 32}" in page for page in pages)
    assert not any("DRAFT" in page or "ILLUSTRATIVE" in page for page in pages)
    assert pdf(run) == pdf(run)


def test_the_2021_text_is_cited_as_a_proposal_and_its_reconstruction_is_said():
    text = pdf_text(pdf(run_of(case_tables("three-bus-2021")), "en"))
    assert "The 2021 text is a proposal put to public hearing" in text
    assert "Reconstruction A zone's energy charge" in text
    assert "the charges collect the period's IMP: B/. 3,000,000.00" in text
    assert "Losses" not in text


@pytest.mark.parametrize(("name", "month"), [("billing-2011", "2011-07"), ("panama-2021", "2022-08")])
def test_a_month_prints_every_expected_line_and_their_total(name, month):
    issued = Issued("biller", NOON, ("ETESA-000001",), 2, "A meter was misread")
    text = pdf_text(pdf(month_of(run_of(case_tables(name), APPROVED), month, issued)))
    amounts = [Decimal(row["amount"]) for row in folder_tables(CASES / name / "expected" / month)["invoice_lines"]]
    assert {printed(amount, 2) for amount in amounts} <= set(text.split())
    assert f"Total del mes B/. {sum(amounts):,f}" in text
    assert "Corrección 1 A meter was misread Documentos ETESA-000001" in text
    assert "BORRADOR" not in text
    assert ("paso_10" in text, "true_up" in text) == (name == "panama-2021", name == "billing-2011")


@pytest.mark.parametrize("odd", ["=1+1", "@SUM(A1)", "<b>", '#read("x")', "$x$"])
def test_names_stay_plain_text_in_titles_tables_charts_and_the_map(odd):
    tables = with_settings(case_tables("three-bus-2011"), name=odd)
    agent, line = next(row["value"] for row in tables["settings"] if row["key"] == "compensated_agent"), "AB"
    for rows in tables.values():
        for row in rows:
            row.update({key: odd for key in ("agent", "line", "value") if row.get(key) in (agent, line)})
    tables["buses"][0]["name"] = odd
    document = run_pdf.run_document(run_of(tables), "es")
    pages = pdf_pages(run_pdf.render(document))
    assert all(odd in page for page in pages)
    assert f"Compensación a {odd}" in " ".join(pages)
    figures = {block.caption.partition(". ")[2]: block.svg for block in document.blocks if isinstance(block, Figure)}
    drawn = ElementTree.fromstring(figures["Flujos medios y cargos de la demanda en el año 1"])
    assert odd in [element.text for element in drawn.iter("{http://www.w3.org/2000/svg}text")]
    # matplotlib draws a shape for each letter, after a comment with the text. As mathematics, $x$ would have one.
    label = figures["Las líneas más cargadas"].split(f"<!-- {escape(odd)} -->")[1].partition("</g>")[0]
    assert label.count("<use ") == len(odd)


def test_only_the_readings_whose_case_arises_are_listed():
    assert readings(case_tables("three-bus-2021")) == {"reconstruction", "used_cost", "proportional_sharing"}
    assert readings(case_tables("soi-2009")) == {"soi_payers", "soi_discounting", "soi_split"}
    assert "distribution_extraordinary" in readings(case_tables("distribution-extraordinary"))
    assert "distribution_extraordinary" not in readings(case_tables("distribution"))


@pytest.mark.parametrize(("month_day", "arising"), [("07-15", {"fifteenth"}), ("07-14", set())])
def test_entry_on_the_fifteenth_brings_in_its_reading(month_day, arising):
    tables = with_settings(case_tables("three-bus-2021"), period_start="2021-07-01")
    plain = readings(tables)
    tables["lines"][0]["in_service"] = f"2021-{month_day}"
    assert readings(tables) - plain == arising


def test_a_line_in_service_for_six_months_brings_in_the_tie():
    tables = with_settings(case_tables("three-bus-2021"), period_start="2021-07-01")
    tables["lines"][0]["in_service"] = "2022-01-01"
    assert "topology_tie" in readings(tables)


def test_a_plant_that_does_not_pay_brings_in_its_readings():
    tables = case_tables("three-bus-2021")
    tables["points"].append(tables["points"][0] | {"point": "free", "chargeable": "no"})
    plant = tables["points"][0]["point"]
    for row in tables["scenarios"]:
        row.update({plant: float(row[plant]) - 1, "free": 1})
    assert {"non_payers", "untraced_cost"} <= readings(tables)


def test_chapters_ask_only_about_readings_that_exist():
    for method in registry.methods().values():
        assert set(chapters.chapter_of(method).relies) <= {reading.code for reading in method.readings}
    month = month_of(run_of(case_tables("aserradero")), "2017-07")
    assert READINGS
    assert month_pdf.readings_relied_on(month) == []


def test_a_method_without_a_chapter_gets_its_tables(monkeypatch):
    monkeypatch.setattr(chapters, "find_spec", lambda name: None)
    monkeypatch.setattr(run_pdf, "chapter_of", chapters.chapter_of.__wrapped__)
    text = pdf_text(pdf(run_of(case_tables("aserradero"))))
    assert "Cargos por conexión por semestre" in text
    assert "8,850.85" in text


def test_a_long_table_is_cut_and_its_total_is_of_every_row():
    rows = [(1, "A", f"asset {index}", 1.0, Decimal(2), "B") for index in range(5000)]
    _, grid, note = Composer("en").table(Table.of_rows(CONNECTION_CHARGES, rows), "asset", "charge", totals=["charge"])
    assert (len(grid.rows), grid.totals) == (60, ["Total", "10,000.00"])
    assert note.text.startswith("The first 60 of 5,000 rows. The total is of all of them. The workbook")


def test_a_wide_table_is_split_with_its_labels_repeated():
    figures = [f"{year}00,000,000.00" for year in range(1, 10)]
    columns = [GridColumn("Zone"), *(GridColumn("Year", figures=True) for _ in figures)]
    grids = [block for block in Composer("en").grid("", columns, [["Z", *figures]]) if isinstance(block, Grid)]
    assert [grid.rows[0].cells for grid in grids] == [["Z", *figures[:5]], ["Z", *figures[5:]]]


def test_charges_that_miss_the_imp_are_not_said_to_collect_it():
    run = run_of(case_tables("three-bus-2021"))
    totals = run.results["tracing_totals"]
    wrong = replace(totals, columns={**totals.columns, "revenue": [1.0, 2.0]})
    text = pdf_text(pdf(replace(run, results=run.results | {"tracing_totals": wrong}), "en"))
    assert "do not collect the period's IMP in every row: B/. 3.00 against B/. 3,000,000.00" in text


_OFFLINE = """
import sys, django, os
os.environ["DJANGO_SETTINGS_MODULE"] = "tariffs.settings.offline"
django.setup()
from tests.frontend.reports.test_run_pdf import case_tables, pdf, run_of
sys.stdout.buffer.write(pdf(run_of(case_tables("three-bus-2011"))))
"""


def test_the_commands_settings_give_the_servers_pdf_with_the_map_in_spanish():
    done = subprocess.run([sys.executable, "-c", _OFFLINE], capture_output=True, check=True, cwd=CASES.parent.parent)
    assert "Barra con generación" in pdf_text(done.stdout)
    assert done.stdout == pdf(run_of(case_tables("three-bus-2011")))
