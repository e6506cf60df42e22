"""In `approved()`, a month of year 1 bills GEN 100 MW at 1.00 + 0.05 a kW, and ESTE 30 and OESTE 20 at 0.50 + 0.10."""

import io
import re
import zipfile
from decimal import Decimal

import pytest
from django.urls import reverse

from billing.store import invoices
from tests.billing.ledger import approve, approved_study, correct, issue, run_of
from tests.billing.studies import approved, with_point
from tests.frontend.reports.reading import ODD_NAMES, cover, pdf_pages, pdf_text, sheet_rows, workbook
from tests.support import CASES, case_tables, csv_rows, with_settings
from tests.tariffs.studies import added


@pytest.fixture
def get(api):
    """get(route, *arguments, **query) is a file's name and content."""
    client = api("transmitter")

    def download(route, *arguments, **query):
        response = client.get(reverse(f"api:{route}", args=arguments), query)
        assert response.status_code == 200, response.content
        return re.fullmatch('attachment; filename="(.+)"', response["Content-Disposition"])[1], response.getvalue()

    return download


def billed(tables, *months):
    study = approved_study(tables)
    for month in months or ["2011-07"]:
        issue(study, month)
    return study


def corrected(study):
    """Generation's charge goes from 12 to 18, so GEN's July goes from 105,000 to 155,000."""
    charges = [row | {"charge": 18} if row["charge"] == "12" else row for row in approved()["approved_charges"]]
    approve(run_of(study, approved_charges=charges))
    correct(study, "2011-07")


