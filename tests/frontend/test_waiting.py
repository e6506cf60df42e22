"""A large year's details: a worker makes them, and pages wait for them. Here any year counts as large."""

import html
import re
from datetime import timedelta
from types import SimpleNamespace

import numpy as np
import pytest
from django.utils import timezone

from tariffs import detail_tasks, executing
from tariffs.engine.details import NET_FLOWS
from tariffs.models import StoredDetail
from tariffs.store import details, runs
from tariffs.store.details import Wanted
from tariffs.store.opened import Opened
from tests.frontend.test_maps import hourly
from tests.frontend.test_pages import words
from tests.frontend.touring import forget
from tests.support import case_tables, with_settings

HTMX = {"HX-Request": "true"}
AGREES = "da la cifra de la corrida"


@pytest.fixture
def sent(monkeypatch):
    """The jobs that were sent to a worker."""
    ids = []
    monkeypatch.setattr(details, "_MOST_FLOWS_AT_ONCE", 2)
    monkeypatch.setattr(detail_tasks, "send", ids.append)
    monkeypatch.setattr(detail_tasks, "transaction", SimpleNamespace(on_commit=lambda call: call()))
    forget()
    yield ids
    forget()


def poll_of(page):
    return html.unescape(re.search(r'hx-get="([^"]+/details/[^"]+)"', page.text)[1])


def both_rules():
    return with_settings(hourly(7, "three-bus-2011"), calculations="cuspt-2011 cuspt-2021")


@pytest.mark.parametrize(
    ("path", "answer"),
    [
        ("map/?line=AC", "Línea AC: B/. 1,000,000.00"),
        ("map/?point=GA&rules=cuspt-2021", "Costo por seguimiento"),
        ("map/?point=GA&rules=cuspt-2011&scenario=h3", "Participación en el uso"),
        ("usage/?line=AB", "Participación"),
        ("agent/?agent=HIDRO", "Participación en el uso"),
        ("explain/energy_charges/shared_cost/?year=1&zone=1&side=generation", AGREES),
        ("explain/traced_lines/cost/?year=1&zone=1&side=generation&line=AB", AGREES),
        ("explain/point_payments/mwh/?year=1&point=GA", AGREES),
        ("explain/zone_charges/reinforcement_cost/?year=1&zone=1&side=generation", AGREES),
        ("explain/reinforcement_use/own_mw/?year=1&user=zone&place=1&side=generation&line=AC&scenario=h3", AGREES),
    ],
)
def test_a_page_waits_for_the_worker_and_then_any_process_has_the_answer(pages, finished, sent, path, answer):
    client, url = pages(), f"/runs/{finished(both_rules()).pk}/{path}"
    waiting, _again = client.get(url), client.get(url)
    assert (len(sent), answer in words(waiting), waiting.text.count('id="answer"')) == (1, False, 1)
    assert "HX-Trigger" not in client.get(poll_of(waiting), headers=HTMX)

    detail_tasks.work_out_detail.apply(sent, throw=True)
    forget()
    assert "detail-settled" in client.get(poll_of(waiting), headers=HTMX)["HX-Trigger"]
    filled = client.get(url, headers=HTMX)
    assert (len(sent), answer in words(filled), filled.text.count('id="answer"')) == (1, True, 1)


def test_a_wrong_name_and_one_scenario_need_no_worker(pages, finished, sent):
    client, url = pages(), f"/runs/{finished(hourly(8)).pk}/"
    assert client.get(f"{url}usage/?line=ZZ").status_code == 400
    assert client.get(f"{url}explain/traced_lines/cost/?year=1&zone=1&side=generation&line=ZZ").status_code == 404
    assert "Participación" in client.get(f"{url}usage/?line=AB&scenario=h1").text
    assert sent == []


def test_no_worker_is_asked_about_a_wrong_scenario(pages, finished, sent):
    page = pages().get(f"/runs/{finished(both_rules()).pk}/map/?point=GA&rules=cuspt-2011&scenario=ZZ")
    assert (page.status_code, sent) == (400, [])


def test_the_api_answers_at_once_and_the_page_finds_its_answer(api, pages, finished, sent):
    run = finished(hourly(8))
    rows = api().get(f"/api/v1/runs/{run.pk}/point-lines/?point=DC").json()["results"]
    forget()
    assert sum(row["traced_cost"] for row in rows) == pytest.approx(315_000)
    assert "Total 315,000.00" in words(pages().get(f"/runs/{run.pk}/map/?point=DC"))
    assert sent == []


