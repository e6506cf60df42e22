"""A run's life, whatever happens to its messages and its workers."""

import errno
import threading
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import OperationalError, transaction
from django.utils import timezone

from tariffs import work
from tariffs.engine import pipeline, registry
from tariffs.engine.findings import FINDINGS
from tariffs.models import AuditEntry, ResultTable, Run
from tariffs.store import results, runs
from tariffs.store.conflicts import Conflict
from tariffs.store.runs import Message
from tariffs.tables.encoding import json_rows
from tariffs.tasks import execute_run
from tests.support import CASE_NAMES, CASES, assert_matches, calculate, case_tables, folder_tables
from tests.tariffs.test_store import store

pytestmark = pytest.mark.django_db


def queued(name="three-bus-2011"):
    return runs.queue_run(store(case_tables(name)).pk, by="analyst")


def executed(run):
    execute_run(run.pk)
    return Run.objects.get(pk=run.pk)


def logged(run):
    return list(AuditEntry.objects.filter(subject=f"run {run.pk}").order_by("pk").values_list("by", "action"))


def fall_silent(run, seconds=61):
    Run.objects.filter(pk=run.pk).update(heartbeat_at=timezone.now() - timedelta(seconds=seconds))


@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_run_of_each_case_stores_its_expected_tables(name):
    run = executed(queued(name))
    assert (run.status, run.progress, run.errors) == ("succeeded", 1, [])
    assert run.created_at <= run.started_at <= run.finished_at
    stored = results.load_results(run)
    for table, expected in folder_tables(CASES / name / "expected").items():
        assert_matches(table, json_rows(stored[table], "en"), expected)
    direct = calculate(case_tables(name))
    assert {n: list(t.cells()) for n, t in stored.items()} == {n: list(t.cells()) for n, t in direct.items()}
    assert logged(run) == [("analyst", "run.started"), ("(Pliego)", "run.succeeded")]


def test_any_page_or_year_of_a_result_is_that_part_of_the_whole(monkeypatch):
    monkeypatch.setattr(results, "ROWS_A_CHUNK", 100)
    run, whole = executed(queued("panama-2009")), calculate(case_tables("panama-2009"))["line_flows"]
    spec, rows = whole.spec, list(whole.cells())
    assert results.result_counts(run)["line_flows"] == 507
    for start, stop in [(0, 10), (0, 100), (99, 101), (100, 200), (150, 420), (500, 600), (450, None), (900, 950)]:
        assert list(results.load_result(run, spec, start, stop).cells()) == rows[start:stop]
    assert [len(chunk) for chunk in results.result_chunks(run, spec)] == [100, 100, 100, 100, 100, 7]
    for year in range(1, 6):
        assert list(results.load_result_year(run, spec, year).cells()) == [row for row in rows if row[0] == year]


def test_a_table_that_the_run_lacks_is_empty():
    assert len(results.load_result(executed(queued("edechi-2011")), registry.result_tables()["line_flows"])) == 0


def test_a_run_repeats_what_the_reader_noticed():
    tables = case_tables()
    tables["buses"][0]["colour"] = "red"
    run = executed(runs.queue_run(store(tables).pk, by="analyst"))
    assert "colour" in str(json_rows(results.load_result(run, FINDINGS).where(table="buses"), "en"))


def test_progress_rises_with_each_year_and_ends_at_one(meanwhile):
    run, seen = queued("panama-2009"), []
    for step in ("measure", "conclude"):
        meanwhile(step, lambda: seen.append(Run.objects.values_list("stage", "progress").get()))
    meanwhile("check", lambda: seen.append(Run.objects.values_list("stage", "progress").get()))
    run = executed(run)
    assert (run.stage, run.progress) == (None, 1)
    assert seen == [("checking", 0), *(("measuring", done) for done in (0, 0.2, 0.4, 0.6)), ("concluding", 0.8)]


def test_a_worker_keeps_reporting_through_one_long_step(meanwhile, monkeypatch):
    beats, heard = threading.Semaphore(0), []
    monkeypatch.setattr(runs, "SILENCE", timedelta(milliseconds=60))
    monkeypatch.setattr(runs, "report", lambda run, progress=None, **reached: progress is not None or beats.release())
    meanwhile("conclude", lambda: heard.extend(beats.acquire(timeout=30) for _ in range(3)))
    assert executed(queued()).status == "succeeded"
    assert heard == [True, True, True]


def test_a_run_cancelled_in_the_queue_never_starts():
    run = queued()
    runs.cancel_run(run.pk, by="approver")
    runs.cancel_run(run.pk, by="analyst")
    run = executed(run)
    assert (run.status, run.attempts, run.started_at) == ("cancelled", 0, None)
    assert logged(run) == [("analyst", "run.started"), ("approver", "run.cancelled")]


@pytest.mark.parametrize("step", ["measure", "conclude"])
def test_a_run_cancelled_while_running_stops_and_stores_nothing(meanwhile, step):
    run, cancellations = queued("panama-2009"), []
    meanwhile(step, lambda: cancellations.append(runs.cancel_run(run.pk, by="approver")))
    assert executed(run).status == "cancelled"
    assert len(cancellations) == 1
    assert not ResultTable.objects.exists()


