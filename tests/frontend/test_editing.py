"""Editing the three buses in place, through the API and the pages."""

import html
import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tariffs.examples import EXAMPLES
from tariffs.models import AuditEntry, Run, StoredStudy
from tariffs.network_import import still_needed
from tariffs.store import browsing, starting, studies
from tariffs.tables import inputs
from tariffs.tables.digest import tables_sha256
from tariffs.tables.encoding import json_rows
from tests.support import case_tables


class Editor:
    """Someone who has the study open, at the revision that they last saw."""

    def __init__(self, client, study):
        self.client, self.study, self.revision = client, study, study.revision
        self.url = f"/api/v1/studies/{study.pk}/"

    def edit(self, table, *rows, status=200, query=""):
        body = {"revision": self.revision, "rows": rows}
        response = self.client.post(f"{self.url}tables/{table}/edits/{query}", body, "application/json")
        assert response.status_code == status, response.json()
        self.revision = response.json().get("revision", self.revision)
        return response.json()

    def set(self, table, key, status=200, **values):
        return self.edit(table, {"key": key, "values": values}, status=status)

    def undo(self, revision, status=200):
        response = self.client.post(f"{self.url}history/{revision}/undo/")
        assert response.status_code == status, response.json()
        return response.json()

    def column(self, table, name):
        return [row[name] for row in self.client.get(f"{self.url}tables/{table}/").json()["results"]]

    def digest(self):
        return tables_sha256(studies.load_study(self.study).tables)


@pytest.fixture
def one(api, store):
    return Editor(api(name="one"), store())


@pytest.fixture
def other(api, one):
    return Editor(api(name="other"), one.study)


def faults(answer):
    return [(error["table"], error["row"], error["column"], error["code"]) for error in answer["errors"]]


@pytest.mark.parametrize(
    ("table", "key", "column", "written", "plain"),
    [
        ("revenue", [1, "shared", 230], "amount", "B/. 1,234.56", "1234.56"),
        ("revenue", [1, "shared", 230], "amount", "1,234", "1234"),
        ("points", ["GA"], "in_service", "15/07/2011", "2011-07-15"),
        ("points", ["GA"], "in_service", "01/07/2013", "2013-07-01"),
        ("points", ["GA"], "chargeable", "sí", "yes"),
        ("settings", ["generation_share"], "value", "7.76%", "0.0776"),
        ("scenarios", [1, None, "punta"], "GA", "149,5", "149.5"),
        ("initial_factors", ["1"], "generation", 0.25, "0.25"),
    ],
)
def test_a_cell_is_read_as_a_file_is_and_can_be_undone(one, table, key, column, written, plain):
    before = one.digest()
    assert one.set(table, key, **{column: written})["changes"][0]["new"][column] == plain
    assert plain in one.client.get(f"{one.url}tables/{table}/?format=csv").getvalue().decode()
    one.undo(2)
    assert one.digest() == before


def test_the_history_and_the_audit_log_keep_who_and_both_values(one):
    one.set("quantities", [1, "GA"], mw=250)
    (entry,) = one.client.get(f"{one.url}history/").json()["results"]
    change = {"table": "quantities", "fate": "changed", "key": ["1", "GA"], "old": {"mw": "200"}, "new": {"mw": "250"}}
    assert (entry["by"], entry["revision"], entry["changes"]) == ("one", 2, [change])
    assert AuditEntry.objects.get(action="study.edited").by == "one"


def test_every_fault_is_told_at_once_and_nothing_is_saved(one):
    before = one.digest()
    answer = one.edit(
        "lines",
        {"key": ["AB"], "values": {"length_km": 5}},
        {"key": ["BC"], "values": {"x_pu": "mucho", "to_bus": "Z"}},
        {"values": {"line": "AB", "from_bus": "A", "to_bus": "C"}},
        status=400,
    )
    assert sorted(faults(answer)) == [
        ("lines", 3, "to_bus", "unknown_reference"),
        ("lines", 3, "x_pu", "not_a_number"),
        ("lines", 5, "line", "duplicate"),
        ("lines", 5, "x_pu", "required"),
    ]
    assert one.digest() == before


