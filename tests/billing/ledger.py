"""Short ways to approve, upload and issue."""

import json

from billing.store import invoices, issuing, previews, uploads
from billing.store.intake import Sent
from tariffs.reading import read_json
from tariffs.store import approvals, runs, studies
from tariffs.tasks import execute_run


def run_of(study_id, **tables):
    """A finished run, after replacing these tables in the draft."""
    if tables:
        studies.replace_tables(study_id, read_json({"tables": tables}), by="analyst")
    run = runs.queue_run(study_id, by="analyst")
    execute_run.apply((run.pk,))
    run.refresh_from_db()
    return run


def approved_study(tables, from_month=None):
    study = studies.create_study(read_json({"tables": tables}), by="analyst")[0].pk
    approve(run_of(study), from_month)
    return study


def approve(run, from_month=None):
    return approvals.approve_run(run.pk, by="approver", reason="Resolución", from_month=from_month)


def upload(study, month, *, replace=False, **tables):
    sent = Sent(json.dumps({"tables": tables}).encode(), "body.json", month, replace=replace)
    return uploads.upload_data(study, sent, by="etesa")


def issue(study, month):
    return issuing.issue_month(study, month, by="etesa", fingerprint=previews.preview_month(study, month).fingerprint)[
        0
    ]


def correct(study, month):
    seen = previews.preview_month(study, month).fingerprint
    return issuing.correct_month(study, month, by="etesa", reason="Medidor revisado", fingerprint=seen)[0]


def documents(study, month=None):
    return [(each.code, each.agent, str(each.total)) for each in invoices.documents(study, month)]
