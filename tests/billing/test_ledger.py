"""In `approved()`, a month of year 1 bills GEN 100 MW at 1.05 a kW, and ESTE 30 MW and OESTE 20 MW at 0.60."""

from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction
from django.db.models import ProtectedError

from billing.models import BilledMonth, Dataset, Invoice, InvoiceLine
from billing.store import invoices, issuing, months, previews, reconciliations, uploads
from billing.store.books import Books
from billing.store.intake import Sent
from tariffs.models import Approval, AuditEntry, Run, StoredStudy
from tariffs.problems import InputError
from tariffs.store import approvals, runs
from tests.billing.ledger import approve, approved_study, correct, documents, issue, run_of, upload
from tests.billing.studies import approved, rows, traced
from tests.flushing import triggers_lifted
from tests.support import CASES, case_tables, csv_rows

pytestmark = pytest.mark.django_db

JULY = [("RED-000001", "ESTE", "18000.00"), ("RED-000002", "GEN", "105000.00"), ("RED-000003", "OESTE", "12000.00")]


@pytest.fixture
def study():
    return approved_study(approved())


def refused(operation, *arguments, **named):
    with pytest.raises(InputError) as raised:
        operation(*arguments, **named)
    return [
        (e.place.table, e.place.row, e.place.column, e.code) if e.place.table else e.code for e in raised.value.errors
    ]


def dearer_generation(study):
    charges = [row | {"charge": 18} if row["charge"] == "12" else row for row in approved()["approved_charges"]]
    return run_of(study, approved_charges=charges)


def states(study):
    return {each.month: each.state for each in months.month_states(study) if each.billed}


def test_a_month_is_issued_once_and_numbers_run_on_across_months_and_studies(study):
    seen = previews.preview_month(study, "2011-07").fingerprint
    first, again = (issuing.issue_month(study, "2011-07", by="etesa", fingerprint=seen) for _ in range(2))
    assert (first.is_new, again.is_new, again.billed) == (True, False, first.billed)
    assert refused(issue, study, "2011-07") == ["already_issued"]
    assert documents(study) == JULY
    (entry,) = AuditEntry.objects.filter(action="month.issued")
    assert (entry.by, entry.detail["total"], len(entry.detail["documents"])) == ("etesa", "135000.00", 3)

    august = previews.preview_month(study, "2011-08")
    assert [str(draft.previous_total) for draft in august.drafts] == [total for *_, total in JULY]
    copy, trial = approved_study(approved()), approved_study(approved(illustrative="yes"))
    assert "billed_by_another_study" in [finding.code for finding in issue(copy, "2011-07").findings]
    issue(trial, "2011-07")
    assert (documents(copy)[0][0], documents(trial)[0][0]) == ("RED-000004", "RED-ILUS-000001")


@pytest.mark.parametrize(("case", "month"), [("billing-2011", "2011-07"), ("panama-2021", "2022-08")])
def test_uploaded_data_issues_the_expected_lines_and_they_are_stored_exactly(case, month):
    tables = case_tables(case)
    data = {name: tables.pop(name) for name in ("readings", "hourly_readings", "exchanges") if name in tables}
    study = approved_study(tables)
    upload(study, None, **data)
    lines = previews.preview_month(study, month).bill.lines
    billed = issue(study, month)
    stored = invoices.standing_lines(study, [month])
    expected = csv_rows((CASES / case / "expected" / month / "invoice_lines.csv").read_text(encoding="utf-8"))
    assert sorted((x.agent, x.concept, x.amount) for x in stored) == sorted(
        (row["agent"], row["concept"], Decimal(row["amount"])) for row in expected
    )
    assert stored == list(lines)
    assert months.recalculate(billed).agrees


def test_connection_charges_are_numbered_in_their_owners_name():
    issue(approved_study(approved()), "2011-07")
    study = approved_study(case_tables("aserradero"))
    issue(study, "2017-07")
    assert [(each.issuer, each.number, each.agent) for each in invoices.documents(study)] == [("AES", 1, "ENSA")]


def test_an_upload_or_an_approval_after_the_preview_stops_the_issue(study):
    exchanges = rows("agent,bus,direction,mwh", "GEN,A,import,10")
    for change in (lambda: upload(study, "2011-07", exchanges=exchanges), lambda: approve(run_of(study))):
        seen = previews.preview_month(study, "2011-07").fingerprint
        change()
        assert refused(issuing.issue_month, study, "2011-07", by="etesa", fingerprint=seen) == ["preview_outdated"]
    assert documents(study) == []