def test_two_people_change_different_cells_but_not_the_same_one(one, other):
    one.set("lines", ["AB"], length_km=120)
    (error,) = other.set("lines", ["AB"], status=409, length_km=130)["errors"]
    assert (error["column"], error["value"]) == ("length_km", "120")
    assert error["message"].startswith("one (")
    other.edit("lines", {"key": ["AB"], "delete": True}, status=409)
    other.set("lines", ["AB"], rating_mw=90)
    assert (one.column("lines", "length_km")[0], one.column("lines", "rating_mw")[0]) == (120, 90)


def test_an_overtaken_undo_is_refused_until_the_later_change_is_undone(one):
    one.set("quantities", [1, "GA"], mw=250)
    one.set("quantities", [1, "GA"], mw=260)
    assert one.undo(2, 409)["errors"][0]["value"] == "260"
    one.undo(3)
    one.undo(2)
    assert one.column("quantities", "mw")[0] == 200
    assert one.undo(2, 409)["errors"][0]["code"] == "already_undone"


def test_a_replaced_table_respects_if_match_and_is_one_undoable_entry(one, other):
    url, before = f"{one.url}tables/revenue/", one.digest()
    seen = {"If-Match": one.client.get(url)["ETag"]}
    one.undo(one.set("lines", ["AB"], length_km=120)["revision"])
    assert one.client.put(url, "year,kv,amount\n1,230,5\n", "text/csv", headers=seen).status_code == 200
    assert other.client.put(url, "year,kv,amount\n1,230,6\n", "text/csv", headers=seen).status_code == 409
    assert other.set("revenue", [1, "shared", 230], status=409, amount=7)["errors"][0]["value"] == "5"
    one.revision = 4
    one.set("revenue", [1, "shared", 230], amount=8)
    one.undo(4, 409)
    one.undo(5)
    one.undo(4)
    assert one.digest() == before


def test_a_file_sent_from_a_stale_page_is_refused(one, pages):
    one.set("revenue", [1, "shared", 230], amount=8)
    form = {"revision": 1, "file": SimpleUploadedFile("a.csv", b"year,kv,amount\n1,230,5\n")}
    assert pages().post(f"/studies/{one.study.pk}/tables/revenue/", form).status_code == 400
    assert one.column("revenue", "amount") == [8]


def test_a_renamed_row_takes_its_references_and_its_dispatch_along(one):
    before = one.digest()
    one.set("points", ["GA"], point="Fortuna")
    one.set("buses", ["C"], bus="Panamá")
    assert (one.column("quantities", "point")[0], one.column("scenarios", "Fortuna")) == ("Fortuna", [150])
    assert one.column("lines", "to_bus") == ["B", "Panamá", "Panamá"]
    assert one.client.get(f"{one.url}check/").json()["errors"] == []
    one.undo(3)
    one.undo(2)
    assert one.digest() == before


def test_a_point_can_be_deleted_once_nothing_refers_to_it(one):
    delete = {"key": ["GC"], "delete": True}
    assert {fault[0] for fault in faults(one.edit("points", delete, status=400))} == {"quantities", "scenarios"}
    one.edit("quantities", {"key": [1, "GC"], "delete": True})
    one.set("scenarios", [1, "", "punta"], GC=0)
    one.edit("points", delete)
    assert studies.load_study(one.study).tables["scenarios"].matrix.values.tolist() == [[150, 30, 170]]
    for revision in (4, 3, 2):
        one.undo(revision)
    assert one.column("scenarios", "GC") == [50]


