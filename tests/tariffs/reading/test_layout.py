"""Names, encodings, and what stands around a table."""

import pytest

from tariffs.engine import registry
from tariffs.reading import names
from tariffs.tables.display import heading
from tariffs.tables.inputs import BUSES, QUANTITIES
from tests.tariffs.reading.files import codes, column, read, refusal, xlsx, zipped

POINTS = "point,agent,bus,side\nEstí,A,B,generation\nMes,A,B,demand\nG1.1,A,B,demand\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("delimiter", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_any_encoding_delimiter_and_line_end_gives_the_same_table(encoding, delimiter, end):
    text = " BARRA |Tension (kV)|zona\nPanamá|115|007\nNA|230|1e3\n".replace("|", delimiter).replace("\n", end)
    found = read(text.encode(encoding), " Barras .TXT")
    assert (column(found, "bus"), column(found, "zone"), found.problems) == (["Panamá", "NA"], ["007", "1e3"], [])


@pytest.mark.parametrize(
    "name", ["Panamá".encode("mac_roman"), "Colón".encode("cp850"), "é".encode() + b"\xe9", "Зегу".encode("cp1251")]
)
def test_an_encoding_that_would_garble_names_is_refused(name):
    assert refusal(b"bus,kv,zone\n" + name + b",115,1", "buses.csv") == ["bad_encoding"]


def test_titles_gaps_totals_and_notes_are_left_out_and_rows_keep_their_numbers():
    text = (
        "sep=;\nASEP, cuadro 3;;;\n;;;\n;Año;Punto;Potencia\n;1;A;1,5\n;;;\n;Año;Punto;Potencia\n;1;B;2\n"
        ";Total;;3,5\n\nFuente: ETESA\n"
    )
    found = read(text, "cantidades.csv")
    assert (column(found, "mw"), list(found.tables[0].row_numbers)) == ([1.5, 2], [4, 7])
    assert sorted(codes(found)) == [(8, "totals_row"), (10, "note_row")]


def test_a_company_called_total_is_kept():
    assert column(read("agent,kind\nA,generator\nTotal,generator", "agents.csv"), "agent") == ["A", "Total"]
    assert column(read("year,point,mw\n1,A,1\n1,B,1\n1,Total,2", "quantities.csv"), "mw") == [1, 1, 2]


@pytest.mark.parametrize(("last", "zones"), [("1,1", ["1", "2"]), ("0.1,0.1", ["1", "2", "Total"])])
def test_a_full_last_row_called_total_is_left_out_only_if_it_sums_the_others(last, zones):
    text = f"zone,generation,demand\n1,0.4,0.5\n2,0.6,0.5\nTotal,{last}"
    assert column(read(text, "initial_factors.csv"), "zone") == zones


def test_a_totals_row_may_sum_the_zones_too():
    assert column(read("bus,kv,zone\nA,230,1\nB,115,2\nTotal,345,3", "buses.csv"), "bus") == ["A", "B"]


def test_a_row_of_units_under_the_header_is_applied():
    found = read("year,point,mw\n,-,kW\n1,A,1500", "quantities.csv")
    assert (column(found, "mw"), codes(found)) == ([1.5], [(1, "unit_converted")])


def test_an_empty_file_among_others_is_flagged():
    assert codes(read(zipped({"revenue_adjustments.csv": ""}))) == [(None, "empty_file")]


def test_a_unit_in_a_title_is_flagged():
    assert codes(read("En miles de B/.\nyear,kv,amount\n1,230,5", "revenue.csv")) == [(1, "unit_not_applied")]


def test_a_row_that_slipped_or_was_cut_is_reported():
    assert refusal("year,point,mw\n1,A,1,5\n1,B,2", "quantities.csv") == ["no_heading"]
    assert codes(read("year,scenario,hours,A,B\n1,a,1,2,3\n1,b,1,2", "scenarios.csv")) == [(3, "uneven_row")]
    assert refusal('bus,kv,zone\n"A,1,1\nB,1,1', "buses.csv") == ["unreadable"]


