import io
import zipfile

import pytest
from django.core.management import call_command
from python_calamine import CalamineWorkbook

from tariffs.engine import registry
from tariffs.engine.checking import check_study
from tariffs.exporting.blank import blank_study, tables_in_use
from tariffs.exporting.book import open_book
from tariffs.exporting.workbook import write_workbook
from tariffs.reading import read_file, read_json, read_path
from tariffs.tables.digest import canonical
from tests.support import CASES, calculate
from tests.tariffs.studies import three_buses, without

STUDY = CASES / "three-bus-2011" / "study"


def blank(*calculations):
    file = io.BytesIO()
    write_workbook(blank_study(calculations), file)
    return file


def sheets(file):
    book = CalamineWorkbook.from_filelike(io.BytesIO(file.getvalue()))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_a_blank_workbook_has_spanish_sheets_headings_and_units():
    found = sheets(blank("flows"))
    assert list(found) == [
        *("Instrucciones", "Parámetros", "Barras", "Líneas", "Agentes", "Puntos", "Escenarios", "Listas")
    ]
    assert found["Barras"] == [["Barra", "Nombre", "Tensión (kV)", "Zona", "Latitud (grados)", "Longitud (grados)"]]
    settings = {key: (value, note) for key, value, note in found["Parámetros"]}
    assert settings["Clave"] == ("Valor", "Nota")
    assert settings["calculations"][0] == "flows"
    assert "En blanco: 100." in settings["base_mva"][1]
    assert ["Generación", "Demanda"] in [row[:2] for row in found["Listas"]]


def test_headings_stay_in_view_and_columns_have_notes_and_lists():
    with zipfile.ZipFile(blank("flows")) as archive:
        points = archive.read("xl/worksheets/sheet6.xml").decode()
        notes = "".join(archive.read(name).decode() for name in archive.namelist() if "/comments" in name)
    assert 'state="frozen"' in points
    assert 'sqref="E2:E1048576"><formula1>Listas!' in points
    assert 'sqref="D2:D1048576"><formula1>OFFSET(Barras!$A$2' in points
    assert "Debe figurar en la hoja «Barras»." in notes


def test_a_table_that_is_referred_to_is_needed_and_one_with_a_default_is_not():
    needed = {spec.name: is_needed for spec, is_needed in tables_in_use(["cuspt-2011"]).items()}
    assert (needed["agents"], needed["scenarios"], needed["initial_factors"]) == (True, True, False)
    assert "previous_charges" not in needed


@pytest.mark.parametrize("calculation", registry.methods())
def test_a_blank_workbook_lacks_only_what_is_to_be_filled_in(calculation):
    read = read_file(blank(calculation), "plantilla.xlsx")
    assert read.study.calculations == [calculation]
    codes = {problem.code for problem in check_study(read.study, read.problems)[1]}
    assert "required" in codes or "missing_setting" in codes
    assert codes <= {"required", "missing_setting", "missing_table"}


def test_a_study_of_flows_gets_empty_sheets_for_what_charges_will_need():
    file, study = io.BytesIO(), read_json({"tables": without(three_buses(calculations="flows"), "revenue")}).study
    write_workbook(study, file)
    assert sheets(file)["Ingreso máximo permitido (IMP)"] == [["Año", "Tensión (kV)", "Monto (B/.)", "Asignado a"]]


def test_a_result_table_can_be_written_in_english():
    file = io.BytesIO()
    with open_book(file, "en") as book:
        book.add_table(calculate(three_buses())["zone_charges"])
    headings, first, *_ = sheets(file)["Zone charges"]
    assert headings[:4] == ["Year", "Zone", "Side", "Billable capacity (MW)"]
    assert first[:4] == [1, "1", "Generation", 200]


def test_the_commands_write_a_template_and_convert_a_study(tmp_path):
    call_command("template", "cuspt-2011", "compensation", "--out", tmp_path / "blank.xlsx")
    assert read_path(tmp_path / "blank.xlsx").study.calculations == ["cuspt-2011", "compensation"]
    call_command("export", STUDY, "--out", tmp_path / "study.XLSX")
    call_command("export", tmp_path / "study.XLSX", "--out", tmp_path / "study.json")
    assert canonical(read_path(tmp_path / "study.json").study.tables) == canonical(read_path(STUDY).study.tables)


@pytest.mark.parametrize(
    ("arguments", "out", "said"),
    [
        (["template", "cuspt2O11"], "a.xlsx", "¿Quiso decir «cuspt-2011»?"),
        (["template", "flows"], "a.zip", "unknown_format"),
        (["export", STUDY], "a.pdf", "unknown_format"),
        (["export", STUDY / "lines.csv"], "a.zip", "missing_table"),
    ],
)
def test_a_refused_command_writes_nothing(tmp_path, capsys, arguments, out, said):
    with pytest.raises(SystemExit, match="2"):
        call_command(*arguments, "--out", tmp_path / out)
    assert said in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_filled_workbook_is_replaced_only_with_force(tmp_path):
    out = tmp_path / "mine.xlsx"
    out.write_text("days of typing")
    with pytest.raises(SystemExit, match="2"):
        call_command("template", "flows", "--out", out)
    assert out.read_text() == "days of typing"
    call_command("template", "flows", "--out", out, "--force")
    assert zipfile.is_zipfile(out)
