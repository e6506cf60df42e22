"""Why two sides differ. The hybrid studies between two runs are priced as trial runs, one cause at a time."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from django.db import transaction

from tariffs import work
from tariffs.comparing.causes import Cause, Gap, Sorter
from tariffs.comparing.charges import ChargeEffect, compare_charges
from tariffs.comparing.scaling import Scaling
from tariffs.comparing.waterfall import Step, waterfall
from tariffs.comparing.winners import NO_MONEY, AgentChange, paid
from tariffs.engine.method import Published
from tariffs.models import Run, Status
from tariffs.models.comparisons import Hybrid
from tariffs.problems import Problem
from tariffs.store import audit
from tariffs.store.comparisons import Compared, require_success
from tariffs.store.derived import load_payments
from tariffs.store.differences import input_differences
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.store.studies import locked_study


class AttributionState(StrEnum):
    NOT_STARTED = "not_started"
    PENDING = "pending"
    READY = "ready"


@dataclass(frozen=True)
class Attribution:
    causes: Sequence[Cause]
    """Those whose inputs differ, in the order of the steps."""
    hybrids: Sequence[Hybrid]
    """One after each cause but the last, once they have been asked for."""

    @property
    def state(self) -> AttributionState:
        if len(self.hybrids) < len(self.causes) - 1:
            return AttributionState.NOT_STARTED
        return AttributionState.READY if self.done == len(self.hybrids) else AttributionState.PENDING

    @property
    def done(self) -> int:
        return sum(hybrid.run.is_finished for hybrid in self.hybrids)

    @property
    def invalid(self) -> list[tuple[Cause, Sequence[Problem]]]:
        """Each cause that shares its step with the next, and the errors of its hybrid."""
        return [(Cause(each.cause), each.run.errors) for each in self.hybrids if each.run.status == Status.FAILED]

    @property
    def _priced(self) -> list[Run | None]:
        return [hybrid.run if hybrid.run.status == Status.SUCCEEDED else None for hybrid in self.hybrids]

    def of_agents(self, changes: Sequence[AgentChange], years: Collection[int]) -> dict[str, list[Step]]:
        between = [paid(load_payments(run), years) if run else None for run in self._priced]
        return _of_agents(self.causes, changes, between)

    def of_charge(self, charge: ChargeEffect) -> list[Step]:
        """Empty unless both runs have it. A hybrid that lacks it counts as one that could not be priced."""
        if charge.before is None or charge.after is None:
            return []
        between = []
        for run in self._priced:
            results = {charge.table: load_result(run, charge.spec)} if run else {}
            found = compare_charges([Published(charge.spec, charge.column)], {}, results)
            between.append(next((each.after for each in found if each.key == charge.key), None))
        return waterfall(self.causes, charge.before, between, charge.after)


@dataclass(frozen=True)
class PublishedAttribution:
    """Answers as an `Attribution` does, by arithmetic alone."""

    scaling: Scaling
    causes: Sequence[Gap] = tuple(Gap)
    state: AttributionState = AttributionState.READY

    @property
    def invalid(self) -> list[tuple[Gap, Sequence[Problem]]]:
        return [(gap, problems) for gap in self.causes if (problems := list(self.scaling.obstacles(gap)))]

    def of_agents(self, changes: Sequence[AgentChange], years: Collection[int]) -> dict[str, list[Step]]:
        return _of_agents(self.causes, changes, self.scaling.of_agents(years))

    def of_charge(self, charge: ChargeEffect) -> list[Step]:
        if charge.before is None or charge.after is None:
            return []
        year, _zone, side = charge.key
        between = self.scaling.of_charge(int(str(year)), str(side), charge.before, charge.declared.places)
        return waterfall(self.causes, charge.before, between, charge.after)


def _of_agents(
    causes: Sequence[Cause | Gap], changes: Sequence[AgentChange], between: Sequence[Mapping[str, Decimal] | None]
) -> dict[str, list[Step]]:
    return {
        change.agent: waterfall(
            causes,
            change.before,
            [None if sums is None else sums.get(change.agent, NO_MONEY) for sums in between],
            change.after,
        )
        for change in changes
    }


def attribution_for(compared: Compared) -> Attribution | PublishedAttribution:
    if compared.scaling:
        return PublishedAttribution(compared.scaling)
    assert compared.before
    return attribution_of(compared.before, compared.after)


def attribution_of(before: Run, after: Run) -> Attribution:
    causes = _sorter(before, after).changed(input_differences(before.snapshot_id, after.snapshot_id))
    return Attribution(causes, list(Hybrid.objects.filter(before=before, after=after).select_related("run")))


def attribute(before: Run, after: Run, *, by: str) -> Attribution:
    """Sends the hybrids to the workers, unless somebody already has."""
    require_success(before, after)
    found = attribution_of(before, after)
    if found.state is not AttributionState.NOT_STARTED:
        return found
    old, new, sorter = Frozen(before.snapshot_id).study(), Frozen(after.snapshot_id).study(), _sorter(before, after)
    with transaction.atomic():
        stored = locked_study(after.study_id)
        if not Hybrid.objects.filter(before=before, after=after).exists():
            for count, cause in enumerate(found.causes[:-1], 1):
                trial = work.start_own_trial(stored, sorter.hybrid(old, new, found.causes[:count]), by=by)
                Hybrid.objects.create(before=before, after=after, cause=cause, run=trial)
            audit.record(by, "comparison.attributed", str(after), study_id=stored.pk, before=before.pk)
    return attribution_of(before, after)


def _sorter(before: Run, after: Run) -> Sorter:
    return Sorter(before.calculations.split(), after.calculations.split())
