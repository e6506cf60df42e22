"""The `pliego` command, with gates at which a test can hold a run or harm it. Its parts are made tiny.

A file in the working folder, `STEP.gate`, says what happens at that step. `STEP.reached` tells the test that it did.
"""

import os
import signal
import time
from contextlib import suppress
from pathlib import Path

import django

from tariffs import cli


def wait(gate):
    while gate.exists():
        time.sleep(0.02)


def dawdle(gate):
    time.sleep(0.3)


def crash(gate):
    os.kill(os.getpid(), signal.SIGKILL)


def hoard(gate):
    kept = b"x" * 200_000_000
    wait(gate)
    return kept


def cap_sqlite(gate):
    """Room for a few rows, and not for a result. The cap lasts as long as this thread's connection."""
    with django.db.connection.cursor() as cursor:
        pages = cursor.execute("PRAGMA page_count").fetchone()[0]
        cursor.execute(f"PRAGMA max_page_count = {pages + 4}")


def add_gate(module, step):
    """It is passed once the step has returned or raised."""
    real, gate = getattr(module, step), Path(f"{step}.gate")

    def gated(*args, **kwargs):
        try:
            return real(*args, **kwargs)
        finally:
            with suppress(FileNotFoundError):
                action = globals()[gate.read_text()]
                gate.with_suffix(".reached").touch()
                action(gate)

    setattr(module, step, gated)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tariffs.settings.server"
    django.setup()
    from tariffs.engine import pipeline
    from tariffs.store import runs

    pipeline._VALUES_A_BLOCK = 300
    for place in [(pipeline, "measure"), (pipeline, "conclude"), (runs, "save_results"), (runs, "fail_run")]:
        add_gate(*place)
    cli.main()
