"""A large run in parts: the same results in any order, whatever happens to its messages and its workers."""

from collections import deque
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from tariffs import executing
from tariffs.engine import pipeline
from tariffs.models import ResultChunk, ResultTable, Run, RunPart
from tariffs.store import parts, results, runs
from tariffs.store.runs import Message
from tariffs.store.snapshots import Frozen
from tests.support import CASE_NAMES, calculate, case_tables
from tests.tariffs.test_runs import executed, logged, queued
from tests.tariffs.test_store import read, store
from tests.tariffs.test_store_snapshots import many_scenarios

pytestmark = pytest.mark.django_db


class Queue(deque):
    """A broker and its workers, one message at a time."""

    def step(self, times=1):
        for _ in range(times):
            executing.execute(self.popleft(), self.append)

    def drain(self):
        while self:
            self.step()

    def take(self):
        """A worker takes the next part, and is not heard of again."""
        part, following = parts.claim_part(*self.popleft())
        self.extend(following)
        return part

    def sweep(self):
        """The server looks for lost work, a minute later."""
        for work in (Run.objects, RunPart.objects):
            work.update(heartbeat_at=timezone.now() - timedelta(seconds=61))
        again = runs.requeue_silent_runs(in_queue=len(self))
        self.extend(again)
        return again


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """600 scenarios on three lines then make six parts of 1,460 hours."""
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 300)
    executing.recent.study.cache_clear()


@pytest.fixture
def run():
    return runs.queue_run(store(many_scenarios()).pk, by="analyst", flows=True)


@pytest.fixture
def queue(run):
    """The run has been checked and split."""
    queue = Queue([Message(run.pk)])
    queue.step()
    return queue


def cells(tables):
    return {name: list(table.cells()) for name, table in tables.items()}


def assert_succeeded_once(run):
    run.refresh_from_db()
    assert (run.status, run.stage, run.progress, run.checked_findings) == ("succeeded", None, 1, [])
    assert cells(results.load_results(run)) == cells(calculate(many_scenarios(), flows=True, jobs=1))
    assert [action for _, action in logged(run)].count("run.succeeded") == 1
    assert not RunPart.objects.exists()


def assert_ended_with_nothing(run, status, *codes):
    run.refresh_from_db()
    assert (run.status, *(error.code for error in run.errors)) == (status, *codes)
    assert [model.objects.count() for model in (RunPart, ResultTable, ResultChunk)] == [0, 0, 0]


@pytest.mark.parametrize("name", [n for n in CASE_NAMES if "scenarios" in case_tables(n)])
def test_each_case_gives_the_same_digits_in_parts_as_in_one_process(name, monkeypatch):
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 1)
    assert cells(results.load_results(executed(queued(name)))) == cells(calculate(case_tables(name), jobs=1))


def test_parts_may_finish_in_any_order(run, queue):
    while queue:
        executing.execute(queue.pop(), queue.append)
    assert_succeeded_once(run)


def test_a_small_run_is_one_task(monkeypatch, run):
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 1800)
    queue = Queue([Message(run.pk)])
    queue.step()
    assert not queue
    assert_succeeded_once(run)


def test_many_flows_are_stored_by_parts_even_of_a_small_run(monkeypatch, run):
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 1800)
    monkeypatch.setattr(executing, "_MOST_FLOWS_IN_ONE_TASK", 1799)
    monkeypatch.setattr(results, "ROWS_A_CHUNK", 700)
    queue = Queue([Message(run.pk)])
    queue.step(2)
    assert_succeeded_once(run)
    flows = calculate(many_scenarios(), flows=True)["line_flows"]
    assert results.result_counts(run)["line_flows"] == 1800
    assert list(results.load_result(run, flows.spec, 690, 1410).cells()) == list(flows.cells())[690:1410]


def test_flows_that_nobody_asked_for_are_not_stored():
    run = executed(runs.queue_run(store(many_scenarios()).pk, by="analyst"))
    assert cells(results.load_results(run)) == cells(calculate(many_scenarios()))
    assert "line_flows" not in results.result_counts(run)


def test_a_trial_in_parts_keeps_only_its_charges(monkeypatch):
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 1)
    trial = runs.queue_trial(store(case_tables()), read(case_tables()).study, by="etesa")
    Queue([Message(trial.pk)]).drain()
    assert set(results.result_counts(trial)) == {"zone_charges", "compensation", "contributions"}


def test_a_part_loads_only_its_own_dispatch_and_the_study_is_prepared_once(queue, monkeypatch):
    loaded, real = [], Frozen.matrix_rows
    monkeypatch.setattr(Frozen, "matrix_rows", lambda *given: loaded.append(given[2].tolist()) or real(*given))
    queue.drain()
    assert loaded == [list(range(start, start + 100)) for start in range(0, 600, 100)]
    assert executing.recent.study.cache_info().misses == 1


