"""Fills an installation with the examples. Doing it again adds only what is missing."""

from frontend import accounts
from frontend.roles import Role
from tariffs.examples import Example
from tariffs.models import Run, Status, StoredStudy
from tariffs.reading import Read
from tariffs.store import runs, studies
from tariffs.store.audit import SYSTEM
from tariffs.tasks import execute_run

USER = "demo"


def load_example(example: Example) -> Run:
    """Its latest successful run, made here and now if it has none."""
    study = StoredStudy.objects.filter(example=example.name).last()
    if study is None:
        read = Read(list(example.study().tables.values()), [])
        study, _findings = studies.create_study(read, by=SYSTEM, example=example.name)
    succeeded = study.runs.filter(status=Status.SUCCEEDED)
    if not succeeded.exists():
        execute_run.apply((runs.queue_run(study.pk, by=SYSTEM).pk,))
    return succeeded[0]


def new_login() -> str:
    """Only a password's hash is kept, so each start makes a new one."""
    return accounts.reset_password(accounts.save_user(USER, Role.ADMIN, by=SYSTEM), by=SYSTEM)
