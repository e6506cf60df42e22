"""What an administrator sees from outside: the log, readiness and the metrics."""

import io
import json
import logging
import sys
import threading
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from frontend.access.accounts import issue_token, reset_password, save_user
from frontend.monitoring import readiness
from frontend.pages import health
from frontend.roles import Role
from tariffs import logs
from tariffs.models import Run
from tariffs.store.runs import queue_run

SCRAPER = {"Authorization": "Bearer only-for-the-monitor"}


@pytest.fixture
def log():
    """A function that gives the JSON lines so far."""
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(logs.JsonFormatter())
    logging.root.addHandler(handler)
    yield lambda: [json.loads(line) for line in handler.stream.getvalue().splitlines()]
    logging.root.removeHandler(handler)


@pytest.fixture
def probes(monkeypatch):
    def replace(**checks):
        monkeypatch.setattr(readiness, "PROBES", [readiness.Probe(*each) for each in checks.items()])

    replace(database=lambda: True, migrations=lambda: True)
    return replace


@pytest.fixture
def scrape(monkeypatch, probes):
    monkeypatch.setenv("PLIEGO_METRICS_TOKEN", "only-for-the-monitor")

    def samples():
        families = text_string_to_metric_families(Client().get("/metrics", headers=SCRAPER).text)
        return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}

    return samples


def record(message, *, crash=None):
    try:
        raise ValueError(crash)
    except ValueError:
        return logging.LogRecord("x", logging.INFO, "", 0, message, (), sys.exc_info() if crash else None)


def test_a_request_has_one_line_with_its_identifier_user_and_run(log):
    token = issue_token(save_user("asep", Role.ANALYST, by="test"), by="test")
    response = Client().get("/api/v1/runs/7/?q=private", headers={"Authorization": f"Bearer {token}"})
    [line] = log()
    assert line["request_id"] == response["X-Request-ID"]
    assert [line[name] for name in ("message", "route", "status", "user", "run_id")] == [
        *("GET /api/v1/runs/7/", "api:run", 404, "asep", 7)
    ]


@pytest.mark.parametrize(("given", "is_kept"), [("proxy-0123.a", True), ("two words here", False), ("x" * 65, False)])
def test_a_proxy_s_identifier_is_kept_only_if_it_is_sound(given, is_kept):
    assert (Client().get("/healthz", headers={"X-Request-ID": given})["X-Request-ID"] == given) is is_kept


def test_logging_in_and_using_a_token_leave_no_secret_in_the_log(log):
    user = save_user("asep", Role.ANALYST, by="test")
    password, token, client = reset_password(user, by="test"), issue_token(user, by="test"), Client()
    client.post("/login/", {"username": password, "password": "in the wrong box"})
    assert client.post("/login/", {"username": "asep", "password": password}).status_code == 302
    client.get("/studies/")
    Client().get(f"/api/v1/{token}/?token={token}", headers={"Authorization": f"Bearer {token}"})
    assert [line.get("user") for line in log()] == [None, "asep", "asep", None]
    for secret in (password, token, client.cookies["sessionid"].value):
        assert secret not in str(log())


def test_a_crash_logs_its_traceback_under_the_identifier_that_the_visitor_gets(log, monkeypatch):
    monkeypatch.setattr(health.readiness, "parts", lambda: 1 / 0)
    response = Client(raise_request_exception=False).get("/readyz")
    crash, line = log()
    assert "ZeroDivisionError" in crash["exception"]
    assert (line["status"], line["level"]) == (500, "ERROR")
    assert crash["request_id"] == line["request_id"] == response["X-Request-ID"]


