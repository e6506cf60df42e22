"""Crawls a Panama example and an hourly study: `python -m benchmarks.pages NETWORK METHOD NEW_FOLDER`."""

import gc
import json
import os
import sys
from dataclasses import asdict
from pathlib import Path
from unittest.mock import patch

import django

from benchmarks import networks
from benchmarks.crawl import Crawl, crawl
from benchmarks.studies import PANAMA, hourly_study
from tariffs.engine.study import Study
from tariffs.examples import EXAMPLES

_WARM_UP = {"cuspt-2021": "three-bus-2021", "cuspt-2011": "three-bus-2011"}


def _install(folder: Path) -> None:
    """An embedded installation of its own, whatever the environment names."""
    for name in [name for name in os.environ if name.startswith(("PLIEGO_", "DATABASE_", "REDIS_"))]:
        del os.environ[name]
    os.environ.update(PLIEGO_HOME=str(folder / "home"), DJANGO_SETTINGS_MODULE="tariffs.settings.server")
    django.setup()
    from tariffs.store.migrating import migrate

    migrate()


def _crawled(study: Study, skipped: set[str], repeats: int = 1) -> Crawl:
    # Models can be imported only once Django is set up.
    from django.test import Client
    from django.urls import reverse

    from frontend.access.accounts import save_user
    from frontend.roles import Role
    from tariffs.reading import Read
    from tariffs.store import runs, studies
    from tariffs.store.audit import SYSTEM
    from tariffs.tasks import execute_run

    stored, _findings = studies.create_study(Read(list(study.tables.values()), []), by=SYSTEM)
    run = runs.queue_run(stored.pk, by=SYSTEM)
    execute_run.apply((run.pk,), throw=True)
    run.refresh_from_db()
    if run.status != "succeeded":
        raise SystemExit(f"The run of {stored.name} ended as {run.status}: {run.stored_errors}")
    client = Client(raise_request_exception=False, headers={"Host": "localhost"})
    client.force_login(save_user("benchmark", Role.ADMIN, by=SYSTEM), "django.contrib.auth.backends.ModelBackend")
    starts = [reverse("study", args=[stored.pk]), reverse("run", args=[run.pk])]
    # Otherwise a sweep of all that imports and the run left behind falls on some page by chance.
    gc.collect()
    gc.freeze()
    # A large study's reports tab queues its files. A worker would make them, so this process does not.
    with patch("frontend.tasks.send"):
        return crawl(client, {"study_id": stored.pk, "run_id": run.pk}, starts, skipped, repeats)


def main(source: str, method: str, folder: str) -> None:
    _install(Path(folder))
    # Another study's pages load the libraries and compile the templates, and leave nothing cached for these two.
    downloads = _crawled(EXAMPLES[_WARM_UP[method]].study(), set(), repeats=0).downloads
    panama = _crawled(EXAMPLES[PANAMA[method]].study(), downloads)
    hourly = _crawled(hourly_study(networks.named(source), method), downloads | panama.downloads)
    (Path(folder) / "crawls.json").write_text(json.dumps([asdict(panama), asdict(hourly)], default=sorted))


if __name__ == "__main__":
    main(*sys.argv[1:])