def test_the_draft_neither_bills_nor_shows_nor_changes(study):
    points = [*approved()["points"], {"point": "Secreta", "agent": "GEN", "bus": "A", "side": "generation"}]
    dearer_generation(study)
    run_of(study, points=points)
    revision = StoredStudy.objects.get().revision
    with pytest.raises(InputError, match="unknown_reference") as raised:
        upload(study, "2011-07", readings=rows("point,mw", "Secreto,1"))
    assert "Secreta" not in str(raised.value)
    upload(study, "2011-07", readings=rows("point,mw", "D1,31"))
    issue(study, "2011-07")
    assert (documents(study), StoredStudy.objects.get().revision) == (JULY, revision)


def test_a_later_run_takes_over_from_its_month_and_issued_months_wait_for_a_correction(study):
    first = [issue(study, month) for month in ("2011-07", "2011-08")]
    approve(dearer_generation(study), "2011-08")
    assert states(study) == {"2011-07": "issued", "2011-08": "needs_correction"}
    assert documents(study, "2011-08")[1] == ("RED-000005", "GEN", "105000.00")

    corrected = correct(study, "2011-08")
    assert documents(study)[6:] == [("RED-000007", "GEN", "-105000.00"), ("RED-000008", "GEN", "155000.00")]
    assert states(study) == {"2011-07": "issued", "2011-08": "issued"}
    assert (corrected.total, issue(study, "2011-09").total) == (185000, 185000)
    assert all(months.recalculate(billed).agrees for billed in (*first, corrected))
    assert refused(correct, study, "2011-08") == ["nothing_to_correct"]
    assert refused(correct, study, "2011-10") == ["not_issued"]

    statement = invoices.statement(study, "GEN")
    assert [entry.balance for entry in statement.entries] == [105000, 210000, 105000, 260000, 415000]
    assert statement.by_concept == {"cuspt": 400000, "soi": 15000}
    accounts = reconciliations.reconcile(study, 1).reconciliation.accounts
    assert sum(account.billed for account in accounts) == 135000 + 2 * 185000


def test_what_cannot_be_approved(study):
    run, queued = run_of(study), runs.queue_run(study, by="analyst")
    assert refused(approvals.approve_run, run.pk, by="analyst", reason="x") == ["own_run"]
    assert refused(approvals.approve_run, run.pk, by="approver", reason=" \x00") == ["required"]
    assert refused(approve, queued) == ["not_succeeded"]
    assert refused(approve, run, "2013-07") == refused(approve, run, "julio") == ["outside_period"]
    assert refused(approve, Approval.objects.get().run) == ["already_approved"]
    moved = run_of(study, settings=approved(period_start="2012-07-01")["settings"])
    assert refused(approve, moved) == ["other_period"]
    assert Approval.objects.count() == AuditEntry.objects.filter(action="run.approved").count() == 1


def test_months_before_the_first_approval_are_not_billed_but_their_readings_serve_a_true_up():
    study = approved_study(approved(), "2012-07")
    assert refused(issue, study, "2012-06") == ["not_approved"]
    upload(study, None, readings=rows("month,point,mw", "2012-03,D1,32"))
    issue(study, "2012-07")
    assert InvoiceLine.objects.get(concept="true_up").amount == 2000 * 6


def test_a_corrected_reading_shows_the_later_true_up_that_it_changes(study):
    upload(study, "2012-03", readings=rows("point,mw", "D1,32"))
    issue(study, "2012-03")
    issue(study, "2012-07")
    receipt = upload(study, "2012-03", readings=rows("point,mw", "D1,31"))
    preview = previews.preview_month(study, "2012-03")
    for (later,) in (receipt.affected, preview.later):
        assert (later.month, [(c.agent, c.difference) for c in later.changes]) == ("2012-07", [("ESTE", -6000)])
    assert preview.changes == []
    assert states(study) == {"2012-03": "issued", "2012-07": "needs_correction"}


def test_under_the_2021_rules_one_corrected_maximum_moves_everyone_who_shares_the_stamp():
    study = approved_study(traced("2011-07"))
    issue(study, "2011-07")
    (counts,) = upload(study, "2011-07", readings=rows("point,mw", "DB,40")).counts
    assert (counts.added, counts.changed, counts.removed, counts.unchanged) == (0, 1, 0, 3)
    assert Books(study).data("2011-07")[0].where(point="DB").row(0)["mwh"] == 20000
    changes = previews.preview_month(study, "2011-07").changes
    assert [(c.agent, c.change, c.difference > 0) for c in changes] == [
        ("CIUDAD", "replaced", False),
        ("OESTE", "replaced", True),
    ]
    assert [each.kind for each in correct(study, "2011-07").invoices.all()] == ["credit_note", "invoice"] * 2


