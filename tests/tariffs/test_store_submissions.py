"""A submission's life, from its arrival to the regulator's decision."""

import hashlib
from decimal import Decimal

import pytest

from tariffs import work
from tariffs.comparing.tables import Counts
from tariffs.models import Assessment, AuditEntry, Blob, Run, Status, Submission
from tariffs.problems import InputError
from tariffs.store import runs
from tariffs.store.conflicts import Conflict
from tariffs.store.results import result_counts
from tariffs.store.studies import load_table
from tariffs.store.submissions import (
    accept_submission,
    check_submission,
    refresh_submission,
    reject_submission,
    review,
    submit,
)
from tariffs.tables import inputs
from tariffs.tasks import execute_run
from tests.support import CASES, case_tables, csv_rows, with_settings
from tests.tariffs.submitting import as_file, places, quantities, two_years
from tests.tariffs.test_store import replace, store

pytestmark = pytest.mark.django_db


@pytest.fixture
def study():
    return store(two_years())


def send(study, year=1, **tables):
    return submit(study.pk, year, *as_file(**tables), by="etesa")


def send_revenue(study, amount, year=1):
    return send(study, year, revenue=[{"kv": 230, "amount": amount}])


def accept(submission, **options):
    return accept_submission(submission.pk, **{"by": "analyst", "reason": "Conforme"} | options)


def revenue(study):
    study.refresh_from_db()
    return list(load_table(study, inputs.REVENUE).columns["amount"])


def cells(seen):
    return [(change.table, change.column, change.old, change.new) for change in seen.changes]


def effect(submission):
    for run in Run.with_trials.filter(status=Status.QUEUED):
        execute_run(run.pk)
    return review(submission).effect


def conflict(action, *args, **options):
    with pytest.raises(Conflict) as refusal:
        action(*args, **options)
    return refusal.value.errors[0].code


def test_a_dry_run_and_a_refused_submission_store_nothing(study):
    checked = check_submission(study.pk, 1, *as_file(revenue=[{"kv": 230, "amount": 1}]))
    assert checked.counts == {"revenue": Counts(changed=1)}
    with pytest.raises(InputError):
        send_revenue(study, -1)
    assert (Submission.objects.count(), Blob.objects.count(), Run.with_trials.count()) == (0, 0, 0)


def test_the_file_is_kept_as_it_came_and_the_study_waits(study):
    data = b"kv,amount\r\n230,6000000\r\n"
    submit(study.pk, 2, data, "C:\\datos\\revenue.csv", by="etesa")
    kept = Submission.objects.get()
    assert (bytes(kept.file.data), kept.file_id) == (data, hashlib.sha256(data).hexdigest())
    assert (kept.file_name, kept.year, kept.status, kept.submitted_by) == ("revenue.csv", 2, "pending", "etesa")
    assert kept.counts == {"revenue": Counts(changed=1)}
    assert revenue(study) == [3_000_000, 3_000_000]


def test_doubling_a_years_revenue_doubles_its_charges_and_leaves_the_other_years(study):
    submission = send_revenue(study, 6_000_000, year=2)
    assert review(submission).effect.state == "pending"
    by_hand = csv_rows((CASES / "three-bus-2011/expected/zone_charges.csv").read_text(encoding="utf-8"))
    expected = {
        (year, row["zone"], row["side"]): pytest.approx((float(row["charge"]), float(row["charge"]) * year), abs=0.0051)
        for year in (1, 2)
        for row in by_hand
    }
    assert {e.key: (float(e.before), float(e.after)) for e in effect(submission).charges} == expected


def test_a_table_without_years_moves_the_charges_of_every_year(study):
    submission = send(study, lines=[{"line": "AC", "length_km": 300}])
    assert {charge.key[0] for charge in effect(submission).charges if charge.differs} == {1, 2}


def test_an_effect_that_cannot_be_calculated_says_why():
    found = effect(send_revenue(store(case_tables()), 300_000_000))
    assert (found.state, [error.code for error in found.errors]) == ("failed", ["no_saving"])


def test_a_study_without_charges_needs_no_trial():
    submission = send_revenue(store(with_settings(two_years(), calculations="flows")), 1)
    assert (review(submission).effect.state, Run.with_trials.count()) == ("ready", 0)


def test_trials_go_to_the_workers_and_stay_out_of_sight(study, monkeypatch, django_capture_on_commit_callbacks):
    monkeypatch.setattr(work, "send", execute_run)
    with django_capture_on_commit_callbacks(execute=True):
        first, second = send_revenue(study, 1), send_revenue(study, 2)
    assert [review(submission).effect.state for submission in (first, second)] == ["ready", "ready"]
    assert [result_counts(run) for run in Run.with_trials.all()] == [{"zone_charges": 12}] * 3
    assert [*Run.objects.all(), *study.runs.all(), *AuditEntry.objects.filter(action__startswith="run")] == []


def test_a_lost_trial_is_sent_again(study):
    send_revenue(study, 1)
    assert len(runs.requeue_silent_runs(runs.SILENCE * 0)) == 2


def test_accepting_makes_the_very_study_whose_effect_was_shown(study):
    submission = send(study, 2, quantities=quantities(DC=171, GA=200, GC=100, DB=30), buses=[{"bus": "B", "name": "b"}])
    accept(submission)
    assert runs.queue_run(study.pk, by="analyst").snapshot_id == Assessment.objects.get().after.snapshot_id


