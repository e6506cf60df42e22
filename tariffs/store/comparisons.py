"""Two runs side by side, or a run beside published charges."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache

from django.db import transaction

from tariffs import work
from tariffs.comparing import published
from tariffs.comparing.charges import ChargeEffect, compare_charges, published_figures
from tariffs.comparing.rules import other_rules, under_rules
from tariffs.comparing.scaling import Scaling
from tariffs.comparing.tables import Comparison
from tariffs.comparing.winners import AgentChange, agent_changes, paid
from tariffs.engine.study import Study
from tariffs.methods.compensation.tables import APPROVED_CHARGES
from tariffs.methods.cuspt_2011.tables import ZONE_CHARGES
from tariffs.models import Run, Status
from tariffs.reading import Read
from tariffs.store.conflicts import Conflict
from tariffs.store.derived import load_payments
from tariffs.store.differences import input_differences
from tariffs.store.results import load_result
from tariffs.store.snapshots import Frozen
from tariffs.store.studies import create_study
from tariffs.tables import options
from tariffs.tables.inputs import POINTS, SETTINGS
from tariffs.tables.table import Table
from tariffs.text import Text

_NOT_SUCCEEDED = Text("Only runs that succeeded can be compared.", "Solo se comparan corridas terminadas con éxito.")
_NONE_PUBLISHED = Text(
    "The run needs the use charges of 2011 or 2021, and the table “Published charges” (published_charges) or "
    "“Approved charges” (approved_charges). Add the table to the study and calculate it again.",
    "La corrida necesita los cargos por uso de 2011 o de 2021, y la tabla «Cargos publicados» (published_charges) o "
    "«Cargos aprobados» (approved_charges). Añada la tabla al estudio y calcúlelo de nuevo.",
)
_NO_OTHER_RULES = Text(
    "The run must have the use charges of either 2011 or 2021, and not both.",
    "La corrida debe tener los cargos por uso de 2011 o los de 2021, y no ambos.",
)
_OTHER_PERIODS = Text(
    "The two periods differ. Years are matched by their number, and only those that both runs have are compared.",
    "Los dos períodos difieren. Los años se emparejan por su número, y solo se comparan los que tienen ambas corridas.",
)
_OTHER_ENGINES = Text(
    "The runs were made by different versions of the engine. Any effect of that is inside the first or last step.",
    "Las corridas se hicieron con versiones distintas del motor. Su efecto, si lo hay, va en el primer o último paso.",
)


@dataclass(frozen=True)
class Compared:
    before: Run | None
    """None for the published charges."""
    after: Run
    years: Sequence[int]
    """Those that both sides have."""
    payments: tuple[Table, Table]
    every_charge: Sequence[ChargeEffect]
    inputs: Mapping[str, Comparison] = field(default_factory=dict)
    """The tables that differ."""
    cautions: Sequence[Text] = ()
    scaling: Scaling | None = None
    """Only beside published charges."""

    @property
    def illustrative(self) -> bool:
        return any(run and run.illustrative for run in (self.before, self.after))

    def agents(self, years: Collection[int]) -> list[AgentChange]:
        return agent_changes(*(paid(side, years) for side in self.payments))

    def charges(self, years: Collection[int]) -> list[ChargeEffect]:
        """With those that have no year."""
        return [c for c in self.every_charge if "year" not in c.spec.key or c.key[c.spec.key.index("year")] in years]


def compare_runs(before: Run, after: Run) -> Compared:
    require_success(before, after)
    figures = published_figures([*before.calculations.split(), *after.calculations.split()])
    old, new = (Study.of([Frozen(run.snapshot_id).table(SETTINGS)]) for run in (before, after))
    periods = {(study.settings.text(options.PERIOD_START), study.years) for study in (old, new)}
    cautions = {_OTHER_PERIODS: len(periods) > 1, _OTHER_ENGINES: before.engine_version != after.engine_version}
    return Compared(
        before,
        after,
        min(old.years, new.years, key=len),
        (load_payments(before), load_payments(after)),
        compare_charges(figures, load_charges(before), load_charges(after)),
        input_differences(before.snapshot_id, after.snapshot_id),
        [caution for caution, applies in cautions.items() if applies],
    )


def compare_with_published(run: Run) -> Compared:
    require_success(run)
    return _with_published(run, run.created_at)


# A restored database may give a run's number to another run, so its time is part of the key.
@lru_cache(maxsize=8)
def _with_published(run: Run, _created_at: datetime) -> Compared:
    rules, table = published.rules_to_compare(run.calculations.split()), published_charges(run)
    if rules is None or table is None:
        raise Conflict("no_published_charges", _NONE_PUBLISHED)
    points = Frozen(run.snapshot_id).table(POINTS)
    beside = published.beside_published(table, rules, load_result(run, published.PAYERS[rules]), points)
    figures = published_figures([published.PUBLISHED_RULES, rules])
    charges = compare_charges(figures, {ZONE_CHARGES.name: beside.charges}, load_charges(run))
    return Compared(None, run, beside.years, beside.payments, charges, cautions=beside.cautions, scaling=beside.scaling)


def published_charges(run: Run) -> Table | None:
    """From the run's own input, for its own years. Approved charges serve for a study that has no others."""
    if published.rules_to_compare(run.calculations.split()) is None:
        return None
    frozen = Frozen(run.snapshot_id)
    table = frozen.table(published.PUBLISHED_CHARGES) or frozen.table(APPROVED_CHARGES)
    years = Study.of([frozen.table(SETTINGS)]).years
    return table.take([row.index for row in table if row["year"] in years]) or None


def require_success(*runs: Run) -> None:
    if any(run.status != Status.SUCCEEDED for run in runs):
        raise Conflict("run_not_succeeded", _NOT_SUCCEEDED)


def load_charges(run: Run) -> dict[str, Table]:
    specs = {figure.table for figure in published_figures(run.calculations.split())}
    return {spec.name: load_result(run, spec) for spec in specs}


def run_under_other_rules(run: Run, *, by: str) -> Run:
    """Starts a run of a new study: this run's input under the 2021 rules if it had those of 2011, and the reverse."""
    rules = other_rules(run.calculations.split())
    if rules is None:
        raise Conflict("no_other_rules", _NO_OTHER_RULES)
    study = under_rules(Frozen(run.snapshot_id).study(), rules, run.study.name)
    with transaction.atomic():
        stored, _findings = create_study(Read(list(study.tables.values()), []), by=by)
        return work.start_run(stored.pk, by=by)