def test_dispatch_rows_and_columns_are_added_and_deleted_in_place(one):
    one.edit("points", {"values": {"point": "GB", "agent": "HIDRO", "bus": "B", "side": "Generación"}})
    one.edit("scenarios", {"values": {"year": 1, "scenario": "valle", "hours": 10, "GB": 7}})
    assert (one.column("scenarios", "GA"), one.column("scenarios", "GB")) == ([150, 0], [0, 7])
    one.edit("scenarios", {"key": [1, "", "punta"], "delete": True})
    assert one.column("scenarios", "GB") == [7]
    one.undo(4)
    assert (one.column("scenarios", "scenario"), one.column("scenarios", "GA")) == (["punta", "valle"], [150, 0])


def test_equal_rows_of_a_table_without_a_key_are_deleted_one_at_a_time(one):
    one.edit("revenue_adjustments", *[{"values": {"year": 1, "amount": amount}} for amount in (5, 5, 9)])
    one.edit("revenue_adjustments", {"key": [1, 5, ""], "delete": True})
    one.set("revenue_adjustments", [1, 9, ""], amount=10)
    assert one.column("revenue_adjustments", "amount") == [5, 10]
    one.undo(3)
    assert one.column("revenue_adjustments", "amount") == [5, 5, 10]


def test_no_page_or_cell_reads_more_dispatch_than_it_shows(api, store, pages):
    tables = case_tables()
    tables["scenarios"] = [tables["scenarios"][0] | {"scenario": f"h{n}", "hours": 87.6} for n in range(100)]
    editor, client = Editor(api(), store(tables)), pages()
    with CaptureQueriesContext(connection) as queries:
        editor.set("scenarios", [1, "", "h70"], GA=149)
        editor.set("points", ["GA"], name="Fortuna")
        for path in ("", "network/", "history/", "tables/scenarios/", "tables/scenarios/?sort=-scenario"):
            assert client.get(f"/studies/{editor.study.pk}/{path}").status_code == 200
        reads = [q["sql"] for q in queries if q["sql"].startswith("SELECT") and '."dispatch"' in q["sql"]]
    assert reads
    with connection.cursor() as cursor:
        for sql in reads:
            cursor.execute(sql)
            assert len(cursor.fetchall()) <= 24


def test_the_settings_name_the_calculations_and_their_editor_holds_the_codes(api, pages):
    made = api().post("/api/v1/studies/start/", {"calculations": ["cuspt-2011", "compensation"]}, "application/json")
    text = pages().get(f"/studies/{made.json()['id']}/tables/settings/").text
    cell = re.search(r'data-value="cuspt-2011 compensation"[^>]*>([^<]*)<', text)
    assert cell[1] == "Cargos por uso (CUSPT), reglas de 2011; Compensación"


def test_an_empty_study_is_built_step_by_step_and_is_not_run_before(api, pages):
    client, browser = api(), pages()
    made = client.post("/api/v1/studies/start/", {"calculations": ["cuspt-2011"], "name": "Nuevo"}, "application/json")
    editor = Editor(client, StoredStudy.objects.get(pk=made.json()["id"], name="Nuevo"))
    url, tables = f"/studies/{editor.study.pk}/", case_tables()
    assert "Lo que aún necesitan" in browser.get(url).text
    for path in ("tables/settings/", "tables/scenarios/", "network/", "history/"):
        assert browser.get(url + path).status_code == 200
    assert "aún no se puede calcular" in browser.post(f"{url}check/", {"run": 1}).text
    assert not Run.objects.exists()
    far = editor.edit("revenue", {"values": {"year": 10**12, "kv": 230, "amount": 1}}, status=400)
    assert faults(far) == [("revenue", 2, "year", "outside_period")]
    assert client.put(f"{editor.url}tables/buses/", tables.pop("buses"), "application/json").status_code == 200
    editor.revision = 2
    for name in sorted(tables, key=lambda name: (name != "agents", name != "points")):
        editor.edit(name, *[{"values": row} for row in tables[name]])
    assert client.get(f"{editor.url}check/").json()["errors"] == []
    assert "Lo que aún necesitan" not in browser.get(url).text


