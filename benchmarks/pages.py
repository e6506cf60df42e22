"""Crawls a Panama example and an hourly study: `python -m benchmarks.pages NETWORK METHOD NEW_FOLDER`."""

import gc
import json
import os
import shutil
import sys
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import asdict
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import TypeVar
from unittest.mock import patch

import django
from django.urls import reverse

from benchmarks import page_worker
from benchmarks.crawl import Crawl, Site, best_of, crawl
from benchmarks.studies import PANAMA

_WARM_UP = {"cuspt-2021": "three-bus-2021", "cuspt-2011": "three-bus-2011"}
_SEARCHED = ("buses", "lines", "points", "quantities", "scenarios")
_ROUNDS = 3

Ids = dict[str, int]
T = TypeVar("T")


def _install(home: Path) -> None:
    """An embedded installation of its own, whatever the environment names."""
    for name in [name for name in os.environ if name.startswith(("PLIEGO_", "DATABASE_", "REDIS_"))]:
        del os.environ[name]
    os.environ.update(PLIEGO_HOME=str(home), DJANGO_SETTINGS_MODULE="tariffs.settings.server")
    django.setup()
    from tariffs.store.migrating import migrate

    migrate()


def _collect_garbage() -> None:
    """Otherwise a sweep of all that earlier work left behind falls on some page by chance."""
    gc.collect()
    gc.freeze()


def _starts(study_id: int, run_id: int, earlier_id: int) -> list[str]:
    """The study, its run, and the pages that only a form leads to: searches, a scenario and a comparison."""
    from tariffs.models import Scenario

    scenario = Scenario.objects.filter(study=study_id).earliest("position").scenario
    return [
        reverse("study", args=[study_id]),
        reverse("run", args=[run_id]),
        *(reverse("study-table", args=[study_id, table], query={"q": "1"}) for table in _SEARCHED),
        reverse("run-map", args=[run_id], query={"scenario": scenario}),
        reverse("compare", query={"before": earlier_id, "after": run_id}),
    ]


def _crawled(worker: Executor, own: Ids, skipped: set[str], repeats: int = 1) -> Crawl:
    # Models can be imported only once Django is set up.
    from django.test import Client

    from frontend.access.accounts import save_user
    from frontend.roles import Role
    from tariffs.store.audit import SYSTEM

    client = Client(raise_request_exception=False, headers={"Host": "localhost"})
    client.force_login(save_user("benchmark", Role.ADMIN, by=SYSTEM), "django.contrib.auth.backends.ModelBackend")
    # No job goes to a thread of this process. The worker is told of details below, and reports are not made.
    with patch("tariffs.job_queues.JobQueue.send"):
        site = Site(client, lambda: worker.submit(page_worker.work_out_details).result(), _collect_garbage)
        return crawl(site, own, _starts(**own), skipped, repeats)


def _prepare(home: Path, source: str, method: str) -> list[Ids]:
    _install(home)
    return [page_worker.store_and_run(*study) for study in ((_WARM_UP[method],), (PANAMA[method],), (source, method))]


def _round(home: Path, studies: list[Ids]) -> tuple[Crawl, Crawl]:
    _install(home)
    warm_up, small, large = studies
    with ProcessPoolExecutor(1, get_context("spawn"), page_worker.start) as worker:
        # Another study's pages load the libraries and compile the templates, and leave nothing cached for these two.
        downloads = _crawled(worker, warm_up, set(), repeats=0).downloads
        panama = _crawled(worker, small, downloads)
        return panama, _crawled(worker, large, downloads | panama.downloads)


def _in_new_process(work: Callable[[], T]) -> T:
    """Returns once the process has ended, and with it SQLite's writing."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work).result()


def main(source: str, method: str, folder: str) -> None:
    """Each round has a new process and its own copy of the database, so that its first visits are first."""
    prepared, home, rounds = Path(folder) / "prepared", Path(folder) / "home", []
    studies = _in_new_process(partial(_prepare, prepared, source, method))
    for _ in range(_ROUNDS):
        shutil.copytree(prepared, home)
        rounds.append(_in_new_process(partial(_round, home, studies)))
        shutil.rmtree(home)
    crawls = [asdict(best_of(each)) for each in zip(*rounds, strict=True)]
    (Path(folder) / "crawls.json").write_text(json.dumps(crawls, default=sorted))


if __name__ == "__main__":
    main(*sys.argv[1:])
