import io
import subprocess
import sys
from datetime import UTC, datetime

import pytest
from pypdf import PdfReader

from frontend import charts
from frontend.reports import document as d
from frontend.reports.dates import day_in_words, month_in_words
from frontend.reports.pdf import render
from tests.frontend.reports.reading import ODD_NAMES, pdf_pages, pdf_text
from tests.support import ROOT

COLUMNS = [d.GridColumn("Punto", share=1), d.GridColumn("Monto", figures=True)]


def document(*blocks, **options):
    return d.Document(**({"title": "Título", "header": "ASEP", "blocks": blocks} | options))


def test_each_page_of_a_long_table_has_its_headings_group_marks_and_number():
    rows = [d.GridRow(["Grupo"], "group"), *(d.GridRow([f"P{n}", f"{n}.25"]) for n in range(100))]
    grid = d.Grid(COLUMNS, rows, ["Total", "4,975.00"])
    pages = pdf_pages(render(document(grid, marks=[d.DRAFT, d.ILLUSTRATIVE], footer="Pie", language="en")))
    assert len(pages) > 2
    for number, page in enumerate(pages, 1):
        for words in ("ASEP", "Punto Monto Grupo", "DRAFT · ILLUSTRATIVE DATA", f"Pie Page {number} of {len(pages)}"):
            assert words in page
    assert all(f"P{n} {n}.25" in " ".join(pages) for n in range(100))
    assert ["Total 4,975.00" in page for page in pages] == [False] * (len(pages) - 1) + [True]


@pytest.mark.parametrize("name", [*ODD_NAMES, "a--b 'c' \\ ~ `d`", "Ñandú Ωμέγα"])
def test_text_is_printed_as_it_is_in_every_place(name):
    rows = [d.GridRow([name], "group"), d.GridRow([d.Noted(name, name), name])]
    blocks = [
        *(d.Heading(name), d.Paragraph(name), d.Notice(name)),
        d.Facts([d.Fact(name, name), d.Fact("", name, code=True)]),
        d.Cards([d.Card(name, name, name)]),
        d.Grid([d.GridColumn(name, share=1), d.GridColumn(name)], rows, [name, name]),
    ]
    frame = dict.fromkeys(("title", "subtitle", "header", "reference", "footer"), name)
    assert pdf_text(render(document(*blocks, **frame))).count(name) == 5 + 3 + 3 + 3 + 8


def test_control_characters_are_printed_as_spaces():
    assert "a b 12.50" in pdf_text(render(document(d.Paragraph("a\x07b\u202e12.50"))))


def test_a_row_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="has 1 cells and needs 2"):
        d.Grid(COLUMNS, [d.GridRow(["P"])])
    with pytest.raises(ValueError, match="has 3 cells and needs 2"):
        d.Grid(COLUMNS, [], ["Total", "", "1"])


def test_a_chart_is_drawn_above_its_caption():
    with charts.drawing() as canvas:
        canvas.axes.bar(["A", "B"], [1, 2], color="#ff0000")
    page = PdfReader(io.BytesIO(render(document(d.Figure(canvas.svg.decode(), "Cargos"), landscape=True)))).pages[0]
    assert "Cargos" in page.extract_text()
    assert page.mediabox.width > page.mediabox.height
    assert b"1 0 0 " in page.get_contents().get_data()


def test_only_shipped_fonts_are_used_and_the_date_is_the_documents_own():
    created = datetime(2011, 8, 1, 2, tzinfo=UTC)
    dated, undated = (PdfReader(io.BytesIO(render(document(created=moment)))) for moment in (created, None))
    fonts = [font.get_object()["/BaseFont"] for font in dated.pages[0]["/Resources"]["/Font"].values()]
    assert {font.split("+")[1].split("-")[0] for font in fonts} == {"DejaVuSans", "LibertinusSerif"}
    assert (dated.metadata.creation_date, undated.metadata.creation_date) == (created, None)


def test_another_process_without_django_gives_the_same_bytes():
    script = (
        "import sys; from frontend.reports import dates, document, pdf, sheets; assert 'django' not in sys.modules;"
        "sys.stdout.buffer.write(pdf.render(document.Document(title='Título', header='ASEP', blocks=[])))"
    )
    made = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True)
    assert made.stdout == render(document())


def test_dates_are_panamas_with_the_month_spelled_out():
    assert (month_in_words("2011-09"), month_in_words("2011-09", "en")) == ("septiembre de 2011", "September 2011")
    assert day_in_words(datetime(2011, 8, 1, 2, tzinfo=UTC)) == "31 de julio de 2011"
