"""An installation of Pliego, driven from outside as its administrator and its users drive it."""

import json
import os
import sys
import urllib.request
from contextlib import ExitStack, suppress
from pathlib import Path

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.support import CASES, assert_matches, case_zip, csv_rows, folder_tables
from tests.system.processes import PATIENCE_SECONDS, Process, free_port, output_of, wait_for

_NOT_INHERITED = ("PLIEGO_", "DATABASE_", "REDIS_", "CELERY_", "DJANGO_", "PYTHONPATH")
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Installation(ExitStack):
    """Its own folder, port and variables. Leaving it ends every process that it started."""

    def __init__(self, folder, executable=None, **variables):
        super().__init__()
        self.folder, self.port = folder, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.executable = executable or Path(sys.executable).with_name("pliego")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)}
        self.environment |= {"PLIEGO_HOME": str(folder / "home"), "PYTHONUNBUFFERED": "1", **variables}
        self.launcher, self._started = [self.executable], 0

    def command(self, *arguments):
        """What `pliego` printed. It must succeed."""
        return output_of(self.executable, *arguments, env=self.environment, cwd=self.folder)

    def python(self, code):
        """Runs code with the installation's settings, to set up a state that no command leaves."""
        return self.command("shell", "--no-imports", "--command", code).strip()

    def start(self, *arguments):
        self._started += 1
        log = self.folder / f"{self._started}-{arguments[0]}.log"
        return self.enter_context(Process([*self.launcher, *arguments], log, env=self.environment, cwd=self.folder))

    def serve(self, command="serve"):
        return self.start(command, "--port", str(self.port)).wait_until(self._is_healthy, "/healthz answered")

    def worker(self):
        worker = self.start("worker", "--concurrency", "1")
        return worker.wait_until(lambda: " ready." in worker.log, "the worker was ready")

    def password(self, name, role):
        return self.command("user", name, "--role", role).splitlines()[-1]

    def api(self, name="integration", role="analyst"):
        return Api(self, self.command("user", name, "--role", role, "--token").splitlines()[-1])

    def fetch(self, path, data=None, headers=None):
        """The body as text. Any status but success raises `HTTPError`."""
        request = urllib.request.Request(self.url + path, data, headers or {})
        with _DIRECT.open(request, timeout=PATIENCE_SECONDS) as response:
            return response.read().decode()

    def _is_healthy(self):
        with suppress(OSError):
            self.fetch("/healthz")
            return True
        return False


class Api:
    def __init__(self, installation, token):
        self._installation, self._headers = installation, {"Authorization": f"Bearer {token}"}

    def text(self, path):
        return self._installation.fetch(f"/api/v1/{path}", headers=self._headers)

    def get(self, path):
        return json.loads(self.text(path))

    def post(self, path, file=None, **fields):
        """Multipart with a file, else JSON."""
        if file:
            kind, data = MULTIPART_CONTENT, encode_multipart(BOUNDARY, fields | {"file": file})
        else:
            kind, data = "application/json", json.dumps(fields).encode()
        return json.loads(self._installation.fetch(f"/api/v1/{path}", data, self._headers | {"Content-Type": kind}))

    def upload(self, case="three-bus-2011"):
        return self.post("studies/", case_zip(case))["id"]

    def start_run(self, study_id):
        return self.post(f"studies/{study_id}/runs/")["id"]

    def status(self, run_id):
        return self.get(f"runs/{run_id}/")["status"]

    def outcome(self, run_id):
        """Its status, once it has finished."""
        wait_for(lambda: self.status(run_id) not in ("queued", "running"), f"run {run_id} to finish")
        return self.status(run_id)

    def assert_gives_expected_tables(self, run_id, case="three-bus-2011"):
        assert self.outcome(run_id) == "succeeded"
        for name, expected in folder_tables(CASES / case / "expected").items():
            assert_matches(name, csv_rows(self.text(f"runs/{run_id}/tables/{name}/?format=csv")), expected)