def test_a_copy_of_a_runs_input_ignores_later_edits_and_remembers_its_origin(api, finished, pages):
    run = finished()
    Editor(api(), run.study).set("quantities", [1, "GA"], mw=250)
    page = pages().post("/studies/start/", {"run": run.pk}, follow=True)
    copy = Editor(api(), page.context["study"])
    assert (copy.study.name, copy.column("quantities", "mw")[0]) == ("Tres barras (copia)", 200)
    assert page.context["original_run"] == run


@pytest.mark.parametrize("example", ["panama-2009", "distribution", "aserradero"])
def test_every_table_of_an_example_shows_and_takes_its_own_values_back(example, api, pages):
    editor, browser = Editor(api(), starting.start_from_example(example, by="test")), pages()
    for name, table in EXAMPLES[example].study().tables.items():
        page = browser.get(f"/studies/{editor.study.pk}/tables/{name}/").text
        key = json.loads(html.unescape(re.search('data-key="(.*?)"', page)[1]))
        if name != "settings":
            assert editor.edit(name, {"key": key, "values": json_rows(table, "es")[0]})["changes"] == []
    assert browsing.network_needs(editor.study) == still_needed(studies.load_study(editor.study))


def pasted(browser, study, table, text, query="", **anchor):
    url = f"/studies/{study.pk}/tables/{table}/"
    preview = browser.post(f"{url}paste/{query}", {"text": text, **anchor})
    if "edit" in preview.context:
        assert browser.post(f"{url}edit/", {"edit": preview.context["edit"]}).json()["errors"] == []
    return preview


def test_a_block_is_pasted_over_the_rows_in_the_order_shown(one, pages):
    pasted(pages(), one.study, "lines", "1,200.5\t7\r\n80\t8\r\n", "?sort=-line", key='["BC"]', column="length_km")
    assert (one.column("lines", "length_km"), one.column("lines", "rating_mw")) == ([100, 1200.5, 80], [100, 7, 8])


@pytest.mark.parametrize("text", ["Barra\tZona\tTensión (kV)\nA\t9\t230\nD\t4\t115", "A\t\t230\t9\nD\t\t115\t4\n"])
def test_pasted_rows_change_those_with_their_key_and_add_the_others(one, pages, text):
    pasted(pages(), one.study, "buses", text)
    assert (one.column("buses", "bus"), one.column("buses", "zone")) == (list("ABCD"), list("9234"))


@pytest.mark.parametrize(
    "text", ["1\tGA\t5\n1\tGC\tmucho", "1\tGA\t5\t0\t9", '"1', "", "1\tGA\t5\n1\tGA\t6", "\n1\t\0"]
)
def test_a_faulty_paste_saves_nothing(one, pages, text):
    assert pasted(pages(), one.study, "quantities", text).context["problems"]
    assert one.column("quantities", "mw")[0] == 200


def test_rows_are_searched_in_any_case_and_sorted_as_numbers(one, pages):
    def keys(path):
        return [
            json.loads(row.key)[-1] for row in pages().get(f"/studies/{one.study.pk}/tables/{path}").context["rows"]
        ]

    assert keys("points/?q=GENERACION") == ["GA", "GC"]
    assert keys("quantities/?sort=-mw") == keys("quantities/?q=1&sort=-mw") == ["GA", "DC", "GC", "DB"]


@pytest.mark.parametrize("spec", [inputs.LINES, inputs.POINTS, inputs.SCENARIOS, inputs.SETTINGS], ids=lambda s: s.name)
def test_a_sorted_page_holds_the_rows_that_a_paste_on_it_will_change(store, spec):
    study = store(case_tables("panama-2009"))
    for sort in (*spec.names, *(f"-{name}" for name in spec.names), "unknown"):
        page = browsing.sorted_part(study, spec, sort, 3, 9)
        whole = browsing.viewed(study, spec, browsing.View(sort=sort)).between(3, 9)
        assert (list(page.row_numbers), list(page.cells())) == (whole.row_numbers, list(whole.cells()))
        assert len(page) > 0
