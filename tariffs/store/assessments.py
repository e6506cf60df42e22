"""What a submission does to its study and to the charges, and whether the study has since moved from under it."""

from tariffs import work
from tariffs.comparing.charges import compare_charges, published_figures
from tariffs.comparing.stored import restored_comparison, stored_comparison
from tariffs.comparing.tables import Comparison
from tariffs.models import Assessment, Status, StoredStudy, Submission
from tariffs.problems import Problem
from tariffs.store.results import load_results
from tariffs.submissions.outcomes import Effect, EffectState
from tariffs.submissions.proposal import Proposal
from tariffs.text import Text, listing


def assess(submission: Submission, stored: StoredStudy, proposal: Proposal, *, by: str) -> Assessment:
    """Replaces the submission's assessment. Call it in the transaction of an operation that logs."""
    assessment = Assessment(
        submission=submission,
        revision=stored.revision,
        comparisons={name: stored_comparison(comparison) for name, comparison in proposal.comparisons.items()},
        findings=[finding.stored() for finding in proposal.findings],
    )
    if published_figures(proposal.draft.calculations):
        assessment.before = work.start_trial(stored, proposal.draft, by=by)
        assessment.after = work.start_trial(stored, proposal.draft.with_tables(*proposal.changed_tables), by=by)
    assessment.save()
    return assessment


def comparisons(assessment: Assessment) -> dict[str, Comparison]:
    return {name: restored_comparison(name, data) for name, data in assessment.comparisons.items()}


def findings(assessment: Assessment) -> list[Problem]:
    return [Problem.from_stored(finding) for finding in assessment.findings]


def effect(assessment: Assessment) -> Effect:
    before, after, revision = assessment.before, assessment.after, assessment.revision
    if before is None or after is None:
        return Effect(EffectState.READY, revision)
    for run in (after, before):
        if run.status == Status.FAILED:
            return Effect(EffectState.FAILED, revision, errors=run.errors)
    if not (before.is_finished and after.is_finished):
        return Effect(EffectState.PENDING, revision)
    figures = published_figures(after.calculations.split())
    return Effect(EffectState.READY, revision, compare_charges(figures, load_results(before), load_results(after)))


def why_outdated(submission: Submission, stored: StoredStudy, proposal: Proposal) -> Text | None:
    """Any direct edit outdates it. Another submission does only if it changed rows that this one would set."""
    since = range(submission.study_revision + 1, stored.revision + 1)
    accepted = list(
        Assessment.objects.filter(
            submission__study=stored, made_revision__gte=since.start, made_revision__lt=since.stop
        )
    )
    if len(accepted) < len(since):
        return Text("The study was edited after this was submitted.", "El estudio se editó después de este envío.")
    if rivals := listing([f"#{other.pk}" for other in accepted if proposal.overlaps(comparisons(other))]):
        return Text(
            f"A submission accepted since ({rivals}) changed rows that this one also sets.",
            f"Un envío aceptado después ({rivals}) cambió filas que este también fija.",
        )
    return None