def test_every_declared_label_leads_back_to_its_own_table_column_or_setting():
    specs = registry.input_tables().values()
    for language in ("es", "en"):
        assert [names.table_named(spec.label.of(language)[:31]) for spec in specs] == list(specs)
        for columns in (*(spec.columns for spec in specs), tuple(registry.settings().values())):
            found = [names.Vocabulary(columns).find(heading(one, language))[0] for one in columns]
            assert found == list(columns)


def test_an_unknown_name_comes_with_the_nearest_known_one():
    members = {
        "barrras.csv": "a",
        "agents.csv": "agent,kind,nombr\nA,generador,x",
        "settings.csv": "key,value\nyeers,1",
    }
    hints = [problem.message.en.rpartition(" ")[2] for problem in read(zipped(members)).problems]
    assert hints == ["“Barras”?", "“Nombre”?", "“years”?"]


def test_dispatch_columns_find_their_points():
    text = "Año,Escenario,Horas (h),ESTI (kW),Mes (MW),G11\n1,a,8760,1500,2,3"
    matrix = read(text, "despacho.csv", base=read(POINTS, "points.csv").study).tables[0].matrix
    assert (matrix.names, matrix.values.tolist()) == (("Estí", "Mes", "G11"), [[1.5, 2, 3]])


def test_a_blank_workbook_filled_in_spanish_has_no_finding():
    title = registry.methods()["cuspt-2011"].title.es
    settings = [["Clave", "Valor", "Nota"], ["Años", 4, "x"], ["name", None, "x"], ["Cálculos", f"{title} y flows"]]
    sheets = {"Instrucciones": [["a"]], "Parámetros": [*settings, ["Inicio", "01/07/2011"]], "Barras": [["Barra"]]}
    found = read(xlsx(sheets | {"Listas": [["b"]], "Hoja1": []}))
    assert (column(found, "value"), found.problems) == (["4", "cuspt-2011 flows", "2011-07-01"], [])


def test_a_zip_may_have_a_subfolder_litter_a_workbook_and_json():
    members = {
        "__MACOSX/e/._barras.csv": b"\0\5",
        "e/.DS_Store": b"\0",
        "e/~$barras.xlsx": b"\0",
        "e/barras.xlsx": xlsx({"Hoja1": [["bus", "kv", "zone"], ["A", 1, 1]]}),
        "e/agentes.json": '\ufeff[{"agent": "A", "kind": "Gran cliente"}]',
    }
    found = read(zipped(members))
    assert (column(found, "bus"), column(found, "kind"), found.problems) == (["A"], ["large_customer"], [])


def test_defaults_fill_a_missing_column_and_a_partial_table_needs_only_its_key():
    found = read("point,mw\nA,1", "x", only=QUANTITIES, defaults={"year": 3})
    assert (column(found, "year"), found.given) == ([3], {"quantities": {"point", "mw"}})
    assert refusal("bus,zone\nA,1", "x", only=BUSES, partial=True) == []
    assert refusal("kv,zone\n1,1", "x", only=BUSES, partial=True) == ["missing_column"]


@pytest.mark.parametrize("data", ["", "hello", xlsx({"Agentes": [["agent"]], "Puntos": [["point"]]})], ids=len)
def test_a_file_without_the_table_never_passes_for_an_empty_table(data):
    assert refusal(data, "x", only=BUSES)


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ('"bus": "A", "kv": 1, "kv": 2', "duplicate_column"),
        ('"bus": NaN, "kv": 1', "not_a_number"),
        ('"bus": ["A"], "kv": 1', "nested_value"),
    ],
)
def test_json_that_a_parser_would_let_through_is_refused(row, code):
    assert refusal(f'{{"tables": {{"buses": [{{{row}, "zone": 1}}]}}}}', "a.json") == [code]
