"""An installation that many tests harm in turn. It starts again only what they killed, since starting is slow."""

import json
import sqlite3
import sys
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.error import HTTPError

import psycopg
import pytest

from tests.system.installation import Installation
from tests.system.processes import wait_for
from tests.tariffs.test_store_snapshots import many_scenarios

ONCE = ["run.started", "run.succeeded"]
RESUMED = ["run.started", "run.interrupted", "run.succeeded"]
FAILED = ["run.started", "run.failed"]


class Faulty(Installation):
    """`calculator` is the process that executes runs: a worker, or the embedded server."""

    def __init__(self, folder, redis=None, **variables):
        super().__init__(folder, PLIEGO_SILENCE_SECONDS="2", PLIEGO_TOKEN_RATE="1000/sec", **variables)
        self.redis, self.calculator, self._limits = redis, None, {}
        self.launcher = [sys.executable, "-P", Path(__file__).with_name("gated.py")]

    def open(self):
        if self.redis:
            self.serve()
        self.revive()
        self.client = self.api()
        self.small = self.client.upload()
        self.large = self.client.post("studies/", tables=many_scenarios())["id"]
        return self

    def revive(self, **limits):
        if self.calculator and self.calculator.is_alive and limits == self._limits:
            return
        if self.calculator:
            self.calculator.kill()
        usual, self._limits = self.environment, limits
        self.environment = usual | limits
        self.calculator = self.worker() if self.redis else self.serve()
        self.environment = usual

    @contextmanager
    def gate(self, step, action="wait"):
        """Gives a function that waits until a run has reached it. See `gated.py`."""
        gate, reached, draft = (self.folder / f"{step}.{end}" for end in ("gate", "reached", "draft"))
        reached.unlink(missing_ok=True)
        draft.write_text(action)
        draft.rename(gate)
        try:
            yield lambda: wait_for(reached.exists, f"a run to reach {step}")
        finally:
            gate.unlink()

    def sql(self, statement):
        url = self.environment.get("DATABASE_URL")
        database = (
            psycopg.connect(url, autocommit=True) if url else sqlite3.connect(self.folder / "home/pliego.sqlite3")
        )
        with closing(database):
            cursor = database.execute(statement)
            return [row[0] for row in cursor.fetchall()] if cursor.description else []

    def start_small(self):
        return self.client.start_run(self.small)

    def start_large(self):
        """Six parts."""
        return self.client.post(f"studies/{self.large}/runs/", flows=True)["id"]

    def history(self, run):
        actions = self.sql(f"SELECT action FROM tariffs_auditentry WHERE subject = 'run {run}' ORDER BY id")
        return [action for action in actions if action.startswith("run.")]

    def tables(self, run):
        assert self.client.outcome(run) == "succeeded"
        names = self.client.get(f"runs/{run}/")["tables"]
        return {name: self.client.text(f"runs/{run}/tables/{name}/?format=csv") for name in names}

    def assert_right(self, run, history):
        self.client.assert_gives_expected_tables(run)
        assert self.history(run) == history

    def assert_failed(self, run, code, history=FAILED):
        """Gives its message in English and in Spanish."""
        assert self.client.outcome(run) == "failed"
        [english], [spanish] = (self.client.get(f"runs/{run}/?lang={lang}")["errors"] for lang in ("en", "es"))
        assert english["code"] == code
        assert self.history(run) == history
        assert self.sql(f"SELECT id FROM tariffs_resulttable WHERE {run} IN (run_id, draft_of_id)") == []
        assert self.sql(f"SELECT id FROM tariffs_runpart WHERE run_id = {run}") == []
        return english["message"], spanish["message"]

    def refused_upload(self):
        """The status and the error's code."""
        with pytest.raises(HTTPError) as refusal:
            self.client.upload()
        return refusal.value.code, json.load(refusal.value)["errors"][0]["code"]
