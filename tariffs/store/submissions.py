"""A submission's life: checked, submitted, reviewed, then accepted or rejected."""

from dataclasses import asdict

from django.db import transaction
from django.utils import timezone

from tariffs.models import Assessment, Blob, StoredStudy, Submission, SubmissionStatus
from tariffs.reading import Read
from tariffs.store import assessments, audit
from tariffs.store.conflicts import Conflict
from tariffs.store.reasons import checked_reason
from tariffs.store.studies import load_study, locked_study, replace_tables
from tariffs.submissions.outcomes import Checked, Review
from tariffs.submissions.proposal import Proposal, propose
from tariffs.tables.digest import sha256
from tariffs.tables.spec import LONGEST_TEXT
from tariffs.text import Text

_NO_LONGER_FITS = Text(
    "The study has changed, and the submission no longer fits it. Its review lists the errors.",
    "El estudio cambió y el envío ya no encaja en él. Su revisión enumera los errores.",
)
_LOOK_AGAIN = Text(" Review it again before accepting it.", " Revíselo de nuevo antes de aceptarlo.")


def check_submission(study_id: int, year: int | None, data: bytes, name: str) -> Checked:
    """Stores nothing. Raises `InputError`. The errors, like the result, are safe for the sender."""
    return propose(load_study(StoredStudy.objects.get(pk=study_id)), year, data, _file_name(name)).checked()


def submit(study_id: int, year: int | None, data: bytes, name: str, *, by: str) -> Submission:
    """Raises `InputError` as `check_submission` does. It takes no lock, because accepting checks again."""
    stored, name = StoredStudy.objects.get(pk=study_id), _file_name(name)
    proposal = propose(load_study(stored), year, data, name)
    checked, file = proposal.checked(), Blob(sha256(data), data)
    with transaction.atomic():
        Blob.objects.bulk_create([file], ignore_conflicts=True)
        submission = Submission.objects.create(
            study=stored,
            study_revision=stored.revision,
            year=checked.year,
            submitted_by=by,
            file_name=name,
            file_id=file.sha256,
            stored_counts={table: asdict(counts) for table, counts in checked.counts.items()},
            stored_findings=[finding.stored() for finding in checked.findings],
        )
        assessments.assess(submission, stored, proposal, by=by)
        _log(submission, "submission.received", by)
    return submission


def review(submission: Submission) -> Review:
    """A pending submission's changes are against the study as it is now; its effect, as of `effect.revision`."""
    stored = StoredStudy.objects.get(pk=submission.study_id)
    assessment = Assessment.objects.get(pk=submission.pk)
    tables, findings = assessments.comparisons(assessment), assessments.findings(assessment)
    effect = assessments.effect(assessment)
    if not submission.is_pending or stored.revision == submission.study_revision:
        return Review(stored.revision, tables, effect, findings=findings)
    proposal = _proposal(submission, stored)
    outdated = assessments.why_outdated(submission, stored, proposal)
    if proposal.errors:
        return Review(stored.revision, tables, effect, outdated or _NO_LONGER_FITS, proposal.errors)
    return Review(stored.revision, proposal.comparisons, effect, outdated, findings=proposal.findings)


@transaction.atomic
def refresh_submission(submission_id: int, *, by: str) -> Submission:
    """Works out its changes and effect on the study as it is now. An outdated submission stays outdated."""
    submission, stored = _locked_pending(submission_id)
    assessments.assess(submission, stored, _fitting(submission, stored), by=by)
    _log(submission, "submission.refreshed", by, revision=stored.revision)
    return submission


@transaction.atomic
def accept_submission(submission_id: int, *, by: str, reason: str, revision: int | None = None) -> Submission:
    """An outdated submission needs the study's current `revision`, which says that it was reviewed again."""
    submission, stored = _locked_pending(submission_id)
    reason, proposal = checked_reason(reason), _fitting(submission, stored)
    if revision != stored.revision and (why := assessments.why_outdated(submission, stored, proposal)):
        raise Conflict("outdated", why + _LOOK_AGAIN)
    assessment = assessments.assess(submission, stored, proposal, by=by)
    if proposal.changed_tables:
        replace_tables(stored.pk, Read(proposal.changed_tables, []), by=by, reason=reason)
        stored.refresh_from_db()
        assessment.made_revision = stored.revision
        assessment.save(update_fields=["made_revision"])
    return _decide(submission, SubmissionStatus.ACCEPTED, by, reason, stored)


@transaction.atomic
def reject_submission(submission_id: int, *, by: str, reason: str) -> Submission:
    submission, stored = _locked_pending(submission_id)
    reason = checked_reason(reason)
    is_stale = Assessment.objects.filter(pk=submission.pk).exclude(revision=stored.revision).exists()
    if is_stale and not (proposal := _proposal(submission, stored)).errors:
        assessments.assess(submission, stored, proposal, by=by)
    return _decide(submission, SubmissionStatus.REJECTED, by, reason, stored)


def _locked_pending(submission_id: int) -> tuple[Submission, StoredStudy]:
    """The study's lock also puts the decisions on its submissions in turn."""
    stored = locked_study(Submission.objects.values_list("study_id", flat=True).get(pk=submission_id))
    submission = Submission.objects.get(pk=submission_id)
    if not submission.is_pending:
        raise Conflict("already_decided", Text("The submission is already decided.", "El envío ya fue resuelto."))
    return submission, stored


def _proposal(submission: Submission, stored: StoredStudy) -> Proposal:
    return propose(load_study(stored), submission.year, bytes(submission.file.data), submission.file_name)


def _fitting(submission: Submission, stored: StoredStudy) -> Proposal:
    proposal = _proposal(submission, stored)
    if proposal.errors:
        raise Conflict("outdated", _NO_LONGER_FITS)
    return proposal


def _decide(submission: Submission, status: SubmissionStatus, by: str, reason: str, stored: StoredStudy) -> Submission:
    submission.status, submission.reason = status, reason
    submission.decided_by, submission.decided_at = by, timezone.now()
    submission.save()
    _log(submission, f"submission.{status}", by, revision=stored.revision)
    return submission


def _log(submission: Submission, action: str, by: str, **detail: int) -> None:
    audit.record(
        by,
        action,
        str(submission),
        study_id=submission.study_id,
        reason=submission.reason,
        year=submission.year,
        sha256=submission.file_id,
        **detail,
    )


def _file_name(name: str) -> str:
    """Without folders. A long one loses its start, because its end tells its format."""
    return "".join(filter(str.isprintable, name)).replace("\\", "/").rpartition("/")[2].strip()[-LONGEST_TEXT:]
