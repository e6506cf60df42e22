"""Starting, cancelling and reading sweeps. Each variant is a trial run."""

from dataclasses import replace

from django.db import transaction
from django.db.models import Prefetch, QuerySet

from tariffs import work
from tariffs.comparing.charges import compare_charges, published_figures
from tariffs.engine.method import Published
from tariffs.models import Run, Status, StoredStudy
from tariffs.models.sweeps import Sweep, Variant
from tariffs.problems import InputError, Place, stop_on_errors
from tariffs.store import audit, runs
from tariffs.store.conflicts import Conflict
from tariffs.store.results import load_result
from tariffs.store.studies import load_study, locked_study
from tariffs.sweeping.ranges import read_range
from tariffs.sweeping.targets import Target, faults, lacking, varied
from tariffs.tables.spec import Cell, Column, Kind
from tariffs.tables.table import Table, cell_text
from tariffs.text import Text

VALUE = Column("value", Kind.NUMBER, Text("Value", "Valor"))
_MOST_ERRORS = 20
_NO_CHARGES = Text("This study's calculations set no charges.", "Los cálculos de este estudio no fijan cargos.")
_FINISHED = Text("The sweep has already finished.", "El barrido ya terminó.")


def all_sweeps() -> QuerySet[Sweep]:
    variants = Prefetch("variants", Variant.objects.select_related("run"))
    return Sweep.objects.select_related("study").prefetch_related(variants)


@transaction.atomic
def start_sweep(study_id: int, target: Target, start: str, stop: str, steps: str, *, by: str) -> Sweep:
    """A value that makes the study invalid fails its own variant, and the others go on."""
    stored = locked_study(study_id)
    study = load_study(stored)
    stop_on_errors(list(lacking(study, target)))
    problems = list(faults(study, target))
    if not published_figures(study.calculations):
        problems.append(Place().error("no_charges", _NO_CHARGES))
    try:
        values = read_range(start, stop, steps)
    except InputError as error:
        raise InputError(*problems, *error.errors) from None
    stop_on_errors(problems)
    sweep = _created(stored, target, by)
    for value in values:
        variant = Variant(sweep=sweep, written=cell_text(value))
        try:
            variant.run = work.start_own_trial(stored, varied(study, target, value), by=by)
        except InputError as error:
            variant.stored_errors = [problem.stored() for problem in error.errors[:_MOST_ERRORS]]
        variant.save()
    audit.record(by, "sweep.started", str(sweep), study_id=study_id, target=target.code, variants=len(values))
    return all_sweeps().get(pk=sweep.pk)


def _created(stored: StoredStudy, target: Target, by: str) -> Sweep:
    return Sweep.objects.create(
        study=stored,
        study_revision=stored.revision,
        calculations=stored.calculations,
        illustrative=stored.illustrative,
        table=target.table,
        column=target.column,
        where=dict(target.where),
        by_factor=target.by_factor,
        started_by=by,
    )


@transaction.atomic
def cancel_sweep(sweep_id: int, *, by: str) -> Sweep:
    """Variants that have finished keep their charges."""
    cancelled = runs.cancel_trials(Run.with_trials.filter(variant__sweep=sweep_id), by=by)
    sweep = all_sweeps().get(pk=sweep_id)
    if cancelled:
        audit.record(by, "sweep.cancelled", str(sweep), study_id=sweep.study_id)
    elif sweep.status != Status.CANCELLED:
        raise Conflict("sweep_finished", _FINISHED)
    return sweep


def figures_of(sweep: Sweep) -> dict[str, Published]:
    """By `table.column`, with the zones' charges first."""
    figures = sorted(published_figures(sweep.calculations.split()), key=lambda f: "zone" not in f.table.key)
    return {f"{figure.table.name}.{figure.column}": figure for figure in figures}


def swept_charges(sweep: Sweep, figure: Published) -> Table:
    """A row for each charge of each variant that has succeeded, rounded as published."""
    source = figure.table
    columns = (VALUE, *(source[name] for name in (*source.key, figure.column)))
    spec = replace(source, columns=columns, key=(VALUE.name, *source.key))
    rows: list[tuple[Cell, ...]] = []
    for variant in sweep.variants.all():
        if variant.run and variant.status == Status.SUCCEEDED:
            charges = compare_charges([figure], {}, {source.name: load_result(variant.run, source)})
            rows += [(variant.value, *charge.key, charge.after) for charge in charges]
    return Table.of_rows(spec, rows)
