"""Readiness, metrics and the log of real processes."""

import json
import os
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.error import HTTPError

import psycopg
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.system.processes import wait_for

pytestmark = pytest.mark.services


def failing(site):
    try:
        site.fetch("/readyz")
    except HTTPError as error:
        return json.load(error)["failing"]
    return []


def entries(process):
    return [json.loads(line) for line in process.log.splitlines() if line.startswith("{")]


def test_readiness_follows_the_worker_the_migrations_and_the_broker(served, redis, database_url):
    served.serve()
    wait_for(lambda: failing(served) == ["worker"], "only the worker to be missed")
    served.worker()
    wait_for(lambda: failing(served) == [], "readiness")
    with psycopg.connect(database_url) as database:
        database.execute("DELETE FROM django_migrations WHERE app = 'billing'")
    wait_for(lambda: failing(served) == ["migrations"], "the migrations to be missed")
    redis.kill()
    wait_for(lambda: failing(served) == ["migrations", "broker", "worker"], "the broker to be missed")
    redis.start()
    wait_for(lambda: failing(served) == ["migrations"], "the broker and the worker to return")


def test_a_broker_that_accepts_and_never_answers_does_not_hold_readiness(embedded):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        embedded.environment["REDIS_URL"] = f"redis://:hush-of-redis@127.0.0.1:{silent.getsockname()[1]}/0"
        server = embedded.serve()
        wait_for(lambda: failing(embedded) == ["broker", "worker"], "only the broker to be missed")
    assert "hush" not in server.log


def test_two_processes_add_up_their_counts_and_log_runs_but_no_secret(served, database_url):
    # A server that trusts its local users ignores the password.
    password = psycopg.conninfo.conninfo_to_dict(database_url).get("password") or os.environ.get("PGPASSWORD")
    if not password:
        password = "hush-of-the-database"
        served.environment["DATABASE_URL"] = database_url.replace("://", f"://:{password}@", "@" not in database_url)
    served.environment |= {"PLIEGO_METRICS_TOKEN": "hush-of-the-monitor", "TMPDIR": str(served.folder)}
    server, worker, api = served.serve(), served.worker(), served.api()
    run = api.start_run(api.upload())
    assert api.outcome(run) == "succeeded"

    def lists():
        return [entry for entry in entries(server) if entry.get("route") == "api:runs"]

    def both_have_answered():
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(api.get, ["runs/"] * 16))
        return len({entry["process"] for entry in lists()}) == 2

    wait_for(both_have_answered, "each process to answer")
    text = served.fetch("/metrics", headers={"Authorization": "Bearer hush-of-the-monitor"})
    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]

    def total(name, **labels):
        return sum(each.value for each in samples if each.name == name and labels.items() <= each.labels.items())

    assert total("pliego_requests_total", route="api:runs") == len(lists())
    assert total("pliego_runs", status="succeeded") == total("pliego_run_duration_seconds_count") == 1
    assert any(entry.get("run_id") == run for entry in entries(worker))
    [start] = [entry for entry in entries(server) if entry.get("route") == "api:study-runs"]
    assert any(
        (entry.get("request_id"), entry.get("run_id")) == (start["request_id"], run) for entry in entries(server)
    )
    for secret in ("hush", password):
        assert secret not in server.log + worker.log
    assert list(served.folder.glob("pliego-metrics-*"))
    server.stop()
    assert not list(served.folder.glob("pliego-metrics-*"))
