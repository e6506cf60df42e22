"""A server and Celery workers, as separate processes over PostgreSQL and Redis."""

import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from tests.support import ROOT, case_tables, with_settings
from tests.system.browsing import assert_shows_three_bus_charges, log_in
from tests.system.processes import wait_for

pytestmark = pytest.mark.services


@pytest.mark.browser
def test_an_uploaded_study_waits_for_a_worker_and_its_charges_are_read_in_the_browser(served, page):
    served.serve()
    api = served.api()
    study = api.upload()
    run, cancelled, panama = api.start_run(study), api.start_run(study), api.start_run(api.upload("panama-2009"))
    api.post(f"runs/{cancelled}/cancel/")
    log_in(page, served)
    assert api.status(run) == "queued"

    worker = served.worker()
    api.assert_gives_expected_tables(run)
    api.assert_gives_expected_tables(panama, "panama-2009")
    assert api.status(cancelled) == "cancelled"
    assert "pliego.execute_run" in worker.log
    assert_shows_three_bus_charges(page, served, run)


def test_runs_outlive_the_loss_of_the_broker_and_of_their_worker(served, redis):
    server, api = served.serve(), served.api()
    study = api.upload()
    taken, in_broker = api.start_run(study), api.start_run(study)
    redis.kill()
    never_sent = api.start_run(study)
    server.kill()
    served.python(
        "from datetime import timedelta; from django.utils import timezone;"
        "from tariffs.models import Run; from tariffs.store.runs import claim_run;"
        f"claim_run({taken}); Run.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=2))"
    )

    redis.start()
    served.worker()
    served.serve()
    for run in (taken, in_broker, never_sent):
        api.assert_gives_expected_tables(run)


def test_processes_that_start_together_share_one_migration_and_do_each_run_once(served):
    served.start("worker", "--concurrency", "2")
    served.serve()
    api = served.api()
    study = api.upload()
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(api.start_run, [study] * 8))
    assert [api.outcome(run) for run in runs] == ["succeeded"] * 8
    assert served.python("from tariffs.models import Run; print({run.attempts for run in Run.objects.all()})") == "{1}"


def test_the_compose_health_check_passes_only_while_a_worker_lives(served):
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
    check = compose["services"]["worker"]["healthcheck"]["test"][1].replace("$$", "$")
    environment = served.environment | {"PATH": f"{served.executable.parent}:{served.environment['PATH']}"}

    def is_healthy():
        return subprocess.run(["sh", "-c", check], env=environment, cwd=served.folder, check=False).returncode == 0

    worker = served.worker()
    assert is_healthy()
    worker.stop()
    assert not is_healthy()


def ten_hourly_years():
    """Three lines, whose 262,800 flows are too many for one task."""
    hours = [
        {"year": year, "scenario": f"h{hour}", "hours": 1, "GA": hour % 97 + year / 7, "DC": hour % 97 + year / 7}
        for year in range(1, 11)
        for hour in range(8760)
    ]
    return with_settings(case_tables(), years="10", calculations="flows") | {"scenarios": hours}


def test_two_workers_give_the_bytes_of_one_that_is_killed_midway(served):
    server, api = served.serve(), served.api()
    study = api.post("studies/", tables=ten_hourly_years())["id"]
    first = served.worker()
    interrupted = api.post(f"studies/{study}/runs/", flows=True)["id"]
    wait_for(lambda: api.get(f"runs/{interrupted}/")["progress"], "a part to finish")
    first.kill()
    server.kill()
    done = served.python(
        "from datetime import timedelta; from django.utils import timezone; from tariffs.models import RunPart;"
        "RunPart.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=2));"
        "print(RunPart.objects.filter(status='done').count())"
    )
    assert 0 < int(done) < 10
    served.serve()
    second = served.worker()
    assert api.outcome(interrupted) == "succeeded"

    third = served.worker()
    shared = api.post(f"studies/{study}/runs/", flows=True)["id"]
    assert api.outcome(shared) == "succeeded"
    assert all("succeeded" in worker.log for worker in (second, third))
    tables = api.get(f"runs/{shared}/")["tables"]
    assert tables["line_flows"] == 262_800
    for name in tables:
        one, two = (api.text(f"runs/{run}/tables/{name}/?format=csv").splitlines() for run in (interrupted, shared))
        assert one == two


def test_runs_that_wait_in_redis_are_not_sent_twice(served):
    served.serve()
    api = served.api()
    count = "from tariffs.tasks import messages_in_queue; print(messages_in_queue())"
    assert served.python(count) == "0"
    study = api.upload()
    for _ in range(3):
        api.start_run(study)
    look = "from datetime import timedelta; from tariffs.work import _send_again; _send_again(timedelta(0));"
    assert served.python(look + count) == "3"
