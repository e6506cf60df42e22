"""One process on several threads, and what it shows on a terminal."""

import json
import sys
import threading

import pytest
from django.core.management import call_command

from tariffs.engine import pipeline
from tariffs.engine.threads import in_order
from tests.support import calculate, case_tables
from tests.tariffs.test_store_snapshots import many_scenarios


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Of six parts."""
    monkeypatch.setattr(pipeline, "_VALUES_A_BLOCK", 300)
    (tmp_path / "study.json").write_text(json.dumps({"tables": many_scenarios()}))
    return tmp_path / "study.json"


def test_any_number_of_jobs_writes_the_same_bytes(study, tmp_path):
    def written(jobs):
        call_command("calculate", study, "--flows", f"--jobs={jobs}", f"--out={tmp_path / str(jobs)}")
        return {file.name: file.read_bytes() for file in (tmp_path / str(jobs)).iterdir()}

    assert written(1) == written(2) == written(5) != {}


def test_a_large_study_has_as_many_parts_under_way_as_jobs(study, monkeypatch):
    together, threads, real = threading.Barrier(3, timeout=30), set(), pipeline.measure

    def measure(*args, **kwargs):
        threads.add(threading.current_thread())
        together.wait()
        return real(*args, **kwargs)

    monkeypatch.setattr(pipeline, "measure", measure)
    calculate(many_scenarios(), jobs=3)
    assert len(threads) == 3


def test_a_small_study_starts_no_thread(monkeypatch):
    threads, real = set(), pipeline.measure
    monkeypatch.setattr(pipeline, "measure", lambda *a, **k: threads.add(threading.current_thread()) or real(*a, **k))
    calculate(case_tables("panama-2009"), jobs=4)
    assert threads == {threading.current_thread()}


def test_a_fault_on_a_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError), in_order(lambda number: 1 / number, [2, 0, 1], 2) as each:
        list(each)


def test_no_jobs_is_refused(study, tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        call_command("calculate", study, "--jobs=0", f"--out={tmp_path}")
    assert "--jobs" in capsys.readouterr().err


def test_only_a_terminal_is_shown_the_stages(study, tmp_path, capsys, monkeypatch):
    call_command("calculate", study, "--lang=en", f"--out={tmp_path}")
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    call_command("calculate", study, "--lang=en", f"--out={tmp_path}")
    assert [line.partition(" [")[0] for line in capsys.readouterr().err.split("\r") if line.strip()] == [
        "Reading the study",
        "Checking the study",
        *(f"{1460 * done:,} of 8,760 hours calculated" for done in range(6)),
        "Working out the results",
        "Writing the tables",
    ]
