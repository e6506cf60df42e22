"""A server and Celery workers, as separate processes over PostgreSQL and Redis."""

import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from tests.support import ROOT, case_tables, with_settings
from tests.system.browsing import assert_shows_three_bus_charges, log_in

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