def test_an_agent_who_no_longer_owes_anything_gets_a_credit_note_alone():
    tables = approved()
    study = approved_study(tables | {"agents": [*tables["agents"], {"agent": "VECINO", "kind": "generator"}]})
    upload(study, "2011-07", exchanges=rows("agent,bus,direction,mwh", "VECINO,A,import,100"))
    issue(study, "2011-07")
    upload(study, "2011-07", replace=True, exchanges=[])
    (note,) = correct(study, "2011-07").invoices.all()
    assert (note.agent, note.total) == ("VECINO", -note.cancels.total)
    assert invoices.statement(study, "VECINO").total == 0


def test_missing_and_doubled_readings_are_named_and_nothing_is_issued():
    study = approved_study(traced())
    doubled = rows("month,point,mwh", "2011-07,GA,1", "2011-07,GA,2", "2011-08,GC,1", "2011-07,GX,-1")
    assert sorted(refused(upload, study, "2011-07", readings=doubled)) == [
        ("readings", 3, "point", "duplicate"),
        ("readings", 4, "month", "other_month"),
        ("readings", 5, "mwh", "out_of_range"),
        ("readings", 5, "point", "unknown_reference"),
    ]
    assert not Dataset.objects.exists()
    receipt = uploads.upload_data(
        study, Sent(b"punto;MWh\nGA;100000,5\nGC;30000\n", "julio.csv", "2011-07"), by="etesa"
    )
    assert sorted(error.place.value for error in receipt.blockers) == ["DB", "DC"]
    assert len(refused(issuing.issue_month, study, "2011-07", by="etesa", fingerprint="")) == 2
    assert upload(study, "2011-07", readings=rows("point,mwh", "DB,20000", "DC,110000")).blockers == []
    assert len(issue(study, "2011-07").invoices.all()) == 4


def test_a_months_own_scenarios_and_the_years_index_reach_its_snapshot():
    study = approved_study(traced("2011-07"))
    before = previews.preview_month(study, "2011-07")
    scenarios = rows("scenario,hours,GA,GC,DB,DC", "seco,744,100,100,30,170")
    upload(study, "2011-07", scenarios=scenarios)
    billed = issue(study, "2011-07")
    assert billed.snapshot_id != before.input_sha256
    assert months.recalculate(billed).bill.steps[1].texts("own_scenarios") == ["yes", "yes"]

    indexed = approved_study(approved())
    upload(indexed, None, price_index=rows("year,ipc", "0,100", "2,110"))
    issue(indexed, "2012-08")
    # 0.10 × (0.33 + 0.67 × 1.1)
    assert InvoiceLine.objects.get(point="D1", concept="soi").rate == Decimal("0.1067")


def test_a_failure_half_way_leaves_no_invoice_and_uses_no_number(study, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr("tariffs.store.audit.record", lambda *_, **__: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            issue(study, "2011-07")
    issue(study, "2011-07")
    assert documents(study) == JULY


def assert_refused_by_the_database(write, message):
    with pytest.raises(IntegrityError, match=message), transaction.atomic():
        write()


@pytest.mark.django_db(transaction=True)
def test_the_database_keeps_what_was_approved_and_issued(study):
    upload(study, "2011-07", readings=rows("point,mw", "D1,31"))
    billed, cursor = issue(study, "2011-07"), connection.cursor()
    for table in (
        "tariffs_approval",
        *(f"billing_{n}" for n in ("dataupload", "dataset", "billedmonth", "invoice", "invoiceline")),
    ):
        wipe = "TRUNCATE {0} CASCADE" if connection.vendor == "postgresql" else "REPLACE INTO {0} SELECT * FROM {0}"
        for statement in ("UPDATE {0} SET id = id", "DELETE FROM {0}", wipe):
            assert_refused_by_the_database(lambda sql=statement.format(table): cursor.execute(sql), "append-only")  # noqa: B008
    assert_refused_by_the_database(lambda: cursor.execute("DELETE FROM tariffs_run"), "approved run")
    for model in (Run, StoredStudy):
        with pytest.raises(ProtectedError):
            model.objects.get().delete()

    line, invoice = InvoiceLine.objects.first(), Invoice.objects.first()
    line.pk, line.position = None, 3
    assert_refused_by_the_database(line.save, "no more lines")
    invoice.pk, invoice.agent, invoice.number = None, "OTRO", 5
    assert_refused_by_the_database(invoice.save, "without gaps")
    assert documents(study) == JULY

    with triggers_lifted():
        InvoiceLine.objects.filter(point="G", concept="soi").update(amount=Decimal("5000.01"))
    assert [draft.agent for draft in months.recalculate(billed).differences] == ["GEN"]
    assert BilledMonth.objects.count() == 1