def test_the_page_says_when_a_worker_has_begun_and_only_once(pages, finished, sent):
    client = pages()
    poll = poll_of(client.get(f"/runs/{finished(hourly(7)).pk}/usage/?line=AB"))
    details.claim(*sent)
    begun = client.get(poll, headers=HTMX)
    assert "7 escenarios de 3 líneas" in words(begun)
    assert client.get(poll_of(begun), headers=HTMX).status_code == 204


def test_a_detail_that_nobody_waits_for_is_not_begun(pages, finished, sent):
    client, url = pages(), f"/runs/{finished(hourly(7)).pk}/usage/"
    _left, watched = client.get(f"{url}?line=AB"), client.get(f"{url}?line=BC")
    StoredDetail.objects.update(awaited_at=timezone.now() - timedelta(minutes=1))
    client.get(poll_of(watched), headers=HTMX)
    for job in sent:
        detail_tasks.work_out_detail.apply((job,), throw=True)
    assert list(StoredDetail.objects.values_list("arguments", "status")) == [(["BC"], "succeeded")]


def test_a_detail_whose_worker_died_is_sent_again_and_at_last_fails(pages, finished, sent):
    client = pages()
    poll = poll_of(client.get(f"/runs/{finished(hourly(7)).pk}/usage/?line=AB"))
    for _attempt in range(3):
        assert details.claim(sent[-1])
        StoredDetail.objects.update(heartbeat_at=timezone.now() - runs.SILENCE)
        answer = client.get(poll, headers=HTMX)
    assert (len(sent), "No se pudo calcular este detalle" in answer.text) == (3, True)


def test_a_failure_is_shown_and_can_be_tried_again(pages, finished, sent, monkeypatch):
    client, url = pages(), f"/runs/{finished(hourly(7)).pk}/usage/?line=AB"
    client.get(url)
    with monkeypatch.context() as broken:
        broken.setattr(Opened, "work_out", lambda *_: 1 / 0)
        detail_tasks.work_out_detail.apply(sent, throw=True)
    assert "No se pudo calcular este detalle" in client.get(url).text
    client.get(url)
    detail_tasks.work_out_detail.apply(sent[1:], throw=True)
    assert "Participación" in client.get(url).text


def test_one_runs_address_tells_nothing_of_anothers_detail(pages, finished, sent):
    client, run, other = pages(), finished(hourly(7)), finished(hourly(8))
    poll = poll_of(client.get(f"/runs/{run.pk}/usage/?line=AB")).split("?")[0]
    assert client.get(poll).status_code == 200
    assert client.get(poll.replace(f"/runs/{run.pk}/", f"/runs/{other.pk}/")).status_code == 204


def test_the_oldest_details_make_room(finished, monkeypatch):
    monkeypatch.setattr(details, "MOST_KEPT", 2)
    wanted = [Wanted(finished().snapshot_id, NET_FLOWS.name, 1)]
    wanted += [Wanted(wanted[0].snapshot_id, NET_FLOWS.name, year) for year in (2, 3)]
    for each in wanted:
        details.keep(each, np.ones(1))
    assert [details.load(each, NET_FLOWS) is not None for each in wanted] == [False, True, True]


def test_a_run_in_parts_leaves_its_mean_flows_for_the_map(finished, sent, monkeypatch):
    monkeypatch.setattr(executing, "_MOST_FLOWS_IN_ONE_TASK", 1)
    run = finished(case_tables())
    assert details.load(Wanted(run.snapshot_id, NET_FLOWS.name, 1), NET_FLOWS) == pytest.approx([60, 30, 90])


def test_each_hour_keeps_its_place_though_dispatch_is_read_in_another_order(api, finished):
    tables = hourly(700)
    for hour, row in enumerate(tables["scenarios"]):
        row |= {"GA": 150 + hour / 10, "DB": 30 + hour / 10}
    url = f"/api/v1/runs/{finished(tables).pk}/explain/point_payments/mwh/?year=1&point=GA&step=1&page="
    client = api()
    terms = [term for page in range(1, 8) for term in client.get(f"{url}{page}").json()["steps"][0]["sums"][0]["terms"]]
    assert {t["name"]: float(t["operands"][0]["value"]) for t in terms} == {
        f"h{n}": pytest.approx(150 + n / 10) for n in range(700)
    }