def members(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert len(set(archive.namelist())) == len(archive.namelist())
    return {name: archive.read(name) for name in archive.namelist()}


def test_an_invoice_shows_its_parties_lines_sources_and_origin(get):
    invoice = invoices.documents(billed(approved())).get(agent="GEN")
    name, content = get("invoice-pdf", invoice.pk)
    (page,) = pdf_pages(content)
    assert name == "factura-red-000002-gen.pdf"
    for words in (
        *("Factura de julio de 2011", "N.º RED-000002", "Emisor RED", "Agente GEN", "B/. 105,000.00"),
        *("Cargo por uso (CUSPT) Resolución AN 4524-Elec", "100,000 kW 1.0000 100,000.00", "kW 0.0500 5,000.00"),
        "Tarifa: 12.00 ÷ 12",
        *("No es un documento fiscal", f"N.º {invoice.billed.approval.run_id}, aprobada por approver"),
        invoice.billed.snapshot_id,
    ):
        assert words in page
    assert "ilustrativ" not in page.lower()


def test_a_correction_names_what_it_corrects_and_leaves_the_first_pdf_as_it_was(get):
    study = billed(approved())
    first = invoices.documents(study).get(agent="GEN")
    before = get("invoice-pdf", first.pk)
    corrected(study)
    assert get("invoice-pdf", first.pk) == before
    name, content = get("month-file", study, "2011-07", "zip")
    files = members(content)
    assert name == f"facturas-estudio-{study}-2011-07-correccion-1.zip"
    assert list(files) == [
        "facturas/factura-red-000001-este.pdf",
        "anuladas/factura-red-000002-gen.pdf",
        "facturas/factura-red-000003-oeste.pdf",
        "notas-de-credito/nota-de-credito-red-000004-gen.pdf",
        "facturas/factura-red-000005-gen.pdf",
        "invoice_lines.csv",
    ]
    _, old, _, note, new, lines = files.values()
    assert old == before[1]
    for words in ("Anula por completo la factura RED-000002", "-100,000 kW 1.0000 -100,000.00", "A favor del agente"):
        assert words in pdf_text(note)
    assert first.billed.snapshot_id in pdf_text(note)
    for words in ("Sustituye a la factura RED-000002", "RED-000004", "B/. 50,000.00", "Motivo: Medidor revisado"):
        assert words in pdf_text(new)
    assert sum(Decimal(row["amount"]) for row in csv_rows(lines.decode())) == 185_000

    book = workbook(get("month-file", study, "2011-07", "xlsx")[1])
    assert cover(book)["Total del mes"] == 185_000
    for sheet in ("Documentos", "Por concepto", "Líneas de factura"):
        assert sum(row["Monto (B/.)"] for row in sheet_rows(book[sheet])) == 185_000


def test_a_months_files_hold_the_expected_lines_and_a_credit_stays_a_number(get):
    study = billed(case_tables("three-bus-2011"))
    expected = csv_rows((CASES / "three-bus-2011/expected/2011-07/invoice_lines.csv").read_text(encoding="utf-8"))
    lines = csv_rows(members(get("month-file", study, "2011-07", "zip")[1])["invoice_lines.csv"].decode())
    amounts = sorted((row["agent"], float(row["amount"])) for row in expected)
    assert sorted((row["agent"], float(row["amount"])) for row in lines) == amounts
    rows = sheet_rows(workbook(get("month-file", study, "2011-07", "xlsx")[1])["Líneas de factura"])
    assert sorted((row["Agente"], row["Monto (B/.)"]) for row in rows) == amounts
    assert ("OESTE", -12500) in amounts
    assert {type(row["Tarifa sin redondear (B/. por unidad)"]) for row in rows} <= {int, float}


def test_the_printed_quantity_and_rate_give_the_printed_amount(get):
    study = billed(with_point(case_tables("three-bus-2011"), "Chica", "12.34567", agent="HIDRO", years=[1]))
    text = pdf_text(get("invoice-pdf", invoices.documents(study).get(agent="HIDRO").pk)[1])
    lines = re.findall(r"([\d,.]+) kW ([\d,.]+) ([\d,.]+)", text)
    assert len(lines) == 4
    share, previous, new = map(Decimal, re.search(r"([\d.]+) % × \(([\d.]+) − ([\d.]+)\) ÷ 12", text).groups())
    assert abs(share / 100 * (previous - new) / 12 - Decimal(lines[2][1])) < Decimal("1e-6")
    for line in lines:
        quantity, rate, amount = (Decimal(figure.replace(",", "")) for figure in line)
        assert abs(quantity * rate - amount) <= Decimal("0.005")


def test_a_statement_nets_credit_notes_and_keeps_to_its_year(get):
    study = billed(approved(), "2011-07", "2011-08", "2012-07")
    corrected(study)
    text = pdf_text(get("agent-statement-file", study, "pdf", agent="GEN", year=1)[1])
    for words in ("Julio de 2011 a agosto de 2011", "-105,000.00 0.00", "105,000.00 260,000.00", "B/. 260,000.00"):
        assert words in text
    book = workbook(get("agent-statement-file", study, "xlsx", agent="GEN")[1])
    amounts = [row["Monto (B/.)"] for row in sheet_rows(book["Documentos"])]
    assert amounts == [105_000, -105_000, 155_000, 105_000, 205_000]
    assert cover(book)["Total facturado"] == 465_000


def test_a_reconciliation_sets_what_was_billed_against_the_year(get):
    book = workbook(get("reconciliation-file", billed(approved(), "2011-07", "2011-08"), 1)[1])
    soi = "Servicio de operación integrada (IPSOI)"
    (row,) = (row for row in sheet_rows(book["Conciliación"]) if row["Cuenta"] == soi)
    assert (row["Permitido (B/.)"], row["Facturado (B/.)"], cover(book)[soi]) == (120_000, 20_000, -100_000)
    assert cover(book)["Meses facturados"] == "2 de 12"
    assert not [name for name in book.sheetnames if "_" in name]


def test_every_file_of_an_illustrative_study_says_so(get):
    study = billed(approved(illustrative="yes"))
    pdfs = [
        get("invoice-pdf", invoices.documents(study).first().pk),
        get("agent-statement-file", study, "pdf", agent="GEN"),
    ]
    books = [
        get("month-file", study, "2011-07", "xlsx"),
        get("agent-statement-file", study, "xlsx", agent="GEN"),
        get("reconciliation-file", study, 1),
    ]
    assert all("-ilustrativo." in name for name, _ in (*pdfs, *books, get("month-file", study, "2011-07", "zip")))
    assert all("DATOS ILUSTRATIVOS" in page for _, content in pdfs for page in pdf_pages(content))
    assert all("Datos ilustrativos" in cover(workbook(content)) for _, content in books)


def test_odd_names_stay_plain_text_in_every_file_and_file_name(get):
    tables = with_settings(approved(), name="=1+1", issuer="../RED")
    tables = added(tables, "agents", agent="../RED", kind="transmitter")
    for name in ODD_NAMES:
        tables = with_point(added(tables, "agents", agent=name, name=name, kind="generator"), name, 20, agent=name)
    study = billed(tables)
    files = members(get("month-file", study, "2011-07", "zip")[1])
    lines = csv_rows(files.pop("invoice_lines.csv").decode())
    assert len(files) == len(ODD_NAMES) + 3
    assert all(re.fullmatch(r"facturas/[a-z0-9_-]+\.pdf", name) for name in files)
    texts = " ".join(map(pdf_text, files.values()))
    book = workbook(get("month-file", study, "2011-07", "xlsx")[1])
    for name in ODD_NAMES:
        assert f"Agente {name} " in texts
        assert ("'" * (name[0] in "=@") + name) in {row["point"] for row in lines}
        assert name in {row["Punto"] for row in sheet_rows(book["Líneas de factura"])}
        file_name, content = get("agent-statement-file", study, "xlsx", agent=name)
        assert re.fullmatch(r"[a-z0-9_-]+\.xlsx", file_name)
        assert cover(workbook(content))["Agente"] == name
    for each in (book, workbook(get("reconciliation-file", study, 1)[1])):
        assert cover(each)["Estudio"] == "=1+1"
        assert "f" not in {cell.data_type for sheet in each for row in sheet.rows for cell in row}


def test_issuers_whose_names_look_alike_get_a_file_each(get):
    tables = case_tables("aserradero")
    asset, user = tables["connection_assets"][0], tables["connection_users"][0]
    owners = ("Red Sur", "RED-SUR!")
    tables["agents"] += [{"agent": owner, "kind": "generator"} for owner in owners]
    tables["connection_assets"] = [asset | {"asset": owner, "owner": owner} for owner in owners]
    tables["connection_users"] = [user | {"asset": owner} for owner in owners]
    files = members(get("month-file", billed(tables, "2017-07"), "2017-07", "zip")[1])
    first, second, _ = files
    assert second == first.replace(".pdf", "-2.pdf")


def test_what_does_not_exist_is_refused(api):
    study, client = billed(approved()), api("auditor")
    statuses = {
        "months/2011-08.zip": 404,
        "months/2011-07.pdf": 404,
        "months/julio.zip": 400,
        "statement.pdf": 400,
        "statement.pdf?agent=GEN&year=uno": 400,
        "statement.pdf?agent=GEN&year=2": 404,
        "statement.pdf?agent=GEN&year=": 200,
        "statement.pdf?agent=NADIE": 404,
        "statement.zip?agent=GEN": 404,
        "reconciliation/3.xlsx": 400,
    }
    root = reverse("api:study", args=[study])
    assert {address: client.get(root + address).status_code for address in statuses} == statuses