@pytest.mark.parametrize("formatter", [logs.JsonFormatter(), logs.PlainFormatter()])
@pytest.mark.parametrize(
    "text",
    [
        "postgresql://asep:hush@127.0.0.1/pliego",
        "redis://:a@hush@127.0.0.1:6379/0",
        "host=localhost password=hush",
        "Authorization: Bearer hush",
        "the key is hush-key-of-sessions",
        "refused hush-of-the-database",
    ],
)
def test_a_secret_that_a_library_quotes_is_hidden(formatter, text, settings, monkeypatch):
    settings.SECRET_KEY = "hush-key-of-sessions"
    monkeypatch.setitem(settings.DATABASES["default"], "PASSWORD", "hush-of-the-database")
    line = formatter.format(record(text, crash=text))
    assert "hush" not in line
    assert line.count("[hidden]") == 2


def test_identifiers_nest_and_a_message_cannot_forge_a_line():
    with logs.context(run_id=7, part_id=None):
        with logs.context(part_id=2):
            inner = logs.PlainFormatter().format(record("a\nb"))
        outer = logs.PlainFormatter().format(record("c"))
    assert inner.endswith(r" INFO x: a\nb run_id=7 part_id=2")
    assert outer.endswith(" INFO x: c run_id=7")


def test_readiness_names_what_fails_or_hangs_and_keeps_the_reason_for_the_log(probes, log, monkeypatch):
    monkeypatch.setattr(readiness, "PATIENCE_SECONDS", 0.5)
    release, asked = threading.Event(), []
    probes(database=lambda: True, broker=lambda: 1 / 0, worker=lambda: asked.append(1) or release.wait())
    answers = [Client().get("/readyz") for _ in range(2)]
    release.set()
    for answer in answers:
        assert (answer.status_code, answer.json()) == (503, {"status": "not ready", "failing": ["broker", "worker"]})
    assert asked == [1]
    assert "division by zero" in str(log())


def test_metrics_are_off_without_their_token_and_open_to_nothing_else(monkeypatch):
    assert Client().get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404
    monkeypatch.setenv("PLIEGO_METRICS_TOKEN", "only-for-the-monitor")
    token = issue_token(save_user("root", Role.ADMIN, by="test"), by="test")
    for header in ("", "Bearer ", "Bearer ñ", f"Bearer {token}", "Basic only-for-the-monitor"):
        assert Client().get("/metrics", headers={"Authorization": header}).status_code == 401


def test_requests_are_counted_by_route_and_never_by_what_a_visitor_typed(scrape):
    before = scrape()
    for number in (1, 2):
        Client().get(f"/api/v1/runs/{number}/")
        Client().generic(f"ODD{number}", f"/nowhere-{number}")
    after = scrape()
    grown = {
        frozenset(key[1:]): value - before.get(key, 0)
        for key, value in after.items()
        if key[0] == "pliego_requests_total" and value != before.get(key) and "metrics" not in key
    }
    assert grown == {frozenset(["api:run", "GET", "401"]): 2, frozenset(["none", "OTHER", "404"]): 2}


def test_runs_are_measured_from_the_database(scrape, store):
    study, now = store(), timezone.now()
    quick, slow, waiting = (queue_run(study.pk, by="asep").pk for _ in range(3))
    for run, seconds in ((quick, 3), (slow, 100)):
        times = {"created_at": now - timedelta(seconds=2), "finished_at": now + timedelta(seconds=seconds)}
        Run.objects.filter(pk=run).update(status="succeeded", started_at=now, **times)
    Run.objects.filter(pk=waiting).update(created_at=now - timedelta(hours=1))
    found = scrape()
    assert [found["pliego_runs", status] for status in ("queued", "succeeded", "failed")] == [1, 2, 0]
    assert 3600 <= found["pliego_queue_age_seconds",] < 7200
    buckets = [found["pliego_run_duration_seconds_bucket", most] for most in ("1.0", "5.0", "60.0", "300.0", "+Inf")]
    assert buckets == [0, 1, 1, 2, 2]
    assert (found["pliego_run_duration_seconds_sum",], found["pliego_run_wait_seconds_sum",]) == (103, 4)


def test_metrics_still_answer_without_the_database(scrape, probes):
    probes(database=lambda: False, migrations=lambda: False)
    found = scrape()
    assert found["pliego_ready", "database"] == 0
    assert ("pliego_runs", "queued") not in found
