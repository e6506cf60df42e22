"""A served installation that lasts for one measurement: a scratch database, and processes on free loopback ports."""

import os
import signal
import socket
import subprocess
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from benchmarks.processes import HERE, Argument, BenchmarkError

LOOPBACK = "127.0.0.1"
PLIEGO = (sys.executable, "-c", "from tariffs.cli import main; main()")

_NOT_INHERITED = ("PLIEGO_", "DATABASE_", "REDIS_", "CELERY_", "DJANGO_")
_PATIENCE_SECONDS = 120


def _free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as probe:
        return int(probe.getsockname()[1])


def _database_url(name: str) -> str:
    server = urlsplit(os.environ.get("PLIEGO_TEST_DATABASE_URL") or "postgresql://")
    return f"postgresql://{server.netloc}/{name}?{server.query}".removesuffix("?")


class Installation(ExitStack):
    """Leaving it ends every process that it started, and drops its database."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.port, self._redis_port, self._folder = _free_port(), _free_port(), folder
        self._database = f"pliego_load_{uuid.uuid4().hex}"
        self.database_url = _database_url(self._database)
        self._logs: dict[subprocess.Popen[bytes], Path] = {}
        self._environment = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)}
        self._environment |= {
            "PLIEGO_HOME": str(folder / "home"),
            "DATABASE_URL": self.database_url,
            "REDIS_URL": f"redis://{LOOPBACK}:{self._redis_port}/0",
            "DJANGO_SETTINGS_MODULE": "tariffs.settings.server",
        }

    def start_stores(self) -> None:
        try:
            server = self.enter_context(psycopg.connect(_database_url("postgres"), autocommit=True, connect_timeout=5))
            server.execute(f"CREATE DATABASE {self._database}")
        except psycopg.Error as error:
            raise BenchmarkError(f"The load row needs a PostgreSQL where it may create a database: {error}") from None
        self.callback(server.execute, f"DROP DATABASE {self._database} WITH (FORCE)")
        self.start("redis-server", "--bind", LOOPBACK, "--port", self._redis_port, "--save", "", "--dir", self._folder)

    def output(self, *command: Argument) -> str:
        words = [str(word) for word in command]
        done = subprocess.run(words, env=self._environment, cwd=HERE.parent, capture_output=True, text=True)
        if done.returncode:
            raise BenchmarkError(f"{' '.join(words)} failed:\n{done.stderr[-3000:]}")
        return done.stdout

    def start(self, *command: Argument) -> Path:
        """Its log."""
        log, words = self._folder / f"{len(self._logs)}.log", [str(word) for word in command]
        try:
            with log.open("w") as file:
                process = subprocess.Popen(
                    words, env=self._environment, cwd=HERE.parent, stdout=file, stderr=file, process_group=0
                )
        except FileNotFoundError:
            raise BenchmarkError(f"The load row needs {command[0]}.") from None
        self._logs[process] = log
        self.callback(_end, process)
        return log

    def wait_until(self, condition: Callable[[], bool], what: str) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            for process, log in self._logs.items():
                if process.poll() is not None:
                    raise BenchmarkError(f"A process exited before {what}:\n{log.read_text()[-3000:]}")
            if time.monotonic() > deadline:
                raise BenchmarkError(f"{_PATIENCE_SECONDS} seconds passed before {what}.")
            time.sleep(0.25)


def _end(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
