import pytest
from django.db import connection

from tariffs.models import Blob, Run, StoredStudy
from tariffs.store import studies
from tariffs.store.snapshots import Frozen
from tariffs.tables.digest import canonical
from tests.flushing import triggers_lifted
from tests.frontend.support import downloaded_rows, work
from tests.frontend.test_pages import words
from tests.support import calculate, with_settings
from tests.tariffs.studies import edited
from tests.tariffs.test_reduction import NIGHTS_AND_DAYS, reversing, scenario, tables_of

FOUR = tables_of(NIGHTS_AND_DAYS)
MANY = [scenario(f"h{n}", 29.2, n % 97 + 40, 0, n % 31, n % 97 + 40 - n % 31) for n in range(300)]


def test_the_api_reduces_into_a_new_study_and_then_tells_the_moves(api, store):
    study, client = store(FOUR), api()
    original = canonical(studies.load_study(study).tables)
    made = client.post(f"/api/v1/studies/{study.pk}/reduce/", {"scenarios": 2}, "application/json")
    assert (made.status_code, made.json()["original"], made.json()["effect"]["state"]) == (201, study.pk, "pending")
    url = f"/api/v1/studies/{made.json()['id']}/"
    assert client.get(f"{url}reduction/?format=csv").status_code == 409
    work()
    assert [row["GA"] for row in client.get(f"{url}tables/scenarios/").json()["results"]] == [135, 45]
    charges = client.get(f"{url}reduction/").json()["effect"]["charges"]
    expected = calculate(FOUR)["zone_charges"].numbers("charge")
    assert [charge["before"] for charge in charges] == pytest.approx(expected, abs=0.005)
    assert [float(row["reduced"]) for row in downloaded_rows(client.get(f"{url}reduction/?format=csv"))] == [
        charge["after"] for charge in charges
    ]
    study.refresh_from_db()
    assert (study.revision, canonical(studies.load_study(study).tables), Run.objects.count()) == (1, original, 0)
    assert client.get(f"/api/v1/studies/{study.pk}/reduction/").status_code == 404


def test_the_page_reduces_and_shows_the_moves(pages, store):
    study, client = store(reversing()), pages()
    assert f"/studies/{study.pk}/reduce/" in client.get(f"/studies/{study.pk}/").text
    url = client.post(f"/studies/{study.pk}/reduce/", {"scenarios": "1", "seed": "0"}).url
    assert "hx-trigger" in client.get(url).text
    work()
    hourly = calculate(reversing())["energy_charges"].where(zone="1", side="generation").row(0).number("charge")
    assert f"1 1 Generación {hourly:,.4f} " in words(client.get(url))
    assert url in client.get(url.removesuffix("reduction/")).text


@pytest.mark.parametrize("count", ["", "dos", "-1", "2.5", "0", "4", "9" * 5000], ids=lambda text: text[:5])
def test_a_bad_count_saves_nothing(pages, api, store, count):
    url = f"/studies/{store(FOUR).pk}/reduce/"
    assert pages().post(url, {"scenarios": count}).status_code == 400
    refusal = api().post(f"/api/v1{url}", {"scenarios": count}, "application/json")
    assert (refusal.status_code, refusal.json()["errors"][0]["column"]) == (400, "scenarios")
    assert StoredStudy.objects.count() == 1


def test_a_duration_curve_by_hand(api, finished):
    # In a triangle of equal lines, AC carries 2/3 of what A puts in, less 1/3 of what B takes out.
    curve = downloaded_rows(api().get(f"/api/v1/runs/{finished(FOUR).pk}/line-duration/?line=AC&format=csv"))
    assert [row["scenario"] for row in curve] == ["day 1", "day 2", "night 2", "night 1"]
    assert [float(row["cumulative_hours"]) for row in curve] == [1190, 4760, 5760, 8760]
    assert [float(row["flow_mw"]) for row in curve] == pytest.approx([90, 230 / 3, 110 / 3, 70 / 3])
    assert float(curve[0]["loading"]) == pytest.approx(90 / 200)


def test_a_curve_agrees_with_the_load_flow_across_blocks_and_a_phase_shifter(api, finished):
    tables = edited(tables_of(MANY), "lines", 2, shift_deg=3)
    run, client, flows = finished(tables), api(), calculate(tables, flows=True)["line_flows"]
    for line in ("AB", "BC"):
        curve = client.get(f"/api/v1/runs/{run.pk}/line-duration/?line={line}").json()["results"]
        expected = {row["scenario"]: row["flow_mw"] for row in flows.where(line=line)}
        assert {row["scenario"]: row["flow_mw"] for row in curve} == pytest.approx(expected)
        sizes = [abs(row["flow_mw"]) for row in curve]
        assert sizes == sorted(sizes, reverse=True)


@pytest.mark.parametrize(("query", "column"), [("line=ZZ", "line"), ("line=AC&year=2", "year"), ("", "line")])
def test_a_curve_that_does_not_exist_is_refused(api, pages, finished, query, column):
    run = finished(FOUR)
    refusal = api().get(f"/api/v1/runs/{run.pk}/line-duration/?{query}")
    assert (refusal.status_code, refusal.json()["errors"][0]["column"]) == (400, column)
    assert pages().get(f"/runs/{run.pk}/flows/duration.svg?{query}").status_code == 404


def test_only_the_chart_of_a_curve_reads_the_dispatch(pages, finished):
    run, client = finished(tables_of(MANY)), pages()
    assert b"<svg" in client.get(f"/runs/{run.pk}/flows/duration.svg?line=BC").content
    connection.check_constraints()
    with triggers_lifted():
        Blob.objects.all().delete()
        connection.check_constraints()
    with pytest.raises(Blob.DoesNotExist):
        Frozen(run.snapshot_id).study()
    assert "Curva de duración de BC" in words(client.get(f"/runs/{run.pk}/flows/?line=BC"))
    assert "no tiene la línea «ZZ»" in words(client.get(f"/runs/{run.pk}/flows/?line=ZZ"))
    assert "25 a 48 de 300" in words(client.get(f"/studies/{run.study_id}/tables/scenarios/?page=2"))


def test_a_years_flows_are_found_after_a_year_that_kept_none(pages, finished):
    later = [row | {"year": 2} for row in NIGHTS_AND_DAYS] + [scenario("all", 8760, 150, 50, 30, 170, year=3)]
    run = finished(with_settings(tables_of(MANY + later), years=3, calculations="flows"))
    assert "AC A C 23.33 90.00 36.67 76.67" in words(pages().get(f"/runs/{run.pk}/flows/?year=2"))
    assert "AC A C 90.00 90.00" in words(pages().get(f"/runs/{run.pk}/flows/?year=3"))