def test_progress_counts_the_hours_done_and_shows_no_results_before_the_end(run, queue, meanwhile):
    seen = []
    for step in ("measure", "conclude"):
        meanwhile(step, lambda: seen.append((Run.objects.get().reached, results.result_counts(run))))
    queue.drain()
    assert [(at.fraction, shown) for at, shown in seen] == [(done / 7, {}) for done in range(7)]
    assert [at.label.en for at, _ in seen] == [
        *(f"{1460 * done:,} of 8,760 hours calculated" for done in range(6)),
        "Working out the results",
    ]


def test_a_short_run_waits_behind_two_parts_at_most(queue):
    queue.step()
    short = queued()
    queue.append(Message(short.pk))
    queue.step(3)
    assert list(Run.objects.values_list("status", flat=True)) == ["succeeded", "running"]


def test_every_idle_worker_gets_a_part(queue):
    assert [queue.take().start for _ in range(6)] == [0, 100, 200, 300, 400, 500]


def test_every_message_may_arrive_twice(run):
    queue, steps = Queue([Message(run.pk)]), 0
    while queue:
        queue.appendleft(queue[0])
        queue.step(2)
        steps += 1
    assert steps == 7
    assert_succeeded_once(run)


def test_a_run_resumes_from_its_finished_parts_when_a_worker_and_the_queue_are_lost(run, queue, meanwhile):
    queue.step(2)
    queue.take()
    queue.clear()
    measured = []
    meanwhile("measure", lambda: measured.append(1))
    assert len(queue.sweep()) == 3
    queue.drain()
    assert len(measured) == 4
    assert [action for _, action in logged(run)] == ["run.started", "run.interrupted", "run.succeeded"]
    assert_succeeded_once(run)


def test_a_worker_given_up_for_lost_can_no_longer_touch_its_part(run, queue):
    late = queue.take()
    assert queue.sweep() == [Message(run.pk, late.pk)]
    queue.rotate()
    assert queue.take() == late
    assert not parts.report(late)
    assert parts.finish_part(late, {}, []) is None
    parts.fail_part(late, [])
    queue.sweep()
    queue.drain()
    assert_succeeded_once(run)


def test_a_part_that_reports_is_left_alone_however_quiet_its_run(run, queue):
    assert parts.report(queue.take())
    Run.objects.update(heartbeat_at=timezone.now() - timedelta(hours=1))
    assert runs.requeue_silent_runs() == []


def test_a_run_interrupted_while_concluding_only_concludes_again(run, queue, monkeypatch):
    def disconnected(*args):
        raise OperationalError("server closed the connection")

    with monkeypatch.context() as patch:
        patch.setattr(runs, "save_results", disconnected)
        queue.drain()
    assert queue.sweep() == [Message(run.pk)]
    queue.step()
    assert_succeeded_once(run)


def test_a_part_that_stops_three_workers_fails_its_run(run, queue):
    queue.step()
    for _ in range(3):
        assert queue.take().start == 100
        queue.drain()
        queue.sweep()
    assert_ended_with_nothing(run, "failed", "keeps_crashing")


def test_a_run_survives_any_number_of_interruptions_while_it_advances(run, queue):
    for _ in range(6):
        queue.take()
    queue.sweep()
    queue.drain()
    assert_succeeded_once(run)


def test_waiting_neither_counts_as_a_crash_nor_fills_the_queue(run, queue):
    other = queued()
    queue.append(Message(other.pk))
    assert [queue.sweep() for _ in range(5)] == [[]] * 5
    queue.popleft()
    assert [len(queue.sweep()) for _ in range(5)] == [3, 0, 0, 0, 0]
    queue.drain()
    assert logged(run) == [("analyst", "run.started"), ("(Pliego)", "run.succeeded")]
    assert_succeeded_once(run)


@pytest.mark.parametrize("step", ["measure", "conclude"])
def test_a_cancelled_run_leaves_no_parts_and_no_flows(run, queue, meanwhile, step):
    queue.step(2)
    cancellations = []
    meanwhile(step, lambda: cancellations.append(runs.cancel_run(run.pk, by="approver")))
    queue.drain()
    assert len(cancellations) == 1
    assert_ended_with_nothing(run, "cancelled")


def test_a_fault_in_one_part_fails_the_run(run, queue, meanwhile):
    queue.step(2)
    meanwhile("measure", lambda: 1 / 0)
    queue.drain()
    assert_ended_with_nothing(run, "failed", "internal_error")


def test_parts_measured_before_an_upgrade_are_measured_again(run, queue, meanwhile):
    queue.step(4)
    Run.objects.update(engine_version="0.0.1")
    measured = []
    meanwhile("measure", lambda: measured.append(1))
    queue.drain()
    assert len(measured) == 6
    assert_succeeded_once(run)
    assert run.engine_version == runs.ENGINE_VERSION
