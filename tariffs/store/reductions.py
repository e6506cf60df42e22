"""Makes a new study with typical scenarios from a stored one. Two trial runs tell how far the charges move."""

from dataclasses import dataclass

from django.db import transaction

from tariffs import work
from tariffs.comparing.charges import published_figures
from tariffs.engine.checking import check_study
from tariffs.models import Assessment, AuditEntry, Run, StoredStudy
from tariffs.problems import stop_on_errors
from tariffs.reading import Read
from tariffs.reduction.typical import reduced
from tariffs.store import assessments, audit
from tariffs.store.studies import create_study, load_study
from tariffs.submissions.outcomes import Effect

_ACTION = "study.reduced"


@dataclass(frozen=True)
class Reduction:
    """Where a study came from. That never changes, so its entry in the audit log is the only record."""

    study: StoredStudy
    source: StoredStudy
    source_revision: int
    scenarios: int
    seed: int
    trials: list[int]
    """The runs before and after. None if the study sets no charges."""

    @property
    def is_outdated(self) -> bool:
        """Whether either study has been edited since."""
        return self.study.revision != 1 or self.source.revision != self.source_revision

    def effect(self) -> Effect:
        before, after = [Run.with_trials.get(pk=pk) for pk in self.trials] or (None, None)
        return assessments.effect(Assessment(before=before, after=after, revision=self.source_revision))


def reduce_study(study_id: int, scenarios: int, seed: int = 0, *, by: str) -> Reduction:
    """The original is only read, so the grouping holds no lock. Pricing both is left to the workers."""
    source = StoredStudy.objects.get(pk=study_id)
    study = load_study(source)
    stop_on_errors(check_study(study)[1])
    small = reduced(study, scenarios, seed, source.name).study
    with transaction.atomic():
        stored, _findings = create_study(Read(list(small.tables.values()), []), by=by)
        priced = [(source, study), (stored, small)] if published_figures(study.calculations) else []
        trials = [work.start_trial(owner, tables, by=by).pk for owner, tables in priced]
        audit.record(
            by,
            _ACTION,
            f"study {stored.pk}",
            study_id=stored.pk,
            source=source.pk,
            source_revision=source.revision,
            scenarios=scenarios,
            seed=seed,
            trials=trials,
        )
    return Reduction(stored, source, source.revision, scenarios, seed, trials)


def reduction_of(stored: StoredStudy) -> Reduction | None:
    """None unless a reduction made it."""
    entry = AuditEntry.objects.filter(study_id=stored.pk, action=_ACTION).first()
    if entry is None:
        return None
    facts = entry.detail
    source = StoredStudy.objects.get(pk=facts["source"])
    return Reduction(stored, source, facts["source_revision"], facts["scenarios"], facts["seed"], facts["trials"])
