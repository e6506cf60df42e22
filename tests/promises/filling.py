"""Fills a database with every example and some history. It makes no password, token or signing key."""

import json

from frontend import demo
from frontend.access import accounts
from frontend.roles import Role
from tariffs.editing.wishes import Wish
from tariffs.engine import registry
from tariffs.examples import EXAMPLES
from tariffs.models import Run, StoredStudy
from tariffs.models.runs import UNFINISHED
from tariffs.store import edits, submissions
from tariffs.store.migrating import migrate
from tariffs.tables.encoding import json_rows
from tests.billing.ledger import correct, run_of, upload
from tests.system.processes import wait_for


def fill():
    migrate()
    for role in Role:
        accounts.save_user(role.value, role, by="admin")
    for example in EXAMPLES.values():
        demo.bill_example(demo.load_example(example))
    _edit_and_submit(StoredStudy.objects.get(example="three-bus-2011"))
    billed = StoredStudy.objects.get(example="billing-2011")
    upload(billed.pk, "2011-05", readings=[{"point": "ENSA Panamá", "mw": "450"}])
    correct(billed.pk, "2011-07")
    wait_for(lambda: not Run.with_trials.filter(status__in=UNFINISHED).exists(), "the trial runs")


def _edit_and_submit(study):
    wish = Wish(("AB",), {"length_km": "120"})
    edits.edit_table(study.pk, registry.input_tables()["lines"], [wish], revision=study.revision, by="analyst")
    quantities = json_rows(EXAMPLES[study.example].study().tables["quantities"], "en")
    for mw, is_accepted in ((210, True), (220, False)):
        rows = [row | {"mw": mw} if row["point"] == "GA" else row for row in quantities]
        data = json.dumps({"tables": {"quantities": rows}}).encode()
        submission = submissions.submit(study.pk, 1, data, "envio.json", by="transmitter")
        if is_accepted:
            submissions.accept_submission(submission.pk, by="analyst", reason="Datos ilustrativos")
    run_of(study.pk)
