"""The two phases, and what became of the runs."""

import json
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psycopg

from benchmarks.load.installation import PLIEGO, Installation
from benchmarks.load.readers import Answer, Visitor, reader, reading
from benchmarks.processes import BenchmarkError
from benchmarks.report import LoadFigure, Target

READERS, RUNS, WORKERS = 50, 100, 2

_QUIET_SECONDS, _MOST_BUSY_SECONDS = 20, 180
_STARTERS = 2
_WARM_UP_ROUNDS = 4
_NONE = Target(0, "")

_RUNS = """
    SELECT id, status, attempts, (
        SELECT sum(stop - start) FROM tariffs_resultchunk c JOIN tariffs_resulttable t ON t.id = c.table_id
        WHERE t.run_id = r.id
    ) FROM tariffs_run r WHERE NOT is_trial ORDER BY id
"""
_UNFINISHED = "SELECT count(*) FROM tariffs_run WHERE status IN ('queued', 'running')"


def measured(folder: Path) -> Iterator[LoadFigure]:
    folder.mkdir()
    with Installation(folder) as site:
        site.start_stores()
        given = json.loads(site.output(sys.executable, "-m", "benchmarks.load.prepare", READERS))
        readers = [reader(site.port, headers, given["study"], given["run"]) for headers in given["readers"]]
        starter = Visitor(site.port, given["starter"], [f"/api/v1/studies/{given['study']}/runs/"])
        _start(site)
        _warm_up(readers)
        with reading(readers) as quiet:
            time.sleep(_QUIET_SECONDS)
        with psycopg.connect(site.database_url, autocommit=True) as database:
            started = time.monotonic()
            with reading(readers) as busy:
                starts, deepest = _queue_runs(starter, database)
                seconds = time.monotonic() - started
            stored = database.execute(_RUNS).fetchall()
    yield from reader_figures(quiet, busy, starts)
    yield LoadFigure(f"Time for {RUNS} runs, with up to {deepest} unfinished at once", seconds, "s")
    yield from run_figures(stored, RUNS)


def _start(site: Installation) -> None:
    site.start(*PLIEGO, "serve", "--port", site.port)
    logs = [site.start("nice", *PLIEGO, "worker", "--concurrency", 1) for _ in range(WORKERS)]
    site.wait_until(lambda: all(" ready." in log.read_text() for log in logs), "the workers were ready")
    site.wait_until(lambda: Visitor(site.port, {}).ask("/readyz").status == 200, "the server was ready")


def _warm_up(readers: Sequence[Visitor]) -> None:
    """Imports and templates would swell the quiet phase, and so flatter the ratio."""
    by_path = {path: visitor for visitor in readers for path in visitor.paths}
    with ThreadPoolExecutor(_WARM_UP_ROUNDS) as pool:
        for path, visitor in by_path.items():
            for answer in pool.map(visitor.ask, [path] * _WARM_UP_ROUNDS):
                if answer.status != 200:
                    raise BenchmarkError(f"{path} answered {answer.status} before any load.")


def _queue_runs(starter: Visitor, database: psycopg.Connection) -> tuple[list[Answer], int]:
    """The answers to starting them, and the most that were unfinished. It returns when all end, or time is up."""
    deadline, deepest = time.monotonic() + _MOST_BUSY_SECONDS, 0
    with ThreadPoolExecutor(_STARTERS) as pool:
        starts = [pool.submit(starter.ask, starter.paths[0], "POST") for _ in range(RUNS)]
        while time.monotonic() < deadline:
            all_sent = all(start.done() for start in starts)
            [(unfinished,)] = database.execute(_UNFINISHED)
            deepest = max(deepest, unfinished)
            if all_sent and not unfinished:
                break
            time.sleep(0.25)
        pool.shutdown(cancel_futures=True)
    return [start.result() for start in starts if not start.cancelled()], deepest


def reader_figures(quiet: Sequence[Answer], busy: Sequence[Answer], starts: Sequence[Answer]) -> Iterator[LoadFigure]:
    percentiles = []
    for phase, answers in (("no runs", quiet), ("runs going", busy)):
        if not answers:
            raise BenchmarkError(f"Nothing was read with {phase}.")
        median, high = np.percentile([1000 * answer.seconds for answer in answers], [50, 95])
        percentiles.append(high)
        yield LoadFigure(f"95th percentile with {phase}: {len(answers)} reads, median {median:.0f} ms", high, "ms")
    yield LoadFigure("The second against the first", percentiles[1] / percentiles[0], "×", Target(3))
    errors = Counter(f"{each.path} {each.status}" for each in (*quiet, *busy) if each.status != 200)
    errors += Counter(f"POST {each.status}" for each in starts if each.status != 202)
    yield LoadFigure(", ".join(["Errors", *errors]), errors.total(), "", _NONE)


def run_figures(stored: Sequence[tuple[int, str, int, int | None]], asked: int) -> Iterator[LoadFigure]:
    """Each row is a run's number, status, attempts and result rows. The first run was made alone, beforehand."""
    (*_, due_rows), *runs = stored
    whole = sum(status == "succeeded" and (rows or 0) >= (due_rows or 0) for _, status, _, rows in runs)
    twice = sum(attempts > 1 or (rows or 0) > (due_rows or 0) for _, _, attempts, rows in runs)
    yield LoadFigure("Runs lost, failed or short of results", max(asked - whole, 0), "", _NONE)
    yield LoadFigure("Runs created, executed or stored twice", twice + max(len(runs) - asked, 0), "", _NONE)
