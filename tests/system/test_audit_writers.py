"""The audit chain on PostgreSQL: entries from before it existed, and writers that race."""

import subprocess

import psycopg
import pytest

from tests.system.installation import Installation

pytestmark = pytest.mark.services

# Two changes stay open with an entry written, and then each asks for the study's lock: the order that would deadlock,
# and stop every other writer, if an entry held the chain until its commit.
WRITERS = """
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from django.core.management import call_command
from django.db import connection, transaction
from network.models import Network
from tariffs.models import AuditEntry, StoredStudy
from tariffs.store import audit
from tariffs.store.studies import locked_study

call_command("migrate", "tariffs", "0006", verbosity=0)
AuditEntry.objects.bulk_create(AuditEntry(by="old", action="run.started", subject=f"run {n}") for n in range(3))
call_command("migrate", verbosity=0)
study = StoredStudy.objects.create(network=Network.objects.create()).pk
all_open, others_done = Barrier(6, timeout=60), Barrier(6, timeout=60)

def slow():
    with transaction.atomic():
        audit.record("slow", "study.edited", "study")
        all_open.wait()
        others_done.wait()
        locked_study(study)
    connection.close()

def quick(locks):
    all_open.wait()
    for _ in range(20):
        with transaction.atomic():
            if locks:
                locked_study(study)
            audit.record("quick", "study.edited", "study", rows={"ñ": 1})
    others_done.wait()
    connection.close()

with ThreadPoolExecutor(6) as pool:
    for work in [pool.submit(slow), pool.submit(slow), *(pool.submit(quick, n % 2) for n in range(4))]:
        work.result()
"""


def test_racing_writers_make_one_chain_and_a_long_change_delays_none(tmp_path, database_url):
    with Installation(tmp_path, DATABASE_URL=database_url) as site:

        def pliego(*arguments):
            command = [site.executable, *arguments]
            return subprocess.run(command, env=site.environment, check=True, stdout=subprocess.PIPE, text=True).stdout

        pliego("shell", "-c", WRITERS)
        assert pliego("audit", "--lang", "en").startswith("Entries checked, all intact: 85\n")
    with psycopg.connect(database_url) as database:
        chain = 'SELECT "by" FROM tariffs_auditlink JOIN tariffs_auditentry e ON e.id = entry_id ORDER BY number'
        assert [by for (by,) in database.execute(chain)] == ["old"] * 3 + ["quick"] * 80 + ["slow"] * 2
