"""An accepted run ends in a result or a clear failure, exactly once, whatever happens to the processes around it."""

import resource
import signal
from contextlib import contextmanager

import pytest
import redis
from celery import Celery

from tests.system.conftest import scratch_database
from tests.system.faulty import ONCE, RESUMED, Faulty
from tests.system.processes import Redis, wait_for

pytestmark = pytest.mark.services


@pytest.fixture(scope="module")
def on_postgresql(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    broker = Redis(folder)
    with scratch_database() as url, Faulty(folder, broker, DATABASE_URL=url, REDIS_URL=broker.url) as site:
        broker.start()
        site.callback(broker.kill)
        yield site.open()


@pytest.fixture(scope="module")
def on_sqlite(tmp_path_factory):
    with Faulty(tmp_path_factory.mktemp("embedded")) as site:
        yield site.open()


@pytest.fixture
def served(on_postgresql):
    on_postgresql.revive()
    return on_postgresql


@pytest.fixture
def embedded(on_sqlite):
    on_sqlite.revive()
    return on_sqlite


@pytest.fixture(params=["served", "embedded"])
def site(request):
    return request.getfixturevalue(request.param)


def test_runs_resume_when_their_worker_or_server_is_killed_while_storing_results(site):
    with site.gate("save_results") as reached:
        run = site.start_small()
        reached()
        site.calculator.kill()
    site.revive()
    site.assert_right(run, RESUMED)


def test_a_large_run_killed_midway_keeps_its_finished_parts_and_gives_the_same_bytes(site):
    undisturbed = site.tables(site.start_large())
    with site.gate("measure", "dawdle"):
        run = site.start_large()
        wait_for(lambda: site.client.get(f"runs/{run}/")["progress"], "a part to finish")
        with site.gate("conclude"):
            waiting = site.start_small()
            site.calculator.kill()
    done = f"SELECT id FROM tariffs_runpart WHERE run_id = {run} AND status = 'done' AND attempts = 1"
    kept = site.sql(done)
    with site.gate("conclude") as reached:
        site.revive()
        reached()
        assert set() < set(kept) <= set(site.sql(done))
    assert site.tables(run) == undisturbed
    assert site.history(run).count("run.succeeded") == 1
    site.client.assert_gives_expected_tables(waiting)


def test_a_run_that_kills_its_process_each_time_is_tried_three_times(site):
    with site.gate("conclude", "crash"):
        run = site.start_small()
        wait_for(lambda: "run.failed" in site.history(run), "the run to be given up")
    site.assert_failed(run, "keeps_crashing", ["run.started", "run.interrupted", "run.interrupted", "run.failed"])
    site.assert_right(site.start_small(), ONCE)


def test_a_short_run_overtakes_long_ones_that_occupy_every_worker(site):
    with site.gate("measure", "dawdle") as reached:
        long = [site.start_large(), site.start_large()]
        reached()
        short = site.start_small()
        assert site.client.outcome(short) == "succeeded"
    assert [site.client.outcome(run) for run in long] == ["succeeded"] * 2
    order = site.sql(f"SELECT id FROM tariffs_run WHERE id >= {long[0]} ORDER BY finished_at")
    assert order[0] == short


def test_runs_outlive_a_redis_that_restarts_empty(served):
    with served.gate("conclude") as reached:
        in_hand = served.start_small()
        reached()
        in_broker = served.start_small()
        served.redis.kill()
        never_sent = served.start_small()
        served.redis.start()
    for run in (in_hand, in_broker, never_sent):
        served.assert_right(run, ONCE)


def test_runs_that_wait_in_redis_for_longer_than_the_silence_are_not_sent_again(served):
    with served.gate("conclude") as reached, redis.Redis.from_url(served.redis.url) as broker:
        runs = [served.start_small()]
        reached()
        runs += [served.start_small(), served.start_small()]
        overdue = f"SELECT id FROM tariffs_run WHERE id = {runs[-1]} AND created_at < now() - interval '3 s'"
        wait_for(lambda: served.sql(overdue), "the server to have looked for lost work")
        assert broker.llen("pliego") == 2
    for run in runs:
        served.assert_right(run, ONCE)


def test_a_run_is_accepted_while_redis_hangs(served):
    served.redis.signal(signal.SIGSTOP)
    try:
        run = served.start_small()
    finally:
        served.redis.signal(signal.SIGCONT)
    served.assert_right(run, ONCE)


def test_a_task_delivered_again_during_and_after_its_run_changes_nothing(served):
    with Celery(broker=served.redis.url, set_as_current=False) as sender:
        with served.gate("conclude") as reached:
            run = served.start_small()
            reached()
            during = sender.send_task("pliego.execute_run", [run], queue="pliego").id
        served.client.outcome(run)
        after = sender.send_task("pliego.execute_run", [run], queue="pliego").id
    wait_for(lambda: all(f"{task}] succeeded" in served.calculator.log for task in (during, after)), "both copies")
    served.assert_right(run, ONCE)
    assert served.sql(f"SELECT attempts FROM tariffs_run WHERE id = {run}") == [1]


@pytest.mark.parametrize("step", ["conclude", "save_results"])
def test_a_run_resumes_when_postgresql_drops_its_connections(served, step):
    with served.gate(step) as reached:
        run = served.start_small()
        reached()
        assert served.sql(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
            " WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
        )
    served.assert_right(run, RESUMED)


def test_a_worker_that_freezes_with_its_run_locked_loses_it_and_stores_nothing_on_waking(served):
    frozen = served.calculator
    with served.gate("save_results") as reached:
        run = served.start_small()
        reached()
        frozen.signal(signal.SIGSTOP)
    other = served.worker()
    try:
        served.assert_right(run, RESUMED)
    finally:
        other.kill()
        before = frozen.log
        frozen.signal(signal.SIGCONT)
    wait_for(lambda: f"Run {run} lost the database" in frozen.log.removeprefix(before), "the worker to wake")
    served.assert_right(run, RESUMED)


@contextmanager
def postgresql_full(site, *tables):
    site.sql("CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'")
    for table in tables:
        site.sql(f"CREATE TRIGGER no_room BEFORE INSERT ON tariffs_{table} EXECUTE FUNCTION no_room()")
    try:
        yield
    finally:
        site.sql("DROP FUNCTION no_room CASCADE")


def test_a_full_postgresql_fails_runs_and_refuses_uploads_until_there_is_room(served):
    with postgresql_full(served, "resultchunk", "storedstudy"):
        for run in (served.start_small(), served.start_large()):
            english, spanish = served.assert_failed(run, "disk_full")
        refusal = served.refused_upload()
    assert "disk is full" in english
    assert "está lleno" in spanish
    served.assert_right(served.client.start_run(served.client.upload()), ONCE)
    assert refusal == (507, "disk_full")


def test_a_run_whose_results_do_not_fit_in_sqlite_fails(embedded):
    study = embedded.client.upload("panama-2009")
    embedded.sql("VACUUM")
    with embedded.gate("conclude", "cap_sqlite"):
        embedded.assert_failed(embedded.client.start_run(study), "disk_full")


def test_a_run_resumes_when_a_disk_too_full_to_record_its_failure_has_room_again(embedded):
    def limit_files(size):
        for process in embedded.calculator.family():
            process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with embedded.gate("fail_run", "dawdle") as tried_to_fail:
        with embedded.gate("conclude") as reached:
            run = embedded.start_small()
            reached()
            limit_files(0)
        try:
            tried_to_fail()
            refusal = embedded.refused_upload()
        finally:
            limit_files(resource.RLIM_INFINITY)
    embedded.assert_right(run, RESUMED)
    assert embedded.sql("PRAGMA integrity_check") == ["ok"]
    assert refusal == (507, "disk_full")


@pytest.mark.parametrize("installation", ["on_postgresql", "on_sqlite"])
def test_a_run_past_a_limit_is_stopped_and_the_next_one_succeeds(request, installation):
    site = request.getfixturevalue(installation)
    site.revive(PLIEGO_MAX_RUN_SECONDS="3", PLIEGO_MAX_RUN_MEMORY_BYTES="100000000")
    with site.gate("measure"):
        english, spanish = site.assert_failed(site.start_small(), "time_limit")
    assert "3 seconds" in english
    assert "3 segundos" in spanish
    with site.gate("measure", "hoard"):
        messages = site.assert_failed(site.start_large(), "memory_limit")
    assert all("100,000,000 bytes" in each and "PLIEGO_MAX_RUN_MEMORY_BYTES" in each for each in messages)
    site.assert_right(site.start_small(), ONCE)
