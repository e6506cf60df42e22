"""Crawls a Panama example and an hourly study: `python -m benchmarks.pages NETWORK METHOD NEW_FOLDER`."""

import gc
import json
import os
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import asdict
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

import django
from django.urls import reverse

from benchmarks import page_worker
from benchmarks.crawl import Crawl, Site, crawl
from benchmarks.studies import PANAMA

_WARM_UP = {"cuspt-2021": "three-bus-2021", "cuspt-2011": "three-bus-2011"}
_SEARCHED = ("buses", "lines", "points", "quantities", "scenarios")


def _install(folder: Path) -> None:
    """An embedded installation of its own, whatever the environment names."""
    for name in [name for name in os.environ if name.startswith(("PLIEGO_", "DATABASE_", "REDIS_"))]:
        del os.environ[name]
    os.environ.update(PLIEGO_HOME=str(folder / "home"), DJANGO_SETTINGS_MODULE="tariffs.settings.server")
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


def _crawled(worker: Executor, study: tuple[str, ...], skipped: set[str], repeats: int = 2) -> Crawl:
    # Models can be imported only once Django is set up.
    from django.test import Client

    from frontend.access.accounts import save_user
    from frontend.roles import Role
    from tariffs.store.audit import SYSTEM

    own = worker.submit(page_worker.store_and_run, *study).result()
    client = Client(raise_request_exception=False, headers={"Host": "localhost"})
    client.force_login(save_user("benchmark", Role.ADMIN, by=SYSTEM), "django.contrib.auth.backends.ModelBackend")
    # No job goes to a thread of this process. The worker is told of details below, and reports are not made.
    with patch("tariffs.job_queues.JobQueue.send"):
        site = Site(client, lambda: worker.submit(page_worker.work_out_details).result(), _collect_garbage)
        return crawl(site, own, _starts(**own), skipped, repeats)


def main(source: str, method: str, folder: str) -> None:
    _install(Path(folder))
    with ProcessPoolExecutor(1, get_context("spawn"), page_worker.start) as worker:
        # Another study's pages load the libraries and compile the templates, and leave nothing cached for these two.
        downloads = _crawled(worker, (_WARM_UP[method],), set(), repeats=0).downloads
        panama = _crawled(worker, (PANAMA[method],), downloads)
        hourly = _crawled(worker, (source, method), downloads | panama.downloads)
    (Path(folder) / "crawls.json").write_text(json.dumps([asdict(panama), asdict(hourly)], default=sorted))


if __name__ == "__main__":
    main(*sys.argv[1:])