def test_a_decision_is_recorded_and_logged(study):
    accepted, rejected = accept(send_revenue(study, "3100000.55")), send_revenue(study, 1)
    rejected = reject_submission(rejected.pk, by="approver", reason=" Falta\x00el sustento ")
    assert revenue(study) == [Decimal("3100000.55"), 3_000_000]
    assert [(s.status, s.decided_by, s.reason, bool(s.decided_at)) for s in Submission.objects.order_by("pk")] == [
        ("accepted", "analyst", "Conforme", True),
        ("rejected", "approver", "Falta el sustento", True),
    ]
    assert list(AuditEntry.objects.order_by("pk").values_list("by", "action", "subject"))[1:] == [
        ("etesa", "submission.received", str(accepted)),
        ("analyst", "study.changed", f"study {study.pk}"),
        ("analyst", "submission.accepted", str(accepted)),
        ("etesa", "submission.received", str(rejected)),
        ("approver", "submission.rejected", str(rejected)),
    ]


@pytest.mark.parametrize("decide", [accept_submission, reject_submission])
def test_a_decision_needs_a_reason_and_is_made_once(study, decide):
    submission = send_revenue(study, 1)
    for reason, code in ((" \n", "required"), ("x" * 2001, "too_long")):
        with pytest.raises(InputError) as refusal:
            decide(submission.pk, by="analyst", reason=reason)
        assert places(refusal.value.errors) == [(None, None, "reason", None, code)]
    decide(submission.pk, by="analyst", reason="Visto")
    for again in (accept_submission, reject_submission):
        assert conflict(again, submission.pk, by="analyst", reason="Otra vez") == "already_decided"
    assert conflict(refresh_submission, submission.pk, by="analyst") == "already_decided"


def test_accepting_what_changes_nothing_leaves_the_revision(study):
    assert accept(send_revenue(study, "3000000.00")).study.revision == study.revision


def test_an_edit_outdates_a_submission_until_it_is_reviewed_again(study):
    submission, seen_first = send_revenue(study, 5), study.revision
    replace(study, revenue=[{"year": year, "kv": 230, "amount": 4} for year in (1, 2)])
    seen = review(submission)
    assert (seen.is_outdated, seen.revision, seen.effect.revision) == (True, study.revision, seen_first)
    assert cells(seen) == [("revenue", "amount", 4, 5)]
    assert conflict(accept, submission) == conflict(accept, submission, revision=seen_first) == "outdated"
    assert revenue(study) == [4, 4]
    accept(submission, revision=seen.revision)
    assert revenue(study) == [5, 4]


def test_refreshing_works_out_the_effect_on_the_study_as_it_is_now(study):
    submission = send_revenue(study, 6_000_000)
    replace(study, revenue=[{"year": year, "kv": 230, "amount": 6_000_000} for year in (1, 2)])
    assert any(charge.differs for charge in effect(submission).charges)
    refresh_submission(submission.pk, by="analyst")
    found = effect(submission)
    assert (found.revision, [charge.differs for charge in found.charges]) == (study.revision, [False] * 12)
    assert conflict(accept, submission) == "outdated"


def test_submissions_for_other_years_or_rows_are_all_accepted(study):
    pending = [send_revenue(study, 10, year=1), send_revenue(study, 20, year=2)]
    pending += [send(study, lines=[{"line": line, "rating_mw": 500}]) for line in ("AB", "BC")]
    for submission in pending:
        assert not review(submission).is_outdated
        accept(submission)
    assert revenue(study) == [10, 20]
    assert list(load_table(study, inputs.LINES).columns["rating_mw"]) == [500, 500, 200]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"revenue": [{"kv": 230, "amount": 1}]}, {"revenue": [{"kv": 230, "amount": 2}]}),
        ({"revenue_adjustments": [{"amount": 1}]}, {"revenue_adjustments": [{"amount": 2}]}),
        ({"lines": [{"line": "AB", "rating_mw": 500}]}, {"lines": [{"line": "AB", "rating_mw": 100}]}),
    ],
)
def test_a_submission_that_would_undo_an_accepted_one_is_outdated(study, first, second):
    first, second = send(study, **first), send(study, **second)
    accept(first)
    assert f"#{first.pk}" in review(second).outdated.en
    assert conflict(accept, second) == "outdated"


def test_one_that_no_longer_fits_can_only_be_rejected(study):
    replace(study, agents=[*two_years()["agents"], {"agent": "HIDRA", "kind": "generator"}])
    submission = send(study, points=[{"point": "GA", "agent": "HIDRA"}])
    replace(study, agents=two_years()["agents"])
    seen = review(submission)
    assert places(seen.errors) == [("points", 2, "agent", "HIDRA", "unknown_reference")]
    assert "“HIDRO”" in seen.errors[0].message.en
    assert conflict(accept, submission, revision=study.revision) == "outdated"
    assert reject_submission(submission.pk, by="analyst", reason="Ya no existe").status == "rejected"


def test_a_decided_submission_shows_its_changes_as_they_were_at_the_decision(study):
    submission = send_revenue(study, 5)
    replace(study, revenue=[{"year": year, "kv": 230, "amount": 4} for year in (1, 2)])
    submission = accept(submission, revision=study.revision)
    replace(study, revenue=two_years()["revenue"])
    seen = review(submission)
    assert (cells(seen), seen.is_outdated) == ([("revenue", "amount", 4, 5)], False)
