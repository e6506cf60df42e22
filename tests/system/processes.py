"""Real processes on free loopback ports, and waiting for them."""

import os
import shutil
import signal
import socket
import subprocess
import time
from contextlib import suppress

import psutil
import pytest

PATIENCE_SECONDS = 90


def unavailable(reason):
    """CI must never pass for lack of a service."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or unavailable(f"{names[0]} is not on PATH")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def accepts_connections(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, what):
    """The first true value of `condition`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.1)
    return value


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=5 * PATIENCE_SECONDS, check=False, **options)
    assert done.returncode == 0, f"{command} exited with {done.returncode}:\n{done.stdout}\n{done.stderr}"
    return done.stdout


class Process:
    """A program in a process group of its own, so that its children end with it. A failed test shows its log."""

    def __init__(self, command, log, **options):
        self._log = log
        with log.open("w") as file:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=file, stderr=file, start_new_session=True, **options
            )

    @property
    def log(self):
        return self._log.read_text(errors="replace")

    @property
    def is_alive(self):
        return self._process.poll() is None

    def signal(self, number):
        os.killpg(self._process.pid, number)

    def family(self):
        parent = psutil.Process(self._process.pid)
        return [parent, *parent.children(recursive=True)]

    def wait_until(self, condition, what):
        def met():
            assert self.is_alive, f"It exited before {what}:\n{self.log}"
            return condition()

        wait_for(met, what)
        return self

    def stop(self):
        """As a service manager does."""
        self._process.terminate()
        self._process.wait(PATIENCE_SECONDS)

    def kill(self):
        """As a power cut does."""
        if self._process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()
        print(f"--- {self._log.name}\n{self.log}")


class Redis:
    """A server that keeps nothing, so that starting it again loses every message."""

    def __init__(self, folder):
        self._folder, self._port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def start(self):
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self._process = Process(command, self._folder / "redis.log", cwd=self._folder)
        self._process.wait_until(lambda: accepts_connections(self._port), "Redis listened")

    def signal(self, number):
        self._process.signal(number)

    def kill(self):
        self._process.kill()