def test_a_finished_run_cannot_be_cancelled():
    run = executed(queued())
    with pytest.raises(Conflict, match="run_finished"):
        runs.cancel_run(run.pk, by="analyst")
    assert Run.objects.get().status == "succeeded"


def test_a_task_delivered_again_during_and_after_its_run_does_nothing(meanwhile):
    run = queued()
    meanwhile("measure", lambda: execute_run(run.pk))
    first, second = executed(run), executed(run)
    assert (second.status, second.attempts, second.finished_at) == ("succeeded", 1, first.finished_at)
    assert len(logged(run)) == 2


def test_only_unfinished_runs_silent_for_a_minute_are_sent_again():
    lost_message, lost_worker, alive, finished = queued(), queued(), queued(), executed(queued())
    runs.report(runs.claim_run(lost_worker.pk), 0.5)
    held = runs.claim_run(alive.pk)
    for run in (lost_message, lost_worker, alive, finished):
        fall_silent(run)
    runs.report(held)
    assert runs.requeue_silent_runs() == [Message(lost_message.pk), Message(lost_worker.pk)]
    assert runs.requeue_silent_runs() == []
    assert Run.objects.values_list("status", "progress").get(pk=lost_worker.pk) == ("queued", 0)
    assert executed(lost_worker).status == "succeeded"
    assert [action for _, action in logged(lost_worker)] == ["run.started", "run.interrupted", "run.succeeded"]


def test_time_spent_waiting_for_the_write_lock_is_not_a_workers_silence(monkeypatch):
    run, enter = runs.claim_run(queued().pk), transaction.Atomic.__enter__

    def enter_two_minutes_later(atomic):
        monkeypatch.setattr(timezone, "now", lambda: run.heartbeat_at + timedelta(minutes=2))
        enter(atomic)

    monkeypatch.setattr(transaction.Atomic, "__enter__", enter_two_minutes_later)
    assert runs.requeue_silent_runs() == []
    assert runs.requeue_silent_runs() == [Message(run.pk)]


def test_a_worker_given_up_for_lost_can_no_longer_touch_its_run():
    late = runs.claim_run(queued().pk)
    fall_silent(late)
    runs.requeue_silent_runs()
    runs.claim_run(late.pk)
    assert not runs.report(late, 0.9)
    runs.finish_run(late, calculate(case_tables()).values())
    runs.fail_run(late, [])
    assert Run.objects.values_list("status", "progress", "attempts").get() == ("running", 0, 2)
    assert not ResultTable.objects.exists()


def test_a_run_that_loses_three_workers_fails():
    run, sent = queued(), []
    for _ in range(3):
        fall_silent(runs.claim_run(run.pk))
        sent.append(runs.requeue_silent_runs())
    run.refresh_from_db()
    assert sent == [[Message(run.pk)], [Message(run.pk)], []]
    assert (run.status, [error.code for error in run.errors]) == ("failed", ["keeps_crashing"])


def test_a_run_never_fails_for_waiting_in_the_queue():
    run = queued()
    for _ in range(5):
        fall_silent(run)
        assert runs.requeue_silent_runs() == [Message(run.pk)]
    assert executed(run).status == "succeeded"


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (KeyError("private detail"), "internal_error"),
        (MemoryError("private detail"), "out_of_memory"),
        (OSError(errno.ENOSPC, "private detail"), "disk_full"),
    ],
)
def test_a_fault_while_storing_results_fails_the_run_and_keeps_none(monkeypatch, caplog, fault, code):
    def save_then_fail(run_id, tables):
        results.save_results(run_id, tables)
        raise fault

    monkeypatch.setattr(runs, "save_results", save_then_fail)
    run = executed(queued())
    assert (run.status, [error.code for error in run.errors]) == ("failed", [code])
    assert "private detail" in caplog.text
    assert "private detail" not in str(run.stored_errors)
    assert not ResultTable.objects.exists()


def test_a_study_beyond_the_workers_limits_fails_with_its_own_error(monkeypatch):
    run = queued("panama-2009")
    monkeypatch.setenv("PLIEGO_MAX_SCENARIOS", "2")
    run = executed(run)
    assert (run.status, {error.code for error in run.errors}) == ("failed", {"too_large"})
    assert logged(run)[-1] == ("(Pliego)", "run.failed")


def test_a_run_that_loses_the_database_is_tried_again_rather_than_failed(monkeypatch):
    def disconnected(*args, **kwargs):
        raise OperationalError("server closed the connection")

    with monkeypatch.context() as patch:
        patch.setattr(pipeline, "measure", disconnected)
        run = executed(queued())
    fall_silent(run)
    assert runs.requeue_silent_runs() == [Message(run.pk)]
    assert executed(run).status == "succeeded"


def test_a_run_is_sent_only_once_it_is_committed(monkeypatch, django_capture_on_commit_callbacks):
    sent = []
    monkeypatch.setattr(work, "send", sent.append)
    with django_capture_on_commit_callbacks(execute=True):
        run = work.start_run(store(case_tables()).pk, by="analyst")
        assert sent == []
    assert sent == [run.pk]


@pytest.mark.parametrize(("arguments", "code"), [([], "no_broker"), (["--concurrency=0"], "out_of_range")])
def test_a_worker_that_could_do_nothing_says_so_and_exits(capsys, arguments, code):
    with pytest.raises(SystemExit, match="2"):
        call_command("worker", *arguments)
    assert code in capsys.readouterr().err
